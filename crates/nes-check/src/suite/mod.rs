//! The built-in scenarios, which every build of padlab's own ROMs must pass.

mod conformance;
mod detect;
mod dpcm_stress;
mod matrix;
mod read_routines;
mod testers;
mod timing;

pub(crate) use matrix::setups;

pub use conformance::single_tests;

use crate::scenario::Scenario;

/// Every built-in scenario. Each name starts with its ROM's name.
pub fn scenarios() -> Vec<Scenario> {
    [
        detect::scenarios(),
        testers::scenarios(),
        read_routines::scenarios(),
        dpcm_stress::scenarios(),
        conformance::scenarios(),
        timing::scenarios(),
    ]
    .concat()
}
