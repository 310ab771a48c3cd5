//! The addressing modes, dummy accesses included.

use super::{Cpu, LoopWatch, Next};
use crate::bus::{Bus, Cycles};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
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
    pub(super) fn idle(&self, bus: &mut impl Cycles) {
        bus.read_next_byte(self.pc);
    }

    #[inline(always)]
    pub(super) fn fetch(&mut self, bus: &mut impl Cycles) -> u8 {
        let byte = bus.read_next_byte(self.pc);
        self.pc = self.pc.wrapping_add(1);
        byte
    }

    #[inline(always)]
    pub(super) fn fetch_word(&mut self, bus: &mut impl Cycles) -> u16 {
        u16::from_le_bytes([self.fetch(bus), self.fetch(bus)])
    }

    #[inline(always)]
    fn zero_page_indexed(&mut self, bus: &mut impl Cycles, index: u8) -> u16 {
        let base = self.fetch(bus);
        bus.read(base.into());
        base.wrapping_add(index).into()
    }

    /// The base and index of a mode that can cross a page.
    #[inline(always)]
    fn base_and_index(&mut self, bus: &mut impl Cycles, mode: Mode) -> (u16, u16) {
        if mode == Mode::IndY {
            let at = self.fetch(bus);
            return (pointer(bus, at.into()), self.y.into());
        }
        (
            self.fetch_word(bus),
            if mode == Mode::AbsX { self.x } else { self.y }.into(),
        )
    }

    /// It gives none if `bus` cannot make the dummy read.
    #[inline(always)]
    pub(super) fn address(
        &mut self,
        bus: &mut impl Cycles,
        mode: Mode,
        writes: bool,
    ) -> Option<u16> {
        Some(match mode {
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
                    bus.can_read(base).then_some(())?;
                    bus.dummy_read(in_page_of(base, address), crosses);
                }
                address
            }
        })
    }

    #[inline(always)]
    pub(super) fn modify(
        &mut self,
        bus: &mut impl Cycles,
        mode: Mode,
        change: impl FnOnce(&mut Self, u8) -> u8,
    ) -> Option<()> {
        let address = self.address(bus, mode, true)?;
        bus.can_write(address).then_some(())?;
        let value = bus.read(address);
        bus.write(address, value);
        bus.write(address, change(self, value));
        Some(())
    }

    /// SHA, SHX, SHY and SHS, whose value collides with the address's high byte.
    pub(super) fn store_masked(&mut self, bus: &mut Bus, mode: Mode, value: u8) {
        let (base, index) = self.base_and_index(bus, mode);
        let address = base.wrapping_add(index);
        let (before, crossed) = (bus.cycle, address != in_page_of(base, address));
        bus.dummy_read(in_page_of(base, address), crossed);
        let halted = bus.cycle > before + 1;
        let masked = value & ((base >> 8) as u8).wrapping_add(1);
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

    /// The cycle that a taken branch adds does not poll for interrupts.
    #[inline(always)]
    pub(super) fn branch(
        &mut self,
        bus: &mut impl Cycles,
        watch: &mut LoopWatch,
        taken: bool,
    ) -> Next {
        let offset = self.fetch(bus) as i8;
        let mut interrupted = self.poll(bus);
        if taken {
            self.idle(bus);
            let target = self.pc.wrapping_add_signed(offset.into());
            if target != in_page_of(self.pc, target) {
                bus.read(in_page_of(self.pc, target));
                bus.keep_open_bus();
                interrupted |= self.poll(bus);
            }
            self.pc = target;
            if offset < 0 && !interrupted && watch.may_wait(self, bus) {
                return Next::Lap;
            }
        }
        Next::after_poll(interrupted)
    }

    #[inline(always)]
    pub(super) fn jump(&mut self, bus: &mut impl Cycles, watch: &mut LoopWatch) -> Next {
        let from = self.pc;
        self.pc = self.fetch_word(bus);
        bus.keep_open_bus();
        match self.poll(bus) {
            false if self.pc < from && watch.may_wait(self, bus) => Next::Lap,
            interrupted => Next::after_poll(interrupted),
        }
    }
}

#[inline(always)]
fn in_page_of(page: u16, address: u16) -> u16 {
    page & 0xFF00 | address & 0xFF
}

/// The second byte comes from the same page as the first.
#[inline(always)]
pub(super) fn pointer(bus: &mut impl Cycles, at: u16) -> u16 {
    u16::from_le_bytes([bus.read(at), bus.read(in_page_of(at, at.wrapping_add(1)))])
}
