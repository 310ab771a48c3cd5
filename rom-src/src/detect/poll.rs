//! Reads every data line of both registers, once a frame.

use nes_asm::{A, Abs, Asm, Indexed, Label, X, Y, imm};

use crate::hardware::*;

/// Reads before the strobe. By then only a paddle has anything new to send.
const EARLY_READS: u8 = 16;
const READS: u8 = EARLY_READS + 32;
pub(super) const BYTES_PER_LINE: u8 = READS / 8;
pub(super) const LINES: u8 = 10;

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

/// The line that a paddle in each socket sends its count on.
pub(super) const KNOB_LINES: [Line; 3] = [Line::d4(0), Line::d4(1), Line::d1(1)];

#[derive(Clone, Copy)]
pub(super) struct Poll {
    lines: Abs,
    /// The first read of $4016 after the strobe, whole.
    pub(super) first_read: Abs,
    /// For each register, not 0 to clock it during the next strobe, which steps a mouse's speed.
    pub(super) step_mouse: Abs,
    /// For each of [`KNOB_LINES`], 1 if it carries the noise of a running conversion.
    pub(super) noisy: Abs,
    pub(super) run: Label,
    /// After 16 other reads, goes on as far as a poll does, which the next one relies on.
    pub(super) drain: Label,
}

impl Poll {
    pub(super) fn new(a: &mut Asm) -> Self {
        let lines = a.ram("lines", (LINES * BYTES_PER_LINE).into());
        let step_mouse = a.ram("step_mouse", 2);
        let pace = a.ram("pace", 1);
        let raw = ["raw1", "raw2"].map(|name| a.ram(name, READS.into()));
        let read_until = |a: &mut Asm, end: u8| {
            // The Hyperkin mouse needs 28 cycles between reads, and a paddle may reload after 1 ms.
            let next = a.here("read");
            for (port, raw) in [JOY1, JOY2].into_iter().zip(raw) {
                a.lda(port);
                a.sta(raw + X);
            }
            a.bit(pace);
            a.skip_if(Asm::bpl, |a| a.delay_unrolled(14));
            a.inx();
            a.cpx(imm(end));
            a.bne(next);
        };
        let (noisy, listen_for_noise) = listen_for_noise(a, lines);
        let run = a.subroutine("poll", |a| {
            a.comment(
                "Polls take turns at 32 and 45 cycles a read. A register's bits stay as they are,",
            );
            a.comment("but a paddle's noise does not.");
            a.lda(pace);
            a.eor(imm(0x80));
            a.sta(pace);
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
            sort(a, raw, lines);
            a.jsr(listen_for_noise);
        });
        let drain = a.subroutine("drain", |a| {
            a.ldx(imm(READS - 16));
            read_until(a, READS);
        });
        Self {
            lines,
            first_read: raw[0] + u16::from(EARLY_READS),
            step_mouse,
            noisy,
            run,
            drain,
        }
    }

    /// One of the two bytes read before the strobe.
    pub(super) fn early(self, line: Line, byte: u8) -> Abs {
        self.lines + u16::from(line.0 + byte)
    }

    /// One of the four bytes read after the strobe.
    pub(super) fn report(self, line: Line, byte: u8) -> Abs {
        self.early(line, EARLY_READS / 8 + byte)
    }

    /// The same, for the line whose offset is in X.
    pub(super) fn report_x(self, byte: u8) -> Indexed<Abs, X> {
        self.report(Line(0), byte) + X
    }
}

fn sort(a: &mut Asm, raw: [Abs; 2], lines: Abs) {
    a.comment("Sort the reads into bytes for each line, the first read in bit 7.");
    a.ldx(imm(0));
    a.ldy(imm(0));
    let next = a.here("sort");
    for (register, raw) in (0..).zip(raw) {
        a.lda(raw + Y);
        for line in 0..5 {
            a.lsr(A);
            a.rol(lines + u16::from(Line::new(register, line).0) + X);
        }
    }
    a.iny();
    a.tya();
    a.and(imm(7));
    a.bne(next);
    a.inx();
    a.cpx(imm(BYTES_PER_LINE));
    a.bne(next);
}

/// Noise is reads 17 to 32 differing from the last poll's, with three edges or more in one of the two.
/// One pace can hide the edges by keeping step with the paddle's counter.
fn listen_for_noise(a: &mut Asm, lines: Abs) -> (Abs, Label) {
    let [noisy, was_busy, third, fourth] =
        ["noisy", "was_busy", "last_third", "last_fourth"].map(|name| a.ram(name, 3));
    let [edges, changed] = ["edges", "noise_changed"].map(|name| a.ram(name, 1));
    let offsets = a.here("knob_lines");
    a.bytes(KNOB_LINES.map(|line| line.0));
    let count_edges = a.subroutine("count_edges", |a| {
        a.comment("Takes a byte's edges as the set bits of A, less the lowest.");
        a.lsr(A);
        let next = a.here("next");
        a.lsr(A);
        a.skip_if(Asm::bcc, |a| a.inc(edges));
        a.cmp(imm(0));
        a.bne(next);
    });
    let listen = a.subroutine("listen_for_noise", |a| {
        a.ldx(imm(2));
        let each = a.here("each_line");
        a.ldy(offsets + X);
        set(a, edges, 0);
        a.sta(changed);
        for (byte, last) in [(4, third), (5, fourth)] {
            a.lda(lines + byte + Y);
            a.cmp(last + X);
            a.sta(last + X);
            a.skip_if(Asm::beq, |a| a.inc(changed));
            a.asl(A);
            a.eor(last + X);
            a.jsr(count_edges);
        }
        a.lda(edges);
        a.cmp(imm(3));
        a.lda(imm(0));
        a.rol(A);
        a.tay();
        a.ora(was_busy + X);
        a.sta(noisy + X);
        a.tya();
        a.sta(was_busy + X);
        a.lda(changed);
        a.skip_if(Asm::bne, |a| a.sta(noisy + X));
        a.dex();
        a.bpl(each);
    });
    (noisy, listen)
}

/// A strobe that is slow enough for any pad, and short enough to leave a paddle's count whole.
/// Clobbers A.
pub(super) fn gentle_strobe(a: &mut Asm) {
    a.comment("A pad with a microcontroller needs time for both edges.");
    set(a, JOY1, 1);
    a.delay_unrolled(10);
    set(a, JOY1, 0);
    a.delay_unrolled(24);
}
