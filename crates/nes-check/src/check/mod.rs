//! Decides whether a sample can make a read routine report a wrong button.
//!
//! The right result is what the routine itself returns with no sample playing.

mod buttons;
mod conclude;
mod counterexample;
mod findings;
mod place;
mod report;
mod routine;
mod search;
pub(crate) mod subject;
mod sweep;
#[cfg(test)]
mod tests;
mod trial;
mod warnings;

pub use buttons::Held;
pub(crate) use buttons::{Players, State};
pub use counterexample::{Counterexample, Moment, Saved, Story};
use findings::Findings;
use nes_emu::Cartridge;
use nes_port::Model;
pub use place::{Place, Setting};
use rayon::prelude::*;
pub use report::{Coverage, Finding, Flaw, Risk, Safety, WrongButton, WrongResults};
pub use routine::Routine;
use subject::Subject;
use trial::{Method, Traits, Trial};
pub use warnings::Warning;

use crate::{
    run::{Plan, PlanError},
    symbols::Symbols,
};

/// The most bytes in a result.
pub const MOST_RESULTS: usize = 64;

/// Told how far a long job has come. `()` ignores it.
pub trait Progress: Sync {
    /// There are this many more steps to do.
    fn add_work(&self, _steps: u64) {}
    /// This many more are done.
    fn advance(&self, _steps: u64) {}
}

impl Progress for () {}

/// The conclusions about one routine.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Report {
    /// One for each console.
    pub consoles: Vec<(Model, Finding)>,
    /// Matters of compatibility.
    pub warnings: Vec<Warning>,
}

impl Report {
    /// The gravest of the consoles' verdicts.
    pub fn safety(&self) -> Safety {
        self.consoles
            .iter()
            .map(|(_, finding)| finding.safety())
            .max()
            .unwrap_or(Safety::Undecided)
    }
}

/// How a check is run.
#[derive(Clone, Copy)]
pub struct Checker<'a> {
    cartridge: &'a Cartridge,
    symbols: &'a Symbols,
    exhaustive: bool,
    progress: &'a dyn Progress,
}

impl<'a> Checker<'a> {
    /// Tries each device's every state against the others idle and fully held.
    pub fn new(cartridge: &'a Cartridge, symbols: &'a Symbols, progress: &'a dyn Progress) -> Self {
        Self {
            cartridge,
            symbols,
            exhaustive: false,
            progress,
        }
    }

    /// Also tries every pair of two pads' states.
    pub fn exhaustive(self, exhaustive: bool) -> Self {
        Self { exhaustive, ..self }
    }

    pub(crate) fn cartridge(&self) -> &'a Cartridge {
        self.cartridge
    }

    pub(crate) fn progress(&self) -> &'a dyn Progress {
        self.progress
    }

    pub(crate) fn symbols(&self) -> &'a Symbols {
        self.symbols
    }

    /// Checks a routine on each plan's console. A plan's input and frames serve to reach the entry.
    pub fn check(&self, routine: &Routine, plans: &[Plan]) -> Result<Report, PlanError> {
        let reach = |plan: &Plan| routine.reach(self.cartridge, plan, 0);
        let reached: Vec<Result<Subject, String>> =
            plans.par_iter().map(reach).collect::<Result<_, _>>()?;
        let usable = |subject: Subject| match routine.results.len() {
            count if !(1..=MOST_RESULTS).contains(&count) => {
                Err(format!("a result is 1 to {MOST_RESULTS} bytes"))
            }
            _ if subject.reads_a_port() => Ok(subject),
            _ => Err(format!("from {}, it never reads a port", routine.entry)),
        };
        let reached: Vec<_> = reached
            .into_iter()
            .map(|subject| subject.and_then(usable))
            .collect();
        let subjects: Vec<Subject> = reached.iter().flatten().cloned().collect();

        // One warning is about the expansion port, which the chosen consoles may lack.
        let mut famicom = plans
            .first()
            .filter(|_| {
                plans
                    .iter()
                    .all(|plan| !plan.config.setup.model.has_expansion_port())
            })
            .cloned();
        famicom
            .iter_mut()
            .for_each(|plan| plan.config.setup.model = Model::AvFamicom);
        let famicom = famicom.and_then(|plan| reach(&plan).ok()?.ok());

        let mut report = self.check_subjects(&subjects, famicom.as_ref());
        for (index, (plan, outcome)) in plans.iter().zip(reached).enumerate() {
            if let Err(reason) = outcome {
                report
                    .consoles
                    .insert(index, (plan.config.setup.model, Finding::Undecided(reason)));
            }
        }
        Ok(report)
    }

    pub(crate) fn check_subjects(&self, subjects: &[Subject], extra: Option<&Subject>) -> Report {
        let swept = sweep::sweep(subjects, self.exhaustive, self.progress);
        let conclude = |(subject, swept): (&Subject, &sweep::Swept)| {
            (
                subject.plan.config.setup.model,
                Finding::new(subject, swept, self.symbols),
            )
        };
        let consoles: Vec<_> = subjects.par_iter().zip(&swept).map(conclude).collect();
        let safe = subjects
            .iter()
            .zip(&consoles)
            .find(|(_, (_, finding))| finding.safety() == Safety::Safe);
        let all: Vec<&Subject> = subjects
            .iter()
            .chain(extra.filter(|_| !subjects.is_empty()))
            .collect();
        Report {
            warnings: warnings::find(&all, safe.map(|(subject, _)| subject)),
            consoles,
        }
    }
}

/// A quick look at a few states: each set of result bytes that can be wrong together, as a bit for
/// each, or nothing if a call may hang.
pub(crate) fn glance(subject: &Subject) -> Option<Vec<u64>> {
    let players = Players::new(subject.plan.config.setup);
    let mut trial = Trial::new(subject, &players, sweep::SAMPLE_BYTES[0]);
    let mut findings = Findings::default();
    // Most flaws need no earlier call, and finding out whether those matter is the slow part.
    for with_history in [false, true] {
        if findings.simplest.is_none() && findings.obstacle.is_none() {
            let traits = if with_history {
                trial.traits().ok()?
            } else {
                Traits::default()
            };
            players
                .corners()
                .into_iter()
                .for_each(|state| trial.run(state, traits, Method::Pruned, &mut findings));
        }
    }
    findings
        .obstacle
        .is_none()
        .then(|| findings.wrong_bytes.into_iter().collect())
}
