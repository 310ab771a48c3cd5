//! One module for each command: its arguments, and what it prints.

pub(crate) mod accuracy;
pub(crate) mod build_roms;
pub(crate) mod completions;
pub(crate) mod run;
pub(crate) mod sweep;
pub(crate) mod verify;
