//! Runs NES ROMs against expectations, with no terminal I/O.
//!
//! A [`run::Plan`] is a console and its timed input. A [`scenario::Scenario`] adds a ROM and what
//! should be found, and [`verify::verify`] runs many of those in parallel.
//! A [`check::Checker`] decides whether a sample can spoil a read routine, and [`audit::audit`] finds a
//! game's routines for it. The example `own_rom` shows a plan and a check.
//!
//! Items that are hidden from these pages serve the `padlab` command alone, and may change.

mod address;
pub mod audit;
pub mod check;
#[cfg(test)]
mod games;
pub mod input;
pub mod run;
pub mod scenario;

#[doc(hidden)]
pub mod suite;
#[doc(hidden)]
pub mod sweep;
pub mod symbols;
pub mod verify;

pub use address::{Address, SyntaxError};
