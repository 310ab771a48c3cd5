//! The gun's confirmation: one white frame, and a count of the lines until it sees light.

use nes_asm::{Asm, Label, X, imm};

use super::result::{SHOT, SHOT_LINE};
use crate::{
    hardware::*,
    shell::{BACKDROP, Shell, Timing},
};

const WHITE: u8 = 0x30;
const DARK: u8 = 0x08;
const RESULT_ROW: u16 = 24;
const HIT: u8 = 1;
const MISS: u8 = 2;

/// Takes the register, 0 or 1, in X. Returns A not 0 for a hit.
pub(super) fn routine(a: &mut Asm, shell: &Shell) -> Label {
    let [register, fraction] = ["gun_register", "line_fraction"].map(|name| a.zp(name, 1));

    // A line is 113 2/3 cycles, or 106 9/16 on PAL. Each returns the lines waited in Y.
    a.align(0x100);
    let [ntsc, pal] = [(113, 171), (106, 144)].map(|(cycles, in_256ths): (u32, u8)| {
        a.subroutine("count_lines", |a| {
            a.same_page(|a| {
                let lit = a.label("lit");
                let line = a.here("line");
                a.lda(JOY1 + X);
                a.and(imm(DARK));
                a.beq(lit);
                a.lda(fraction);
                a.adc(imm(in_256ths));
                a.sta(fraction);
                a.comment("Taking this branch adds the fraction's cycle.");
                a.skip_if(Asm::bcs, |_| {});
                a.comment("The rest of the loop takes 25 cycles.");
                a.delay_unrolled(cycles - 25);
                a.iny();
                a.cpy(imm(242));
                a.bcc(line);
                a.bind(lit);
            });
        })
    });

    a.subroutine("shoot", |a| {
        let [miss, counted] = ["miss", "counted"].map(|name| a.label(name));
        a.stx(register);
        set(a, shell.screen.backdrop, WHITE);
        a.jsr(shell.frame);
        set(a, shell.screen.backdrop, BACKDROP);
        a.ldx(register);
        a.ldy(imm(0));
        a.comment("Sprite 0's flag clears one line before the picture.");
        let blank = a.here("blank");
        a.bit(PPU_STATUS);
        a.bvs(blank);
        a.lda(shell.timing);
        a.cmp(imm(Timing::Pal as u8));
        a.clc();
        a.skip_if(Asm::bne, |a| {
            a.jsr(pal);
            a.jmp(counted);
        });
        a.jsr(ntsc);
        a.bind(counted);
        a.comment("Light before the picture began is a lamp, not the screen.");
        a.dey();
        a.cpy(imm(241));
        a.bcs(miss);
        a.sty(SHOT_LINE.at());
        shell.text.put(a, RESULT_ROW, 0, "LIGHT ON LINE");
        a.lda(SHOT_LINE.at());
        shell.text.byte(a);
        set(a, SHOT.at(), HIT);
        a.rts();
        a.bind(miss);
        shell.text.put(a, RESULT_ROW, 0, "SHOT OFF SCREEN   ");
        set(a, SHOT.at(), MISS);
        a.lda(imm(0));
    })
}
