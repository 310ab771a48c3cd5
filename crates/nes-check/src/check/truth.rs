//! The results that are right: those with no sample, where a change of the buttons may arrive late.

use nes_emu::Console;

use super::{obstacle::Obstacle, subject::Subject};
use crate::buttons::Held;

/// The most calls by which a button may arrive late.
pub(super) const MOST_LAG: usize = 3;

/// Calls with no sample, made as they are asked for.
struct Run {
    console: Console,
    calls: Vec<Outcome>,
}

/// What a call leaves.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Outcome {
    pub(super) results: Vec<u8>,
    /// The values of the places that the next call sees.
    pub(super) carried: Vec<u8>,
}

impl Outcome {
    pub(super) fn of(subject: &Subject, console: &Console) -> Self {
        let carried = subject.traits.carried.iter();
        Self {
            results: subject.results(console).collect(),
            carried: carried.map(|place| place.read(console)).collect(),
        }
    }
}

pub(super) struct Truth<'a> {
    subject: &'a Subject,
    start: &'a Console,
    /// What is held from the first call on, if that is a change.
    change: Option<&'a Held>,
    /// For each number of calls by which the change is late.
    runs: [Option<Box<Run>>; MOST_LAG + 1],
}

impl<'a> Truth<'a> {
    /// `start` is at the entry, before any change.
    pub(super) fn new(subject: &'a Subject, start: &'a Console, change: Option<&'a Held>) -> Self {
        Self {
            subject,
            start,
            change,
            runs: Default::default(),
        }
    }

    /// How late the buttons can be.
    pub(super) fn lags(&self) -> std::ops::RangeInclusive<usize> {
        0..=self.change.map_or(0, |_| MOST_LAG)
    }

    /// Calls count from 0.
    pub(super) fn outcome(&mut self, lag: usize, call: usize) -> Result<&Outcome, Obstacle> {
        let Run { console, calls } = &mut **self.runs[lag].get_or_insert_with(|| {
            Box::new(Run {
                console: self.start.clone(),
                calls: Vec::new(),
            })
        });
        while calls.len() <= call {
            if !calls.is_empty() {
                self.subject.reenter(console);
            }
            if let Some(held) = self.change.filter(|_| calls.len() == lag) {
                held.apply(console);
            }
            if !self.subject.call(console) {
                return Err(Obstacle::Hang);
            }
            calls.push(Outcome::of(self.subject, console));
        }
        Ok(&calls[call])
    }

    /// For each byte, the used bits that are not as with this lag in some call of `history`.
    pub(super) fn misfits(&mut self, lag: usize, history: &[Vec<u8>]) -> Result<Vec<u8>, Obstacle> {
        let routine = &self.subject.routine;
        let mut bits = vec![0; routine.results.len()];
        for (call, found) in history.iter().enumerate() {
            let right = &self.outcome(lag, call)?.results;
            for (index, bits) in bits.iter_mut().enumerate() {
                *bits |= (found[index] ^ right[index]) & routine.mask(index);
            }
        }
        Ok(bits)
    }

    /// `history` as if it came after `count` calls that had seen no change yet.
    fn postponed(&mut self, count: usize, history: &[Vec<u8>]) -> Result<Vec<Vec<u8>>, Obstacle> {
        let unchanged = |call| Ok(self.outcome(MOST_LAG, call)?.results.clone());
        let before: Vec<Vec<u8>> = (0..count).map(unchanged).collect::<Result<_, _>>()?;
        Ok([&before, history].concat())
    }

    /// Whether each bit has gone as it would with no sample, give or take a few calls. So a held
    /// button may come late, or skip a routine's own delay, but no press is repeated, lost or invented.
    pub(super) fn allows(&mut self, history: &[Vec<u8>]) -> Result<bool, Obstacle> {
        let mut wrong = vec![0xFF; self.subject.routine.results.len()];
        let late = self.lags().map(|lag| (lag, 0));
        for (lag, lead) in late.chain(self.lags().skip(1).map(|lead| (0, lead))) {
            let misfits = match lead {
                0 => self.misfits(lag, history)?,
                _ => {
                    let history = self.postponed(lead, history)?;
                    self.misfits(0, &history)?
                }
            };
            wrong
                .iter_mut()
                .zip(misfits)
                .for_each(|(all, own)| *all &= own);
            if wrong.iter().all(|&bits| bits == 0) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The right result and the one found, in the last call where they differ.
    pub(super) fn last_difference(
        &mut self,
        history: &[Vec<u8>],
    ) -> Result<[Vec<u8>; 2], Obstacle> {
        let mut pair = [Vec::new(), Vec::new()];
        for (call, found) in history.iter().enumerate() {
            let right = &self.outcome(0, call)?.results;
            if right != found || pair[0] == pair[1] {
                pair = [right.clone(), found.clone()];
            }
        }
        Ok(pair)
    }
}
