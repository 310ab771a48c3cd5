//! The Hyperkin mouse. A microcontroller sends the Super NES mouse's report, with speed in place of
//! distance and no sensitivity setting, and it needs time after each clock.

use super::{Pins, mouse::Motion, shift_register::ShiftRegister};
use crate::input::Held;

const GAP_CYCLES: u64 = 14;
/// After the 16th bit it fetches the motion.
const LONG_GAP_CYCLES: u64 = 28;

#[derive(Debug, Clone, Default)]
pub(crate) struct Hyperkin {
    register: ShiftRegister,
    motion: Motion,
    clocks: u32,
    /// Until then the line keeps its last bit, and a clock is missed.
    busy_until: u64,
    last_bit: u8,
}

impl Hyperkin {
    pub(super) fn strobe_changed(&mut self, pins: Pins, held: &Held) {
        if !pins.strobe {
            let report = self.motion.report(held, 0, |speed| speed);
            self.register = ShiftRegister::load(report << 1 | 1, 33, false);
            (self.clocks, self.busy_until) = (0, 0);
        }
    }

    pub(super) fn clock(&mut self, pins: Pins) {
        if pins.strobe || pins.cycle < self.busy_until {
            return;
        }
        self.last_bit = self.register.output();
        self.register.shift();
        self.clocks = self.clocks.saturating_add(1);
        let gap = if self.clocks == 16 {
            LONG_GAP_CYCLES
        } else {
            GAP_CYCLES
        };
        self.busy_until = pins.cycle + gap;
    }

    pub(super) fn data(&self, pins: Pins) -> u8 {
        if pins.strobe {
            0
        } else if pins.cycle < self.busy_until {
            self.last_bit
        } else {
            self.register.output()
        }
    }
}
