//! Spots a loop that is only waiting.
//!
//! If a lap ends with the registers that it began with and changed nothing on the bus, every
//! further lap is the same until something happens outside the CPU. Only the clock need move.

use super::Cpu;
use crate::bus::Bus;

/// The state at the latest backward jump.
pub(super) struct LoopWatch {
    registers: Option<u64>,
    cycle: u64,
    /// The cycle at which the caller wants control back.
    until: u64,
}

impl LoopWatch {
    pub(super) fn new(until: u64) -> Self {
        Self {
            registers: None,
            cycle: 0,
            until,
        }
    }

    /// Call after a backward jump that no interrupt follows.
    #[inline(always)]
    pub(super) fn end_lap(&mut self, cpu: &Cpu, bus: &mut Bus) {
        if bus.lap_was_idle() {
            let [low, high] = cpu.pc.to_le_bytes();
            let registers =
                u64::from_le_bytes([cpu.a, cpu.x, cpu.y, cpu.s, cpu.flags(), low, high, 0]);
            if self.registers.replace(registers) == Some(registers) {
                bus.skip_laps(bus.cycle - self.cycle, self.until);
            }
            self.cycle = bus.cycle;
        } else {
            self.registers = None;
        }
        bus.start_lap();
    }
}
