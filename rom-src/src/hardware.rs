//! The kinds of console, and their registers.

use nes_asm::{A, Abs, Asm, hi, imm, modes::StaOperand};

/// The family of a console, by the length of its frame.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Timing {
    /// 29,781 cycles.
    Ntsc,
    /// 33,248 cycles.
    Pal,
    /// 35,464 cycles.
    Dendy,
}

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
/// The page of RAM that [`oam_dma`] copies.
pub(crate) const SPRITES: Abs = Abs::at(0x0200);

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

/// Stores a 16-bit constant. Clobbers A.
pub(crate) fn set_word(a: &mut Asm, word: Abs, value: u16) {
    for (half, byte) in (0..).zip(value.to_le_bytes()) {
        set(a, word + half, byte);
    }
}

/// Sets the carry if a 16-bit number is at least `value`. Clobbers A.
pub(crate) fn compare_word(a: &mut Asm, word: Abs, value: u16) {
    let [low, high] = value.to_le_bytes();
    a.lda(word);
    a.cmp(imm(low));
    a.lda(word + 1);
    a.sbc(imm(high));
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

/// Ends any command that a Battle Box has begun to take. Every 16 strobes spell one, from the number
/// of reads of $4017 between them, so code in which that varies must do this more often. Clobbers A.
pub(crate) fn restart_battle_box(a: &mut Asm) {
    a.comment(
        "A read with the strobe high resets a Battle Box. Three leave a mouse's speed as it was.",
    );
    set(a, JOY1, 1);
    (0..3).for_each(|_| a.lda(JOY2));
    set(a, JOY1, 0);
}

/// Lowers OUT0 to OUT2, from any value. A Turbo File stores OUT0 when OUT2 falls, so it is given the
/// bit that it has. Clobbers A.
pub(crate) fn lower_out_pins(a: &mut Asm) {
    a.comment("A Turbo File stores OUT0 as OUT2 falls, so give it the bit that D2 shows.");
    a.lda(JOY2);
    a.and(imm(0b100));
    a.lsr(A);
    a.lsr(A);
    a.ora(imm(0b010));
    a.sta(JOY1);
    set(a, JOY1, 0);
}
