//! Reads the keyboard, the Family Trainer and the Party Tap.

use nes_asm::{A, Asm, Label, X, Y, Zp, imm};

use super::{lines::*, out_pins::*};
use crate::hardware::*;

/// The keyboard's row without keys. A scan goes one row past it.
pub(super) const KEYLESS_ROW: u8 = 9;
/// A row of the keyboard with no key pressed.
pub(super) const NO_KEYS: u8 = 0xFF;
/// Family BASIC waits about 50.
const KEYBOARD_CYCLES: u32 = 100;
/// The longest that the Party Tap's games wait.
const PARTY_TAP_CYCLES: u32 = 500;

pub(super) struct Expansion {
    /// Both halves of each row, from the latest scan.
    pub(super) rows: Zp,
    /// Sets Z if there is a keyboard, with no key down outside its first row.
    pub(super) scan_keyboard: Label,
    /// Sets Z if a Family Trainer has a button down in its top row alone, which nothing else imitates.
    pub(super) top_row_alone: Label,
    /// Leaves D2 of the first three reads in bits 2-0 of A, and all of the third read in Y.
    pub(super) read_party_tap: Label,
}

impl Expansion {
    pub(super) fn new(a: &mut Asm, pins: &OutPins) -> Self {
        let rows = a.zp("keyboard_rows", KEYLESS_ROW + 2);
        Self {
            rows,
            scan_keyboard: a.subroutine("scan_keyboard", |a| scan_keyboard(a, pins, rows)),
            top_row_alone: a.subroutine("top_row_alone", |a| top_row_alone(a, pins)),
            read_party_tap: a.subroutine("read_party_tap", read_party_tap),
        }
    }
}

fn scan_keyboard(a: &mut Asm, pins: &OutPins, rows: Zp) {
    let half = a.zp("first_half", 1);
    let done = a.label("done");
    let read_with = |a: &mut Asm, high: u8| {
        set(a, JOY1, high);
        a.delay(KEYBOARD_CYCLES);
        a.lda(JOY2);
        a.and(imm(D1_TO_D4));
    };
    a.comment("A keyboard that is not enabled gives 0s.");
    pins.lines(a, 0);
    a.bne(done);
    read_with(a, OUT2 | OUT0);
    a.ldy(imm(0));
    let next_row = a.here("next_row");
    read_with(a, OUT2);
    (0..3).for_each(|_| a.asl(A));
    a.sta(half);
    read_with(a, OUT2 | OUT1);
    a.lsr(A);
    a.ora(half);
    a.sta(rows.abs() + Y);
    a.iny();
    a.cpy(imm(KEYLESS_ROW + 2));
    a.bne(next_row);
    a.jsr(pins.lower);
    a.lda(imm(NO_KEYS));
    a.repeat_x(KEYLESS_ROW - 1, |a| a.and(rows + X));
    a.cmp(imm(NO_KEYS));
    a.bind(done);
}

fn top_row_alone(a: &mut Asm, pins: &OutPins) {
    let [lower, not_so] = ["lower", "not_so"].map(|name| a.label(name));
    pins.lines(a, OUT1 | OUT0);
    a.comment("A keyboard that is not enabled would pass for the whole row.");
    a.beq(not_so);
    a.cmp(imm(D1_TO_D4));
    a.beq(not_so);
    for high in [OUT2 | OUT1 | OUT0, OUT2 | OUT1, OUT2 | OUT0] {
        pins.lines(a, high);
        a.eor(imm(D1_TO_D4));
        a.bne(lower);
    }
    a.bind(lower);
    a.jmp(pins.lower);
    a.bind(not_so);
    set(a, JOY1, 0);
    a.lda(imm(1));
}

fn read_party_tap(a: &mut Asm) {
    let bits = a.zp("bits", 1);
    set(a, JOY1, 1);
    a.delay(PARTY_TAP_CYCLES);
    set(a, JOY1, 0);
    set(a, bits, 0x20);
    a.counted_loop(3, Asm::bcc, |a| {
        a.delay(PARTY_TAP_CYCLES);
        a.lda(JOY2);
        a.tay();
        a.and(imm(D2));
        a.cmp(imm(1));
        a.rol(bits);
    });
    a.lda(bits);
}
