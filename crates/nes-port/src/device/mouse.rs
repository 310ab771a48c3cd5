//! The Super NES mouse: 0s, buttons, sensitivity, the signature 0001, then Y and X.

use super::{Pins, shift_register::ShiftRegister};
use crate::{Button, input::Held};

/// The period over which [`crate::Input::Move`] is given.
const TICK_CYCLES: u64 = 29_781;
const MAX_DISTANCE: u64 = 63;
const ACCELERATION: [[u32; 8]; 2] = [[0, 1, 2, 3, 8, 10, 12, 21], [0, 1, 4, 9, 12, 20, 24, 28]];

#[derive(Debug, Clone, Default)]
pub(crate) struct Mouse {
    register: ShiftRegister,
    sensitivity: u8,
    reported_tick: u64,
    /// The last direction of Y and X, which stays while the mouse rests.
    negative: [bool; 2],
}

impl Mouse {
    pub(super) fn strobe_changed(&mut self, pins: Pins, held: &Held) {
        if pins.strobe {
            return;
        }
        let tick = pins.cycle / TICK_CYCLES;
        let ticks = tick.saturating_sub(std::mem::replace(&mut self.reported_tick, tick));
        let status =
            held.pack(&[Button::Right, Button::Left]) << 6 | u32::from(self.sensitivity) << 4 | 1;
        let (y, x) = (
            self.axis(0, held.motion.1, ticks),
            self.axis(1, held.motion.0, ticks),
        );
        self.register = ShiftRegister::load(status << 16 | y << 8 | x, 32, true);
    }

    fn axis(&mut self, axis: usize, speed: i8, ticks: u64) -> u32 {
        let distance = (u64::from(speed.unsigned_abs()) * ticks).min(MAX_DISTANCE) as usize;
        if distance > 0 {
            self.negative[axis] = speed < 0;
        }
        let magnitude = match usize::from(self.sensitivity) {
            0 => distance as u32,
            setting => ACCELERATION[setting - 1][distance.min(7)],
        };
        u32::from(self.negative[axis]) << 7 | magnitude
    }

    pub(super) fn clock(&mut self, pins: Pins) {
        if pins.strobe {
            self.sensitivity = (self.sensitivity + 1) % 3;
        } else {
            self.register.shift();
        }
    }

    pub(super) fn data(&self, pins: Pins) -> u8 {
        if pins.strobe {
            0
        } else {
            self.register.output()
        }
    }
}
