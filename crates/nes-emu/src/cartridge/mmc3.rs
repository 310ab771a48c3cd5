//! The MMC3, with the IRQ behaviour of the Sharp chips.

use super::{FOUR_SCREEN, HORIZONTAL, VERTICAL, board::Banks};

#[derive(Clone, Default)]
pub(super) struct Mmc3 {
    select: u8,
    registers: [u8; 8],
    horizontal: bool,
    reload: u8,
    counter: u8,
    irq_enabled: bool,
    pub(super) irq: bool,
}

impl Mmc3 {
    pub(super) fn write(&mut self, address: u16, value: u8) {
        match address & 0xE001 {
            0x8000 => self.select = value,
            0x8001 => self.registers[usize::from(self.select & 7)] = value,
            0xA000 => self.horizontal = value & 1 == 1,
            0xC000 => self.reload = value,
            0xC001 => self.counter = 0,
            0xE000 => (self.irq_enabled, self.irq) = (false, false),
            0xE001 => self.irq_enabled = true,
            _ => {}
        }
    }

    pub(super) fn count(&mut self) {
        self.counter = self.counter.checked_sub(1).unwrap_or(self.reload);
        self.irq |= self.irq_enabled && self.counter == 0;
    }

    pub(super) fn map(&self, banks: &mut Banks) {
        let last = banks.prg_size / 0x2000 - 1;
        let swap = usize::from(self.select >> 5 & 2);
        banks.prg(8, swap, self.registers[6]);
        banks.prg(8, 1, self.registers[7]);
        banks.prg(8, 2 - swap, last.saturating_sub(1));
        banks.prg(8, 3, last);
        let invert = usize::from(self.select >> 7);
        for slot in 0..2 {
            banks.chr(2, slot ^ invert << 1, self.registers[slot] >> 1);
        }
        for slot in 4..8 {
            banks.chr(1, slot ^ invert << 2, self.registers[slot - 2]);
        }
        if banks.mirroring != FOUR_SCREEN {
            banks.mirroring = if self.horizontal {
                HORIZONTAL
            } else {
                VERTICAL
            };
        }
    }
}
