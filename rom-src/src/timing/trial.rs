//! One trial of a strobe width, a delay and a gap. It is written into RAM as code, since no loop is as
//! quick as the reads that it must make.

use nes_asm::{A, Abs, Asm, Label, X, Y, Zp, hi, imm, ind, lo};

use super::{
    guard,
    line::TO_D1,
    pass::{Passes, REPORT_BYTES},
    pause::{SLOWEST, pause_for},
};
use crate::{
    hardware::*,
    record::{Field, Kind::Byte},
    shell::{Shell, point},
};

/// An idle pad's first 1 is its ninth bit.
const READS: u8 = 10;
/// With the slow reads that show whether the last quick one was missed.
const ALL_READS: u8 = READS + 2;

const NOP: u8 = 0xEA;
const BIT_ZP: u8 = 0x24;
const JSR: u8 = 0x20;
const RTS: u8 = 0x60;
const DEC: u8 = 0xCE;
const STX: u8 = 0x8E;
const STY: u8 = 0x8C;
const LDA: u8 = 0xAD;
const LDA_INDIRECT: u8 = 0xB1;

/// The width of the shortest strobe that could be tried, or 0 before any trial.
pub(super) const SHORTEST_STROBE: Field = Field("shortest-strobe", 0x0E, Byte);

#[derive(Clone, Copy)]
pub(super) struct Trial {
    /// The strobe width, the delay and the gap.
    pub(super) settings: Zp,
    /// 0 for $4016 and 1 for $4017.
    pub(super) register: Zp,
    /// The bits of that register which are being tried.
    pub(super) lines: Zp,
    /// Readies the trials of a register.
    pub(super) prepare: Label,
    /// Returns in A those of the lines that give their pattern with the settings, whichever read is
    /// the last quick one.
    pub(super) run: Label,
}

impl Trial {
    pub(super) fn new(a: &mut Asm, shell: &Shell, passes: &Passes) -> Self {
        let settings = a.zp("settings", 3);
        let [register, lines, quick_reads, wrong] =
            ["register", "lines", "quick_reads", "wrong"].map(|name| a.zp(name, 1));
        let port = a.zp("port_pointer", 2);
        let expected = a.zp("expected", ALL_READS);
        // The strobe and each read take at most an odd-cycle `bit`, five `nop`s and the access.
        let code = a.ram("trial_code", 4 + 10 * (1 + u16::from(READS)));
        let write_trial = write_trial(a, passes, code, settings, quick_reads, port);
        let prepare = prepare(a, passes, register, port, expected);

        a.comment("Calls the trial, and adds the lines that it read wrongly to `wrong`.");
        a.comment("It takes the same time whatever it reads.");
        let attempt = a.subroutine("attempt", |a| {
            let done = a.label("done");
            a.ldx(imm(1));
            a.ldy(imm(0));
            a.jsr(code);
            a.comment(
                "The last quick read is in A. It and the slow ones after it must be the pattern's.",
            );
            a.ldx(quick_reads);
            let compare = a.here("compare");
            a.eor(expected + 0xFF + X);
            a.ora(wrong);
            a.sta(wrong);
            a.cpx(imm(ALL_READS));
            a.beq(done);
            pause_for(a, passes.pause, SLOWEST - 20);
            a.lda(ind(port) + Y);
            a.inx();
            a.bne(compare);
            a.bind(done);
        });

        let try_shortest = a.subroutine("try_shortest_strobe", |a| {
            let [unsafe_now, tried, not_tried] =
                ["unsafe_now", "tried", "not_tried"].map(|name| a.label(name));
            a.comment(
                "The shortest strobe is `dec $4016` on a get, once pad 1 has reached its 1s.",
            );
            a.jsr(passes.is_held);
            guard::check_dec_stays_safe(a, passes.pause, not_tried);
            a.comment("OAM DMA puts the CPU on a get, and needs rendering off for a frame.");
            a.lda(shell.screen.layers);
            a.pha();
            set(a, shell.screen.layers, 0);
            a.jsr(shell.frame);
            a.pla();
            a.sta(shell.screen.layers);
            oam_dma(a);
            guard::check_dec_is_safe(a, unsafe_now);
            a.jsr(attempt);
            guard::lower_out2_harmlessly(a);
            a.jsr(shell.frame);
            a.lda(imm(2));
            a.bne(tried);
            a.bind(unsafe_now);
            a.jsr(shell.frame);
            a.bind(not_tried);
            set(a, wrong, 0xFF);
            a.lda(imm(4));
            a.bind(tried);
            a.sta(SHORTEST_STROBE.at());
        });

        let run = a.subroutine("run_trials", |a| {
            let done = a.label("done");
            a.jsr(passes.look_for_battle_box);
            set(a, wrong, 0);
            a.comment("Only a gap needs more than one quick read.");
            a.ldx(imm(1));
            a.lda(settings + 2);
            a.cmp(imm(SLOWEST));
            a.skip_if(Asm::beq, |a| a.ldx(imm(READS)));
            a.stx(quick_reads);
            let each_length = a.here("each_length");
            a.jsr(write_trial);
            a.lda(settings);
            a.cmp(imm(2));
            a.skip_if(Asm::bne, |a| {
                a.jsr(try_shortest);
                a.jmp(done);
            });
            a.comment("Parity moves the strobe's edges, and has no bearing on a gap.");
            a.lda(quick_reads);
            a.cmp(imm(1));
            a.skip_if(Asm::bne, |a| {
                a.comment("Two attempts take an even time, so the third is on the other parity.");
                a.jsr(attempt);
                a.jsr(attempt);
                a.delay_unrolled(3);
            });
            a.jsr(attempt);
            a.lda(wrong);
            a.and(lines);
            a.cmp(lines);
            a.beq(done);
            a.dec(quick_reads);
            a.bne(each_length);
            a.bind(done);
            a.lda(wrong);
            a.eor(imm(0xFF));
            a.and(lines);
        });
        Self {
            settings,
            register,
            lines,
            prepare,
            run,
        }
    }
}

/// Points `port` at the register, and lays its two lines' patterns out as the reads should give them.
fn prepare(a: &mut Asm, passes: &Passes, register: Zp, port: Zp, expected: Zp) -> Label {
    let [d0, d1] = ["d0_bits", "d1_bits"].map(|name| a.zp(name, 2));
    a.subroutine("prepare_trials", |a| {
        point(a, port, JOY1);
        a.ldx(register);
        a.skip_if(Asm::beq, |a| {
            a.inc(port);
            a.ldx(imm(REPORT_BYTES));
        });
        for (bits, line) in [(d0, 0), (d1, TO_D1)] {
            for byte in 0..2 {
                a.lda(passes.pattern + (line * REPORT_BYTES + byte) + X);
                a.sta(bits + byte);
            }
        }
        a.ldx(imm(0));
        let each = a.here("each_read");
        for bits in [d1, d0] {
            a.asl(bits + 1);
            a.rol(bits);
            a.rol(A);
        }
        a.sta(expected + X);
        a.inx();
        a.cpx(imm(ALL_READS));
        a.bne(each);
        a.comment("A report that was latched and not read would hide a missed strobe.");
        a.jsr(passes.is_held);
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
        emit(a, &[LDA]);
        for byte in 0..2 {
            a.lda(port + byte);
            emit_a(a);
        }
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
