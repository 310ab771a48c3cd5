//! How a long job tells its caller where it is.

/// Told how far a long job has come. `()` ignores it.
pub trait Progress: Sync {
    /// There are this many more steps to do.
    fn add_work(&self, _steps: u64) {}
    /// This many more are done.
    fn advance(&self, _steps: u64) {}
}

impl Progress for () {}
