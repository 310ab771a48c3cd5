//! What a program claims about the cycles and pages of its own code.

use std::{ops::Range, panic::Location};

use crate::Abs;

#[derive(Debug, Clone)]
pub(crate) struct Assertion {
    pub(crate) claim: Claim,
    pub(crate) span: Range<usize>,
    pub(crate) location: &'static Location<'static>,
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum Claim {
    Exact(u32),
    AtMost(u32),
    Parity(u64),
    SamePage,
    Crosses(Abs, u8),
}
