//! The bus's half of skipping a wait loop: did a lap change anything, and how long will that last?

use super::Bus;

/// What has happened outside RAM since the CPU began a lap.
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
    /// Ends a lap. If it took `length` cycles and left the core and RAM as it found them, and nothing
    /// else happened in it, the clock moves on by as many laps as end before anything can change.
    pub(crate) fn end_lap(&mut self, length: Option<u64>, until: u64) {
        let lap = std::mem::take(&mut self.lap);
        if let Some(length) = length.filter(|_| !lap.eventful) {
            let mut end = until.min(self.deadline);
            if lap.status.is_some() {
                end = end.min(self.ppu.status_holds_until());
            }
            self.cycle += end.saturating_sub(self.cycle) / length * length;
        }
    }
}
