//! Pads, and each half of a four-player adapter: a report latched by OUT0 and sent on one line.

use super::{Pins, shift_register::ShiftRegister};
use crate::{Button, Button::*, PortFault::*, input::Held};

pub(super) const ORDER: [Button; 8] = [A, B, Select, Start, Up, Down, Left, Right];
pub(super) const SNES_ORDER: [Button; 12] =
    [B, Y, Select, Start, Up, Down, Left, Right, A, X, L, R];

/// Half a period at about 15 Hz.
const TURBO_CYCLES: u64 = 59_000;
const TURBO_BUTTONS: u64 = 0xC0;

#[derive(Debug, Clone, Copy)]
pub(super) enum Report {
    Official,
    Clone,
    Turbo,
    StrobeTurbo,
    Snes,
    TwoPads { signature: u64 },
}

#[derive(Debug, Clone)]
pub(crate) struct Pad {
    report: Report,
    register: ShiftRegister,
    odd_strobe: bool,
}

impl Pad {
    pub(super) fn new(report: Report) -> Self {
        Self {
            report,
            register: ShiftRegister::default(),
            odd_strobe: false,
        }
    }

    pub(super) fn strobe_changed(&mut self, pins: Pins, held: &[Held; 2]) {
        self.odd_strobe ^= pins.strobe;
        if pins.strobe || !pins.has(LatchOnRise) {
            self.load(pins, held);
        }
    }

    fn load(&mut self, pins: Pins, [held, second]: &[Held; 2]) {
        let buttons = held.pack(&ORDER);
        let gated = |open: bool| {
            if open {
                buttons
            } else {
                buttons & !TURBO_BUTTONS
            }
        };
        let (report, length) = match self.report {
            Report::Official | Report::Clone => (buttons, 8),
            Report::Turbo => (gated((pins.cycle / TURBO_CYCLES).is_multiple_of(2)), 8),
            Report::StrobeTurbo => (gated(self.odd_strobe), 8),
            Report::Snes => (held.pack(&SNES_ORDER) << 4, 16),
            Report::TwoPads { signature } => (
                buttons << 16
                    | second.pack(&ORDER) << 8
                    | signature ^ if pins.has(SwappedSignatures) { 0x30 } else { 0 },
                24,
            ),
        };
        self.register = match self.report {
            Report::Clone => ShiftRegister::load(report, length, false),
            Report::TwoPads { .. } => ShiftRegister::load(report, length, !pins.has(AdapterNoTail)),
            _ if pins.has(ShortTail) => ShiftRegister::load(report << 8 | 0xFF, length + 8, false),
            _ => ShiftRegister::load(report, length, true),
        };
    }

    pub(super) fn clock(&mut self, pins: Pins) {
        if !pins.strobe || pins.has(PadIgnoresStrobe) {
            self.register.shift();
        }
    }

    pub(super) fn data(&mut self, pins: Pins, held: &[Held; 2]) -> u8 {
        if pins.strobe && !pins.has(PadIgnoresStrobe) && !pins.has(LatchOnRise) {
            self.load(pins, held);
        }
        self.register.output()
    }
}
