//! The Hyperkin mouse. A microcontroller sends the Super NES mouse's report, with speed in place of
//! distance and no sensitivity setting, and it needs time after each clock.

use super::{Pins, firmware::Firmware, mouse::Motion, shift_register::ShiftRegister};
use crate::input::Held;

const GAP_CYCLES: u64 = 14;
/// After the 16th bit it fetches the motion.
const LONG_GAP_CYCLES: u64 = 28;

#[derive(Debug, Clone, Default)]
pub(crate) struct Hyperkin {
    firmware: Firmware,
    motion: Motion,
}

impl Hyperkin {
    pub(super) fn strobe_changed(&mut self, pins: Pins, held: &Held) {
        if !pins.strobe {
            let report = self.motion.report(held, 0, |speed| speed);
            self.firmware
                .load(ShiftRegister::load(report << 1 | 1, 33, false), pins.cycle);
        }
    }

    pub(super) fn clock(&mut self, pins: Pins) {
        self.firmware.clock(pins, |clocks| {
            if clocks == 16 {
                LONG_GAP_CYCLES
            } else {
                GAP_CYCLES
            }
        });
    }

    pub(super) fn data(&self, pins: Pins) -> u8 {
        if pins.strobe {
            0
        } else {
            self.firmware.data(pins)
        }
    }
}
