//! Reads the way that games do, and counts what comes out wrong.

use nes_asm::{A, Abs, Asm, Label, X, Y, Zp, imm};

use super::{
    ROUNDS,
    pass::{Passes, REPORT_BYTES, read_bytes, strobe_for},
};
use crate::{
    hardware::*,
    record::{Field, Kind::Byte, Named},
    shell::{Ink, Shell},
};

const BITS: u8 = 2 * REPORT_BYTES * 8;
/// A count for each habit, then one for each bit of port 1 and of port 2.
const ERRORS: Field = Field("", 0x18, Byte);
const COUNTERS: u8 = HABITS.len() as u8 + BITS;

/// 13 microseconds, and a strobe as short as games make.
const QUICK_GAP: u32 = 23;
const GAME_STROBE: u32 = 6;
const HABIT_ROW: u16 = 10;
const BITS_ROW: u16 = 20;

/// The place in [`HABITS`] of the one that a slow pass resembles.
const INTERLEAVED: u8 = 6;

type Habit = (&'static str, &'static str, fn(&mut Asm, &Kit));

const HABITS: [Habit; 8] = [
    ("pace", "13-26 US A BIT", |a, kit| {
        for gap in [QUICK_GAP, 31, 39, 47] {
            kit.pass(a, gap);
            a.jsr(kit.tally);
        }
    }),
    ("nonstop", "NONSTOP POLLING", |a, kit| {
        kit.passes_in_a_row(a, 8)
    }),
    ("no-read", "LATCH WITH NO READ", |a, kit| {
        strobe_for(a, GAME_STROBE);
        a.delay(1_000);
        kit.pass(a, QUICK_GAP);
        a.jsr(kit.tally);
    }),
    ("late-read", "LATE READ", |a, kit| {
        strobe_for(a, GAME_STROBE);
        a.delay(8_000);
        read_bytes(a, &[(JOY1, kit.got)], QUICK_GAP);
        a.jsr(kit.tally);
    }),
    ("reread", "BACK-TO-BACK REREAD", |a, kit| {
        kit.passes_in_a_row(a, 2)
    }),
    ("dpcm", "DPCM DOUBLE CLOCK", |a, kit| {
        a.comment("A fetch may spoil one of two passes, but must leave the other right.");
        set(a, APU_STATUS, 0x10);
        a.repeat_x(4, |a| {
            kit.pass(a, QUICK_GAP);
            a.lda(kit.got);
            a.pha();
            kit.pass(a, QUICK_GAP);
            a.pla();
            a.cmp(kit.pattern);
            a.skip_if(Asm::bne, |a| a.sta(kit.got));
            a.jsr(kit.tally);
        });
        set(a, APU_STATUS, 0);
    }),
    ("interleaved", "24 BITS INTERLEAVED", |a, kit| {
        strobe_for(a, GAME_STROBE);
        a.nop();
        (0..REPORT_BYTES).for_each(|byte| {
            read_bytes(
                a,
                &[
                    (JOY1, kit.got + byte),
                    (JOY2, kit.got + REPORT_BYTES + byte),
                ],
                31,
            )
        });
        a.jsr(kit.tally);
    }),
    ("in-sequence", "24 BITS IN SEQUENCE", |a, kit| {
        strobe_for(a, GAME_STROBE);
        a.nop();
        for byte in 0..2 * REPORT_BYTES {
            read_bytes(
                a,
                &[(
                    if byte < REPORT_BYTES { JOY1 } else { JOY2 },
                    kit.got + byte,
                )],
                QUICK_GAP,
            );
        }
        a.jsr(kit.tally);
    }),
];

pub(super) fn fields() -> impl Iterator<Item = Named> {
    let bits = (0..BITS).map(|bit| format!("port{}-bit-{}", 1 + bit / 24, 1 + bit % 24));
    let names = HABITS.iter().map(|habit| habit.0.to_owned()).chain(bits);
    names
        .zip(ERRORS.1..)
        .map(|(name, offset)| (name.into(), offset, Byte))
}

/// What a habit is written with.
struct Kit {
    pattern: Zp,
    got: Zp,
    /// Counts the bits of `got` that are not the pattern's, and puts the pattern back. Keeps X.
    tally: Label,
}

impl Kit {
    /// The first read comes 8 cycles after the strobe.
    fn pass(&self, a: &mut Asm, gap: u32) {
        strobe_for(a, GAME_STROBE);
        a.nop();
        read_bytes(a, &[(JOY1, self.got)], gap);
    }

    fn passes_in_a_row(&self, a: &mut Asm, count: u8) {
        a.repeat_x(count, |a| {
            self.pass(a, QUICK_GAP);
            a.lda(self.got);
            a.pha();
        });
        a.repeat_x(count, |a| {
            a.pla();
            a.sta(self.got);
            a.jsr(self.tally);
        });
    }
}

pub(super) struct Soak {
    pub(super) reset: Label,
    /// Goes through each habit once.
    pub(super) round: Label,
    /// Counts the latest slow pass, so that a stray press between rounds is not missed.
    pub(super) tally_slow_pass: Label,
    /// Makes the round's errors count, and shows them. Returns carry set if there have been any.
    pub(super) commit: Label,
}

