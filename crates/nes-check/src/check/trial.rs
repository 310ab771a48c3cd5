//! Tries one state of the buttons against every sample, with whatever earlier calls can leave behind.

use std::hash::{Hash, Hasher};

use nes_emu::{Console, Interrupt, Sample};
use nes_port::{Button, Slot};
use rustc_hash::{FxHashMap, FxHasher};

use super::{
    fetches::Disturbance,
    findings::{Case, Findings},
    obstacle::Obstacle,
    search::{Ending, Method, Search},
    subject::{Interruption, StrayHit, Subject, port_reads},
    truth::{MOST_LAG, Outcome, Truth},
};
use crate::buttons::{Players, State};

/// The most calls in a row that are followed, and the most states of RAM that are carried through
/// them. A routine that needs more is undecided.
pub(super) const MOST_CALLS: usize = 10;
pub(super) const MOST_CARRIED: usize = 256;
/// After a change, fetches are tried in this many calls. Later ones find the buttons steady.
pub(super) const CALLS_AFTER_CHANGE: usize = 3;
/// By this call the latest press has shown, even where a call reads what the last one latched.
const LAST_CALL_AFTER_CHANGE: usize = MOST_LAG + 2;
/// The cycles after which no more states are added to a fingerprint.
const FINGERPRINT_BUDGET: u64 = 30_000_000;

/// A console at the entry, and the calls that led to it.
struct Start {
    console: Console,
    path: Vec<Option<Disturbance>>,
    /// The result of each.
    history: Vec<Vec<u8>>,
    hits: usize,
    /// For each rate, the chance of those calls.
    chance: [f64; 16],
}

/// The bits of the result that one button moves.
pub(super) struct Shown {
    pub(super) slot: Slot,
    pub(super) button: Button,
    pub(super) masks: Vec<u8>,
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

    pub(super) fn spent(&self) -> u64 {
        self.search.spent
    }

    fn steady(&self, held: State) -> Result<Console, Obstacle> {
        Ok(self.subject.settled(&self.players.held(held))?.0)
    }

    /// The result with steady buttons and no sample, `wait` cycles later than usual.
    pub(super) fn quiet_result(&mut self, held: State, wait: u64) -> Result<Vec<u8>, Obstacle> {
        let mut start = self.steady(held)?;
        start.probe().wait(wait);
        Ok(self.subject.results(self.search.quiet(&start)?.0).collect())
    }

    /// What each button does to the result, as it goes down and while it stays there.
    pub(super) fn shown(&self) -> Result<Vec<Shown>, Obstacle> {
        let idle = self.steady(State::IDLE)?;
        let mut usual = Truth::new(self.subject, &idle, None);
        let show = |(slot, button, state): (Slot, Button, State)| {
            let held = self.players.held(state);
            let mut pressed = Truth::new(self.subject, &idle, Some(&held));
            let history = (0..CALLS_AFTER_CHANGE)
                .map(|call| Ok(pressed.outcome(0, call)?.results.clone()))
                .collect::<Result<Vec<_>, _>>()?;
            let masks = usual.misfits(0, &history)?;
            Ok(Shown {
                slot,
                button,
                masks,
            })
        };
        self.players.singles().into_iter().map(show).collect()
    }

    /// Sums up every ending of the corner states, so that two subjects can be seen to behave alike.
    pub(super) fn fingerprint(&mut self) -> u64 {
        let (subject, mut hasher) = (self.subject, FxHasher::default());
        let sum_up = |console: &Console, hasher: &mut FxHasher| {
            let places = subject
                .routine
                .results
                .iter()
                .chain(&subject.traits.carried);
            places.for_each(|place| hasher.write_u8(place.read(console)));
        };
        for state in self.players.corners() {
            let outcome = self.steady(state).and_then(|start| {
                let (quiet, shape) = self.search.quiet(&start)?;
                sum_up(quiet, &mut hasher);
                shape.cycles.hash(&mut hasher);
                self.search.pruned(&start, &mut |ending| {
                    sum_up(ending.console, &mut hasher);
                    (ending.cycles, ending.weights).hash(&mut hasher);
                })
            });
            outcome.hash(&mut hasher);
            if self.spent() > FINGERPRINT_BUDGET {
                break;
            }
        }
        hasher.finish()
    }

