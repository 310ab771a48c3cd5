//! Spots a loop that is only waiting.
//!
//! If a lap ends with the registers that it began with and changed nothing on the bus, every
//! further lap is the same until something happens outside the CPU. Only the clock need move.

use super::{Cpu, Registers};
use crate::bus::{Bus, Cycles};

pub(crate) struct LoopWatch {
    /// At the latest backward jump: what most loops change, which is quick to compare.
    glimpse: u32,
    /// At the latest one whose glimpse was no news: the core and the count of changes to RAM, and
    /// the cycle.
    lap_began: Option<((Registers, u32), u64)>,
    /// The cycle at which the caller wants control back.
    until: u64,
}

impl LoopWatch {
    pub(crate) fn new(until: u64) -> Self {
        Self {
            glimpse: 0,
            lap_began: None,
            until,
        }
    }

    /// Call after a backward jump. Returns whether the loop may be waiting.
    #[inline(always)]
    pub(super) fn may_wait(&mut self, cpu: &Cpu, bus: &impl Cycles) -> bool {
        let glimpse = u32::from_le_bytes([0, cpu.a, cpu.x, cpu.y]) ^ bus.ram_changes();
        std::mem::replace(&mut self.glimpse, glimpse) == glimpse
    }

    /// Call if it may.
    #[inline(never)]
    pub(super) fn end_lap(&mut self, cpu: &Cpu, bus: &mut Bus) {
        let state = (cpu.registers(), bus.ram_changes());
        let same = self.lap_began.filter(|began| began.0 == state);
        bus.end_lap(same.map(|began| bus.cycle - began.1), self.until);
        self.lap_began = Some((state, bus.cycle));
    }
}
