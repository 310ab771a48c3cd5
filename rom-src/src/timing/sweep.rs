//! Tries every strobe width, delay and gap in turn.

use nes_asm::{A, Asm, Label, X, Y, imm};

use super::{
    pass::{Passes, SLOWEST},
    trial::works,
};
use crate::{
    hardware::set,
    record::{Field, Kind::Byte, Named},
    shell::{Ink, Shell, Timing},
};

/// Each with its name, its least value on the wires, and its step. OUT moves every other cycle.
const SETTINGS: [(&str, u8, u8); 3] = [("strobe", 2, 2), ("delay", 2, 1), ("gap", 4, 1)];
/// For each setting, the least and the most that work, or 0 for none.
const RANGES: Field = Field("", 4, Byte);
const FIRST_ROW: u16 = 6;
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
