//! A read routine in someone's ROM: how it is reached, and how it is called again and again.

use std::{fmt, str::FromStr};

use nes_emu::{Cartridge, Console, Event, Registers, Stop};
use nes_port::Register;

use crate::{
    Address, SyntaxError,
    run::{Plan, PlanError},
    symbols::{Location, Symbols},
};

/// A call that takes longer, which is over three frames, has hung.
pub(crate) const CALL_LIMIT: u64 = 100_000;
const FRAME_CYCLES: u64 = 29_781;
/// How long the ROM runs if the plan does not say.
const BOOT_FRAMES: u32 = 600;
const FRAMES_BEFORE_CALL: u32 = 30;
/// Arrivals that read no port before the search for one that does is given up.
const MOST_ARRIVALS: u32 = 600;

/// Where a byte of a routine's input or result is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Place {
    /// An address.
    Memory(u16),
    /// The accumulator.
    A,
    /// Index X.
    X,
    /// Index Y.
    Y,
}

impl Place {
    /// Reads `a`, `x` or `y`, an address or a symbol.
    pub fn resolve(text: &str, symbols: &Symbols) -> Result<Self, SyntaxError> {
        let register = [Self::A, Self::X, Self::Y]
            .into_iter()
            .find(|register| register.to_string().eq_ignore_ascii_case(text.trim()));
        match register.map_or_else(
            || symbols.resolve(text).map(Err),
            |register| Ok(Ok(register)),
        )? {
            Ok(register) => Ok(register),
            Err(Location::Cpu(address @ (..0x2000 | 0x6000..0x8000))) => Ok(Self::Memory(address)),
            Err(other) => Err(SyntaxError(format!(
                "`{text}` is {other}, which is not in RAM"
            ))),
        }
    }

    pub(crate) fn read(self, console: &Console) -> u8 {
        match self {
            Self::Memory(address) => console.peek(address),
            Self::A => console.registers().a,
            Self::X => console.registers().x,
            Self::Y => console.registers().y,
        }
    }

    pub(crate) fn write(self, console: &mut Console, value: u8) {
        let mut registers = console.registers();
        match self {
            Self::Memory(address) => console.probe().poke(address, value),
            Self::A => registers.a = value,
            Self::X => registers.x = value,
            Self::Y => registers.y = value,
        }
        console.probe().set_registers(registers);
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Memory(address) => Address(address).fmt(f),
            Self::A => f.pad("a"),
            Self::X => f.pad("x"),
            Self::Y => f.pad("y"),
        }
    }
}

impl FromStr for Place {
    type Err = SyntaxError;

    fn from_str(text: &str) -> Result<Self, SyntaxError> {
        Self::resolve(text, &Symbols::default())
    }
}

/// A byte that is given to the routine: `PLACE=HEX`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Setting(Place, u8);

impl Setting {
    /// Reads one whose place may be a symbol.
    pub fn resolve(text: &str, symbols: &Symbols) -> Result<Self, SyntaxError> {
        let malformed = || {
            SyntaxError(format!(
                "`{text}` is not of the form PLACE=HEX, such as x=01"
            ))
        };
        let (place, value) = text.split_once('=').ok_or_else(malformed)?;
        let value = value
            .parse()
            .ok()
            .and_then(|Address(value)| value.try_into().ok());
        Ok(Self(
            Place::resolve(place, symbols)?,
            value.ok_or_else(malformed)?,
        ))
    }
}

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}={:02X}", self.0, self.1)
    }
}

impl FromStr for Setting {
    type Err = SyntaxError;

    fn from_str(text: &str) -> Result<Self, SyntaxError> {
        Self::resolve(text, &Symbols::default())
    }
}

