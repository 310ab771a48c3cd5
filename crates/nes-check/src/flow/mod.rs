//! Follows single bits through the registers, the flags and all RAM, beside a traced run.
//!
//! A bit is *used* when it decides a branch or an address, or is written to the hardware. What a
//! branch then does is not followed here: comparing runs shows that exactly.

mod tags;
#[cfg(test)]
mod tests;

use std::array::from_fn;

use nes_emu::{Addressing, Console, Instruction, Operation};
pub(crate) use tags::{Source, Tag, Tags};

use crate::{
    place::{Flag, Place},
    registers::OAM_DMA,
};

/// A tag for each bit, from bit 0 up.
pub(crate) type Byte = [Tag; 8];
pub(crate) const CLEAN: Byte = [Tag::CLEAN; 8];

const INTERNAL_RAM: usize = 0x800;

/// The index of a byte of internal or cartridge RAM, whichever mirror names it.
#[inline]
fn cell(address: u16) -> Option<usize> {
    match usize::from(address) {
        address @ ..0x2000 => Some(address % INTERNAL_RAM),
        address @ 0x6000..0x8000 => Some(address - 0x6000 + INTERNAL_RAM),
        _ => None,
    }
}

// The registers are kept after the RAM.
const A: usize = INTERNAL_RAM + 0x2000;
const X: usize = A + 1;
const Y: usize = A + 2;
/// The bits of the latest result, any of which can clear the zero flag.
const ZERO: usize = A + 3;

pub(crate) struct Flow {
    pub(crate) tags: Tags,
    cells: Vec<Byte>,
    /// Whether each cell has any tag. Most have none, and this is quicker to ask.
    tagged: Vec<bool>,
    carry: Tag,
    overflow: Tag,
    negative: Tag,
    /// What the next read of a register gives.
    pub(crate) incoming: Option<Byte>,
    /// Two tags that an instruction has matched in the same bit.
    pub(crate) compared: Option<(Tag, Tag)>,
}

impl Flow {
    pub(crate) fn new() -> Self {
        Self {
            tags: Tags::new(),
            cells: vec![CLEAN; ZERO + 1],
            tagged: vec![false; ZERO + 1],
            carry: Tag::CLEAN,
            overflow: Tag::CLEAN,
            negative: Tag::CLEAN,
            incoming: None,
            compared: None,
        }
    }

    /// `None` is a byte with no tag.
    #[inline]
    fn load(&self, cell: usize) -> Option<Byte> {
        self.tagged[cell].then(|| self.cells[cell])
    }

    #[inline]
    fn store(&mut self, cell: usize, byte: Option<Byte>) {
        self.tagged[cell] = byte.is_some_and(|byte| {
            self.cells[cell] = byte;
            byte != CLEAN
        });
    }

    /// A flag's tag is in bit 0.
    pub(crate) fn get(&mut self, place: Place) -> Byte {
        let flag = |tag: Tag| Some(from_fn(|bit| if bit == 0 { tag } else { Tag::CLEAN }));
        match place {
            Place::Memory(address) => cell(address).and_then(|cell| self.load(cell)),
            Place::A => self.load(A),
            Place::X => self.load(X),
            Place::Y => self.load(Y),
            Place::Flag(own) => flag(self.status()[own as usize]),
            Place::Output => None,
        }
        .unwrap_or(CLEAN)
    }

    pub(crate) fn set(&mut self, place: Place, byte: Byte) {
        match place {
            Place::Memory(address) => self.write(address, Some(byte)),
            Place::A => self.store(A, Some(byte)),
            Place::X => self.store(X, Some(byte)),
            Place::Y => self.store(Y, Some(byte)),
            Place::Flag(Flag::Carry) => self.carry = byte[0],
            Place::Flag(Flag::Zero) => self.store(ZERO, Some([byte[0]; 8])),
            Place::Flag(Flag::Overflow) => self.overflow = byte[0],
            Place::Flag(Flag::Negative) => self.negative = byte[0],
            Place::Output => {}
        }
    }

    /// Forgets some sources, wherever they are.
    pub(crate) fn forget(&mut self, unwanted: impl Fn(Source) -> bool) {
        for cell in 0..self.cells.len() {
            if let Some(byte) = self.load(cell) {
                let kept = byte.map(|tag| self.tags.without(tag, &unwanted));
                self.store(cell, Some(kept));
            }
        }
        for flag in [&mut self.carry, &mut self.overflow, &mut self.negative] {
            *flag = self.tags.without(*flag, &unwanted);
        }
    }

    /// Forgets all but what has been used.
    pub(crate) fn clear(&mut self) {
        self.tagged.fill(false);
        (self.carry, self.overflow, self.negative) = (Tag::CLEAN, Tag::CLEAN, Tag::CLEAN);
    }

    #[inline]
    fn use_byte(&mut self, byte: Option<Byte>) {
        if let Some(byte) = byte {
            byte.into_iter().for_each(|tag| self.tags.mark_used(tag));
        }
    }

    #[inline]
    fn read(&mut self, address: u16) -> Option<Byte> {
        match cell(address) {
            Some(cell) => self.load(cell),
            None => self.incoming.take(),
        }
    }

