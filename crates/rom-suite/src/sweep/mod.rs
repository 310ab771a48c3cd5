//! `padlab sweep`: a ROM over far more states of the devices than the built-in scenarios have.

pub mod conformance;
pub mod detect;

use std::path::Path;

use nes_emu::Cartridge;
use nes_run::input::FileError;
use rom_src::{Built, Rom};

/// The most wrong runs that are described.
const MOST_DESCRIBED: usize = 20;

fn build(rom: Rom) -> Result<(Built, Cartridge), FileError> {
    let name = Path::new(rom.name());
    let built = rom.build().map_err(|cause| FileError::new(name, cause))?;
    let cartridge =
        Cartridge::from_ines(built.bytes()).map_err(|cause| FileError::new(name, cause))?;
    Ok((built, cartridge))
}
