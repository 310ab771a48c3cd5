//! Routines for other people's games, as source for their assemblers and for C.

mod c;
mod library;
mod manual;
mod names;
mod readers;
mod settings;

use library::{Caller, Library};
use manual::Manual;
use nes_asm::{Asm, Errors, Program, Syntax};
use readers::{Shared, classic::Classic};
use settings::Settings;

const DEFAULT_OAM_PAGE: u8 = 2;

/// A file of routines.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Export {
    /// The five classic ways to read two pads.
    ReadPads,
    /// Device detection, as in `detect.nes`.
    DetectDevices,
    /// Held, pressed and released buttons of four players.
    Pads,
    /// The Super NES mouse and the Hyperkin.
    Mouse,
    /// The Arkanoid paddle.
    Paddle,
    /// The Power Pad and the Family Trainer.
    Mat,
    /// The Zapper.
    Gun,
    /// From [`Export::ReadPads`]: each pad until two passes agree.
    ReadUntilEqual,
    /// From [`Export::ReadPads`]: both pads in step with OAM DMA.
    ReadSynced,
    /// From [`Export::ReadPads`]: pad 1 once.
    ReadBasic,
    /// From [`Export::ReadPads`]: each pad once.
    ReadTwoPads,
    /// From [`Export::ReadPads`]: both pads in one loop.
    ReadCombined,
}

impl Export {
    /// The files that one game can hold together, the safest way to read pads first. That leaves
    /// out the single routines of [`Export::ReadPads`].
    pub const ALL: &[Self] = &[
        Self::Pads,
        Self::Mouse,
        Self::Paddle,
        Self::Mat,
        Self::Gun,
        Self::ReadPads,
        Self::DetectDevices,
    ];

    /// The single routines of [`Export::ReadPads`], the safe ones first.
    #[doc(hidden)]
    pub const CLASSIC: &[Self] = &[
        Self::ReadUntilEqual,
        Self::ReadSynced,
        Self::ReadBasic,
        Self::ReadTwoPads,
        Self::ReadCombined,
    ];

    /// Its file name, without an ending.
    pub fn name(self) -> &'static str {
        match self {
            Self::ReadPads => "read_pads",
            Self::DetectDevices => "detect_devices",
            Self::Pads => "pads",
            Self::Mouse => "mouse",
            Self::Paddle => "paddle",
            Self::Mat => "mat",
            Self::Gun => "gun",
            Self::ReadUntilEqual => "read_until_equal",
            Self::ReadSynced => "read_synced",
            Self::ReadBasic => "read_basic",
            Self::ReadTwoPads => "read_two_pads",
            Self::ReadCombined => "read_combined",
        }
    }

    /// The routines as our assembler builds them, at $C000.
    pub fn program(self) -> Result<Program, Errors> {
        Ok(Self::library(&[self], DEFAULT_OAM_PAGE, Caller::Assembly)?.program)
    }

    /// The file's text.
    pub fn source(self, syntax: Syntax) -> Result<String, Errors> {
        let library = Self::library(&[self], DEFAULT_OAM_PAGE, Caller::Assembly)?;
        Ok(library.source(syntax, self.private_prefix()))
    }

    /// The choices of `padlab export`, at their defaults.
    #[doc(hidden)]
    pub fn settings() -> Settings {
        Settings::default()
    }

    /// Whether C can call it. cc65's stock layout has no zero page to spare for the others.
    #[doc(hidden)]
    pub fn suits_c(self) -> bool {
        self.classics().is_empty()
    }

    fn classics(self) -> &'static [Classic] {
        match self {
            Self::ReadPads => &Classic::ALL,
            Self::ReadUntilEqual => &[Classic::UntilEqual],
            Self::ReadSynced => &[Classic::Synced],
            Self::ReadBasic => &[Classic::Basic],
            Self::ReadTwoPads => &[Classic::TwoPads],
            Self::ReadCombined => &[Classic::Combined],
            _ => &[],
        }
    }

    /// What the file's own labels start with.
    fn private_prefix(self) -> &'static str {
        match self {
            Self::DetectDevices => "detect",
            _ if self.classics().is_empty() => self.name(),
            _ => "pads",
        }
    }

    /// Assembles `exports` as one file.
    fn library(exports: &[Self], oam_page: u8, caller: Caller) -> Result<Library, Errors> {
        let mut a = Asm::new(0xC000);
        let mut shared = Shared::new(oam_page);
        let manuals = exports
            .iter()
            .map(|export| export.emit(&mut a, &mut shared, caller))
            .collect();
        shared.finish(&mut a);
        Ok(Library {
            program: a.link()?,
            manuals,
        })
    }

    fn emit(self, a: &mut Asm, shared: &mut Shared, caller: Caller) -> Manual {
        match self {
            Self::Pads => readers::pads::emit(a, shared),
            Self::Mouse => readers::mouse::emit(a, shared),
            Self::Paddle => readers::paddle::emit(a, shared),
            Self::Mat => readers::mat::emit(a, shared),
            Self::Gun => readers::gun::emit(a),
            Self::DetectDevices => readers::detector::emit(a, caller),
            _ => readers::classic::emit(a, self.classics(), shared.oam_page),
        }
    }
}
