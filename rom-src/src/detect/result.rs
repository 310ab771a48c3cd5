//! The fields of `detect.nes`'s record.

use super::{
    answers::{CartBus, Console, Screen, Wiring},
    remark::Remark,
    rules::Device,
};
use crate::record::{Field, Kind::*};

/// The three sockets' devices and then the console are consecutive bytes.
pub(super) const DEVICES: Field = Field("port1", 0, Names(Device::KEYS));
pub(super) const CONSOLE: Field = Field("console", 3, Names(Console::KEYS));
pub(super) const CART_BUS: Field = Field("cart-bus", 4, Names(CartBus::KEYS));
pub(super) const WIRING: Field = Field("wiring", 5, Names(Wiring::KEYS));
const NO_YES: &[&str] = &["no", "yes"];
/// One byte for each socket.
pub(super) const CONFIRMED: Field = Field("port1-confirmed", 6, Names(NO_YES));
pub(super) const MOUSE_SPEED: Field = Field("mouse-speed", 9, Byte);
pub(super) const SHOT: Field = Field("shot", 10, Names(&["none", "hit", "miss"]));
pub(super) const SHOT_LINE: Field = Field("shot-line", 11, Byte);
pub(super) const LIGHT_LINES: Field = Field("light-lines", 12, Byte);
pub(super) const MICROPHONE: Field = Field("microphone", 13, Names(&["silent", "heard"]));
pub(super) const SCREEN: Field = Field("screen", 14, Names(Screen::KEYS));

/// The next fields follow [`SCREEN`], and each tester starts them at 0.
pub(super) const TESTER_BYTES: u8 = 15;
pub(super) const DOWN: Field = Field("down", 15, Word);
pub(super) const PRESSES: Field = Field("presses", 17, Byte);
pub(super) const BOUNCES: Field = Field("bounces", 18, Byte);
pub(super) const RATE: Field = Field("rate", 19, Byte);
pub(super) const OPPOSITES: Field = Field("opposites", 20, Names(NO_YES));
pub(super) const PLAYER: Field = Field("player", 21, Byte);
pub(super) const TOP_SPEED: Field = Field("top-speed", 22, Byte);
pub(super) const KNOB: Field = Field("knob", 23, Byte);
pub(super) const KNOB_LEAST: Field = Field("knob-least", 24, Byte);
pub(super) const KNOB_MOST: Field = Field("knob-most", 25, Byte);
pub(super) const JITTER: Field = Field("jitter", 26, Byte);
pub(super) const TRIGGER_FRAMES: Field = Field("trigger-frames", 27, Byte);
pub(super) const KEYS_DOWN: Field = Field("keys-down", 28, Byte);
pub(super) const SOUND: Field = Field("sound", 29, Byte);

/// One byte for each socket.
pub(super) const REMARKS: Field = Field("port1-remark", 30, Names(Remark::KEYS));
pub(super) const PPU_LATCH: Field = Field("ppu-latch", 33, Names(&["real", "fake"]));

#[rustfmt::skip]
pub(crate) const FIELDS: &[Field] = &[
    CONSOLE, CART_BUS, WIRING,
    DEVICES, Field("port2", 1, DEVICES.2), Field("expansion", 2, DEVICES.2),
    CONFIRMED, Field("port2-confirmed", 7, CONFIRMED.2), Field("expansion-confirmed", 8, CONFIRMED.2),
    MOUSE_SPEED, SHOT, SHOT_LINE, LIGHT_LINES, MICROPHONE, SCREEN,
    DOWN, PRESSES, BOUNCES, RATE, OPPOSITES, PLAYER, TOP_SPEED,
    KNOB, KNOB_LEAST, KNOB_MOST, JITTER, TRIGGER_FRAMES, KEYS_DOWN, SOUND,
    REMARKS, Field("port2-remark", 31, REMARKS.2), Field("expansion-remark", 32, REMARKS.2), PPU_LATCH,
];
