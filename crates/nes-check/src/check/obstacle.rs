//! Why a routine can be left undecided.

/// What keeps a search from being complete.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Obstacle {
    Hang,
    /// Fetches can fall into step with its passes, so that it rereads for frames on end.
    Resonance,
    /// The emulator's fetches did not land where they were predicted to.
    Mispredicted,
    /// There are too many ways for fetches to land.
    TooLarge,
    /// Hits leave ever more states of RAM for later calls.
    RemembersTooMuch,
    /// There are too many ways for an interrupt to come.
    TooManyInterrupts,
    /// Two players share a byte of the result, and have too many states between them.
    TooManyPairs,
}