    #[inline]
    fn write(&mut self, address: u16, byte: Option<Byte>) {
        match cell(address) {
            Some(cell) => self.store(cell, byte),
            None => self.use_byte(byte),
        }
    }

    #[inline]
    fn result(&mut self, byte: Option<Byte>) -> Option<Byte> {
        self.store(ZERO, byte);
        self.negative = byte.map_or(Tag::CLEAN, |byte| byte[7]);
        byte
    }

    #[inline]
    fn assign(&mut self, register: usize, byte: Option<Byte>) {
        self.result(byte);
        self.store(register, byte);
    }

    fn any_of(&mut self, byte: Option<Byte>) -> Tag {
        let bits = byte.into_iter().flatten();
        bits.fold(Tag::CLEAN, |all, tag| self.tags.union(all, tag))
    }

    /// The flags, as they are pushed.
    fn status(&mut self) -> Byte {
        let mut byte = CLEAN;
        (byte[0], byte[1]) = (self.carry, self.any_of(self.load(ZERO)));
        (byte[6], byte[7]) = (self.overflow, self.negative);
        byte
    }

    fn pull_status(&mut self, address: u16) {
        let byte = self.read(address).unwrap_or(CLEAN);
        self.store(ZERO, Some([byte[1]; 8]));
        (self.carry, self.overflow, self.negative) = (byte[0], byte[6], byte[7]);
    }

    /// Combines two bytes bit by bit. An untagged bit that is set in its `decides` settles the
    /// result alone, as a 0 does for `and`.
    #[inline]
    fn combine(&mut self, bytes: [Option<Byte>; 2], decides: [u8; 2]) -> Option<Byte> {
        bytes[0].or(bytes[1])?;
        let bytes = bytes.map(|byte| byte.unwrap_or(CLEAN));
        Some(from_fn(|bit| {
            let [one, other] = bytes.each_ref().map(|byte| byte[bit]);
            let settles =
                |side: usize| bytes[side][bit] == Tag::CLEAN && decides[side] >> bit & 1 == 1;
            if one != Tag::CLEAN && other != Tag::CLEAN {
                self.compared = Some((one, other));
            }
            if settles(0) || settles(1) {
                Tag::CLEAN
            } else {
                self.tags.union(one, other)
            }
        }))
    }

    /// Each bit of a sum depends on those below it. Also returns the carry out.
    #[inline]
    fn sum(&mut self, bits: Option<Byte>, mut carry: Tag) -> (Option<Byte>, Tag) {
        if bits.is_none() && carry == Tag::CLEAN {
            return (None, carry);
        }
        let sum = bits.unwrap_or(CLEAN).map(|tag| {
            carry = self.tags.union(carry, tag);
            carry
        });
        (Some(sum), carry)
    }

    /// A shift, an increment or a decrement.
    #[inline]
    fn modify(&mut self, operation: Operation, byte: Option<Byte>) -> Option<Byte> {
        use Operation::*;
        if matches!(operation, Inc | Dec | Isc | Dcp) {
            let (sum, _) = self.sum(byte, Tag::CLEAN);
            return self.result(sum);
        }
        let rotates = matches!(operation, Rol | Rla | Ror | Rra);
        let incoming = if rotates { self.carry } else { Tag::CLEAN };
        if byte.is_none() && incoming == Tag::CLEAN {
            self.carry = Tag::CLEAN;
            return self.result(None);
        }
        let mut bits = byte.unwrap_or(CLEAN);
        let end = if matches!(operation, Asl | Slo | Rol | Rla) {
            bits.rotate_right(1);
            0
        } else {
            bits.rotate_left(1);
            7
        };
        self.carry = std::mem::replace(&mut bits[end], incoming);
        self.result(Some(bits))
    }

    /// Call for [`nes_emu::Step::Entered`].
    pub(crate) fn interrupted(&mut self, console: &Console) {
        self.push_return(console.registers().s.wrapping_add(3), true);
    }

    fn push_return(&mut self, stack: u8, with_status: bool) {
        let at = |depth: u8| 0x100 | usize::from(stack.wrapping_sub(depth));
        (0..2).for_each(|depth| self.store(at(depth), None));
        if with_status {
            let status = self.status();
            self.store(at(2), Some(status));
        }
    }

    #[inline]
    fn use_address(&mut self, instruction: &Instruction) {
        use Addressing::*;
        match instruction.addressing {
            ZpX | AbsX | IndX => self.use_byte(self.load(X)),
            ZpY | AbsY | IndY => self.use_byte(self.load(Y)),
            _ => {}
        }
        if instruction.has_pointer() {
            for half in 0..2 {
                let byte = self.read(instruction.pointer.wrapping_add(half));
                self.use_byte(byte);
            }
        }
    }

