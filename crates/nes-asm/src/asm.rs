//! The program under construction: instructions, labels, data and layout.

use std::panic::Location;

use crate::{
    Abs, Board, Error, Imm, Label, assertion::Assertion, imm, instructions::Instruction,
    operand::Value, ram::Ram,
};

/// The end of the address space.
const TOP: usize = 0x1_0000;

/// A 6502 program, built one statement at a time and finished by [`Asm::link`].
#[derive(Debug, Clone)]
pub struct Asm {
    pub(crate) origin: u16,
    pub(crate) next: usize,
    pub(crate) items: Vec<Item>,
    pub(crate) labels: Vec<Symbol>,
    pub(crate) assertions: Vec<Assertion>,
    pub(crate) errors: Vec<Error>,
    pub(crate) ram: Ram,
    /// Each bank switch, and the address that follows it.
    pub(crate) switches: Vec<(Board, usize)>,
    scopes: Vec<String>,
    comments: Vec<String>,
}

#[derive(Debug, Clone)]
pub(crate) struct Symbol {
    pub(crate) name: String,
    pub(crate) address: Option<u16>,
    /// Made by a control structure, and so left out of symbol files.
    pub(crate) internal: bool,
}

#[derive(Debug, Clone)]
pub(crate) struct Item {
    pub(crate) address: u16,
    pub(crate) content: Content,
    pub(crate) comments: Vec<String>,
    pub(crate) location: &'static Location<'static>,
    /// For a loop's closing branch, how often the body runs.
    pub(crate) passes: Option<u32>,
    /// For an indexed access, the greatest value of the index.
    pub(crate) max_index: u8,
}

#[derive(Debug, Clone)]
pub(crate) enum Content {
    Code(Instruction, Value),
    Bytes(Vec<u8>),
    Value(Value),
    Padding(usize),
}

impl Content {
    pub(crate) fn size(&self) -> usize {
        match self {
            Self::Code(_, value) => 1 + value.size(),
            Self::Bytes(bytes) => bytes.len(),
            Self::Value(value) => value.size(),
            Self::Padding(size) => *size,
        }
    }
}

impl Asm {
    /// Starts a program at `origin`.
    pub fn new(origin: u16) -> Self {
        Self {
            origin,
            next: origin.into(),
            items: Vec::new(),
            labels: Vec::new(),
            assertions: Vec::new(),
            errors: Vec::new(),
            ram: Ram::default(),
            switches: Vec::new(),
            scopes: Vec::new(),
            comments: Vec::new(),
        }
    }

    /// Reports a fault, which [`Asm::link`] returns with the others.
    #[track_caller]
    pub fn fail(&mut self, message: impl Into<String>) {
        self.errors.push(Error::here(message));
    }

    #[track_caller]
    fn emit(&mut self, content: Content) {
        let address = self.next;
        self.next += content.size();
        if self.next > TOP && address <= TOP {
            self.fail("the program runs past $FFFF");
        } else if self.next <= TOP && self.next > address {
            self.items.push(Item {
                address: address as u16,
                content,
                comments: std::mem::take(&mut self.comments),
                location: Location::caller(),
                passes: None,
                max_index: u8::MAX,
            });
        }
    }

    #[track_caller]
    pub(crate) fn instruction(&mut self, instruction: Instruction, value: Value) {
        self.emit(Content::Code(instruction, value));
    }

    pub(crate) fn scoped(&self, name: &str) -> String {
        let parts: Vec<&str> = self
            .scopes
            .iter()
            .map(String::as_str)
            .chain([name])
            .collect();
        parts.join("_")
    }

    /// Declares a label for [`Asm::bind`] to place. Names need not be unique.
    pub fn label(&mut self, name: &str) -> Label {
        self.labels.push(Symbol {
            name: self.scoped(name),
            address: None,
            internal: false,
        });
        Abs {
            label: Some(self.labels.len() - 1),
            offset: 0,
        }
    }

    pub(crate) fn internal_label(&mut self, name: &str) -> Label {
        let label = self.label(name);
        self.labels.last_mut().expect("one was just added").internal = true;
        label
    }

    /// Places a declared label at the next byte.
    #[track_caller]
    pub fn bind(&mut self, label: Label) {
        let symbol = label
            .label
            .filter(|_| label.offset == 0)
            .and_then(|id| self.labels.get_mut(id));
        match symbol {
            Some(Symbol {
                address: address @ None,
                ..
            }) => *address = Some(self.next as u16),
            Some(Symbol { name, .. }) => {
                let message = format!("label `{name}` is bound twice");
                self.fail(message);
            }
            None => self.fail("only a label of this program, with no offset, can be bound"),
        }
    }

    /// Declares a label and places it at the next byte.
    #[track_caller]
    pub fn here(&mut self, name: &str) -> Label {
        let label = self.label(name);
        self.bind(label);
        label
    }

    /// Prefixes the names of the labels and variables that `body` declares.
    pub fn scope<T>(&mut self, name: &str, body: impl FnOnce(&mut Self) -> T) -> T {
        self.scopes.push(name.to_owned());
        let result = body(self);
        self.scopes.pop();
        result
    }

