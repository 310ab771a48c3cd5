//! Names a ROM.

use std::{
    fmt,
    path::{Path, PathBuf},
};

use rom_src::Rom;

use crate::{
    SyntaxError,
    input::document::{self, Fault, Value, parse},
};

const BUILT_IN_PREFIX: &str = "builtin:";

/// Where a ROM comes from.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum RomSource {
    /// One of padlab's own ROMs, freshly assembled.
    BuiltIn(Rom),
    /// A file.
    File(PathBuf),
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
    pub(crate) fn from_key(key: &str, value: &Value, folder: &Path) -> Result<Self, Fault> {
        match key {
            "rom" => document::path(value, folder).map(Self::File),
            _ => Self::built_in(&parse::<String>(value)?).map_err(|cause| Fault::at(value, cause)),
        }
    }

    fn built_in(name: &str) -> Result<Self, SyntaxError> {
        let wanted = name.to_ascii_lowercase();
        let found = Rom::ALL
            .iter()
            .find(|rom| rom.name() == wanted.trim_end_matches(".nes"));
        found.map(|&rom| Self::BuiltIn(rom)).ok_or_else(|| {
            let names: Vec<&str> = Rom::ALL.iter().map(|rom| rom.name()).collect();
            SyntaxError(format!("unknown ROM `{name}`; use {}", names.join(", ")))
        })
    }
}

impl fmt::Display for RomSource {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::BuiltIn(rom) => write!(f, "{BUILT_IN_PREFIX}{}", rom.name()),
            Self::File(path) => path.display().fmt(f),
        }
    }
}
