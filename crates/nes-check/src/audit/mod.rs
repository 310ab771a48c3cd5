//! Plays a game, finds each place where it polls the ports, and checks it.

mod player;
mod region;
mod results;
mod script;
mod sighting;
mod survey;
#[cfg(test)]
mod tests;

use nes_port::Model;
use rayon::prelude::*;
use sighting::{Sighting, sight};
use survey::Site;

use crate::{
    check::{Checker, Finding, Report, Routine, Safety},
    run::{Plan, PlanError},
    symbols::CODE_REACH,
};

/// How long a game is played if the plan does not say.
const FRAMES: u32 = 1_800;

/// How much of a game was seen on one console.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Seen {
    /// The frames that were played.
    pub frames: u32,
    /// Those in which a sample played.
    pub frames_with_sample: u32,
    /// The bytes of PRG ROM that ran as code.
    pub prg_bytes_run: usize,
    /// All of them, data included.
    pub prg_bytes: usize,
    /// Where the CPU jammed, if it did.
    pub jammed: Option<u16>,
    /// There were more places that strobe than are followed.
    pub left_out_polls: bool,
}

/// A place that polls the ports.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Poll {
    /// Its code and results, as far as they were worked out.
    pub routine: Routine,
    /// The entry's nearest label.
    pub symbol: Option<String>,
    /// What reaches it on the first console that has it.
    pub plan: Plan,
    /// On that console, how often it ran, and how often a sample was playing.
    pub calls: (u64, u64),
    /// The check.
    pub report: Report,
    /// The consoles on which a sample was playing during some call.
    with_sample: Vec<Model>,
}

impl Poll {
    /// An unprotected poll is unsafe only where a sample was playing.
    fn safety_on(&self, model: Model) -> Option<Safety> {
        let (_, finding) = self.report.consoles.iter().find(|(own, _)| *own == model)?;
        Some(match finding.safety() {
            Safety::Unsafe if !self.with_sample.contains(&model) => Safety::Safe,
            safety => safety,
        })
    }

    /// What it adds to the game's verdict.
    pub fn safety(&self) -> Safety {
        Model::ALL
            .iter()
            .filter_map(|&model| self.safety_on(model))
            .max()
            .unwrap_or(Safety::Undecided)
    }
}

/// The conclusions about a game.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Audit {
    /// In the order in which they first ran.
    pub polls: Vec<Poll>,
    /// Each console's verdict. It is undecided if no poll was seen, or the game was cut short.
    pub consoles: Vec<(Model, Safety, Seen)>,
}

impl Audit {
    /// The gravest of the consoles' verdicts.
    pub fn safety(&self) -> Safety {
        self.consoles
            .iter()
            .map(|console| console.1)
            .max()
            .unwrap_or(Safety::Undecided)
    }
}

/// Audits a game on each plan's console. A plan with no holds gets scripted input.
pub fn audit(checker: &Checker, plans: &[Plan]) -> Result<Audit, PlanError> {
    let mut plans = plans.to_vec();
    for plan in &mut plans {
        let frames = *plan.frames.get_or_insert(FRAMES);
        checker.progress().add_work(frames.into());
        if plan.holds.is_empty() && plan.plugs.is_empty() {
            plan.holds = script::script(plan.config.setup, frames);
        }
    }
    let surveys: Vec<_> = plans
        .par_iter()
        .map(|plan| survey::survey(checker, plan))
        .collect::<Result<_, _>>()?;

    // Each poll, with its sighting on each console.
    let mut found: Vec<Vec<Sighting>> = Vec::new();
    for (plan, (sites, _)) in plans.iter().zip(&surveys) {
        let mut own: Vec<Sighting> = Vec::new();
        for site in sites {
            match own
                .iter_mut()
                .find(|sighting| sighting.contexts.contains(&site.context))
            {
                Some(sighting) => {
                    sighting.calls.1 = sighting.calls.1.max(site.count_with_sample.min(1))
                }
                None => own.extend(sight(site, plan, &found)?),
            }
        }
        for sighting in own {
            let Some(poll) = found
                .iter_mut()
                .find(|poll| poll[0].subject.routine == sighting.subject.routine)
            else {
                found.push(vec![sighting]);
                continue;
            };
            match poll
                .iter_mut()
                .find(|other| other.subject.plan.config == plan.config)
            {
                Some(other) => {
                    other.calls = (
                        other.calls.0 + sighting.calls.0,
                        other.calls.1 + sighting.calls.1,
                    )
                }
                None => poll.push(sighting),
            }
        }
    }
    let polls: Vec<Poll> = found
        .iter()
        .map(|sightings| check(checker, sightings))
        .collect();
    let verdict = |(plan, (_, seen)): (&Plan, (Vec<Site>, Seen))| {
        let model = plan.config.setup.model;
        let safety = polls
            .iter()
            .filter_map(|poll| poll.safety_on(model))
            .max()
            .unwrap_or(Safety::Undecided);
        let floor = if seen.jammed.is_some() || seen.left_out_polls {
            Safety::Undecided
        } else {
            Safety::Safe
        };
        (model, safety.max(floor), seen)
    };
    Ok(Audit {
        consoles: plans.iter().zip(surveys).map(verdict).collect(),
        polls,
    })
}

fn check(checker: &Checker, sightings: &[Sighting]) -> Poll {
    let model = |sighting: &Sighting| sighting.subject.plan.config.setup.model;
    let Sighting {
        subject,
        doubt,
        frame,
        calls,
        ..
    } = &sightings[0];
    let report = match doubt {
        Some(doubt) => Report {
            consoles: sightings
                .iter()
                .map(|sighting| (model(sighting), Finding::Undecided((*doubt).to_owned())))
                .collect(),
            warnings: Vec::new(),
        },
        None => checker.check_subjects(
            &sightings
                .iter()
                .map(|sighting| sighting.subject.clone())
                .collect::<Vec<_>>(),
            None,
        ),
    };
    let mut plan = subject.plan.clone();
    plan.holds.retain(|hold| hold.frames.start <= *frame);
    plan.frames = Some(frame + 60);
    let pc = subject.console.registers().pc;
    Poll {
        routine: subject.routine.clone(),
        symbol: checker.symbols().name(&subject.console, pc, CODE_REACH),
        plan,
        calls: *calls,
        report,
        with_sample: sightings
            .iter()
            .filter(|sighting| sighting.calls.1 > 0)
            .map(model)
            .collect(),
    }
}
