//! Reads what a ROM reports: blargg's protocol at $6000, and the text on screen.

use std::{fmt, str::FromStr};

use nes_emu::Console;

use crate::SyntaxError;

const STATUS: u16 = 0x6000;
const SIGNATURE: [(u16, u8); 3] = [(0x6001, 0xDE), (0x6002, 0xB0), (0x6003, 0x61)];
const MESSAGE: u16 = 0x6004;
const RESET_WANTED: u8 = 0x81;

/// How a run ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    /// The ROM reported success.
    Pass,
    /// The ROM reported failure, or the CPU jammed.
    Fail,
    /// The ROM could not tell, or time ran out while waiting for it.
    Undecided,
    /// The given frames went by with no result reported.
    None,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Pass => "pass",
            Self::Fail => "fail",
            Self::Undecided => "undecided",
            Self::None => "none",
        })
    }
}

impl FromStr for Verdict {
    type Err = SyntaxError;

    fn from_str(text: &str) -> Result<Self, SyntaxError> {
        [Self::Pass, Self::Fail, Self::Undecided, Self::None]
            .into_iter()
            .find(|verdict| verdict.to_string().eq_ignore_ascii_case(text))
            .ok_or_else(|| {
                SyntaxError(format!(
                    "unknown verdict `{text}`; use pass, fail, undecided or none"
                ))
            })
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Status {
    Silent,
    Running,
    WantsReset,
    Finished(u8),
}

pub(super) fn status(console: &Console) -> Status {
    if SIGNATURE.iter().any(|&(at, byte)| console.peek(at) != byte) {
        return Status::Silent;
    }
    match console.peek(STATUS) {
        code @ 0..=0x7F => Status::Finished(code),
        RESET_WANTED => Status::WantsReset,
        _ => Status::Running,
    }
}

pub(super) fn message(console: &Console) -> String {
    if status(console) == Status::Silent {
        return String::new();
    }
    let bytes: Vec<u8> = (MESSAGE..0x8000)
        .map(|at| console.peek(at))
        .take_while(|&byte| byte != 0)
        .collect();
    String::from_utf8_lossy(&bytes).into_owned()
}

/// The first nametable as 30 lines, with a space for each tile that is not printable ASCII.
pub(crate) fn screen_text(console: &Console) -> String {
    let row = |row: u16| {
        let line: String = (0..32)
            .map(|column| console.peek_vram(0x2000 + row * 32 + column))
            .map(|tile| {
                if tile.is_ascii_graphic() {
                    char::from(tile)
                } else {
                    ' '
                }
            })
            .collect();
        line.trim_end().to_owned()
    };
    (0..30).map(row).collect::<Vec<_>>().join("\n")
}
