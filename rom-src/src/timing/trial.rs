//! One trial of a strobe width, a delay and a gap. It is written into RAM as code, since no loop is as
//! quick as the reads that it must make.

use nes_asm::{A, Abs, Asm, Label, X, Zp, hi, imm, lo};

use super::pass::{Passes, SLOWEST, read_bit};
use crate::{hardware::*, shell::point};

/// An idle pad's first 1 is its ninth bit.
const READS: u8 = 10;

const NOP: u8 = 0xEA;
const BIT_ZP: u8 = 0x24;
const JSR: u8 = 0x20;
const RTS: u8 = 0x60;
const DEC: u8 = 0xCE;
const STX: u8 = 0x8E;
const STY: u8 = 0x8C;
const LDA: u8 = 0xAD;
const LDA_INDIRECT: u8 = 0xB1;

/// Sets Z if the settings give the pattern, whichever read is the last quick one, on both parities.
pub(super) fn works(a: &mut Asm, passes: &Passes, settings: Zp) -> Label {
    let [quick_reads, reads_left, late] =
        ["quick_reads", "reads_left", "late"].map(|name| a.zp(name, 1));
    let [port, expected] = ["port_pointer", "expected"].map(|name| a.zp(name, 2));
    // The strobe and each read take at most an odd-cycle `bit`, five `nop`s and the access.
    let code = a.ram("trial_code", 4 + 10 * (1 + u16::from(READS)));
    let write_trial = write_trial(a, passes, code, settings, quick_reads, port);

    // Leaves the pattern's next bit in bit 0 of A.
    let next_expected = |a: &mut Asm| {
        a.asl(expected + 1);
        a.rol(expected);
        a.rol(A);
    };
    a.subroutine("works", |a| {
        let done = a.label("done");
        point(a, port, JOY1);
        a.comment("Only a gap needs more than one quick read.");
        a.ldx(imm(1));
        a.lda(settings + 2);
        a.cmp(imm(SLOWEST));
        a.skip_if(Asm::beq, |a| a.ldx(imm(READS)));
        a.stx(quick_reads);
        let each_length = a.here("each_length");
        a.jsr(write_trial);
        set(a, late, 1);
        let each_parity = a.here("each_parity");
        for byte in 0..2 {
            a.lda(passes.pattern + byte);
            a.sta(expected + byte);
        }
        a.lda(settings);
        a.cmp(imm(2));
        a.skip_if(Asm::bne, |a| {
            a.comment(
                "The shortest strobe is a `dec` on a get, of a pad that has run on to its 1s.",
            );
            a.jsr(passes.is_held);
            set(a, late, 0);
        });
        oam_dma(a);
        a.lda(late);
        a.comment(
            "With the rest, this branch leaves the trial to start on a get, or on a put if it is \
             late.",
        );
        a.same_page(|a| a.skip_if(Asm::beq, |_| {}));
        a.ldx(imm(1));
        a.ldy(imm(0));
        a.jsr(code);

        a.comment(
            "The last quick read is in A. It and the slow ones after it must be the pattern's.",
        );
        a.and(imm(0b11));
        a.cmp(imm(1));
        a.rol(passes.got);
        a.ldx(quick_reads);
        let skip = a.here("skip_bit");
        next_expected(a);
        a.dex();
        a.bne(skip);
        a.tay();
        a.lda(imm(READS + 2));
        a.sec();
        a.sbc(quick_reads);
        a.sta(reads_left);
        a.tya();
        let compare = a.here("compare");
        a.eor(passes.got);
        a.and(imm(1));
        a.bne(done);
        a.jsr(passes.pause - u16::from(SLOWEST / 2 - 16));
        read_bit(a, JOY1, passes.got);
        next_expected(a);
        a.dec(reads_left);
        a.bne(compare);

        a.dec(late);
        a.far(Asm::bpl, each_parity);
        a.dec(quick_reads);
        a.far(Asm::bne, each_length);
        a.bind(done);
    })
}

/// Emits the routine that writes a trial: a strobe, a delay, and some reads. The trial takes X = 1
/// and Y = 0, and returns its last read in A.
fn write_trial(
    a: &mut Asm,
    passes: &Passes,
    code: Abs,
    settings: Zp,
    reads: Zp,
    port: Zp,
) -> Label {
    let emit_a = |a: &mut Asm| {
        a.sta(code + X);
        a.inx();
    };
    let emit = |a: &mut Asm, bytes: &[u8]| {
        for &byte in bytes {
            a.lda(imm(byte));
            emit_a(a);
        }
    };
    let cycles = a.zp("cycles", 1);

    a.comment(
        "Takes the cycles from the last access to the next, which is an instruction's fourth.",
    );
    let wait = a.subroutine("write_wait", |a| {
        let done = a.label("done");
        a.sec();
        a.sbc(imm(4));
        a.lsr(A);
        a.sta(cycles);
        a.skip_if(Asm::bcc, |a| {
            a.dec(cycles);
            emit(a, &[BIT_ZP, 0]);
        });
        a.lda(cycles);
        a.cmp(imm(6));
        a.skip_if(Asm::bcc, |a| {
            emit(a, &[JSR]);
            a.lda(lo(passes.pause + 6));
            a.sbc(cycles);
            emit_a(a);
            a.lda(hi(passes.pause + 6));
            a.sbc(imm(0));
            emit_a(a);
            a.rts();
        });
        let nops = a.here("nops");
        a.dec(cycles);
        a.bmi(done);
        emit(a, &[NOP]);
        a.bne(nops);
        a.bind(done);
    });

    let read = a.subroutine("write_read", |a| {
        a.comment("No instruction takes one cycle, but one kind of read takes five.");
        a.cmp(imm(5));
        a.skip_if(Asm::bne, |a| {
            emit(a, &[LDA_INDIRECT, port.0]);
            a.rts();
        });
        a.jsr(wait);
        emit(a, &[LDA, 0x16, 0x40]);
    });

    a.subroutine("write_trial", |a| {
        let [strobed, done] = ["strobed", "done"].map(|name| a.label(name));
        a.ldx(imm(0));
        a.lda(settings);
        a.cmp(imm(2));
        a.skip_if(Asm::bne, |a| {
            emit(a, &[DEC, 0x16, 0x40]);
            a.bne(strobed);
        });
        emit(a, &[STX, 0x16, 0x40]);
        a.lda(settings);
        a.jsr(wait);
        emit(a, &[STY, 0x16, 0x40]);
        a.bind(strobed);
        a.comment("The pin falls up to two cycles after the write.");
        a.lda(settings + 1);
        a.clc();
        a.adc(imm(2));
        a.ldy(reads);
        let each = a.here("each_read");
        a.jsr(read);
        a.dey();
        a.beq(done);
        a.lda(settings + 2);
        a.bne(each);
        a.bind(done);
        emit(a, &[RTS]);
    })
}
