//! Results as people and programs read them.

pub(crate) mod error;
pub(crate) mod run;
pub(crate) mod verify;
