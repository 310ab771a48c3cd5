//! The result record that each ROM keeps in internal RAM, and its decoder.

use std::{borrow::Cow, fmt};

use nes_asm::Abs;

use crate::Rom;

pub(crate) const BASE: u16 = 0x0300;
/// No record reaches past its page.
pub(crate) const MOST_BYTES: u16 = 0x100;
/// A signature, then the format's version.
pub(crate) const MAGIC: [u8; 5] = *b"PLAB\x01";
const ROM_OFFSET: usize = 5;
const VERDICT_OFFSET: u16 = 6;
const FIELDS_OFFSET: u16 = 8;
pub(crate) const VERDICT: Abs = Abs::at(BASE + VERDICT_OFFSET);

/// What a ROM concluded.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    /// Nothing yet.
    Running,
    /// All is well.
    Pass,
    /// Something is wrong.
    Fail,
    /// It cannot tell.
    Undecided,
}

impl Verdict {
    /// Its name in reports.
    #[doc(hidden)]
    pub fn name(self) -> &'static str {
        ["running", "pass", "fail", "undecided"][self as usize]
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum Kind {
    Byte,
    Word,
    Names(&'static [&'static str]),
}

/// A value in the record. Its offset counts from the end of the header.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Field(pub(crate) &'static str, pub(crate) u16, pub(crate) Kind);

impl Field {
    pub(crate) const fn at(self) -> Abs {
        Abs::at(BASE + FIELDS_OFFSET + self.1)
    }
}

/// A field whose name may be made up on the spot.
pub(crate) type Named = (Cow<'static, str>, u16, Kind);

impl From<Field> for Named {
    fn from(Field(name, offset, kind): Field) -> Self {
        (name.into(), offset, kind)
    }
}

/// Declares the values of a field, each with its name in the record and perhaps on screen.
macro_rules! answers {
    ($name:ident { $($variant:ident $key:literal,)* }) => {
        #[derive(Clone, Copy, PartialEq)]
        pub(super) enum $name { $($variant),* }

        impl $name {
            pub(super) const KEYS: &[&str] = &[$($key),*];

            pub(super) const fn imm(self) -> nes_asm::Imm {
                nes_asm::imm(self as u8)
            }
        }
    };
    ($name:ident { $($variant:ident $key:literal $shown:literal,)* }) => {
        answers!($name { $($variant $key,)* });

        impl $name {
            pub(super) const SHOWN: &[&str] = &[$($shown),*];
        }
    };
}
pub(crate) use answers;

/// The bytes that a ROM's record takes.
pub(crate) fn size(rom: Rom) -> u16 {
    let end = |(_, offset, kind): Named| {
        FIELDS_OFFSET + offset + 1 + u16::from(matches!(kind, Kind::Word))
    };
    rom.fields()
        .into_iter()
        .map(end)
        .max()
        .unwrap_or(FIELDS_OFFSET)
}

/// The greatest value of each byte of a ROM's record.
pub(crate) fn greatest_bytes(rom: Rom) -> Vec<u8> {
    let mut bytes = vec![0; size(rom).into()];
    bytes[..FIELDS_OFFSET.into()].fill(u8::MAX);
    for (_, offset, kind) in rom.fields() {
        let at = usize::from(FIELDS_OFFSET + offset);
        match kind {
            Kind::Byte => bytes[at] = u8::MAX,
            Kind::Word => bytes[at..at + 2].fill(u8::MAX),
            Kind::Names(names) => bytes[at] = (names.len() - 1) as u8,
        }
    }
    bytes
}

/// A field's value.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Value {
    /// A count, or a byte of buttons.
    Number(u32),
    /// One of the field's named values.
    Name(&'static str),
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Name(name) => f.pad(name),
        }
    }
}

/// A decoded record.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Record {
    /// The ROM that wrote it.
    pub rom: Rom,
    /// Its verdict.
    pub verdict: Verdict,
    /// Its fields, by name.
    pub fields: Vec<(Cow<'static, str>, Value)>,
}

impl Record {
    /// A field's value, by its name in any letter case.
    pub fn field(&self, name: &str) -> Option<&Value> {
        let found = self
            .fields
            .iter()
            .find(|field| field.0.eq_ignore_ascii_case(name));
        found.map(|field| &field.1)
    }

    /// The screen's text below the title, which is also the message at $6000, from the same RAM.
    pub fn screen(ram: &[u8]) -> String {
        crate::shadow::text(ram)
    }

    /// Finds the record in the console's 2 KiB of RAM.
    pub fn decode(ram: &[u8]) -> Option<Self> {
        let bytes = ram
            .get(BASE.into()..(BASE + MOST_BYTES).into())
            .filter(|bytes| bytes.starts_with(&MAGIC))?;
        let rom = *Rom::ALL
            .iter()
            .find(|&&rom| rom as u8 == bytes[ROM_OFFSET])?;
        let verdicts = [
            Verdict::Running,
            Verdict::Pass,
            Verdict::Fail,
            Verdict::Undecided,
        ];
        let verdict = *verdicts.get(usize::from(bytes[usize::from(VERDICT_OFFSET)]))?;
        let decode = |(name, offset, kind): Named| {
            let at = usize::from(FIELDS_OFFSET + offset);
            let value = match kind {
                Kind::Word => Value::Number(u16::from_le_bytes([bytes[at], bytes[at + 1]]).into()),
                Kind::Names(names) if usize::from(bytes[at]) < names.len() => {
                    Value::Name(names[usize::from(bytes[at])])
                }
                _ => Value::Number(bytes[at].into()),
            };
            (name, value)
        };
        Some(Self {
            rom,
            verdict,
            fields: rom.fields().into_iter().map(decode).collect(),
        })
    }
}
