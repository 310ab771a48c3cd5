//! A read routine in someone's ROM.

use nes_emu::{Console, Stop};

use crate::{
    place::{Place, Setting},
    symbols::Location,
};

/// A byte that the game sets to one of a routine's results.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Copied {
    pub(super) to: Place,
    pub(super) from: Place,
}

/// What must be done between two calls for the second to be like the game's own.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Between {
    pub(super) copies: Vec<Copied>,
    /// The game strobes elsewhere, and then reads each register this often.
    pub(crate) strobe: Option<[u8; 2]>,
    /// Counters and requests that the calls for settling would use up. They are put back after those.
    pub(super) rewound: Vec<Place>,
}

/// The code to check.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Routine {
    /// Its first instruction.
    pub entry: Location,
    /// The first instruction after it. With none, it ends by returning.
    pub exit: Option<Location>,
    /// Where it leaves the buttons. With none, they are the places that the game goes on to use.
    pub results: Vec<Place>,
    /// Calls it after booting, and does not wait for the ROM to.
    pub call: bool,
    /// Bytes that are set at its entry.
    pub settings: Vec<Setting>,
    /// The bits of each result that count. With none, all do.
    pub(crate) masks: Vec<u8>,
    pub(crate) between: Between,
}

impl Routine {
    /// A subroutine that the ROM calls.
    pub fn new(entry: Location, results: Vec<Place>) -> Self {
        Self {
            entry,
            exit: None,
            results,
            call: false,
            settings: Vec::new(),
            masks: Vec::new(),
            between: Between::default(),
        }
    }

    #[inline]
    pub(crate) fn mask(&self, result: usize) -> u8 {
        self.masks.get(result).copied().unwrap_or(0xFF)
    }

    /// Whether two results differ in a bit that counts.
    pub(super) fn differs(&self, one: &[u8], other: impl Iterator<Item = u8>) -> bool {
        let mut bytes = one.iter().zip(other).enumerate();
        bytes.any(|(index, (one, other))| (one ^ other) & self.mask(index) != 0)
    }

    /// Makes a console at the entry ready for a call with no sample and no interrupt.
    pub(super) fn prepare(&self, console: &mut Console) {
        console.probe().isolate();
        let settings = self.settings.iter();
        settings.for_each(|&Setting(place, value)| place.write(console, value));
    }

    /// Where a call that began with this stack pointer may have ended.
    pub(super) fn stop(&self, stack: u8) -> Stop {
        self.exit.map_or(Stop::Above(stack), Location::stop)
    }

    #[inline]
    pub(super) fn has_left(&self, stack: u8, console: &Console) -> bool {
        match self.exit {
            Some(exit) => exit.is_at(console, console.pc()),
            None => console.registers().s.wrapping_sub(stack) as i8 > 0,
        }
    }
}