    /// Adds all that can happen with `held` down to `findings`.
    pub(super) fn run(&mut self, held: State, method: Method, findings: &mut Findings) {
        let remembers = !self.subject.traits.carried.is_empty();
        let changed = remembers.then(|| self.players.neighbour(held));
        for before in [held]
            .into_iter()
            .chain(changed.filter(|&before| before != held))
        {
            // A wrong result with steady buttons is simpler than any after a change.
            if before != held
                && findings
                    .simplest
                    .as_ref()
                    .is_some_and(|own| own.before == own.held)
            {
                break;
            }
            if let Err(obstacle) = self.run_calls(before, held, method, findings) {
                findings.obstruct(held, obstacle);
            }
        }
    }

    fn run_calls(
        &mut self,
        before: State,
        held: State,
        method: Method,
        findings: &mut Findings,
    ) -> Result<(), Obstacle> {
        let (origin, change) = (self.steady(before)?, self.players.held(held));
        let mut first = Start {
            console: origin.clone(),
            path: Vec::new(),
            history: Vec::new(),
            hits: 0,
            chance: [1.0; 16],
        };
        let change = (before != held).then_some(&change);
        change.inspect(|held| held.apply(&mut first.console));
        let mut judge = Judge {
            subject: self.subject,
            truth: Truth::new(self.subject, &origin, change),
            states: (before, held),
            findings,
            risk: [0.0; 16],
            next: Vec::new(),
            seen: FxHashMap::default(),
            outcome: Ok(()),
        };
        let mut starts = vec![first];
        for call in 0..MOST_CALLS {
            for start in &starts {
                let (quiet, shape) = self.search.quiet(&start.console)?;
                judge.findings.note_cycles(shape.cycles);
                judge.see(start, quiet, None);
            }
            for start in &starts {
                let hit_calls = |path: &[Option<Disturbance>]| path.iter().flatten().count();
                let simplest = judge.findings.simplest.as_ref();
                let is_outdone =
                    simplest.is_some_and(|own| hit_calls(&own.calls) <= hit_calls(&start.path));
                if !is_outdone && (before == held || call < CALLS_AFTER_CHANGE) {
                    let mut see = |ending: Ending| judge.see(start, ending.console, Some(&ending));
                    let outcome = self.search.all(&start.console, method, &mut see);
                    judge.outcome = judge.outcome.and(outcome);
                }
            }
            starts = std::mem::take(&mut judge.next);
            // One wrong result is the verdict, and longer ways to others are not worth their cost.
            if call >= 1 && judge.findings.simplest.is_some() {
                starts.clear();
            }
            if before == held && judge.findings.simplest.is_none() && !starts.is_empty() {
                self.change_after(&starts, &origin, held, judge.findings)?;
            }
        }
        if before == held {
            judge.findings.note_risk(held, judge.risk);
        }
        judge.outcome.and(match starts.is_empty() {
            true => Ok(()),
            false => Err(Obstacle::RemembersTooMuch),
        })
    }

    /// What hits have left in `starts` may do no harm until a button changes, so each is changed.
    fn change_after(
        &mut self,
        starts: &[Start],
        origin: &Console,
        before: State,
        findings: &mut Findings,
    ) -> Result<(), Obstacle> {
        let subject = self.subject;
        let mut console = origin.clone();
        for held in self.players.flips(before) {
            let change = self.players.held(held);
            let mut truth = Truth::new(subject, origin, Some(&change));
            for start in starts {
                console.restore(&start.console);
                change.apply(&mut console);
                let mut history = Vec::new();
                for call in 0..LAST_CALL_AFTER_CHANGE.min(MOST_CALLS - start.path.len()) {
                    subject
                        .call(&mut console)
                        .then_some(())
                        .ok_or(Obstacle::Hang)?;
                    let outcome = Outcome::of(subject, &console);
                    history.push(outcome.results.clone());
                    if !truth.allows(&history)? {
                        let [expected, found] = truth.last_difference(&history)?;
                        findings.note_wrong(Case {
                            before,
                            early_calls: start.path.len(),
                            calls: [start.path.clone(), vec![None; history.len()]].concat(),
                            hits: start.hits,
                            ..Case::steady(held, expected, found)
                        });
                        return Ok(());
                    } else if outcome == *truth.outcome(0, call)?
                        && truth.misfits(0, &history)?.iter().all(|&bits| bits == 0)
                    {
                        break;
                    }
                    subject.reenter(&mut console);
                }
            }
        }
        Ok(())
    }

