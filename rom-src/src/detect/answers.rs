//! The named values of `detect.nes`'s record, other than devices and remarks.

use crate::record::answers;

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

answers!(Screen {
    Summary "summary",
    Pad "pad",
    SnesPad "snes-pad",
    Mouse "mouse",
    Gun "gun",
    Paddle "paddle",
    Mat "mat",
    Keyboard "keyboard",
    Microphone "microphone",
    Raw "raw",
});

impl Screen {
    pub(super) fn key(self) -> &'static str {
        Self::KEYS[self as usize]
    }
}
