//! Keeps the test from changing the saved data of a Battle Box or a Turbo File.

use nes_asm::{A, Asm, Label, imm};

use super::pause::{SLOWEST, pause_for};
use crate::hardware::*;

/// Longer than the report of any other device on D4.
const ALTERNATING_READS: u8 = 32;
/// With a slow pass, these take a mouse past the end of its report.
const READS_TO_TAIL: u8 = 16;
/// About 13 ms, which is long enough to hear the microphone.
const LISTENING_READS: u8 = 200;

/// Emits a routine that returns only if there is no Battle Box, and else goes to `found`. It makes
/// no strobe: strobes clock the box's EEPROMs and reads flip their input, so polls spell commands.
pub(super) fn look_for_battle_box(a: &mut Asm, pause: Label, found: Label) -> Label {
    let last_read = a.zp("last_read", 1);
    a.subroutine("look_for_battle_box", |a| {
        let absent = a.label("absent");
        let read = |a: &mut Asm| {
            a.lda(JOY2);
            pause_for(a, pause, SLOWEST);
        };
        read(a);
        a.repeat_x(ALTERNATING_READS, |a| {
            a.sta(last_read);
            read(a);
            a.tay();
            a.eor(last_read);
            a.and(imm(0x10));
            a.beq(absent);
            a.tya();
        });
        a.jmp(found);
        a.bind(absent);
    })
}

/// Goes to `unsafe_now` unless `dec $4016` would move OUT0 alone. It writes back what it reads, so
/// D1 and D2 would raise OUT1 and OUT2, and so would the borrow from a D0 of 0. Takes 10 cycles.
pub(super) fn check_dec_is_safe(a: &mut Asm, unsafe_now: Label) {
    a.lda(JOY1);
    a.and(imm(0b111));
    a.cmp(imm(0b001));
    a.bne(unsafe_now);
}

/// After a slow pass, goes to `unsafe_now` unless $4016 has settled on what a `dec` needs.
pub(super) fn check_dec_stays_safe(a: &mut Asm, pause: Label, unsafe_now: Label) {
    a.repeat_x(READS_TO_TAIL, |a| {
        a.lda(JOY1);
        pause_for(a, pause, SLOWEST);
    });
    a.repeat_x(LISTENING_READS, |a| {
        check_dec_is_safe(a, unsafe_now);
        pause_for(a, pause, SLOWEST);
    });
}

/// A sound that began between the last check and the `dec` has left OUT2 high, and a Turbo File
/// stores OUT0 as that falls. So it falls with the bit that the Turbo File already holds.
pub(super) fn lower_out2_harmlessly(a: &mut Asm) {
    a.lda(JOY2);
    a.lsr(A);
    a.lsr(A);
    a.and(imm(1));
    a.sta(JOY1);
    set(a, JOY1, 0);
}
