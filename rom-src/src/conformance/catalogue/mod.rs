//! Every test, in the order in which it runs. Codes are grouped in tens and never reused.

mod clock;
mod devices;
mod dma;
mod dma_timing;
mod open_bus;
mod prompted;
mod strobe;

use super::test::Test;

/// All tests, by rising code.
pub fn tests() -> impl Iterator<Item = &'static Test> {
    [
        strobe::TESTS,
        clock::TESTS,
        open_bus::TESTS,
        dma::TESTS,
        dma_timing::TESTS,
        devices::TESTS,
        prompted::TESTS,
    ]
    .into_iter()
    .flatten()
}

/// What the files of tests are written with.
mod prelude {
    pub(super) use nes_asm::{A, Abs, Asm, X, imm};

    pub(super) use crate::{
        conformance::{bench::*, test::*},
        hardware::*,
    };
}
