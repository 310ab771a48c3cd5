//! The exit statuses of a command that understood its input.

use std::process::ExitCode;

use nes_check::check::Safety;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Status {
    Pass = 0,
    Fail = 1,
    Undecided = 3,
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> Self {
        Self::from(status as u8)
    }
}

impl From<Safety> for Status {
    fn from(safety: Safety) -> Self {
        match safety {
            Safety::Safe => Self::Pass,
            Safety::Undecided => Self::Undecided,
            Safety::Unsafe => Self::Fail,
        }
    }
}
