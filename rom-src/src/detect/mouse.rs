//! The mouse's confirmation: a pointer, a speed control and a Start control.

use nes_asm::{A, Abs, Asm, Label, Y, Zp, imm};

use super::{
    poll::{Line, Poll},
    result::MOUSE_SPEED,
};
use crate::{
    hardware::set,
    shell::{Ink, SPRITES, Shell, font},
};

const CONTROLS_ROW: u16 = 22;
const POINTER: u16 = 4;
const HOME: (u8, u8) = (64, 160);

/// Takes the mouse's line in X. Returns A not 0 while the left button is down on Start.
pub(super) fn routine(a: &mut Asm, shell: &Shell, poll: Poll) -> Label {
    let (x, y) = (SPRITES + (POINTER + 3), SPRITES + POINTER);
    let was_down = a.ram("mouse_was_down", 32);
    let distance = a.zp("distance", 1);
    a.subroutine("mouse", |a| {
        let [idle, start] = ["idle", "start"].map(|name| a.label(name));
        a.lda(y);
        a.cmp(imm(0xFF));
        a.skip_if(Asm::bne, |a| {
            for (offset, byte) in
                (POINTER..).zip([HOME.1, font::POINTER, Ink::Attention as u8, HOME.0])
            {
                set(a, SPRITES + offset, byte);
            }
        });
        for (byte, position, range) in [(2, y, (24, 212)), (3, x, (16, 236))] {
            a.lda(poll.report_x(byte));
            slide(a, position, range, distance);
        }

        a.lda(poll.report_x(1));
        (0..4).for_each(|_| a.lsr(A));
        a.and(imm(3));
        a.sta(MOUSE_SPEED.at());
        shell.text.put(a, CONTROLS_ROW, 0, "[  START  ]    [ ");
        a.lda(MOUSE_SPEED.at());
        shell
            .text
            .choice(a, &["SLOW     ]", "MEDIUM   ]", "FAST     ]", "?        ]"]);

        a.txa();
        a.tay();
        a.lda(was_down + Y);
        a.sta(distance);
        a.lda(poll.report_x(1));
        a.and(imm(0x40));
        a.sta(was_down + Y);
        a.beq(idle);
        a.comment("The controls reach half a row above and below their text.");
        a.lda(y);
        a.sec();
        a.sbc(imm(CONTROLS_ROW as u8 * 8 - 5));
        a.cmp(imm(16));
        a.bcs(idle);
        a.lda(x);
        a.bpl(start);
        a.lda(distance);
        a.bne(idle);
        a.lda(imm(1));
        let second = a.label("second_register");
        for line in [Line::d0(1), Line::d1(1)] {
            a.cpx(imm(line.0));
            a.beq(second);
        }
        a.sta(poll.step_mouse);
        a.bne(idle);
        a.bind(second);
        a.sta(poll.step_mouse + 1);
        a.bind(idle);
        a.lda(imm(0));
        a.bind(start);
    })
}

/// Moves `position` by the sign and magnitude in A, keeping it in range.
fn slide(a: &mut Asm, position: Abs, (least, most): (u8, u8), distance: Zp) {
    let [back, at_most, at_least, store] =
        ["back", "at_most", "at_least", "store"].map(|name| a.label(name));
    a.bmi(back);
    a.clc();
    a.adc(position);
    a.bcs(at_most);
    a.cmp(imm(most));
    a.bcc(store);
    a.bind(at_most);
    a.lda(imm(most));
    a.bne(store);
    a.bind(back);
    a.and(imm(0x7F));
    a.sta(distance);
    a.lda(position);
    a.sec();
    a.sbc(distance);
    a.bcc(at_least);
    a.cmp(imm(least));
    a.bcs(store);
    a.bind(at_least);
    a.lda(imm(least));
    a.bind(store);
    a.sta(position);
}
