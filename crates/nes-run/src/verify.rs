//! Runs scenarios in parallel and compares what they leave with what they expect.

use std::path::Path;

use rayon::prelude::*;

pub use crate::rom_source::Cartridges;
use crate::{
    Address,
    input::FileError,
    run::{Observation, TIMEOUT_SECONDS},
    scenario::{Mismatch, Scenario},
};

/// How one scenario went.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Outcome {
    /// The frames that it ran.
    pub frames: u32,
    /// The expectations that it did not meet. It passed if there is none.
    pub mismatches: Vec<Mismatch>,
}

/// Runs every scenario and returns the outcomes in the same order.
///
/// `watch` sees each scenario's index and finished run, for screenshots and progress; only the
/// outcome is kept.
pub fn verify(
    scenarios: &[Scenario],
    cartridges: &mut Cartridges,
    watch: impl Fn(usize, &Observation) -> Result<(), FileError> + Sync,
) -> Result<Vec<Outcome>, FileError> {
    for scenario in scenarios {
        cartridges.load(&scenario.rom)?;
    }
    let run = |(index, scenario): (usize, &Scenario)| {
        let seen = scenario
            .plan
            .run(&cartridges.0[&scenario.rom])
            .map_err(|cause| FileError::new(Path::new(&scenario.name), cause))?;
        watch(index, &seen)?;
        Ok(judge(scenario, &seen))
    };
    scenarios
        .par_iter()
        .with_max_len(1)
        .enumerate()
        .map(run)
        .collect()
}

fn judge(scenario: &Scenario, seen: &Observation) -> Outcome {
    let jam = seen
        .console
        .jammed()
        .map(|at| Mismatch::new("CPU", "running", format!("jammed at {}", Address(at))));
    let timeout = seen.timed_out.then(|| {
        let expected = format!("within {TIMEOUT_SECONDS} emulated seconds");
        Mismatch::new("result at $6000", expected, "none")
    });
    let unmet = scenario
        .expectations
        .iter()
        .filter_map(|expected| expected.mismatch(seen));
    Outcome {
        frames: seen.frames,
        mismatches: jam.into_iter().chain(timeout).chain(unmet).collect(),
    }
}