    /// Call before each instruction runs.
    #[inline]
    pub(crate) fn step(&mut self, console: &Console, instruction: &Instruction) {
        use Operation::*;
        let Instruction {
            operation, address, ..
        } = *instruction;
        self.use_address(instruction);
        let registers = console.registers();
        let stack = |above: u8| 0x100 | u16::from(registers.s.wrapping_add(above));
        let mut operand = match instruction.addressing {
            Addressing::Implied | Addressing::Relative => None,
            _ if operation.stores() => None,
            _ => self.read(address),
        };
        if operation.modifies() {
            if instruction.addressing == Addressing::Implied {
                let byte = self.modify(operation, self.load(A));
                return self.store(A, byte);
            }
            operand = self.modify(operation, operand);
            self.write(address, operand);
        }
        // Only memory can be looked at beforehand, so a register's bits settle nothing.
        let bits = |set: bool| {
            let is_known = !(0x2000..0x6000).contains(&address) && !operation.modifies();
            let flip = if set { 0 } else { 0xFF };
            let operand = is_known.then(|| console.peek(address) ^ flip);
            [registers.a ^ flip, operand.unwrap_or(0)]
        };
        match operation {
            Lda => self.assign(A, operand),
            Ldx => self.assign(X, operand),
            Ldy => self.assign(Y, operand),
            Lax | Las => [A, X].into_iter().for_each(|to| self.assign(to, operand)),
            Tax => self.assign(X, self.load(A)),
            Tay => self.assign(Y, self.load(A)),
            Txa => self.assign(A, self.load(X)),
            Tya => self.assign(A, self.load(Y)),
            Tsx => self.assign(X, None),
            Txs => self.use_byte(self.load(X)),
            Sta | Stx | Sty | Sax | Sha | Shx | Shy | Tas => {
                let (byte, value) = match operation {
                    Sta => (self.load(A), registers.a),
                    Stx | Shx => (self.load(X), registers.x),
                    Sty | Shy => (self.load(Y), registers.y),
                    _ => {
                        let zeros = [!registers.a, !registers.x];
                        let both = self.combine([self.load(A), self.load(X)], zeros);
                        (both, registers.a & registers.x)
                    }
                };
                self.write(address, byte);
                if let Some(page) = cell(u16::from(value) << 8).filter(|_| address == OAM_DMA) {
                    (page..page + 256).for_each(|cell| self.use_byte(self.load(cell)));
                }
            }
            And | Rla | Anc | Alr | Arr | Ane | Bit => {
                let both = self.combine([self.load(A), operand], bits(false));
                match operation {
                    Bit => {
                        self.store(ZERO, both);
                        [.., self.overflow, self.negative] = operand.unwrap_or(CLEAN);
                    }
                    Alr | Arr => {
                        let byte = self.modify(if operation == Alr { Lsr } else { Ror }, both);
                        self.store(A, byte);
                        if operation == Arr {
                            self.carry = self.any_of(both);
                            self.overflow = self.carry;
                        }
                    }
                    _ => self.assign(A, both),
                }
                if operation == Anc {
                    self.carry = self.negative;
                }
            }
            Ora | Slo | Eor | Sre => {
                let decides = if matches!(operation, Ora | Slo) {
                    bits(true)
                } else {
                    [0; 2]
                };
                let either = self.combine([self.load(A), operand], decides);
                self.assign(A, either);
            }
            Adc | Sbc | Rra | Isc => {
                let both = self.combine([self.load(A), operand], [0; 2]);
                let (sum, carry) = self.sum(both, self.carry);
                (self.carry, self.overflow) = (carry, carry);
                self.assign(A, sum);
            }
            Cmp | Dcp | Cpx | Cpy | Axs => {
                let register = match operation {
                    Cpx => self.load(X),
                    Cpy => self.load(Y),
                    Axs => self.combine([self.load(A), self.load(X)], [0; 2]),
                    _ => self.load(A),
                };
                let both = self.combine([register, operand], [0; 2]);
                let (difference, carry) = self.sum(both, Tag::CLEAN);
                self.store(ZERO, both);
                (self.carry, self.negative) = (carry, carry);
                if operation == Axs {
                    self.store(X, difference);
                }
            }
            Inx | Dex | Iny | Dey => {
                let register = if matches!(operation, Inx | Dex) { X } else { Y };
                let byte = self.modify(Inc, self.load(register));
                self.store(register, byte);
            }
            Bcc | Bcs => self.tags.mark_used(self.carry),
            Bvc | Bvs => self.tags.mark_used(self.overflow),
            Bpl | Bmi => self.tags.mark_used(self.negative),
            Bne | Beq => self.use_byte(self.load(ZERO)),
            Clc | Sec => self.carry = Tag::CLEAN,
            Clv => self.overflow = Tag::CLEAN,
            Pha => self.write(stack(0), self.load(A)),
            Php => {
                let status = self.status();
                self.write(stack(0), Some(status));
            }
            Pla => {
                let byte = self.read(stack(1));
                self.assign(A, byte);
            }
            Plp | Rti => self.pull_status(stack(1)),
            Jsr | Brk => self.push_return(registers.s, operation == Brk),
            Rts => (1..=2).for_each(|above| {
                let byte = self.read(stack(above));
                self.use_byte(byte);
            }),
            Asl | Lsr | Rol | Ror | Inc | Dec | Jmp | Nop | Stp | Cld | Cli | Sed | Sei => {}
        }
    }
}
