//! The built-in scenarios, which every build of padlab's own ROMs must pass.

mod detect;
mod dpcm_stress;
mod matrix;
mod read_routines;
mod testers;

pub(crate) use matrix::setups;

use crate::scenario::Scenario;

/// Every built-in scenario. Each name starts with its ROM's name.
pub fn scenarios() -> Vec<Scenario> {
    [
        detect::scenarios(),
        testers::scenarios(),
        read_routines::scenarios(),
        dpcm_stress::scenarios(),
    ]
    .concat()
}
