//! Tries every strobe width, delay and gap in turn. Each trial is written into RAM as code, since
//! no loop is as quick as the reads that it must make.

use nes_asm::{A, Abs, Asm, Label, X, Y, Zp, hi, imm, lo};

use super::pass::{Passes, SLOWEST, read_bit};
use crate::{
    hardware::*,
    record::{Field, Kind::Byte, Named},
    shell::{Ink, SPRITES, Shell, Timing, point},
};

/// Each with its name, its least value on the wires, and its step. OUT moves every other cycle.
const SETTINGS: [(&str, u8, u8); 3] = [("strobe", 2, 2), ("delay", 2, 1), ("gap", 4, 1)];
/// For each setting, the least and the most that work, or 0 for none.
const RANGES: Field = Field("", 4, Byte);
const FIRST_ROW: u16 = 6;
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

pub(super) fn fields() -> impl Iterator<Item = Named> {
    let names = SETTINGS
        .into_iter()
        .flat_map(|(name, ..)| [format!("{name}-least"), format!("{name}-most")]);
    names
        .zip(RANGES.1..)
        .map(|(name, offset)| (name.into(), offset, Byte))
}

pub(super) struct Sweep {
    pub(super) labels: Label,
    /// Returns carry clear if the buttons changed.
    pub(super) run: Label,
}

impl Sweep {
    pub(super) fn new(a: &mut Asm, shell: &Shell, passes: &Passes) -> Self {
        let settings = a.zp("settings", 3);
        let works = works(a, passes, settings);
        let put_range = put_range(a, shell);
        let [which, run_start] = ["which_setting", "run_start"].map(|name| a.zp(name, 1));

        let labels = a.subroutine("sweep_labels", |a| {
            shell
                .text
                .put(a, FIRST_ROW - 1, 0, "WORKS   CYCLES  MICROSECONDS");
            (FIRST_ROW..)
                .zip(SETTINGS)
                .for_each(|(row, (name, ..))| shell.text.put(a, row, 0, name.to_uppercase()));
            shell.screen.ink(a, FIRST_ROW - 1, Ink::Heading);
        });

        let steps = a.here("steps");
        a.bytes(SETTINGS.map(|setting| setting.2));
        a.comment(
            "Takes a setting in X and its least value in A. Keeps the longest run that works.",
        );
        let sweep_one = a.subroutine("sweep_setting", |a| {
            let [next, changed] = ["next", "changed"].map(|name| a.label(name));
            a.stx(which);
            a.sta(settings + X);
            set(a, run_start, 0);
            let each = a.here("each_value");
            a.jsr(shell.frame);
            a.jsr(works);
            a.skip_if(Asm::beq, |a| {
                set(a, run_start, 0);
                a.jsr(passes.is_held);
                a.beq(next);
                a.bne(changed);
            });
            a.lda(which);
            a.tax();
            a.asl(A);
            a.tay();
            a.lda(run_start);
            a.skip_if(Asm::bne, |a| {
                a.lda(settings + X);
                a.sta(run_start);
            });
            a.comment("Is this value less the run's start at least the best run's length?");
            a.lda(RANGES.at() + 1 + Y);
            a.sec();
            a.sbc(RANGES.at() + Y);
            a.clc();
            a.adc(run_start);
            a.cmp(settings + X);
            a.skip_if(Asm::beq, |a| a.bcs(next));
            a.lda(run_start);
            a.sta(RANGES.at() + Y);
            a.lda(settings + X);
            a.sta(RANGES.at() + 1 + Y);
            a.bind(next);
            a.ldx(which);
            a.lda(settings + X);
            a.cmp(imm(SLOWEST));
            a.skip_if(Asm::bcc, Asm::rts);
            a.adc(steps + X);
            a.sta(settings + X);
            a.bne(each);
            a.bind(changed);
            a.clc();
        });

        let run = a.subroutine("sweep", |a| {
            a.comment("A missed clock shows only if the quick reads span a change.");
            a.lda(passes.pattern + 1);
            a.and(imm(0xC0));
            a.ora(passes.pattern);
            a.skip_if(Asm::bne, |a| {
                shell.text.put(a, FIRST_ROW + 1, 7, "HOLD A BUTTON FIRST");
                a.sec();
                a.rts();
            });
            a.lda(imm(SLOWEST));
            (0..3).for_each(|index| a.sta(settings + index));
            for (index, (_, least, _)) in (0..).zip(SETTINGS) {
                a.ldx(imm(index));
                a.lda(imm(least));
                a.jsr(sweep_one);
                a.skip_if(Asm::bcs, Asm::rts);
                shell.text.at(a, FIRST_ROW + u16::from(index), 7);
                a.ldx(imm(2 * index));
                a.jsr(put_range);
            }
            a.sec();
        });
        Self { labels, run }
    }
}

/// Writes the range at offset X, in cycles and microseconds.
fn put_range(a: &mut Asm, shell: &Shell) -> Label {
    let text = &shell.text;
    let microseconds = |clock_rate: f64| {
        (0..=SLOWEST)
            .map(|cycles| format!("{:5.1}", f64::from(cycles) * 1e6 / clock_rate))
            .collect::<Vec<_>>()
    };
    let by_timing = [
        (Timing::Ntsc, 1_789_773.0),
        (Timing::Pal, 1_662_607.0),
        (Timing::Dendy, 1_773_448.0),
    ]
    .map(|(timing, clock_rate)| {
        (
            timing,
            a.subroutine("put_microseconds", |a| {
                text.choice(a, &microseconds(clock_rate))
            }),
        )
    });
    let put_time = a.subroutine("put_time", |a| {
        a.ldy(shell.timing);
        for (timing, routine) in by_timing {
            a.cpy(imm(timing as u8));
            a.far(Asm::beq, routine);
        }
    });
    a.subroutine("put_range", |a| {
        a.lda(RANGES.at() + X);
        a.skip_if(Asm::bne, |a| {
            text.append(a, " NOTHING WORKS");
            a.rts();
        });
        text.byte(a, RANGES.at() + X);
        text.append(a, "-");
        text.byte(a, RANGES.at() + 1 + X);
        for (end, before) in [(0, "  "), (1, " -")] {
            text.append(a, before);
            a.lda(RANGES.at() + end + X);
            a.jsr(put_time);
        }
    })
}

/// Sets Z if the settings give the pattern, whichever read is the last quick one, on both parities.
fn works(a: &mut Asm, passes: &Passes, settings: Zp) -> Label {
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
        a.lda(settings); a.cmp(imm(2)); a.skip_if(Asm::bne, |a| { a.comment("The shortest strobe is a `dec` on a get, of a pad that has run on to its 1s."); a.jsr(passes.is_held); set(a, late, 0); });
        a.lda(hi(SPRITES));
        a.sta(OAM_DMA);
        a.lda(late);
        a.comment("With the rest, this branch leaves the trial to start on a get, or on a put if it is late.");
a.same_page(|a| a.skip_if(Asm::beq, |_| {}));
        a.ldx(imm(1));
        a.ldy(imm(0));
        a.jsr(code);

        a.comment("The last quick read is in A. It and the slow ones after it must be the pattern's.");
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
