//! Errors that point at the Rust line which caused them.

use std::{fmt, panic::Location};

/// One fault in a program.
#[derive(Debug, Clone, thiserror::Error)]
#[error("{location}: {message}")]
#[non_exhaustive]
pub struct Error {
    /// The Rust statement at fault.
    pub location: &'static Location<'static>,
    /// What is wrong.
    pub message: String,
}

impl Error {
    #[track_caller]
    pub(crate) fn here(message: impl Into<String>) -> Self {
        Self {
            location: Location::caller(),
            message: message.into(),
        }
    }
}

/// Every fault that was found, one on each line.
#[derive(Debug, Clone, thiserror::Error)]
pub struct Errors(pub Vec<Error>);

impl fmt::Display for Errors {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines: Vec<String> = self.0.iter().map(Error::to_string).collect();
        f.write_str(&lines.join("\n"))
    }
}
