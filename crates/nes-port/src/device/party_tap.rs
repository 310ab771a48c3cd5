//! The Party Tap: three buttons on D2 to D4 in each of two reads, and then its signature.

use super::power_pad::MAT;
use crate::input::Held;

const SIGNATURE: u8 = 0x14;

#[derive(Debug, Clone, Default)]
pub(crate) struct PartyTap {
    clocks: u8,
}

impl PartyTap {
    pub(super) fn clock(&mut self) {
        self.clocks = (self.clocks + 1).min(2);
    }

    pub(super) fn lines(&self, held: &Held) -> u8 {
        match MAT[..6].chunks(3).nth(self.clocks.into()) {
            Some(buttons) => (held.pack(buttons) as u8).reverse_bits() >> 3,
            None => SIGNATURE,
        }
    }
}
