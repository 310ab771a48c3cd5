//! Tries one state of the buttons against every sample, with whatever earlier calls can leave behind.

use std::hash::{DefaultHasher, Hash, Hasher};

use nes_emu::{Console, Sample};
use nes_port::Device;

use super::{
    buttons::{Players, State},
    findings::{Case, Findings},
    search::{Disturbance, Ending, Obstacle, Search},
    subject::{Subject, memory},
};

/// The most calls in a row that are disturbed.
pub(super) const MOST_CALLS: usize = 3;
/// The most states of RAM that are carried into the next call.
const MOST_CARRIED: usize = 64;

/// The cycles that are spent on one question about a routine before the safe answer is assumed.
const QUICK_LOOK: u64 = 30_000_000;

/// What a routine's result can depend on besides this call's buttons and fetches.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Traits {
    /// The buttons of the call before.
    pub(super) remembers_buttons: bool,
    /// What a fetch did to the call before.
    pub(super) remembers_hits: bool,
    /// The delay of a fetch that hits nothing.
    pub(super) feels_time: bool,
    pub(super) has_oam_dma: bool,
}

/// A console at the entry, and the disturbed calls that led to it.
struct Start {
    console: Console,
    path: Vec<Option<Disturbance>>,
    hits: usize,
    /// For each rate, the chance of those calls.
    chance: [f64; 16],
}

/// How fetches are placed.
#[derive(Clone, Copy)]
pub(super) enum Method<'a> {
    Pruned,
    /// Every schedule, with these low address bits.
    Unpruned(&'a [u8]),
}

pub(super) struct Trial<'a> {
    subject: &'a Subject,
    players: &'a Players,
    search: Search<'a>,
}

impl<'a> Trial<'a> {
    pub(super) fn new(subject: &'a Subject, players: &'a Players, byte: u8) -> Self {
        Self {
            subject,
            players,
            search: Search::new(subject, byte),
        }
    }

    /// A console at the entry with `held` down after `before` was, and the result for `before`.
    fn start(&self, before: State, held: State) -> Result<(Console, Vec<u8>), Obstacle> {
        let (mut console, previous) = self.subject.settled(&self.players.held(before))?;
        self.players.held(held).apply(&mut console);
        Ok((console, previous))
    }

    pub(super) fn quiet_result(
        &mut self,
        before: State,
        held: State,
        wait: u64,
    ) -> Result<Vec<u8>, Obstacle> {
        let (mut start, _) = self.start(before, held)?;
        start.probe().wait(wait);
        Ok(self.subject.results(self.search.quiet(&start)?.0).collect())
    }

    /// Sums up every ending of a call, so that two calls can be seen to behave alike.
    fn fingerprint(&mut self, start: &Console) -> u64 {
        let (subject, mut hasher) = (self.subject, DefaultHasher::new());
        let quiet = self
            .search
            .quiet(start)
            .map(|(console, shape)| (subject.results(console).collect::<Vec<_>>(), shape.cycles));
        let obstacle = self.search.pruned(start, &mut |ending| {
            subject
                .results(ending.console)
                .for_each(|byte| hasher.write_u8(byte));
            (ending.cycles, ending.weights).hash(&mut hasher);
        });
        (quiet, obstacle).hash(&mut hasher);
        hasher.finish()
    }

    /// The fingerprints of the corner states.
    pub(super) fn behaviour(&mut self) -> Vec<Result<u64, Obstacle>> {
        let mut fingerprints = Vec::new();
        let before = self.search.spent;
        for state in self.players.corners() {
            // What is too large for a quick look is not worth four.
            if self.search.spent - before < QUICK_LOOK {
                fingerprints.push(
                    self.start(state, state)
                        .map(|(start, _)| self.fingerprint(&start)),
                );
            }
        }
        fingerprints
    }

    pub(super) fn traits(&mut self) -> Result<Traits, Obstacle> {
        let setup = self.subject.plan.config.setup;
        let is_timed = |device: &Device| {
            matches!(
                device,
                Device::Arkanoid | Device::HyperkinMouse | Device::SlowPad | Device::FamilyTrainer
            )
        };
        let mut traits = Traits {
            feels_time: [setup.port1, setup.port2, setup.expansion]
                .iter()
                .any(is_timed),
            ..Traits::default()
        };
        let limit = self.search.spent + 4 * QUICK_LOOK;
        for state in self.players.corners() {
            if self.search.spent > limit {
                return Ok(Traits {
                    remembers_buttons: true,
                    remembers_hits: true,
                    ..traits
                });
            }
            let (steady, _) = self.start(state, state)?;
            let usual = self.fingerprint(&steady);
            for before in [
                self.players.neighbour(state),
                self.players.all_held(),
                State::IDLE,
            ] {
                traits.remembers_buttons |=
                    self.fingerprint(&self.start(before, state)?.0) != usual;
            }
            let (quiet, shape) = self.search.quiet(&steady)?;
            traits.feels_time |= shape.feels_time;
            traits.has_oam_dma |= shape.has_oam_dma;
            let mut next = quiet.clone();
            self.subject.reenter(&mut next);
            let usual = self.fingerprint(&next);
            let carried = self
                .call(&Start::first(steady), Method::Pruned, true, &mut |_, _| {})
                .1;
            traits.remembers_hits |= carried.iter().any(|start| {
                self.search.spent > limit || self.fingerprint(&start.console) != usual
            });
        }
        Ok(traits)
    }

