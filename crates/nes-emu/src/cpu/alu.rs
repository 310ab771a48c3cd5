//! What each operation does to its operand, the registers and the flags.

use super::Cpu;

impl Cpu {
    #[inline(always)]
    pub(super) fn set_nz(&mut self, value: u8) -> u8 {
        self.result = value.into();
        value
    }

    #[inline(always)]
    pub(super) fn set_n_and_z(&mut self, negative: bool, zero: bool) {
        self.result = u16::from(negative) << 15 | u16::from(!zero);
    }

    #[inline(always)]
    pub(super) fn zero(&self) -> bool {
        self.result as u8 == 0
    }

    #[inline(always)]
    pub(super) fn negative(&self) -> bool {
        self.result & 0x8080 != 0
    }

    #[inline(always)]
    pub(super) fn lda(&mut self, value: u8) {
        self.a = self.set_nz(value);
    }

    #[inline(always)]
    pub(super) fn ldx(&mut self, value: u8) {
        self.x = self.set_nz(value);
    }

    #[inline(always)]
    pub(super) fn ldy(&mut self, value: u8) {
        self.y = self.set_nz(value);
    }

    #[inline(always)]
    pub(super) fn lax(&mut self, value: u8) {
        self.lda(value);
        self.x = value;
    }

    #[inline(always)]
    pub(super) fn ora(&mut self, value: u8) {
        self.lda(self.a | value);
    }

    #[inline(always)]
    pub(super) fn and(&mut self, value: u8) {
        self.lda(self.a & value);
    }

    #[inline(always)]
    pub(super) fn eor(&mut self, value: u8) {
        self.lda(self.a ^ value);
    }

    #[inline(always)]
    pub(super) fn adc(&mut self, value: u8) {
        let sum = u16::from(self.a) + u16::from(value) + u16::from(self.carry);
        self.carry = sum > 0xFF;
        self.overflow = (self.a ^ sum as u8) & (value ^ sum as u8) >= 0x80;
        self.lda(sum as u8);
    }

    #[inline(always)]
    pub(super) fn sbc(&mut self, value: u8) {
        self.adc(!value);
    }

    #[inline(always)]
    pub(super) fn compare(&mut self, register: u8, value: u8) -> u8 {
        self.carry = register >= value;
        self.set_nz(register.wrapping_sub(value))
    }

    #[inline(always)]
    pub(super) fn cmp(&mut self, value: u8) {
        self.compare(self.a, value);
    }

    #[inline(always)]
    pub(super) fn cpx(&mut self, value: u8) {
        self.compare(self.x, value);
    }

    #[inline(always)]
    pub(super) fn cpy(&mut self, value: u8) {
        self.compare(self.y, value);
    }

    #[inline(always)]
    pub(super) fn bit(&mut self, value: u8) {
        self.set_n_and_z(value >= 0x80, self.a & value == 0);
        self.overflow = value & 0x40 != 0;
    }

    #[inline(always)]
    pub(super) fn asl(&mut self, value: u8) -> u8 {
        self.carry = false;
        self.rol(value)
    }

    #[inline(always)]
    pub(super) fn lsr(&mut self, value: u8) -> u8 {
        self.carry = false;
        self.ror(value)
    }

    #[inline(always)]
    pub(super) fn rol(&mut self, value: u8) -> u8 {
        let carry = std::mem::replace(&mut self.carry, value >= 0x80);
        self.set_nz(value << 1 | u8::from(carry))
    }

    #[inline(always)]
    pub(super) fn ror(&mut self, value: u8) -> u8 {
        let carry = std::mem::replace(&mut self.carry, value & 1 == 1);
        self.set_nz(value >> 1 | u8::from(carry) << 7)
    }

    #[inline(always)]
    pub(super) fn inc(&mut self, value: u8) -> u8 {
        self.set_nz(value.wrapping_add(1))
    }

    #[inline(always)]
    pub(super) fn dec(&mut self, value: u8) -> u8 {
        self.set_nz(value.wrapping_sub(1))
    }

    #[inline(always)]
    pub(super) fn anc(&mut self, value: u8) {
        self.and(value);
        self.carry = self.negative();
    }

    #[inline(always)]
    pub(super) fn alr(&mut self, value: u8) {
        self.a = self.lsr(self.a & value);
    }

    #[inline(always)]
    pub(super) fn arr(&mut self, value: u8) {
        self.a = self.ror(self.a & value);
        self.carry = self.a & 0x40 != 0;
        self.overflow = self.carry != (self.a & 0x20 != 0);
    }

    #[inline(always)]
    pub(super) fn ane(&mut self, value: u8) {
        self.lda(self.x & value);
    }

    #[inline(always)]
    pub(super) fn axs(&mut self, value: u8) {
        self.x = self.compare(self.a & self.x, value);
    }

    #[inline(always)]
    pub(super) fn las(&mut self, value: u8) {
        self.s &= value;
        self.lax(self.s);
    }

    #[inline(always)]
    pub(super) fn nop(&mut self, _: u8) {}
}
