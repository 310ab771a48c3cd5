//! Names a ROM, and loads it.

use std::{
    collections::HashMap,
    fmt,
    path::{Path, PathBuf},
};

use nes_emu::Cartridge;
use rom_src::{
    Multicart, Rom,
    conformance::{self, Test},
};

use crate::{
    SyntaxError,
    input::{
        FileError, RomFile,
        document::{self, Problem, Value, parse},
        load_rom,
    },
};

const BUILT_IN_PREFIX: &str = "builtin:";
const SINGLE_TEST_PREFIX: &str = "conformance/";

/// Where a ROM comes from.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum RomSource {
    /// One of padlab's own ROMs, freshly assembled.
    BuiltIn(Rom),
    /// The ROM of one conformance test, by its code.
    SingleTest(u8),
    /// A file.
    File(PathBuf),
    /// All of padlab's ROMs behind a menu, freshly assembled.
    Multicart(Multicart),
}

impl RomSource {
    /// Reads a command-line argument: `builtin:NAME`, or else a path.
    pub fn from_argument(argument: &Path) -> Result<Self, SyntaxError> {
        match argument
            .to_str()
            .and_then(|text| text.strip_prefix(BUILT_IN_PREFIX))
        {
            Some(name) => Self::built_in(name),
            None => Ok(Self::File(argument.to_owned())),
        }
    }

    /// Reads the value of a `rom` or `builtin` key.
    #[doc(hidden)]
    pub fn from_key(key: &str, value: &Value, folder: &Path) -> Result<Self, Problem> {
        match key {
            "rom" => document::path(value, folder).map(Self::File),
            _ => {
                Self::built_in(&parse::<String>(value)?).map_err(|cause| Problem::at(value, cause))
            }
        }
    }

    fn built_in(name: &str) -> Result<Self, SyntaxError> {
        let wanted = name.to_ascii_lowercase();
        let wanted = wanted.trim_end_matches(".nes");
        if let Some(test) = wanted.strip_prefix(SINGLE_TEST_PREFIX) {
            let found = conformance::tests().find(|own| {
                [
                    own.code().to_string(),
                    own.name().to_owned(),
                    own.file_name(),
                ]
                .iter()
                .any(|own| own == test)
            });
            return found
                .map(|own| Self::SingleTest(own.code()))
                .ok_or_else(|| {
                    let names: Vec<String> = conformance::tests().map(Test::file_name).collect();
                    SyntaxError(format!("unknown test `{test}`; use {}", names.join(", ")))
                });
        }
        let roms = Rom::ALL.iter().map(|&rom| (rom.name(), Self::BuiltIn(rom)));
        let all = roms.chain(
            Multicart::ALL
                .iter()
                .map(|&cart| (cart.name(), Self::Multicart(cart))),
        );
        let found = all.clone().find(|own| own.0 == wanted);
        found.map(|own| own.1).ok_or_else(|| {
            let names: Vec<&str> = all.map(|own| own.0).collect();
            SyntaxError(format!(
                "unknown ROM `{name}`; use {} or {SINGLE_TEST_PREFIX}CODE",
                names.join(", ")
            ))
        })
    }

    /// Its name after `builtin:`, or else its path.
    #[doc(hidden)]
    pub fn name(&self) -> Result<String, &Path> {
        match self {
            Self::BuiltIn(rom) => Ok(rom.name().to_owned()),
            Self::Multicart(cart) => Ok(cart.name().to_owned()),
            Self::SingleTest(code) => Ok(format!("{SINGLE_TEST_PREFIX}{code}")),
            Self::File(path) => Err(path),
        }
    }

    /// Reads or assembles it.
    pub fn load(&self) -> Result<RomFile, FileError> {
        let name = PathBuf::from(self.to_string());
        let built = match self {
            Self::File(path) => return load_rom(path),
            Self::BuiltIn(rom) => rom.build(),
            Self::Multicart(cart) => cart.build(),
            Self::SingleTest(code) => conformance::tests()
                .find(|test| test.code() == *code)
                .ok_or_else(|| FileError::new(&name, "there is no such test"))?
                .build(),
        };
        RomFile::new(
            &name,
            built
                .map_err(|cause| FileError::new(&name, cause))?
                .bytes()
                .to_vec(),
        )
    }
}

impl fmt::Display for RomSource {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.name() {
            Ok(name) => write!(f, "{BUILT_IN_PREFIX}{name}"),
            Err(path) => path.display().fmt(f),
        }
    }
}

/// Loads or assembles each ROM once, however many scenarios use it.
#[derive(Default)]
pub struct Cartridges(pub(crate) HashMap<RomSource, Cartridge>);

impl Cartridges {
    /// The cartridge for a ROM.
    pub fn load(&mut self, source: &RomSource) -> Result<&Cartridge, FileError> {
        if !self.0.contains_key(source) {
            self.0.insert(source.clone(), source.load()?.cartridge);
        }
        Ok(&self.0[source])
    }
}
