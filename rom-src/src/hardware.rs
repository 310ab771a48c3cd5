//! The console's registers.

use nes_asm::{Abs, Asm, hi, imm, modes::StaOperand};

use crate::shell::SPRITES;

pub(crate) const PPU_CTRL: Abs = Abs::at(0x2000);
pub(crate) const PPU_MASK: Abs = Abs::at(0x2001);
pub(crate) const PPU_STATUS: Abs = Abs::at(0x2002);
pub(crate) const OAM_ADDR: Abs = Abs::at(0x2003);
pub(crate) const PPU_SCROLL: Abs = Abs::at(0x2005);
pub(crate) const PPU_ADDR: Abs = Abs::at(0x2006);
pub(crate) const PPU_DATA: Abs = Abs::at(0x2007);
pub(crate) const DMC_CTRL: Abs = Abs::at(0x4010);
pub(crate) const DMC_START: Abs = Abs::at(0x4012);
pub(crate) const DMC_LENGTH: Abs = Abs::at(0x4013);
pub(crate) const OAM_DMA: Abs = Abs::at(0x4014);
pub(crate) const APU_STATUS: Abs = Abs::at(0x4015);
pub(crate) const JOY1: Abs = Abs::at(0x4016);
pub(crate) const JOY2: Abs = Abs::at(0x4017);
pub(crate) const FRAME_COUNTER: Abs = JOY2;

/// Stores a constant. Clobbers A.
#[track_caller]
pub(crate) fn set(a: &mut Asm, place: impl StaOperand, value: u8) {
    a.lda(imm(value));
    a.sta(place);
}

/// Adds 1 to a 16-bit number.
pub(crate) fn increment_word(a: &mut Asm, word: Abs) {
    a.inc(word);
    a.skip_if(Asm::bne, |a| a.inc(word + 1));
}

/// Latches every device. Clobbers A.
pub(crate) fn strobe(a: &mut Asm) {
    set(a, JOY1, 1);
    set(a, JOY1, 0);
}

/// Copies the sprites, after 6 cycles. The CPU resumes on a get. Clobbers A.
pub(crate) fn oam_dma(a: &mut Asm) {
    a.lda(hi(SPRITES));
    a.sta(OAM_DMA);
}
