//! What `detect.nes` can conclude, as its record and its screen name it.

use crate::record::{Field, Kind::*};

macro_rules! answers {
    ($name:ident { $($variant:ident $key:literal,)* }) => {
        #[derive(Clone, Copy)]
        pub(super) enum $name { $($variant),* }

        impl $name {
            const KEYS: &[&str] = &[$($key),*];

            pub(super) const fn imm(self) -> nes_asm::Imm {
                nes_asm::imm(self as u8)
            }
        }
    };
    ($name:ident { $($variant:ident $key:literal $shown:literal,)* }) => {
        answers!($name { $($variant $key,)* });

        impl $name {
            pub(super) const SHOWN: &[&str] = &[$($shown),*];
        }
    };
}

answers!(Device {
    Undecided "undecided" "UNDECIDED",
    None "none" "NOTHING",
    Unknown "unknown" "UNKNOWN",
    Pad "pad" "STANDARD PAD",
    ClonePad "clone-pad" "CLONE PAD",
    SnesPad "snes-pad" "SNES PAD",
    Pads "pads" "EXPANSION PADS",
    FourScore "four-score" "FOUR SCORE",
    Hori "hori-4p" "HORI 4 PLAYERS",
    Mouse "mouse" "SNES MOUSE",
    Zapper "zapper" "ZAPPER",
    Arkanoid "arkanoid" "ARKANOID PADDLE",
    PowerPad "power-pad" "POWER PAD",
});

answers!(Console {
    Undecided "undecided" "UNDECIDED",
    Nes001 "nes-001" "NES-001",
    Nes101 "nes-101" "NES-101",
    Famicom "famicom" "FAMICOM",
    AvFamicom "av-famicom" "AV FAMICOM",
    Pal "pal" "PAL NES",
    Dendy "dendy" "DENDY",
});

answers!(CartBus {
    Open "open" "OPEN BUS",
    PullUp "pull-up" "PULL-UPS",
    Unknown "unknown" "NO OPEN BUS",
});

answers!(Wiring {
    Unknown "undecided",
    Nes "nes",
    Famicom "famicom",
});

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

pub(crate) const FIELDS: [Field; 12] = [
    CONSOLE,
    CART_BUS,
    WIRING,
    DEVICES,
    Field("port2", 1, DEVICES.2),
    Field("expansion", 2, DEVICES.2),
    CONFIRMED,
    Field("port2-confirmed", 7, CONFIRMED.2),
    Field("expansion-confirmed", 8, CONFIRMED.2),
    MOUSE_SPEED,
    SHOT,
    SHOT_LINE,
];
