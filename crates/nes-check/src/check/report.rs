//! What a check concludes about one console.

use std::fmt;

use nes_port::{Button, Slot};

use super::{Counterexample, Held, Story};

/// Whether a sample can make a routine report a wrong button. The graver is the greater.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Safety {
    /// Not within what was covered.
    Safe,
    /// It could not be told.
    Undecided,
    /// Yes.
    Unsafe,
}

impl fmt::Display for Safety {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["safe", "undecided", "unsafe"][*self as usize])
    }
}

/// The conclusion for one console.
#[derive(Debug, Clone)]
pub enum Finding {
    /// No wrong result was found.
    Safe(Coverage),
    /// The reason.
    Undecided(String),
    /// One was.
    Unsafe(Box<Flaw>),
}

/// What a safe verdict rests on.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Coverage {
    /// The states of the buttons that were tried.
    pub states: usize,
    /// The CPU's cycles in the shortest and longest call, without those that DMA takes.
    pub cycles: (u64, u64),
    /// A hit can make it keep an old value for a call or so after the buttons change.
    pub lags: bool,
    /// What was tried, as sentences.
    pub covered: Vec<String>,
    /// What was taken for granted, as sentences.
    pub assumed: Vec<String>,
}

/// A button that can be misreported.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct WrongButton {
    /// Whose it is.
    pub slot: Slot,
    /// Which it is.
    pub button: Button,
    /// Whether it shows as down when it is up, or else the reverse.
    pub pressed: bool,
    /// The simplest state in which that happens.
    pub held: Held,
}

/// What one state of the buttons can be read as.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct WrongResults {
    /// The state.
    pub held: Held,
    /// The right result.
    pub expected: Vec<u8>,
    /// Every wrong one.
    pub found: Vec<Vec<u8>>,
}

/// How often a routine goes wrong, called once a frame while a long sample plays.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Risk {
    /// With this held.
    pub held: Held,
    /// At this rate, which is the worst.
    pub rate: u8,
    /// The chance for one call.
    pub chance: f64,
    /// The mean time between wrong results.
    pub seconds: f64,
}

/// How a routine goes wrong.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Flaw {
    /// The simplest way.
    pub counterexample: Counterexample,
    /// That way, played out.
    pub story: Story,
    /// Every button that can be misreported.
    pub wrong_buttons: Vec<WrongButton>,
    /// Every wrong result, for the states with at most one button down.
    pub wrong_results: Vec<WrongResults>,
    /// With nothing held, if it goes wrong then, and in the worst state, if that is worse.
    pub risks: Vec<Risk>,
    /// What to change.
    pub advice: String,
    /// The wrong results that came about by themselves while the game was played.
    pub misreads: Option<Misreads>,
}

/// Wrong results in a play, with the game's own samples. Others may have gone uncounted.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Misreads {
    /// The frame of the first.
    pub first_frame: u32,
    /// How many were seen.
    pub count: usize,
}

impl Finding {
    /// Its verdict.
    pub fn safety(&self) -> Safety {
        match self {
            Self::Safe(_) => Safety::Safe,
            Self::Undecided(_) => Safety::Undecided,
            Self::Unsafe(_) => Safety::Unsafe,
        }
    }
}
