//! The addressing modes, dummy accesses included.

use super::{Cpu, LoopWatch};
use crate::bus::Bus;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    Imm,
    Zp,
    ZpX,
    ZpY,
    Abs,
    AbsX,
    AbsY,
    IndX,
    IndY,
}

impl Cpu {
    #[inline(always)]
    pub(super) fn idle(&self, bus: &mut Bus) {
        bus.read(self.pc);
    }

    #[inline(always)]
    pub(super) fn fetch(&mut self, bus: &mut Bus) -> u8 {
        let byte = bus.read(self.pc);
        self.pc = self.pc.wrapping_add(1);
        byte
    }

    #[inline(always)]
    pub(super) fn fetch_word(&mut self, bus: &mut Bus) -> u16 {
        u16::from_le_bytes([self.fetch(bus), self.fetch(bus)])
    }

    #[inline(always)]
    fn zero_page_indexed(&mut self, bus: &mut Bus, index: u8) -> u16 {
        let base = self.fetch(bus);
        bus.read(base.into());
        base.wrapping_add(index).into()
    }

    /// The base and index of a mode that can cross a page.
    #[inline(always)]
    fn base_and_index(&mut self, bus: &mut Bus, mode: Mode) -> (u16, u16) {
        if mode == Mode::IndY {
            let at = self.fetch(bus);
            return (pointer(bus, at.into()), self.y.into());
        }
        (
            self.fetch_word(bus),
            if mode == Mode::AbsX { self.x } else { self.y }.into(),
        )
    }

    #[inline(always)]
    fn address(&mut self, bus: &mut Bus, mode: Mode, writes: bool) -> u16 {
        match mode {
            Mode::Imm => {
                self.pc = self.pc.wrapping_add(1);
                self.pc.wrapping_sub(1)
            }
            Mode::Zp => self.fetch(bus).into(),
            Mode::ZpX => self.zero_page_indexed(bus, self.x),
            Mode::ZpY => self.zero_page_indexed(bus, self.y),
            Mode::Abs => self.fetch_word(bus),
            Mode::IndX => {
                let at = self.zero_page_indexed(bus, self.x);
                pointer(bus, at)
            }
            Mode::AbsX | Mode::AbsY | Mode::IndY => {
                let (base, index) = self.base_and_index(bus, mode);
                let address = base.wrapping_add(index);
                let crosses = address != in_page_of(base, address);
                if writes || crosses {
                    bus.dummy_read(in_page_of(base, address), crosses);
                }
                address
            }
        }
    }

    #[inline(always)]
    pub(super) fn load(&mut self, bus: &mut Bus, mode: Mode) -> u8 {
        let address = self.address(bus, mode, false);
        bus.read(address)
    }

    #[inline(always)]
    pub(super) fn store(&mut self, bus: &mut Bus, mode: Mode, value: u8) {
        let address = self.address(bus, mode, true);
        bus.write(address, value);
    }

    #[inline(always)]
    pub(super) fn modify(
        &mut self,
        bus: &mut Bus,
        mode: Mode,
        change: impl FnOnce(&mut Self, u8) -> u8,
    ) {
        let address = self.address(bus, mode, true);
        let value = bus.read(address);
        bus.write(address, value);
        bus.write(address, change(self, value));
    }

    /// SHA, SHX, SHY and SHS, whose value collides with the address's high byte.
    #[inline(always)]
    pub(super) fn store_masked(&mut self, bus: &mut Bus, mode: Mode, value: u8) {
        let (base, index) = self.base_and_index(bus, mode);
        let address = base.wrapping_add(index);
        let before = bus.cycle;
        bus.read(in_page_of(base, address));
        let halted = bus.cycle > before + 1;
        let masked = value & ((base >> 8) as u8).wrapping_add(1);
        let crossed = address != in_page_of(base, address);
        let page = if crossed {
            u16::from(masked) << 8
        } else {
            base
        };
        bus.write(
            in_page_of(page, address),
            if halted { value } else { masked },
        );
    }

    /// Returns whether an interrupt follows: the cycle that a taken branch adds does not poll.
    #[inline(always)]
    pub(super) fn branch(&mut self, bus: &mut Bus, watch: &mut LoopWatch, taken: bool) -> bool {
        let offset = self.fetch(bus) as i8;
        let mut interrupted = self.poll(bus);
        if taken {
            self.idle(bus);
            let target = self.pc.wrapping_add_signed(offset.into());
            if target != in_page_of(self.pc, target) {
                bus.read(in_page_of(self.pc, target));
                interrupted |= self.poll(bus);
            }
            self.pc = target;
            if offset < 0 && !interrupted {
                watch.end_lap(self, bus);
            }
        }
        interrupted
    }

    /// Returns whether an interrupt follows.
    #[inline(always)]
    pub(super) fn jump(&mut self, bus: &mut Bus, watch: &mut LoopWatch) -> bool {
        let from = self.pc;
        self.pc = self.fetch_word(bus);
        let interrupted = self.poll(bus);
        if self.pc < from && !interrupted {
            watch.end_lap(self, bus);
        }
        interrupted
    }
}

#[inline(always)]
fn in_page_of(page: u16, address: u16) -> u16 {
    page & 0xFF00 | address & 0xFF
}

/// The second byte comes from the same page as the first.
#[inline(always)]
pub(super) fn pointer(bus: &mut Bus, at: u16) -> u16 {
    u16::from_le_bytes([bus.read(at), bus.read(in_page_of(at, at.wrapping_add(1)))])
}