    /// Emits `body` in its own scope, then `rts`, and returns the label to call.
    #[track_caller]
    pub fn subroutine(&mut self, name: &str, body: impl FnOnce(&mut Self)) -> Label {
        let entry = self.here(name);
        self.scope(name, body);
        self.rts();
        entry
    }

    /// Emits `body`, which `branch` jumps over: `a.skip_if(Asm::beq, |a| ..)`.
    #[track_caller]
    pub fn skip_if(&mut self, branch: fn(&mut Self, Label), body: impl FnOnce(&mut Self)) {
        let end = self.internal_label("skip");
        self.branch(branch, end);
        body(self);
        self.bind(end);
    }

    /// Branches any distance, by the opposite branch around a `jmp`: `a.far(Asm::beq, target)`.
    #[track_caller]
    pub fn far(&mut self, branch: fn(&mut Self, Label), target: Label) {
        let near = self.internal_label("near");
        self.branch(branch, near);
        if let Some(Item {
            content: Content::Code(instruction, _),
            ..
        }) = self.items.last_mut()
        {
            const BY_CONDITION: [&str; 8] =
                ["bpl", "bmi", "bvc", "bvs", "bcc", "bcs", "bne", "beq"];
            instruction.opcode ^= 0x20;
            instruction.mnemonic = BY_CONDITION[usize::from(instruction.opcode >> 5)];
        }
        self.jmp(target);
        self.bind(near);
    }

    /// A call through a function pointer loses its caller's line, so this puts it back.
    #[track_caller]
    pub(crate) fn branch(&mut self, branch: fn(&mut Self, Label), target: Label) {
        branch(self, target);
        if let Some(item) = self.items.last_mut() {
            item.location = Location::caller();
        }
    }

    /// Emits `body` closed by a backward `branch`, and declares that it runs `passes` times.
    #[track_caller]
    pub fn counted_loop(
        &mut self,
        passes: u32,
        branch: fn(&mut Self, Label),
        body: impl FnOnce(&mut Self),
    ) {
        if passes == 0 {
            self.fail("a loop runs at least once");
        }
        let top = self.internal_label("loop");
        self.bind(top);
        body(self);
        self.branch(branch, top);
        if let Some(item) = self.items.last_mut() {
            item.passes = Some(passes);
        }
    }

    /// Runs `body` with X counting down from `passes` to 1. `body` must preserve X.
    #[track_caller]
    pub fn repeat_x(&mut self, passes: u8, body: impl FnOnce(&mut Self)) {
        self.ldx(imm(passes));
        self.counted_loop(passes.into(), Self::bne, |a| {
            body(a);
            a.dex();
        });
    }

    /// Runs `body` with Y counting down from `passes` to 1. `body` must preserve Y.
    #[track_caller]
    pub fn repeat_y(&mut self, passes: u8, body: impl FnOnce(&mut Self)) {
        self.ldy(imm(passes));
        self.counted_loop(passes.into(), Self::bne, |a| {
            body(a);
            a.dey();
        });
    }

    /// Adds a comment above the next item of the listing.
    pub fn comment(&mut self, text: &str) {
        self.comments.extend(text.lines().map(str::to_owned));
    }

    /// Emits data.
    #[track_caller]
    pub fn bytes(&mut self, bytes: impl AsRef<[u8]>) {
        self.emit(Content::Bytes(bytes.as_ref().to_vec()));
    }

    /// Emits `data` in the midst of code, with a jump around it, and returns its address.
    #[track_caller]
    pub fn inline_data(&mut self, name: &str, data: impl FnOnce(&mut Self)) -> Label {
        let after = self.internal_label("after");
        self.jmp(after);
        let start = self.here(name);
        data(self);
        self.bind(after);
        start
    }

    /// Emits one byte, which may be half of an address.
    #[track_caller]
    pub fn byte(&mut self, byte: Imm) {
        self.emit(Content::Value(byte.0));
    }

    /// Emits an address, low byte first.
    #[track_caller]
    pub fn word(&mut self, address: Abs) {
        self.emit(Content::Value(Value::Word(address)));
    }

    /// Pads with $FF up to a multiple of `boundary`.
    #[track_caller]
    pub fn align(&mut self, boundary: u16) {
        match self.next.checked_next_multiple_of(boundary.into()) {
            Some(aligned) => self.emit(Content::Padding(aligned - self.next)),
            None => self.fail("cannot align to 0"),
        }
    }

    /// Pads with $FF up to `address`.
    #[track_caller]
    pub fn org(&mut self, address: u16) {
        match usize::from(address).checked_sub(self.next) {
            Some(gap) => self.emit(Content::Padding(gap)),
            None => self.fail(format!(
                "${address:04X} overlaps what came before, which ends at ${:04X}",
                self.next
            )),
        }
    }

    /// Ends the program with the three interrupt vectors.
    #[track_caller]
    pub fn vectors(&mut self, nmi: Label, reset: Label, irq: Label) {
        self.org(0xFFFA);
        for handler in [nmi, reset, irq] {
            self.word(handler);
        }
    }
}
