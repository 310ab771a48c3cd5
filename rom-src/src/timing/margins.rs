//! Finds each line's margins. It tries every strobe width, delay and gap in turn, on both lines of
//! a register at once.

use nes_asm::{A, Abs, Asm, Label, X, Y, Zp, imm};

use super::{
    line::{LINES, TO_D1},
    pass::{BOTH, Passes},
    pause::SLOWEST,
    status::{STATUSES, Status},
    trial::{SHORTEST_STROBE, Trial},
};
use crate::{
    hardware::set,
    record::{Field, Kind::Byte, Named},
    shell::Shell,
};

/// Each with its name, its least value on the wires, and its step. OUT moves every other cycle.
pub(super) const SETTINGS: [(&str, u8, u8); 3] = [("strobe", 2, 2), ("delay", 2, 1), ("gap", 4, 1)];
/// Where each line's ranges start among the fields: for each setting, the least and the most that
/// work, or 0 for none.
pub(super) const RANGE_OFFSETS: [u8; 4] = [0x04, 0xA0, 0xA6, 0xAC];
/// What those offsets count from.
pub(super) const RANGES: Abs = Field("", 0, Byte).at();

pub(super) fn fields() -> impl Iterator<Item = Named> {
    let ranges = LINES.into_iter().zip(RANGE_OFFSETS).flat_map(|(line, at)| {
        let prefix = if line == LINES[0] {
            String::new()
        } else {
            format!("{line}-")
        };
        let names =
            SETTINGS.map(|(name, ..)| ["least", "most"].map(|end| format!("{prefix}{name}-{end}")));
        (names.into_iter().flatten().zip(u16::from(at)..))
            .map(|(name, offset)| (name.into(), offset, Byte))
    });
    ranges.chain([SHORTEST_STROBE.into()])
}

/// The routine returns carry clear if the buttons changed. It calls `show` as it goes.
pub(super) fn routine(a: &mut Asm, shell: &Shell, passes: &Passes, show: Label) -> Label {
    let trial = Trial::new(a, shell, passes);
    let Trial { settings, .. } = trial;
    let [which, working] = ["which_setting", "working"].map(|name| a.zp(name, 1));
    let run_starts = a.zp("run_starts", LINES.len() as u8);
    let note = note(a, settings, which, run_starts);

    let steps = a.here("steps");
    a.bytes(SETTINGS.map(|setting| setting.2));
    a.comment("Takes a setting in X and its least value in A.");
    let try_setting = a.subroutine("try_setting", |a| {
        let changed = a.label("changed");
        a.stx(which);
        a.sta(settings + X);
        a.lda(imm(0));
        a.repeat_x(LINES.len() as u8, |a| a.sta(run_starts + 0xFF + X));
        let each = a.here("each_value");
        a.jsr(trial.run);
        a.sta(working);
        a.cmp(trial.lines);
        a.skip_if(Asm::beq, |a| {
            a.jsr(passes.is_held);
            a.bne(changed);
        });
        a.ldx(trial.register);
        a.lsr(working);
        a.jsr(note);
        (0..TO_D1).for_each(|_| a.inx());
        a.lsr(working);
        a.jsr(note);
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

    a.comment("Takes a register's number in X.");
    let try_register = a.subroutine("try_register", |a| {
        let done = a.label("done");
        a.stx(trial.register);
        a.lda(imm(0));
        for (line, bit) in [(0, 0b01), (TO_D1, 0b10)] {
            a.ldy(STATUSES.at() + u16::from(line) + X);
            a.cpy(Status::Tested.imm());
            a.skip_if(Asm::bne, |a| a.ora(imm(bit)));
        }
        a.sta(trial.lines);
        a.sec();
        a.tax();
        a.beq(done);
        a.jsr(show);
        a.jsr(trial.prepare);
        a.lda(imm(SLOWEST));
        (0..3).for_each(|index| a.sta(settings + index));
        for (index, (_, least, _)) in (0..).zip(SETTINGS) {
            a.ldx(imm(index));
            a.lda(imm(least));
            a.jsr(try_setting);
            a.bcc(done);
        }
        a.bind(done);
    });

    a.subroutine("find_margins", |a| {
        let changed = a.label("changed");
        for &register in BOTH {
            a.ldx(imm(register));
            a.jsr(try_register);
            a.bcc(changed);
        }
        a.bind(changed);
    })
}

/// Takes a line in X, and carry set if the value worked on it. Keeps the line's longest run of
/// values that work, and X.
fn note(a: &mut Asm, settings: Zp, which: Zp, run_starts: Zp) -> Label {
    let value = a.zp("value", 1);
    let offsets = a.here("range_offsets");
    a.bytes(RANGE_OFFSETS);
    a.subroutine("note_value", |a| {
        a.skip_if(Asm::bcs, |a| {
            set(a, run_starts + X, 0);
            a.rts();
        });
        a.ldy(which);
        a.lda(settings.abs() + Y);
        a.sta(value);
        a.ldy(run_starts + X);
        a.skip_if(Asm::bne, |a| a.sta(run_starts + X));
        a.lda(which);
        a.asl(A);
        a.adc(offsets + X);
        a.tay();
        a.comment("Is this value less the run's start at least the best run's length?");
        a.lda(RANGES + 1 + Y);
        a.sec();
        a.sbc(RANGES + Y);
        a.clc();
        a.adc(run_starts + X);
        a.cmp(value);
        a.skip_if(Asm::beq, |a| a.skip_if(Asm::bcc, Asm::rts));
        a.lda(run_starts + X);
        a.sta(RANGES + Y);
        a.lda(value);
        a.sta(RANGES + 1 + Y);
    })
}
