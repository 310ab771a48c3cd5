//! The SST39SF040 flash chip of UNROM 512 and GTROM. Erasing and programming take no time here.

use std::sync::Arc;

const SECTOR: usize = 0x1000;
/// The maker's and the chip's numbers, which take turns in place of the data.
pub(super) const IDENTITY: [u8; 2] = [0xBF, 0xB7];

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Flash {
    /// How many of the two writes that come before each command have been made.
    unlocked: u8,
    awaits: Awaits,
    pub(super) shows_identity: bool,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Awaits {
    #[default]
    Command,
    Byte,
    WhatToErase,
}

impl Flash {
    /// Returns whether the chip may now read differently. Snapshots share `chip` until it changes.
    pub(super) fn write(&mut self, chip: &mut Arc<[u8]>, offset: usize, value: u8) -> bool {
        let (unlocked, awaits) = (self.unlocked, self.awaits);
        (self.unlocked, self.awaits) = (0, Awaits::Command);
        match (awaits, unlocked, offset & 0x7FFF, value) {
            // Programming only clears bits.
            (Awaits::Byte, ..) => Arc::make_mut(chip)[offset] &= value,
            (_, 0, 0x5555, 0xAA) | (_, 1, 0x2AAA, 0x55) => {
                (self.unlocked, self.awaits) = (unlocked + 1, awaits);
                return false;
            }
            (Awaits::Command, 2, 0x5555, 0xA0) => self.awaits = Awaits::Byte,
            (Awaits::Command, 2, 0x5555, 0x80) => self.awaits = Awaits::WhatToErase,
            (Awaits::Command, 2, 0x5555, 0x90) => self.shows_identity = true,
            (Awaits::WhatToErase, 2, 0x5555, 0x10) => Arc::make_mut(chip).fill(0xFF),
            (Awaits::WhatToErase, 2, _, 0x30) => {
                Arc::make_mut(chip)[offset / SECTOR * SECTOR..][..SECTOR].fill(0xFF);
            }
            (.., 0xF0) => self.shows_identity = false,
            _ => return false,
        }
        true
    }
}
