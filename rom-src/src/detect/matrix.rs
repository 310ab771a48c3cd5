//! The Family Trainer and the Family BASIC keyboard, which answer to OUT1 and OUT2 and not to a clock.

use nes_asm::{A, Asm, Label, X, Zp, imm};

use super::{poll::Poll, result::Device};
use crate::hardware::*;

const COLUMNS: u8 = 0x1E;
/// The mat can take a millisecond to follow its row.
const MAT_CYCLES: u32 = 1_800;
const KEYBOARD_CYCLES: u32 = 50;
pub(super) const KEY_ROWS: u8 = 9;

#[derive(Clone, Copy)]
pub(super) struct Matrix {
    /// A [`Device`]: the mat, the keyboard or none.
    pub(super) found: Zp,
    /// The mat's buttons 1 to 12, from bit 7 of the first byte on.
    pub(super) mat: Zp,
    /// A byte for each row of keys, in the order of the scan.
    pub(super) keys: Zp,
    pub(super) scan: Label,
}

impl Matrix {
    pub(super) fn new(a: &mut Asm, poll: Poll) -> Self {
        let [found, deselected] = ["matrix", "deselected"].map(|name| a.zp(name, 1));
        let mat = a.zp("mat", 2);
        let keys = a.zp("keys", KEY_ROWS);

        a.comment("These two write A to OUT, wait, and return the pressed columns in bits 7 to 4.");
        let [slowly, quickly] = [MAT_CYCLES, KEYBOARD_CYCLES].map(|cycles| {
            a.subroutine("select", |a| {
                a.sta(JOY1);
                if cycles == MAT_CYCLES {
                    a.delay(cycles)
                } else {
                    a.delay_unrolled(cycles)
                }
                a.lda(JOY2);
                a.and(imm(COLUMNS));
                a.eor(imm(COLUMNS));
                (0..3).for_each(|_| a.asl(A));
            })
        });
        let select = |a: &mut Asm, out: u8, routine: Label| {
            a.lda(imm(out));
            a.jsr(routine);
        };
        let add_low_half = |a: &mut Asm| (0..4).for_each(|_| a.lsr(A));

        let scan = a.subroutine("scan_matrix", |a| {
            let [keyboard, done] = ["keyboard", "done"].map(|name| a.label(name));
            select(a, 0b110, slowly);
            a.sta(mat + 1);
            a.comment("Three reads with OUT0 high take a mouse's speed full circle.");
            select(a, 0b111, slowly);
            a.sta(deselected);
            select(a, 0b011, slowly);
            a.sta(mat);
            select(a, 0b101, slowly);
            add_low_half(a);
            a.ora(mat);
            a.sta(mat);

            a.comment("That last value also sent the keyboard to its first row.");
            a.ldx(imm(0));
            let row = a.here("row");
            select(a, 0b100, quickly);
            a.sta(keys + X);
            select(a, 0b110, quickly);
            add_low_half(a);
            a.ora(keys + X);
            a.sta(keys + X);
            a.inx();
            a.cpx(imm(KEY_ROWS));
            a.bne(row);

            a.comment("A keyboard has no keys in its tenth row, and reads 0 when OUT2 is.");
            select(a, 0b100, slowly);
            a.skip_if(Asm::bne, |a| {
                a.lda(mat);
                a.cmp(imm(0xF0));
                a.bcs(keyboard);
            });
            a.comment("A mat with no row selected shows no button.");
            a.ldy(Device::None.imm());
            a.lda(deselected);
            a.bne(done);
            a.ldy(Device::FamilyTrainer.imm());
            a.bne(done);
            a.bind(keyboard);
            a.ldy(Device::Keyboard.imm());
            a.bind(done);
            a.sty(found);
            set(a, JOY1, 0);
            a.jsr(poll.drain);
        });
        Self {
            found,
            mat,
            keys,
            scan,
        }
    }
}