impl Soak {
    pub(super) fn new(a: &mut Asm, shell: &Shell, passes: &Passes) -> Self {
        let text = &shell.text;
        let pending = a.ram("pending_errors", COUNTERS.into());
        let last_wrong = a.zp("last_wrong", 2 * REPORT_BYTES);
        let [habit, is_pending, has_errors] =
            ["habit", "is_pending", "has_errors"].map(|name| a.zp(name, 1));
        let tally = tally(a, passes, pending, last_wrong, [habit, is_pending]);
        let kit = Kit {
            pattern: passes.pattern,
            got: passes.got,
            tally,
        };

        let habits = HABITS.map(|(name, _, body)| a.subroutine(name, |a| body(a, &kit)));
        let round = a.subroutine("soak_round", |a| {
            for (index, routine) in (0..).zip(habits) {
                set(a, habit, index);
                a.jsr(routine);
            }
        });

        let tally_slow_pass = a.subroutine("tally_slow_pass", |a| {
            set(a, habit, INTERLEAVED);
            a.jsr(tally);
        });

        let show = show(a, shell);
        let reset = a.subroutine("reset_soak", |a| {
            set(a, is_pending, 0);
            a.sta(has_errors);
            a.repeat_x(COUNTERS, |a| a.sta(pending - 1 + X));
            a.comment("The padding above the code plays as a silent sample at the fastest rate.");
            set(a, DMC_CTRL, 0x4F);
            set(a, DMC_START, 0x80);
            set(a, DMC_LENGTH, 0x0F);
            (HABIT_ROW..)
                .zip(HABITS)
                .for_each(|(row, (_, name, _))| text.put(a, row, 0, name));
            text.put(a, BITS_ROW - 1, 0, "BIT 1       9       17");
            shell.screen.ink(a, BITS_ROW - 1, Ink::Heading);
            for (row, label) in [
                (BITS_ROW, "P1"),
                (BITS_ROW + 1, "P2"),
                (23, "HELD"),
                (24, "WRONG"),
                (25, "ROUNDS"),
            ] {
                text.put(a, row, 0, label);
            }
            put_reports(a, shell, 23, passes.pattern);
            a.jsr(show);
        });

        let commit = a.subroutine("commit_errors", |a| {
            text.at(a, 25, 7);
            text.word(a, ROUNDS.at());
            a.lda(is_pending);
            a.skip_if(Asm::beq, |a| {
                a.sta(has_errors);
                a.repeat_x(COUNTERS, |a| {
                    a.lda(pending - 1 + X);
                    a.clc();
                    a.adc(ERRORS.at() - 1 + X);
                    a.skip_if(Asm::bcc, |a| a.lda(imm(0xFF)));
                    a.sta(ERRORS.at() - 1 + X);
                    set(a, pending - 1 + X, 0);
                });
                a.sta(is_pending);
                put_reports(a, shell, 24, last_wrong);
                shell.screen.ink(a, BITS_ROW, Ink::Attention);
                a.jsr(show);
            });
            a.lda(has_errors);
            a.cmp(imm(1));
        });
        Self {
            reset,
            round,
            tally_slow_pass,
            commit,
        }
    }
}

fn put_reports(a: &mut Asm, shell: &Shell, row: u16, bytes: Zp) {
    for port in 0..2 {
        shell
            .text
            .put(a, row, 7 + 11 * u16::from(port), format!("P{} ", port + 1));
        for byte in 0..REPORT_BYTES {
            a.lda(bytes + port * REPORT_BYTES + byte);
            a.jsr(shell.text.hex);
        }
    }
}

fn tally(
    a: &mut Asm,
    passes: &Passes,
    pending: Abs,
    last_wrong: Zp,
    [habit, is_pending]: [Zp; 2],
) -> Label {
    let Passes { pattern, got, .. } = *passes;
    let saved_x = a.zp("saved_x", 1);
    a.subroutine("tally", |a| {
        a.lda(imm(0));
        for byte in 0..2 * REPORT_BYTES {
            a.ldy(got + byte);
            a.cpy(pattern + byte);
            a.skip_if(Asm::beq, |a| a.lda(imm(1)));
        }
        a.tay();
        a.skip_if(Asm::bne, Asm::rts);
        a.sta(is_pending);
        a.stx(saved_x);
        a.ldx(habit);
        a.inc(pending + X);
        a.ldy(imm(0));
        a.ldx(imm(0));
        let each_byte = a.here("each_byte");
        a.lda(got.abs() + Y);
        a.sta(last_wrong.abs() + Y);
        a.eor(pattern.abs() + Y);
        for _ in 0..8 {
            a.asl(A);
            a.skip_if(Asm::bcc, |a| a.inc(pending + HABITS.len() as u16 + X));
            a.inx();
        }
        a.lda(pattern.abs() + Y);
        a.sta(got.abs() + Y);
        a.iny();
        a.cpx(imm(BITS));
        a.bne(each_byte);
        a.ldx(saved_x);
    })
}

/// Writes each habit's count, and a digit for each bit's.
fn show(a: &mut Asm, shell: &Shell) -> Label {
    let text = &shell.text;
    let digits = a.here("error_digits");
    a.bytes(".123456789+");
    a.subroutine("show_errors", |a| {
        for habit in 0..HABITS.len() as u16 {
            text.at(a, HABIT_ROW + habit, 25);
            text.byte(a, ERRORS.at() + habit);
        }
        a.ldx(imm(0));
        for port in 0..2 {
            text.at(a, BITS_ROW + u16::from(port), 4);
            let bit = a.here("bit");
            a.ldy(ERRORS.at() + HABITS.len() as u16 + X);
            a.cpy(imm(10));
            a.skip_if(Asm::bcc, |a| a.ldy(imm(10)));
            a.lda(digits + Y);
            a.jsr(text.character);
            a.inx();
            a.cpx(imm((port + 1) * BITS / 2));
            a.bne(bit);
        }
    })
}
