//! Reads every data line of both registers, once a frame.

use nes_asm::{A, Abs, Asm, Indexed, Label, X, Y, Zp, imm};

use crate::hardware::*;

/// Reads before the strobe. Every other device has run dry by then, but a paddle has reloaded.
const EARLY_READS: u8 = 16;
const READS: u8 = EARLY_READS + 32;
const BYTES_PER_LINE: u8 = READS / 8;

/// A data line of one register, as the offset of its bytes.
#[derive(Clone, Copy)]
pub(super) struct Line(pub(super) u8);

impl Line {
    pub(super) const fn new(register: u8, index: u8) -> Self {
        Self((index * 2 + register) * BYTES_PER_LINE)
    }

    pub(super) const fn d0(register: u8) -> Self {
        Self::new(register, 0)
    }

    pub(super) const fn d1(register: u8) -> Self {
        Self::new(register, 1)
    }

    pub(super) const fn d2(register: u8) -> Self {
        Self::new(register, 2)
    }

    pub(super) const fn d3(register: u8) -> Self {
        Self::new(register, 3)
    }

    pub(super) const fn d4(register: u8) -> Self {
        Self::new(register, 4)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Poll {
    lines: Zp,
    /// The first read of $4016 after the strobe, whole.
    pub(super) first_read: Abs,
    /// For each register, not 0 to clock it during the next strobe, which steps a mouse's speed.
    pub(super) step_mouse: Zp,
    pub(super) run: Label,
    /// After any other strobe, reads as far as a poll does, which the next one relies on.
    pub(super) drain: Label,
}

impl Poll {
    pub(super) fn new(a: &mut Asm) -> Self {
        let lines = a.zp("lines", 10 * BYTES_PER_LINE);
        let step_mouse = a.zp("step_mouse", 2);
        let raw = ["raw1", "raw2"].map(|name| a.ram(name, READS.into()));
        let read_until = |a: &mut Asm, end: u8| {
            let next = a.here("read");
            // The Hyperkin mouse needs 28 cycles between reads, and a paddle may reload after 1 ms.
            for (port, raw) in [JOY1, JOY2].into_iter().zip(raw) {
                a.lda(port);
                a.sta(raw + X);
            }
            a.delay_unrolled(6);
            a.inx();
            a.cpx(imm(end));
            a.bne(next);
        };
        let run = a.subroutine("poll", |a| {
            a.ldx(imm(0));
            read_until(a, EARLY_READS);
            a.comment("A long strobe would take from a paddle's count, so only a step makes one.");
            for (register, port) in (0..).zip([JOY1, JOY2]) {
                a.lsr(step_mouse + register);
                a.skip_if(Asm::bcc, |a| {
                    set(a, JOY1, 1);
                    a.lda(port);
                });
            }
            gentle_strobe(a);
            read_until(a, READS);

            a.comment("Sort the reads into bytes for each line, the first read in bit 7.");
            a.ldx(imm(0));
            a.ldy(imm(0));
            let next = a.here("sort");
            for (register, raw) in (0..).zip(raw) {
                a.lda(raw + Y);
                for line in 0..5 {
                    a.lsr(A);
                    a.rol(lines + Line::new(register, line).0 + X);
                }
            }
            a.iny();
            a.tya();
            a.and(imm(7));
            a.bne(next);
            a.inx();
            a.cpx(imm(BYTES_PER_LINE));
            a.bne(next);
        });
        let drain = a.subroutine("drain", |a| {
            a.ldx(imm(EARLY_READS));
            read_until(a, READS);
        });
        Self {
            lines,
            drain,

            first_read: raw[0] + u16::from(EARLY_READS),
            step_mouse,
            run,
        }
    }

    /// One of the two bytes read before the strobe.
    pub(super) fn early(self, line: Line, byte: u8) -> Zp {
        self.lines + line.0 + byte
    }

    /// One of the four bytes read after the strobe.
    pub(super) fn report(self, line: Line, byte: u8) -> Zp {
        self.early(line, EARLY_READS / 8 + byte)
    }

    /// The same, for the line whose offset is in X.
    pub(super) fn report_x(self, byte: u8) -> Indexed<Zp, X> {
        self.report(Line(0), byte) + X
    }

    /// Branches unless the report is all 0s, or all 1s, from byte `from` on.
    pub(super) fn unless_all(self, a: &mut Asm, line: Line, from: u8, level: u8, otherwise: Label) {
        a.lda(imm(level));
        for byte in from..4 {
            a.cmp(self.report(line, byte));
            a.bne(otherwise);
        }
    }
}

/// As long as a paddle's count allows. Clobbers A.
pub(super) fn gentle_strobe(a: &mut Asm) {
    a.comment("A pad with a microcontroller needs time for both edges.");
    set(a, JOY1, 1);
    a.delay_unrolled(10);
    set(a, JOY1, 0);
    a.delay_unrolled(24);
}
