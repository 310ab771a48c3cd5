//! The text of the QR code that each ROM shows, and its decoder. docs/photo.md gives the format.

use std::fmt;

pub use crate::hardware::Timing;
use crate::record::{self, Record};

const SIGNATURE: &str = "PADLAB";
const FORMAT: u32 = 1;
/// The characters of QR's alphanumeric mode, in its order. The first 32 are the data's digits.
pub(crate) const ALPHABET: &[u8; 45] = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ $%*+-./:";
pub(crate) const DIGIT_BITS: u16 = 5;
/// A hyphen and the checksum.
pub(crate) const TAIL_LENGTH: u16 = 5;
pub(crate) const CRC_POLYNOMIAL: u16 = 0x1021;
/// The record is sent from its version on, since its signature never differs.
pub(crate) const FIRST_BYTE: u16 = 4;
/// The timing, and whether the bytes are packed.
pub(crate) const HEAD_BITS: u16 = 3;
/// More than any code holds.
const MOST_CHARACTERS: usize = 400;

/// How a packed byte of at least `least` is sent: a prefix, and then `width` of its own bits.
#[derive(Clone, Copy)]
pub(crate) struct Class {
    pub(crate) least: u8,
    pub(crate) prefix: u8,
    pub(crate) prefix_width: u8,
    pub(crate) width: u8,
}

/// Most of a record is 0 or 1, and most of the rest is small.
#[rustfmt::skip]
pub(crate) const CLASSES: [Class; 4] = [
    Class { least: 0, prefix: 0b0, prefix_width: 1, width: 0 },
    Class { least: 1, prefix: 0b10, prefix_width: 2, width: 0 },
    Class { least: 2, prefix: 0b110, prefix_width: 3, width: 4 },
    Class { least: 16, prefix: 0b111, prefix_width: 3, width: 8 },
];

/// What comes before the data in this build's codes.
pub(crate) fn head() -> String {
    let version = env!("CARGO_PKG_VERSION").to_uppercase().replace('-', ".");
    format!("{SIGNATURE}{FORMAT}-{version}-")
}

/// What a code says.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Report {
    /// The code's text, with nothing around it.
    pub text: String,
    /// The version of the ROM.
    pub version: String,
    /// The length of the console's frame.
    pub timing: Timing,
    /// The ROM's result.
    pub record: Record,
}

/// Why a text is not a report.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Unreadable {
    /// It holds no code of ours.
    Foreign,
    /// Its format is this one, which is not ours.
    Format(String),
    /// It ends early, or has a character that no code has.
    Incomplete,
    /// It has changed since the ROM wrote it.
    Checksum,
    /// It is intact, but its record is not one that this version writes.
    Record,
}

impl fmt::Display for Unreadable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Foreign => write!(
                f,
                "this is not a padlab code; those start with {SIGNATURE}{FORMAT}-"
            ),
            Self::Format(format) => write!(
                f,
                "the code is in format {format}, and this padlab reads format {FORMAT}; use a newer one"
            ),
            Self::Incomplete => f.write_str(
                "the code is damaged: it does not run unbroken to its checksum; copy all of it again",
            ),
            Self::Checksum => f.write_str(
                "the code is damaged: its checksum does not match; scan or copy it again",
            ),
            Self::Record => f.write_str(
                "the code is intact, but holds a record that this padlab does not know; use a newer one",
            ),
        }
    }
}

impl std::error::Error for Unreadable {}

impl Report {
    /// Finds the first sound code in `text`. It may be quoted, wrapped, or in small letters.
    pub fn find(text: &str) -> Result<Self, Unreadable> {
        let tidy = |c: char| match c {
            '\u{2010}'..='\u{2015}' | '\u{2212}' => Some(b'-'),
            // Wrapping, quotation in a reply, and invisible marks.
            '>' | '\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{2060}' | '\u{FEFF}' => None,
            _ if c.is_whitespace() => None,
            _ => Some(u8::try_from(c).map_or(b'?', |c| c.to_ascii_uppercase())),
        };
        let text: Vec<u8> = text.chars().filter_map(tidy).collect();
        let mut first_fault = Unreadable::Foreign;
        for start in (0..text.len()).filter(|&at| text[at..].starts_with(SIGNATURE.as_bytes())) {
            let end = text.len().min(start + MOST_CHARACTERS);
            match Self::parse(&String::from_utf8_lossy(&text[start..end])) {
                Ok(report) => return Ok(report),
                Err(fault) if first_fault == Unreadable::Foreign => first_fault = fault,
                Err(_) => {}
            }
        }
        Err(first_fault)
    }

