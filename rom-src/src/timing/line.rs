//! The four data lines that carry pads.

use nes_asm::Abs;

use crate::hardware::{JOY1, JOY2};

/// Each line's name in the record: D0 of both registers, then D1 of both.
pub(super) const LINES: [&str; 4] = ["port1", "port2", "expansion1", "expansion2"];
pub(super) const LINE_COUNT: u8 = LINES.len() as u8;
pub(super) const REGISTERS: [Abs; 2] = [JOY1, JOY2];
/// From a register's D0 line to its D1 line, in [`LINES`].
pub(super) const TO_D1: u8 = 2;
