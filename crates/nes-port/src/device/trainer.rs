//! The Family Trainer: an unclocked matrix. A 0 on OUT2, OUT1 or OUT0 selects a row, and D4 to D1
//! are its columns, 0 where pressed.

use super::power_pad::MAT;
use crate::input::Held;

/// The mat is a large capacitor. This is the slow end of what the NESdev wiki allows for.
const SETTLING_CYCLES: u64 = 1_600;

#[derive(Debug, Clone, Default)]
pub(crate) struct Trainer {
    /// The OUT pins as the columns still show them, and as they are now.
    settled: u8,
    out: u8,
    settles_at: u64,
}

impl Trainer {
    fn selection(&self, cycle: u64) -> u8 {
        if cycle < self.settles_at {
            self.settled
        } else {
            self.out
        }
    }

    pub(super) fn out_changed(&mut self, cycle: u64, out: u8) {
        self.settled = self.selection(cycle);
        (self.out, self.settles_at) = (out, cycle + SETTLING_CYCLES);
    }

    pub(super) fn lines(&self, cycle: u64, held: &Held) -> u8 {
        let rows = MAT.chunks(4).zip([4, 2, 1]);
        let selected = rows.filter(|(_, pin)| self.selection(cycle) & pin == 0);
        let pressed = selected.fold(0, |columns, (row, _)| columns | held.pack(row));
        !(pressed as u8) << 1 & 0x1E
    }
}