    /// `text` starts with the signature, and may run on past the code.
    fn parse(text: &str) -> Result<Self, Unreadable> {
        let parts: Vec<&str> = text[SIGNATURE.len()..].splitn(4, '-').collect();
        let format = parts[0];
        if format.is_empty() || !format.bytes().all(|c| c.is_ascii_digit()) {
            return Err(Unreadable::Foreign);
        }
        if parts.len() > 1 && format.parse() != Ok(FORMAT) {
            return Err(Unreadable::Format(format.to_owned()));
        }
        let [_, version, data, rest] = parts[..] else {
            return Err(Unreadable::Incomplete);
        };
        let digits: Option<Vec<u32>> = data.chars().map(|c| c.to_digit(32)).collect();
        let (digits, checksum) = digits.zip(rest.get(..4)).ok_or(Unreadable::Incomplete)?;
        let checked = &text[..text.len() - rest.len()];
        let is_plain = version.bytes().all(|c| ALPHABET.contains(&c));
        if checksum != format!("{:04X}", crc(checked.as_bytes())) || !is_plain {
            return Err(Unreadable::Checksum);
        }
        let (timing, record) = unpack(&digits).ok_or(Unreadable::Record)?;
        Ok(Self {
            text: format!("{checked}{checksum}"),
            version: version.to_lowercase(),
            timing,
            record,
        })
    }
}

/// CRC-16/CCITT-FALSE.
fn crc(text: &[u8]) -> u16 {
    let shift = |crc: u16, _| (crc << 1) ^ ((crc >> 15) * CRC_POLYNOMIAL);
    text.iter().fold(0xFFFF, |crc, &byte| {
        (0..8).fold(crc ^ (u16::from(byte) << 8), shift)
    })
}

fn unpack(digits: &[u32]) -> Option<(Timing, Record)> {
    let bits_of = |&digit: &u32| {
        (0..DIGIT_BITS)
            .rev()
            .map(move |bit| (digit >> bit) as u8 & 1)
    };
    let mut bits = digits.iter().flat_map(bits_of);
    let mut take =
        |width: u8| (0..width).try_fold(0, |value: u8, _| Some(value << 1 | bits.next()?));
    let timing = *[Timing::Ntsc, Timing::Pal, Timing::Dendy].get(usize::from(take(2)?))?;
    let is_packed = take(1)? == 1;
    let next_byte = || {
        if !is_packed {
            return take(8);
        }
        let mut class = 0;
        while class + 1 < CLASSES.len() && take(1)? == 1 {
            class += 1;
        }
        match CLASSES[class] {
            Class {
                width: 0, least, ..
            } => Some(least),
            Class { width, .. } => take(width),
        }
    };
    let mut ram = vec![0; record::BASE.into()];
    ram.extend(&record::MAGIC[..FIRST_BYTE.into()]);
    ram.extend(std::iter::from_fn(next_byte));
    ram.resize((record::BASE + record::MOST_BYTES).into(), 0);
    Some((timing, Record::decode(&ram)?))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Rom, record::Value};

    fn with_checksum(text: &str) -> String {
        format!("{text}{:04X}", crc(text.as_bytes()))
    }

    /// PAL, packed, and the bytes 1 3 1 0 3 0 16 0: `01 1 10 1100011 10 0 1100011 0 11100010000 0`.
    fn sample() -> String {
        with_checksum("PADLAB1-0.1.0-EOSORH0-")
    }

    #[test]
    fn the_checksum_is_the_catalogued_one() {
        assert_eq!(crc(b"123456789"), 0x29B1);
    }

    #[test]
    fn a_code_worked_out_by_hand_is_read() {
        let report = Report::find(&sample()).unwrap();
        assert_eq!(
            (report.timing, report.record.rom),
            (Timing::Pal, Rom::DpcmStress)
        );
        assert_eq!(
            report.record.field("finding"),
            Some(&Value::Name("no-glitch"))
        );
        assert_eq!(report.record.field("calls"), Some(&Value::Number(16)));
    }

    #[test]
    fn a_code_survives_a_clipboard() {
        let code = sample();
        for text in [
            format!("padlab import \"{code}\"\r\n"),
            format!("\u{FEFF}`{}` and so on", code.to_lowercase()),
            format!("> {}\n> {}", &code[..17], &code[17..]),
            format!("{}\n{code}", &code[..20]),
            code.replace('-', "\u{2013}\u{200B}"),
        ] {
            assert_eq!(Report::find(&text).unwrap().text, code, "{text}");
        }
    }

    #[test]
    fn no_changed_or_missing_character_passes() {
        let code = sample();
        for at in 0..code.len() {
            assert!(Report::find(&code[..at]).is_err());
            for other in ALPHABET.map(char::from).into_iter().chain(['é', '日']) {
                let text = format!("{}{other}{}", &code[..at], &code[at + 1..]);
                assert!(text == code || Report::find(&text).is_err(), "{text}");
            }
        }
    }

    #[test]
    fn each_fault_is_told_apart() {
        for (text, fault) in [
            ("https://example.com/padlab".into(), Unreadable::Foreign),
            ("PADLAB2-1.0.0-?".into(), Unreadable::Format("2".into())),
            (sample()[..18].into(), Unreadable::Incomplete),
            (sample().replace("EOS", "EOT"), Unreadable::Checksum),
            (with_checksum("PADLAB1-9.0.0-EVVV-"), Unreadable::Record),
        ] {
            assert_eq!(Report::find(&text), Err(fault), "{text}");
        }
    }
}
