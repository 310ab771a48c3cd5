//! What a conformance test is. The ROM and its page of the manual are both made from this.

use std::fmt;

use nes_asm::Asm;

use super::bench::Bench;
use crate::record::answers;

/// One claim about the controller ports, and the 6502 code that measures it.
#[derive(Clone, Copy, Debug)]
pub struct Test {
    pub(super) code: u8,
    pub(super) name: &'static str,
    pub(super) claim: &'static str,
    /// What the measured byte means.
    pub(super) found: &'static str,
    pub(super) need: Need,
    pub(super) expect: PerConsole,
    pub(super) source: &'static str,
    pub(super) evidence: Evidence,
    /// The likely cause of a failure. An observation has none.
    pub(super) cause: &'static str,
    pub(super) catches: &'static [&'static str],
    /// Leaves the measured byte in A.
    pub(super) measure: fn(&mut Asm, &Bench),
}

impl Test {
    /// Its number, which never changes.
    pub fn code(&self) -> u8 {
        self.code
    }

    /// Its name on screen and in the record.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// Whether it can fail on some console, and is not only an observation.
    pub fn is_judged(&self) -> bool {
        self.expect
            .0
            .iter()
            .any(|expect| matches!(expect, Expect::Between(..)))
    }

    /// The names of the emulator's injectable faults that it is there to catch.
    pub fn catches(&self) -> &'static [&'static str] {
        self.catches
    }
}

answers!(Console {
    OtherNtsc "ntsc" "SOME NTSC CONSOLE",
    Nes001 "nes-001" "NES-001",
    Nes101 "nes-101" "NES-101",
    Famicom "famicom" "FAMICOM",
    AvFamicom "av-famicom" "AV FAMICOM",
    EitherFamicom "either-famicom" "EITHER FAMICOM",
    Pal "pal" "PAL NES",
    Dendy "dendy" "DENDY",
});

pub(super) const CONSOLES: usize = Console::KEYS.len();

answers!(Cart {
    Open "open" "PLAIN",
    PullUp "pull-up" "HAS PULL-UPS",
    Disturbed "disturbed" "DISTURBS OPEN BUS",
});

answers!(Outcome {
    NotRun "not-run" "",
    Pass "pass" "",
    Fail "fail" "",
    Observed "observed" "SEEN",
    NoDevice "skipped-device" "NO DEVICE",
    CartBus "skipped-cart" "CART BUS",
    NoInput "skipped-input" "NO INPUT",
    OtherConsole "skipped-console" "NOT HERE",
});

/// What a console must measure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Expect {
    /// An inclusive range.
    Between(u8, u8),
    /// Real hardware varies or has not been measured: show the value, and never fail.
    Observe,
    /// The claim is not about this console.
    Skip,
}

pub(super) const fn exactly(value: u8) -> Expect {
    Expect::Between(value, value)
}

impl fmt::Display for Expect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Between(low, high) if low == high => write!(f, "${low:02X}"),
            Self::Between(low, high) => write!(f, "${low:02X} to ${high:02X}"),
            Self::Observe => f.write_str("observed"),
            Self::Skip => f.write_str("not run"),
        }
    }
}

/// An expectation for each [`Console`].
#[derive(Clone, Copy, Debug)]
pub(super) struct PerConsole(pub(super) [Expect; CONSOLES]);

pub(super) const fn everywhere(expect: Expect) -> PerConsole {
    PerConsole([expect; CONSOLES])
}

/// For claims measured on Nintendo's NTSC consoles only.
pub(super) const fn on_ntsc(expect: Expect) -> PerConsole {
    everywhere(expect)
        .but(Console::Pal, Expect::Observe)
        .but(Console::Dendy, Expect::Observe)
}

impl PerConsole {
    pub(super) const fn but(mut self, console: Console, expect: Expect) -> Self {
        self.0[console as usize] = expect;
        self
    }
}

/// What must be there for a test to mean anything.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Need {
    Nothing,
    OpenBus,
    Pad1,
    Pad2,
    SnesPad,
    FourScore,
    Hori,
    Mouse,
    NintendoMouse,
    PowerPad,
    Paddle,
    Gun,
}

impl Need {
    pub(super) fn description(self) -> &'static str {
        match self {
            Self::Nothing => "nothing",
            Self::OpenBus => "a cart that leaves open bus alone",
            Self::Pad1 => "an idle official pad in port 1",
            Self::Pad2 => "an idle official pad in port 2",
            Self::SnesPad => "an idle SNES pad",
            Self::FourScore => "a Four Score with idle pads",
            Self::Hori => "a Hori adapter with idle pads",
            Self::Mouse => "a mouse at rest",
            Self::NintendoMouse => "Nintendo's mouse, at rest",
            Self::PowerPad => "a Power Pad, idle or with button 1 held",
            Self::Paddle => "an NES Arkanoid paddle",
            Self::Gun => "a Zapper",
        }
    }
}

/// How well a claim is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Evidence {
    HardwareTested,
    Documented,
    /// Follows from documented behaviour, with no measurement of its own.
    Deduced,
    EmulatorOnly,
}

impl fmt::Display for Evidence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::HardwareTested => "hardware-tested by others",
            Self::Documented => "documented",
            Self::Deduced => "deduced from documented behaviour",
            Self::EmulatorOnly => "emulator only",
        })
    }
}