/// The code to check.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Routine {
    /// Its first instruction.
    pub entry: Location,
    /// The first instruction after it. With none, it ends by returning.
    pub exit: Option<Location>,
    /// Where it leaves the buttons.
    pub results: Vec<Place>,
    /// Calls it after booting, and does not wait for the ROM to.
    pub call: bool,
    /// Bytes that are set at its entry.
    pub settings: Vec<Setting>,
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
        }
    }

    /// Runs the ROM up to the routine, but not before cycle `after`. The inner error says why it
    /// never got there.
    pub(crate) fn reach(
        &self,
        cartridge: &Cartridge,
        plan: &Plan,
        after: u64,
    ) -> Result<Result<Subject, String>, PlanError> {
        let mut console = plan.start(cartridge)?;
        let frames = plan.frames.unwrap_or(if self.call {
            FRAMES_BEFORE_CALL
        } else {
            BOOT_FRAMES
        });
        let (mut first, mut arrivals) = (None, 0);
        for frame in 0..frames {
            plan.apply(&mut console, frame)?;
            let current = console.frame();
            while console.frame() == current {
                let has_arrived = !self.call
                    && console.cycle() >= after
                    && self.entry.is_at(&console, console.registers().pc);
                if has_arrived && arrivals < MOST_ARRIVALS {
                    // Another bank may share the address, and an NMI handler may skip its poll.
                    let subject = Subject::new(self, plan, after, console.clone());
                    if subject.reads_a_port() {
                        return Ok(Ok(subject));
                    }
                    first.get_or_insert(subject);
                    arrivals += 1;
                }
                console.probe().run_until(stop_at(self.entry), u64::MAX);
            }
        }
        Ok(match (first, console.jammed()) {
            _ if self.call => self.call_from(console, plan),
            (Some(subject), _) => Ok(subject),
            (None, Some(address)) => Err(format!(
                "the CPU jammed at {} before it reached {}",
                Address(address),
                self.entry
            )),
            (None, None) => Err(format!(
                "{} was not reached in {frames} frames; get there with --hold and --frames, or give --call",
                self.entry
            )),
        })
    }

    fn call_from(&self, mut console: Console, plan: &Plan) -> Result<Subject, String> {
        let pc = (0..=u16::MAX)
            .rev()
            .find(|&address| self.entry.is_at(&console, address));
        let pc = pc.ok_or_else(|| {
            format!(
                "the bank of {} is not mapped, so it cannot be called",
                self.entry
            )
        })?;
        let registers = console.registers();
        console.probe().set_registers(Registers {
            pc,
            s: registers.s.wrapping_sub(2),
            ..registers
        });
        Ok(Subject::new(self, plan, 0, console))
    }
}

pub(crate) fn stop_at(location: Location) -> Stop {
    match location {
        Location::Cpu(address) => Stop::At(address),
        Location::Prg(offset) => Stop::InWindow(offset as u16),
    }
}

/// A console at a routine's entry, with interrupts masked and no sample playing.
#[derive(Clone)]
pub(crate) struct Subject {
    pub(crate) routine: Routine,
    /// What leads here.
    pub(crate) plan: Plan,
    /// The entry is the first from this cycle on.
    pub(crate) after: u64,
    pub(crate) console: Console,
}

impl Subject {
    pub(crate) fn new(routine: &Routine, plan: &Plan, after: u64, mut console: Console) -> Self {
        console.probe().isolate();
        routine
            .settings
            .iter()
            .for_each(|&Setting(place, value)| place.write(&mut console, value));
        Self {
            routine: routine.clone(),
            plan: plan.clone(),
            after,
            console,
        }
    }

    pub(crate) fn has_left(&self, console: &Console) -> bool {
        let Registers { pc, s, .. } = console.registers();
        match self.routine.exit {
            Some(exit) => exit.is_at(console, pc),
            None => s.wrapping_sub(self.console.registers().s) as i8 > 0,
        }
    }

    /// Runs from the entry with events recorded, and returns whether the routine ended.
    pub(crate) fn call(&self, console: &mut Console) -> bool {
        let stop = self
            .routine
            .exit
            .map_or(Stop::Above(self.console.registers().s), stop_at);
        let limit = console.cycle() + CALL_LIMIT;
        console.probe().record();
        while console.cycle() < limit {
            if console.probe().run_until(stop, limit) && self.has_left(console) {
                return true;
            }
        }
        false
    }

    /// Puts a console that has left the routine at its entry again, a frame after the last time.
    pub(crate) fn reenter(&self, console: &mut Console) {
        let registers = self.console.registers();
        // Inline code may have pulled and pushed over what its callers left.
        for address in 0x101 + u16::from(registers.s)..=0x1FF {
            console.probe().poke(address, self.console.peek(address));
        }
        console.probe().set_registers(registers);
        self.routine
            .settings
            .iter()
            .for_each(|&Setting(place, value)| place.write(console, value));
        let spent = (console.cycle() - self.console.cycle()) % FRAME_CYCLES;
        console.probe().wait(FRAME_CYCLES - spent);
    }

    pub(crate) fn results(&self, console: &Console) -> impl Iterator<Item = u8> {
        self.routine.results.iter().map(|place| place.read(console))
    }

    pub(crate) fn reads_a_port(&self) -> bool {
        let mut console = self.console.clone();
        self.call(&mut console);
        port_reads(&console).next().is_some()
    }
}

/// The cycle and register of each recorded port read.
pub(crate) fn port_reads(console: &Console) -> impl Iterator<Item = (u64, Register)> {
    console
        .events()
        .iter()
        .filter_map(|&(cycle, event)| match event {
            Event::Port { register, .. } => Some((cycle, register)),
            _ => None,
        })
}
