//! Times a gun's light against the beam.

use nes_asm::{Asm, Label, X, imm};

use crate::{hardware::*, shell::Shell};

/// D3 with no light.
pub(crate) const DARK: u8 = 0x08;
/// Where a count gives up.
pub(crate) const NO_LIGHT: u8 = 242;

/// Both routines take the register, 0 or 1, in X, and return the lines waited in Y.
pub(crate) struct Beam {
    /// Call straight after the shell's `frame`, with sprites shown. It counts from a line before the picture.
    pub(crate) lines_to_light: Label,
    /// Takes the level of D3 to wait for in A.
    pub(crate) count_lines: Label,
}

impl Beam {
    pub(crate) fn new(a: &mut Asm, shell: &Shell) -> Self {
        let count_lines = count_lines(a, shell);
        let lines_to_light = a.here("lines_to_light");
        a.lda(imm(0));
        a.comment("Sprite 0's flag clears one line before the picture.");
        let blank = a.here("blank");
        a.bit(PPU_STATUS);
        a.bvs(blank);
        a.jmp(count_lines);
        Self {
            lines_to_light,
            count_lines,
        }
    }
}

fn count_lines(a: &mut Asm, shell: &Shell) -> Label {
    let [level, fraction] = ["light_level", "line_fraction"].map(|name| a.zp(name, 1));
    // A line is 113 2/3 cycles, or 106 9/16 on PAL.
    a.align(0x100);
    let [ntsc, pal] = [(113, 171), (106, 144)].map(|(cycles, in_256ths): (u32, u8)| {
        a.subroutine("line_loop", |a| {
            a.same_page(|a| {
                let reached = a.label("reached");
                let line = a.here("line");
                a.lda(JOY1 + X);
                a.and(imm(DARK));
                a.eor(level);
                a.beq(reached);
                a.lda(fraction);
                a.adc(imm(in_256ths));
                a.sta(fraction);
                a.comment("Taking this branch adds the fraction's cycle.");
                a.skip_if(Asm::bcs, |_| {});
                a.comment("The rest of the loop takes 28 cycles.");
                a.delay_unrolled(cycles - 28);
                a.iny();
                a.cpy(imm(NO_LIGHT));
                a.bcc(line);
                a.bind(reached);
            });
        })
    });
    let entry = a.here("count_lines");
    a.sta(level);
    a.ldy(imm(0));
    a.lda(shell.timing);
    a.cmp(imm(Timing::Pal as u8));
    a.clc();
    a.far(Asm::beq, pal);
    a.jmp(ntsc);
    entry
}
