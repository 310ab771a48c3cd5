//! How far each line can be tested, which depends on the pattern that it shows.

use nes_asm::{Asm, Label, X, Y, imm};

use super::{
    line::{LINE_COUNT, LINES, TO_D1},
    pass::{Passes, REPORT_BYTES},
};
use crate::record::{Field, Kind::Names, Named, answers};

answers!(Status {
    NoPattern "no-pattern" "NO PATTERN: UNTESTED",
    Tested "tested" "",
    SoakOnly "soak-only" "HOLD A BUTTON FIRST",
    Unsteady "unsteady" "UNSTEADY: UNTESTED",
});

/// A [`Status`] for each line.
pub(super) const STATUSES: Field = Field("", 0x0A, Names(Status::KEYS));

pub(super) fn fields() -> impl Iterator<Item = Named> {
    (LINES.into_iter().zip(STATUSES.1..))
        .map(|(line, offset)| (format!("{line}-status").into(), offset, STATUSES.2))
}

/// Takes the offset of a line's pattern in Y, and returns its [`Status`] in A.
fn judge(a: &mut Asm, passes: &Passes) -> Label {
    let pattern = passes.pattern.abs();
    a.subroutine("judge_line", |a| {
        let [tested, soak_only] = ["tested", "soak_only"].map(|name| a.label(name));
        a.comment("A missed clock shows only if a trial's ten quick reads span a change.");
        a.lda(pattern + Y);
        a.skip_if(Asm::beq, |a| {
            a.cmp(imm(0xFF));
            a.bne(tested);
        });
        a.eor(pattern + 1 + Y);
        a.and(imm(0xC0));
        a.bne(tested);
        a.comment("Bits that are all alike read the same whatever goes wrong.");
        a.lda(pattern + Y);
        for byte in 1..u16::from(REPORT_BYTES) {
            a.cmp(pattern + byte + Y);
            a.bne(soak_only);
        }
        a.lda(Status::NoPattern.imm());
        a.rts();
        a.bind(soak_only);
        a.lda(Status::SoakOnly.imm());
        a.rts();
        a.bind(tested);
        a.lda(Status::Tested.imm());
    })
}

pub(super) struct Statuses {
    /// Sets Z if no line shows a pattern.
    pub(super) none_has_pattern: Label,
    /// Puts each line's status in the record.
    pub(super) record: Label,
}

impl Statuses {
    pub(super) fn new(a: &mut Asm, passes: &Passes) -> Self {
        let judge = judge(a, passes);
        let each_line = |a: &mut Asm, body: &dyn Fn(&mut Asm)| {
            a.ldy(imm(LINE_COUNT * REPORT_BYTES));
            a.repeat_x(LINE_COUNT, |a| {
                (0..REPORT_BYTES).for_each(|_| a.dey());
                a.jsr(judge);
                body(a);
            });
        };
        let none_has_pattern = a.subroutine("none_has_pattern", |a| {
            each_line(a, &|a| a.skip_if(Asm::beq, Asm::rts));
        });
        let record = a.subroutine("record_statuses", |a| {
            each_line(a, &|a| a.sta(STATUSES.at() - 1 + X));
            a.lda(passes.heeded);
            a.and(imm(0b10));
            a.skip_if(Asm::bne, |a| {
                a.lda(Status::Unsteady.imm());
                a.sta(STATUSES.at() + u16::from(1 + TO_D1));
            });
        });
        Self {
            none_has_pattern,
            record,
        }
    }
}
