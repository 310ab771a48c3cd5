//! The light gun. It ignores strobe and clock: D3 is 0 for light, D4 is 1 for a half-pulled trigger.

use super::Pins;
use crate::{Aim, Button, Light, PortFault, input::Held};

const CYCLES_PER_LINE: u64 = 113;

pub(super) fn lines(pins: Pins, held: &Held, light: &mut dyn FnMut(Aim) -> Option<Light>) -> u8 {
    let on_screen = held.aim.filter(|aim| aim.y < 240);
    let lit = on_screen.and_then(light).is_some_and(|light| {
        let age = if pins.has(PortFault::GunIgnoresBeam) {
            0
        } else {
            light.cycles_ago
        };
        age < lines_lit(light.brightness) * CYCLES_PER_LINE
    });
    u8::from(held.has(Button::Trigger)) << 4 | u8::from(!lit) << 3
}

/// The NESdev wiki's measurements for dark grey, light grey and white.
fn lines_lit(brightness: u8) -> u64 {
    match brightness {
        0..85 => 0,
        85..150 => 19,
        150..220 => 24,
        220.. => 26,
    }
}