    /// Shows `see` each ending and its chances. If `carries`, also returns the starts that endings
    /// with the right result but other RAM lead to.
    fn call(
        &mut self,
        start: &Start,
        method: Method,
        carries: bool,
        see: &mut dyn FnMut(&Ending, [f64; 16]),
    ) -> (Result<(), Obstacle>, Vec<Start>) {
        let subject = self.subject;
        let region = subject.plan.config.setup.model.region();
        let quiet = carries
            .then(|| {
                self.search
                    .quiet(&start.console)
                    .ok()
                    .map(|(console, _)| console.clone())
            })
            .flatten();
        let mut carried: Vec<Start> = Vec::new();
        let mut each = |ending: Ending| {
            let chance = std::array::from_fn(|rate| {
                start.chance[rate] * f64::from(ending.weights[rate])
                    / 32.0
                    / f64::from(Sample::spacing(region, rate as u8))
            });
            see(&ending, chance);
            let is_tainted = |quiet: &Console| {
                memory(quiet) != memory(ending.console)
                    && subject.results(quiet).eq(subject.results(ending.console))
            };
            if !quiet.as_ref().is_some_and(is_tainted) {
                return;
            }
            if let Some(same) = carried
                .iter_mut()
                .find(|other| memory(&other.console) == memory(ending.console))
            {
                same.chance
                    .iter_mut()
                    .zip(chance)
                    .for_each(|(sum, more)| *sum += more);
            } else if carried.len() < MOST_CARRIED {
                let path = [&start.path[..], &[Some(ending.disturbance)]].concat();
                carried.push(Start {
                    console: ending.console.clone(),
                    path,
                    hits: start.hits + ending.hits,
                    chance,
                });
            }
        };
        let result = match method {
            Method::Pruned => self.search.pruned(&start.console, &mut each),
            Method::Unpruned(addresses) => {
                self.search.unpruned(&start.console, addresses, &mut each)
            }
        };
        for start in &mut carried {
            start.console.probe().isolate();
            subject.reenter(&mut start.console);
        }
        (result, carried)
    }

    pub(super) fn spent(&self) -> u64 {
        self.search.spent
    }

    /// Adds all that can happen with `held` down to `findings`.
    pub(super) fn run(
        &mut self,
        held: State,
        traits: Traits,
        method: Method,
        findings: &mut Findings,
    ) {
        let changed = traits
            .remembers_buttons
            .then(|| self.players.neighbour(held));
        for before in [held].into_iter().chain(changed) {
            let calls = if traits.remembers_hits && before == held {
                MOST_CALLS
            } else {
                1
            };
            if let Err(obstacle) = self.run_calls(before, held, calls, method, findings) {
                findings.obstruct(held, obstacle);
            }
        }
    }

    fn run_calls(
        &mut self,
        before: State,
        held: State,
        calls: usize,
        method: Method,
        findings: &mut Findings,
    ) -> Result<(), Obstacle> {
        let subject = self.subject;
        let (mut undisturbed, previous) = self.start(before, held)?;
        let mut starts = vec![Start::first(undisturbed.clone())];
        let (mut risk, mut result) = ([0.0; 16], Ok(()));
        for call in 1..=calls {
            let (quiet, shape) = self.search.quiet(&undisturbed)?;
            findings.note_cycles(shape.cycles);
            let expected: Vec<u8> = subject.results(quiet).collect();
            if call < calls {
                undisturbed.restore(quiet);
                subject.reenter(&mut undisturbed);
            }
            let mut judge =
                |start: &Start, console: &Console, ending: Option<&Ending>, chance: [f64; 16]| {
                    ending.inspect(|ending| findings.note_cycles(ending.cycles));
                    if subject.results(console).eq(expected.iter().copied()) {
                        return;
                    }
                    let found: Vec<u8> = subject.results(console).collect();
                    if before != held && is_lag(&previous, &expected, &found) {
                        findings.lags = true;
                        return;
                    }
                    risk.iter_mut()
                        .zip(chance)
                        .for_each(|(sum, more)| *sum += more);
                    findings.note_wrong(Case {
                        before,
                        held,
                        calls: [&start.path[..], &[ending.map(|ending| ending.disturbance)]]
                            .concat(),
                        hits: start.hits + ending.map_or(0, |ending| ending.hits),
                        slipped: ending.is_some_and(|ending| ending.slipped),
                        expected: expected.clone(),
                        found,
                    });
                };
            let mut next: Vec<Start> = Vec::new();
            for start in &starts {
                if call > 1 {
                    judge(
                        start,
                        self.search.quiet(&start.console)?.0,
                        None,
                        start.chance,
                    );
                }
                let (outcome, carried) =
                    self.call(start, method, call < calls, &mut |ending, chance| {
                        judge(start, ending.console, Some(ending), chance)
                    });
                result = result.and(outcome);
                for start in carried {
                    let is_new = memory(&start.console) != memory(&undisturbed)
                        && next
                            .iter()
                            .all(|other| memory(&other.console) != memory(&start.console));
                    next.extend((is_new && next.len() < MOST_CARRIED).then_some(start));
                }
            }
            starts = next;
        }
        if before == held {
            findings.note_risk(held, risk);
        }
        result
    }
}

impl Start {
    fn first(console: Console) -> Self {
        Self {
            console,
            path: Vec::new(),
            hits: 0,
            chance: [1.0; 16],
        }
    }
}

/// Whether every wrong bit is as it was before the buttons changed.
pub(super) fn is_lag(previous: &[u8], expected: &[u8], found: &[u8]) -> bool {
    (0..found.len())
        .all(|index| (found[index] ^ expected[index]) & (found[index] ^ previous[index]) == 0)
}
