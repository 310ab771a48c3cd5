//! Mistakes that emulators make, to inject on purpose.

/// A mistake.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Fault {
    /// The CPU resumes on a put after OAM DMA.
    WrongParity,
}