    /// Adds what can happen when the game's handler comes into a call. With `follows_fetch`, it
    /// comes only after an instruction that a fetch halted.
    pub(super) fn run_interrupted(
        &mut self,
        held: State,
        interruptions: &[Interruption],
        follows_fetch: bool,
        findings: &mut Findings,
    ) -> Result<(), Obstacle> {
        let (subject, start) = (self.subject, self.steady(held)?);
        let (quiet, _) = self.search.quiet(&start)?;
        let reads = port_reads(quiet).count();
        let alone: Vec<u8> = subject.results(quiet).collect();
        let method = match subject.traits.waits_for_sample {
            true => Method::Unpruned(&[0]),
            false => Method::Pruned,
        };
        let mut outcome = Ok(());
        for &interruption in interruptions {
            let is_silent_before =
                interruption.interrupt == Interrupt::Nmi && !subject.fetches.precede_nmi;
            self.search.interruption = Some(interruption);
            if follows_fetch && !subject.fetches.is_timed() {
                self.search.fetches.delays = last_instruction(&start, interruption.after);
            }
            let mut note = |expected: &[u8], console: &Console, ending: Option<&Ending>| {
                if subject.routine.differs(expected, subject.results(console)) {
                    findings.note_wrong(Case {
                        calls: vec![ending.map(|ending| ending.disturbance)],
                        hits: ending.map_or(0, |ending| ending.hits),
                        interruption: Some(interruption),
                        ..Case::steady(held, expected.to_vec(), subject.results(console).collect())
                    });
                }
            };
            outcome = self
                .search
                .quiet(&start)
                .map(|(quiet, _)| {
                    // A handler may change the result on purpose, but not by moving the pads on.
                    if port_reads(quiet).count() > reads {
                        note(&alone, quiet, None);
                    }
                    subject.results(quiet).collect::<Vec<u8>>()
                })
                .and_then(|expected| {
                    let mut see = |ending: Ending| note(&expected, ending.console, Some(&ending));
                    match is_silent_before {
                        true => Ok(()),
                        false => self.search.all(&start, method, &mut see),
                    }
                });
            // A sample that the handler starts is like one that was playing, except that its first
            // fetch can flip a synchronised poll's parity.
            let is_new_case = is_silent_before || subject.traits.has_oam_dma;
            if outcome.is_ok() && is_new_case && !subject.is_immune() {
                outcome =
                    self.search
                        .started_inside(&start, follows_fetch, &mut |quiet, ending| {
                            note(quiet, ending.console, Some(&ending))
                        });
            }
            if outcome.is_err() || findings.simplest.is_some() {
                break;
            }
        }
        (self.search.interruption, self.search.fetches) = (None, subject.fetches);
        outcome
    }

    /// Adds what happens when other code clocks a device between its strobe and the call.
    pub(super) fn run_stray(
        &mut self,
        held: State,
        hit: StrayHit,
        findings: &mut Findings,
    ) -> Result<(), Obstacle> {
        let (subject, expected) = (self.subject, self.quiet_result(held, 0)?);
        let (start, _) = subject.settled_with(&self.players.held(held), Some(hit))?;
        let found: Vec<u8> = subject.results(self.search.quiet(&start)?.0).collect();
        if subject.routine.differs(&expected, found.iter().copied()) {
            findings.note_wrong(Case {
                stray: Some(hit),
                ..Case::steady(held, expected, found)
            });
        }
        Ok(())
    }
}

/// The cycles from the entry at which a fetch can raise an IRQ that comes after `count` instructions.
fn last_instruction(start: &Console, count: u32) -> (u16, u16) {
    let (mut console, mut began) = (start.clone(), 0);
    for _ in 0..count {
        began = console.cycle() - start.cycle();
        console.step();
    }
    let ended = console.cycle() - start.cycle();
    // The CPU looks for an IRQ before its last cycle, and each earlier fetch delays it by up to four.
    let latest = ended + ended / 100;
    (
        began.saturating_sub(2) as u16,
        latest.min(u64::from(u16::MAX)) as u16,
    )
}

/// How the carried bytes differ from the usual ones, and after a change, the results so far.
type Legacy = (Vec<u8>, Vec<Vec<u8>>);

/// Judges the endings of one run of calls, and keeps those that the next call could tell apart.
struct Judge<'a> {
    subject: &'a Subject,
    truth: Truth<'a>,
    /// The buttons before the first call, and from it on.
    states: (State, State),
    findings: &'a mut Findings,
    risk: [f64; 16],
    next: Vec<Start>,
    /// What has been carried on, with the call that left it and its place in `next` at the time.
    seen: FxHashMap<Legacy, (usize, usize)>,
    outcome: Result<(), Obstacle>,
}

