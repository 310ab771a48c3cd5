//! Routines for other people's games, as source for their assemblers.

use nes_asm::{Asm, Errors, Program, Syntax};

use crate::{detect, routines::Routines};

/// A file of routines.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Export {
    /// The five ways to read pads.
    ReadPads,
    /// Device detection, as in `detect.nes`.
    DetectDevices,
}

impl Export {
    /// Every file.
    pub const ALL: &[Self] = &[Self::ReadPads, Self::DetectDevices];

    /// Its file name, without an ending.
    pub fn name(self) -> &'static str {
        match self {
            Self::ReadPads => "read_pads",
            Self::DetectDevices => "detect_devices",
        }
    }

    fn assemble(self) -> Result<(Program, &'static [&'static str]), Errors> {
        let mut a = Asm::new(0xC000);
        let public = match self {
            Self::ReadPads => {
                Routines::new(&mut a);
                Routines::PUBLIC
            }
            Self::DetectDevices => detect::exported_routine(&mut a),
        };
        Ok((a.link()?, public))
    }

    /// The routines as our assembler builds them, at $C000.
    pub fn program(self) -> Result<Program, Errors> {
        Ok(self.assemble()?.0)
    }

    /// The file's text.
    pub fn source(self, syntax: Syntax) -> Result<String, Errors> {
        let (program, public) = self.assemble()?;
        let (prefix, about) = match self {
            Self::ReadPads => (
                "pads",
                "Each routine leaves pad 1 in `buttons` and pad 2 in the next byte, and clobbers \
                 A and X.\n; From bit 7: A, B, Select, Start, Up, Down, Left, Right. The \
                 techniques are from the NESdev\n; wiki's \"Controller reading code\" page.",
            ),
            Self::DetectDevices => (
                "detect",
                "Names the device in each socket, and clobbers A, X and Y. The rules start from \
                 the NESdev\n; wiki's \"Controller detection\" page.",
            ),
        };
        Ok(format!(
            "; Written by padlab {}, under the MIT or Apache-2.0 licence. Checked on emulators \
             only.\n;\n; {about}\n\n{}",
            env!("CARGO_PKG_VERSION"),
            program.source(syntax, prefix, public)
        ))
    }
}
