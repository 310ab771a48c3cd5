//! A pad made with a microcontroller, which needs time to notice each edge.

use super::{Pins, firmware::Firmware, pad::ORDER, shift_register::ShiftRegister};
use crate::{Limits, input::Held};

/// Just quick enough for the usual read routines.
const USUAL_LIMITS: Limits = Limits {
    strobe: 6,
    delay: 2,
    gap: 14,
};

#[derive(Debug, Clone, Default)]
pub(crate) struct SlowPad {
    firmware: Firmware,
    strobe_rose: u64,
    gap: u64,
}

impl SlowPad {
    pub(super) fn strobe_changed(&mut self, pins: Pins, held: &Held) {
        let limits = held.limits.unwrap_or(USUAL_LIMITS);
        self.gap = limits.gap.into();
        if pins.strobe {
            self.strobe_rose = pins.cycle;
        } else if pins.cycle - self.strobe_rose >= limits.strobe.into() {
            let report = ShiftRegister::load(held.pack(&ORDER), 8, true);
            self.firmware
                .load(report, pins.cycle + u64::from(limits.delay));
        }
    }

    pub(super) fn clock(&mut self, pins: Pins) {
        self.firmware.clock(pins, |_| self.gap);
    }

    pub(super) fn data(&self, pins: Pins) -> u8 {
        self.firmware.data(pins)
    }
}
