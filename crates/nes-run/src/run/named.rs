//! The words for the emulator's settings that have none of their own.

use std::{fmt, str::FromStr};

use nes_emu::{Alignment, RamFill};

use crate::{Address, SyntaxError};

/// An emulator setting under the name that users type.
#[derive(Debug, Clone, Copy)]
pub struct Named<T>(pub T);

impl FromStr for Named<Alignment> {
    type Err = SyntaxError;

    fn from_str(text: &str) -> Result<Self, SyntaxError> {
        match text.trim().to_ascii_lowercase().as_str() {
            "get" => Ok(Self(Alignment::Get)),
            "put" => Ok(Self(Alignment::Put)),
            _ => Err(SyntaxError(format!(
                "unknown alignment `{text}`; use get or put"
            ))),
        }
    }
}

impl fmt::Display for Named<Alignment> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(if self.0 == Alignment::Get {
            "get"
        } else {
            "put"
        })
    }
}

impl FromStr for Named<RamFill> {
    type Err = SyntaxError;

    fn from_str(text: &str) -> Result<Self, SyntaxError> {
        let fill = match text.trim().to_ascii_lowercase().as_str() {
            "random" => Some(RamFill::Random(0)),
            other => match other.strip_prefix("random=") {
                Some(seed) => seed.parse().ok().map(RamFill::Random),
                None => other
                    .parse()
                    .ok()
                    .and_then(|Address(n)| u8::try_from(n).ok())
                    .map(RamFill::Byte),
            },
        };
        fill.map(Self).ok_or_else(|| {
            SyntaxError(format!(
                "unknown RAM fill `{text}`; use a hex byte, random or random=SEED"
            ))
        })
    }
}

impl fmt::Display for Named<RamFill> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            RamFill::Byte(byte) => write!(f, "{byte:02X}"),
            RamFill::Random(seed) => write!(f, "random={seed}"),
        }
    }
}
