//! The code that polls: a reader, and then the new presses.

use nes_asm::{A, Abs, Asm, Label, Zp, imm};

use crate::recipe::{Edges, Reader, Recipe};

const JOY1: Abs = Abs::at(0x4016);
const JOY2: Abs = Abs::at(0x4017);
pub(crate) const START: u8 = 0x10;

pub(crate) const HELD: Zp = Zp(0x10);
pub(crate) const PRESSED: Zp = Zp(0x11);
pub(crate) const HELD_2: Zp = Zp(0x12);
const PASS: Zp = Zp(0x20);
const EARLIER: Zp = Zp(0x22);
const EARLIEST: Zp = Zp(0x24);

/// Emits the poll's code.
pub(crate) struct Poller<'a> {
    recipe: &'a Recipe,
    /// One pass into A, unless passes are inline.
    pass: Option<Label>,
    /// The buttons of the last call, for the presses, and its raw pass, for a reader.
    last: Abs,
    last_pass: Abs,
}

fn strobe(a: &mut Asm, counter: Zp) {
    a.ldy(imm(1));
    a.sty(counter);
    a.sty(JOY1);
    a.dey();
    a.sty(JOY1);
}

impl<'a> Poller<'a> {
    /// Emits the subroutine for a pass, if there is one.
    pub(crate) fn new(a: &mut Asm, recipe: &'a Recipe) -> Self {
        let last = Abs::at(if recipe.in_cart_ram { 0x6200 } else { 0x0300 });
        let mut poller = Self {
            recipe,
            pass: None,
            last,
            last_pass: last + 1,
        };
        poller.pass = (!recipe.is_inline).then(|| a.subroutine("pass", |a| poller.pass(a)));
        poller
    }

    /// Eight reads of each port, each an even number of cycles after the last.
    fn bits(&self, a: &mut Asm, ports: &[(Abs, Zp)]) {
        a.counted_loop(8, Asm::bcc, |a| {
            for &(port, into) in ports {
                a.lda(port);
                if self.recipe.takes_d1 {
                    a.and(imm(3));
                    a.cmp(imm(1));
                } else {
                    a.lsr(A);
                }
                a.rol(into);
            }
        });
    }

    fn pass(&self, a: &mut Asm) {
        if let Some(pass) = self.pass {
            return a.jsr(pass);
        }
        strobe(a, PASS);
        self.bits(a, &[(JOY1, PASS)]);
        a.lda(PASS);
    }

    fn pass_into(&self, a: &mut Asm, into: Zp) {
        self.pass(a);
        a.sta(into);
        a.delay(self.recipe.pause);
    }

    fn until_equal(&self, a: &mut Asm) {
        let again = a.here("again");
        a.lda(PASS);
        a.sta(EARLIER);
        a.delay(self.recipe.pause);
        self.pass(a);
        a.cmp(EARLIER);
        a.bne(again);
    }

    fn together(&self, a: &mut Asm) {
        let both = |a: &mut Asm, into: Zp| {
            strobe(a, into + 1);
            self.bits(a, &[(JOY1, into), (JOY2, into + 1)]);
        };
        let again = a.here("again");
        both(a, EARLIER);
        a.delay(self.recipe.pause);
        both(a, PASS);
        for pad in [1, 0] {
            a.lda(PASS + pad);
            a.cmp(EARLIER + pad);
            a.far(Asm::bne, again);
        }
        a.ldx(PASS + 1);
        a.stx(HELD_2);
    }

    fn synced(&self, a: &mut Asm, reader: Reader) {
        // A branch across a page would cost the parity.
        let start = a.label("synced");
        a.jmp(start);
        a.align(0x40);
        a.bind(start);
        a.lda(imm(2));
        a.sta(Abs::at(0x4014));
        if reader == Reader::StrobeLast {
            a.ldy(imm(1));
            a.sty(PASS);
            self.bits(a, &[(JOY1, PASS)]);
            strobe(a, EARLIER);
        } else {
            a.delay_unrolled(if reader == Reader::WrongParity { 3 } else { 0 });
            strobe(a, PASS);
            self.bits(a, &[(JOY1, PASS)]);
        }
        a.lda(PASS);
    }

    /// Leaves the buttons in A, or else goes to `gives_up`.
    fn read(&self, a: &mut Asm, reader: Reader, gives_up: Label) {
        match reader {
            Reader::Once => self.pass(a),
            Reader::Branching => {
                strobe(a, EARLIER);
                a.sty(PASS);
                for bit in (0..8).rev() {
                    a.lda(JOY1);
                    a.lsr(A);
                    a.skip_if(Asm::bcc, |a| {
                        a.lda(imm(1 << bit));
                        a.ora(PASS);
                        a.sta(PASS);
                    });
                }
                a.lda(PASS);
            }
            Reader::UntilEqual => {
                self.pass(a);
                self.until_equal(a);
            }
            Reader::KeepOld => {
                self.pass_into(a, EARLIER);
                self.pass(a);
                a.cmp(EARLIER);
                a.bne(gives_up);
            }
            Reader::Reporting => {
                let (routine, after) = (a.label("reporting"), a.label("after"));
                a.jsr(routine);
                a.jmp(after);
                a.bind(routine);
                self.pass_into(a, EARLIER);
                self.pass(a);
                a.cmp(EARLIER);
                a.skip_if(Asm::beq, Asm::clc);
                a.rts();
                a.bind(after);
                a.bcc(gives_up);
            }
            Reader::Vote => {
                self.pass_into(a, EARLIEST);
                self.pass_into(a, EARLIER);
                self.pass(a);
                a.ora(EARLIER);
                a.and(EARLIEST);
                a.sta(EARLIEST);
                a.lda(PASS);
                a.and(EARLIER);
                a.ora(EARLIEST);
            }
            Reader::OnChange => {
                self.pass(a);
                a.cmp(HELD);
                a.skip_if(Asm::beq, |a| self.pass(a));
            }
            Reader::AcrossCalls => {
                self.pass(a);
                a.cmp(self.last_pass);
                a.sta(self.last_pass);
                a.bne(gives_up);
            }
            Reader::Together => self.together(a),
            Reader::RawAsWell => {
                self.pass(a);
                a.and(imm(START));
                a.sta(EARLIEST);
                self.until_equal(a);
                a.and(imm(!START));
                a.ora(EARLIEST);
            }
            Reader::Synced | Reader::WrongParity | Reader::StrobeLast => self.synced(a, reader),
        }
    }

    pub(crate) fn poll(&self, a: &mut Asm, reader: Reader) {
        let (gives_up, edges) = (a.label("gives_up"), self.recipe.edges);
        self.read(a, reader, gives_up);
        a.sta(HELD);
        if reader != Reader::AcrossCalls && self.recipe.readers.contains(&Reader::AcrossCalls) {
            // The other mode must not find a pass from long ago.
            a.sta(self.last_pass);
        }
        let is_skipped = matches!(edges, Edges::Stale | Edges::Cleared);
        if !is_skipped {
            a.bind(gives_up);
        }
        if edges != Edges::None {
            a.lda(HELD);
            a.eor(self.last);
            a.and(HELD);
            a.sta(PRESSED);
            match edges {
                Edges::FromRawPass => self.pass(a),
                _ => a.lda(HELD),
            }
            a.sta(self.last);
        }
        if is_skipped {
            a.bind(gives_up);
        }
    }
}