impl Judge<'_> {
    fn see(&mut self, start: &Start, console: &Console, ending: Option<&Ending>) {
        let outcome = self.judge(start, console, ending);
        self.outcome = self.outcome.and(outcome);
    }

    fn chance(&self, start: &Start, ending: Option<&Ending>) -> [f64; 16] {
        let region = self.subject.plan.config.setup.model.region();
        std::array::from_fn(|rate| {
            let phases = f64::from(Sample::spacing(region, rate as u8));
            start.chance[rate]
                * ending.map_or(1.0, |own| f64::from(own.weights[rate]) / 32.0 / phases)
        })
    }

    fn judge(
        &mut self,
        start: &Start,
        console: &Console,
        ending: Option<&Ending>,
    ) -> Result<(), Obstacle> {
        let (subject, call, (before, held)) = (self.subject, start.path.len(), self.states);
        ending.inspect(|ending| self.findings.note_cycles(ending.cycles));
        let right = self.truth.outcome(0, call)?;
        let carried = || {
            subject
                .traits
                .carried
                .iter()
                .map(|place| place.read(console))
        };
        let is_usual = !subject
            .routine
            .differs(&right.results, subject.results(console))
            && carried().eq(right.carried.iter().copied());
        let is_undisturbed = start.hits == 0 && start.path.iter().all(Option::is_none);
        if is_usual && (before == held || is_undisturbed && ending.is_some()) {
            return Ok(());
        }
        let difference: Vec<u8> = carried()
            .zip(&right.carried)
            .map(|(own, right)| own ^ right)
            .collect();
        let mut history = start.history.clone();
        history.push(subject.results(console).collect());
        let path = || [&start.path[..], &[ending.map(|ending| ending.disturbance)]].concat();
        let hits = start.hits + ending.map_or(0, |ending| ending.hits);
        let chance = self.chance(start, ending);
        if !self.truth.allows(&history)? {
            add(&mut self.risk, chance);
            let [expected, found] = self.truth.last_difference(&history)?;
            self.findings.note_wrong(Case {
                before,
                calls: path(),
                hits,
                slipped: ending.is_some_and(|ending| ending.slipped),
                ..Case::steady(held, expected, found)
            });
            return Ok(());
        }
        let key = if before == held {
            (difference, Vec::new())
        } else if self.goes_on(
            &history,
            carried().collect(),
            is_undisturbed && ending.is_none(),
        )? {
            (difference, history.clone())
        } else {
            return Ok(());
        };
        match self.seen.get(&key) {
            Some(&(own, index)) if own == call => add(&mut self.next[index].chance, chance),
            Some(_) => {}
            None if self.seen.len() >= MOST_CARRIED => return Err(Obstacle::RemembersTooMuch),
            None => {
                self.seen.insert(key, (call, self.next.len()));
                let mut console = console.clone();
                subject.reenter(&mut console);
                self.next.push(Start {
                    console,
                    path: path(),
                    history,
                    hits,
                    chance,
                });
            }
        }
        Ok(())
    }

    /// Whether calls that have gone rightly since a change can still lead to anything new.
    fn goes_on(
        &mut self,
        history: &[Vec<u8>],
        carried: Vec<u8>,
        is_undisturbed: bool,
    ) -> Result<bool, Obstacle> {
        let call = history.len() - 1;
        if is_undisturbed {
            let has_settled = self.truth.outcome(0, call + 1)?.carried == carried
                && self.subject.routine.between.strobe.is_none();
            return Ok(!has_settled && call + 1 < CALLS_AFTER_CHANGE);
        }
        for lag in self.truth.lags() {
            let fits = self
                .truth
                .misfits(lag, history)?
                .iter()
                .all(|&bits| bits == 0);
            self.findings.lags |= lag == 0 && !fits;
            // From here on it is the same as a change that came later.
            if fits && self.truth.outcome(lag, call)?.carried == carried {
                return Ok(false);
            }
        }
        Ok(call < LAST_CALL_AFTER_CHANGE)
    }
}

fn add(sums: &mut [f64; 16], chances: [f64; 16]) {
    sums.iter_mut()
        .zip(chances)
        .for_each(|(sum, more)| *sum += more);
}
