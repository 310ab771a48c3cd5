//! The bus's half of skipping a wait loop: did a lap change anything, and how long will that last?

use super::Bus;

/// What has happened since the CPU last jumped backward.
#[derive(Clone, Default)]
pub(super) struct Lap {
    /// Something changed, or a value was read that may differ next time.
    pub(super) eventful: bool,
    /// The PPU's flags, if the lap polled them.
    status: Option<u8>,
}

impl Lap {
    /// Notes a $2002 read, given the flags if the read leaves the PPU as it was.
    pub(super) fn poll(&mut self, status: Option<u8>) {
        self.eventful |= status.is_none() || self.status.is_some_and(|seen| Some(seen) != status);
        self.status = status;
    }
}

impl Bus {
    /// Whether the lap that has just ended left everything as it found it.
    #[inline(always)]
    pub(crate) fn lap_was_idle(&self) -> bool {
        !self.lap.eventful
    }

    #[inline(always)]
    pub(crate) fn start_lap(&mut self) {
        self.lap = Lap::default();
    }

    /// Moves the clock on by as many whole laps as end before anything can change.
    #[cold]
    pub(crate) fn skip_laps(&mut self, length: u64, until: u64) {
        let mut end = until.min(self.deadline);
        if self.lap.status.is_some() {
            end = end.min(self.ppu.status_holds_until());
        }
        self.cycle += end.saturating_sub(self.cycle) / length * length;
    }
}
