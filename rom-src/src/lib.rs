//! The 6502 programs of padlab's test ROMs, written in Rust.
//!
//! This crate knows neither the emulator nor the port model, so that neither can shape the ROMs
//! that they judge.

mod detect;
mod dpcm_stress;
mod export;
mod hardware;
mod read_routines;
pub mod record;
mod routines;
mod shell;

pub use export::Export;
use nes_asm::{Asm, Errors, Header, Program};

/// One of the test ROMs. The number is the one in its result record.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Rom {
    /// Names the console and its devices.
    Detect = 1,
    /// Runs the usual read routines side by side.
    ReadRoutines = 2,
    /// Runs them while a sample plays.
    DpcmStress = 3,
}

/// An assembled ROM.
#[derive(Debug, Clone)]
pub struct Built {
    program: Program,
    bytes: Vec<u8>,
}

impl Rom {
    /// Every ROM.
    pub const ALL: &[Self] = &[Self::Detect, Self::ReadRoutines, Self::DpcmStress];

    /// Its file name, without `.nes`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Detect => "detect",
            Self::ReadRoutines => "read-routines",
            Self::DpcmStress => "dpcm-stress",
        }
    }

    /// Assembles it.
    pub fn build(self) -> Result<Built, Errors> {
        let mut a = Asm::new(0x8000);
        let shell = shell::Shell::new(&mut a, self);
        let mut tiles = shell::Tiles::new(&mut a);
        let main = match self {
            Self::Detect => detect::program(&mut a, &shell, &mut tiles),
            Self::ReadRoutines => read_routines::program(&mut a, &shell)?,
            Self::DpcmStress => dpcm_stress::program(&mut a, &shell),
        };
        shell.finish(&mut a, main);
        let program = a.link()?;
        let bytes = program.ines(Header::Nes2, &tiles.chr())?;
        Ok(Built { program, bytes })
    }

    fn fields(self) -> Vec<record::Field> {
        match self {
            Self::Detect => detect::result::FIELDS.to_vec(),
            Self::ReadRoutines => read_routines::FIELDS.to_vec(),
            Self::DpcmStress => dpcm_stress::FIELDS.to_vec(),
        }
    }
}

impl Built {
    /// The `.nes` file.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The linked program, for its listing and symbols.
    pub fn program(&self) -> &Program {
        &self.program
    }
}
