//! What the trials of many states add up to.

use std::collections::{BTreeMap, BTreeSet};

use super::{
    fetches::Disturbance,
    obstacle::Obstacle,
    subject::{Interruption, StrayHit},
};
use crate::buttons::State;

/// A wrong result, and how it came about.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Case {
    pub(super) before: State,
    pub(super) held: State,
    /// The calls that still have `before`.
    pub(super) early_calls: usize,
    pub(super) calls: Vec<Option<Disturbance>>,
    pub(super) hits: usize,
    pub(super) slipped: bool,
    /// In the first call, and before it.
    pub(super) interruption: Option<Interruption>,
    pub(super) stray: Option<StrayHit>,
    pub(super) expected: Vec<u8>,
    pub(super) found: Vec<u8>,
}

impl Case {
    /// One call with steady buttons, and nothing in it yet.
    pub(super) fn steady(held: State, expected: Vec<u8>, found: Vec<u8>) -> Self {
        Self {
            before: held,
            held,
            early_calls: 0,
            calls: vec![None],
            hits: 0,
            slipped: false,
            interruption: None,
            stray: None,
            expected,
            found,
        }
    }

    /// Less is simpler.
    fn complexity(&self) -> impl Ord + use<> {
        let last = self
            .calls
            .last()
            .copied()
            .flatten()
            .map(|disturbance| disturbance.sample);
        let wrong_bits: u32 = self
            .expected
            .iter()
            .zip(&self.found)
            .map(|(a, b)| (a ^ b).count_ones())
            .sum();
        (
            (
                self.calls.len(),
                self.hits,
                self.before != self.held,
                self.held.weight(),
                self.slipped,
            ),
            last.map(|sample| {
                (
                    sample.address & 0x1F != 0,
                    sample.byte != 0x40,
                    sample.fetches,
                    wrong_bits,
                    sample.delay,
                )
            }),
            self.held,
        )
    }
}

/// A bit of the result: its byte's index and its mask.
pub(super) type Bit = (usize, u8);

#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Findings {
    /// The CPU's own cycles in the shortest and the longest call.
    pub(super) cycles: Option<(u64, u64)>,
    pub(super) lags: bool,
    pub(super) obstacle: Option<(State, Obstacle)>,
    pub(super) simplest: Option<Case>,
    /// For each bit and the wrong value that it can take, the simplest state in which it does.
    pub(super) wrong_bits: BTreeMap<(Bit, bool), State>,
    /// With at most one button down: the right result, and every wrong one.
    pub(super) wrong_results: BTreeMap<State, (Vec<u8>, BTreeSet<Vec<u8>>)>,
    /// The chance that a call goes wrong at the worst rate, and that rate: with nothing held, and
    /// in the worst state.
    pub(super) idle_risk: Option<(f64, u8)>,
    pub(super) worst_risk: Option<(f64, u8, State)>,
}

impl Findings {
    pub(super) fn note_cycles(&mut self, cycles: u64) {
        self.widen((cycles, cycles));
    }

    fn widen(&mut self, (least, most): (u64, u64)) {
        self.cycles = Some(
            self.cycles
                .map_or((least, most), |own| (own.0.min(least), own.1.max(most))),
        );
    }

    pub(super) fn obstruct(&mut self, held: State, obstacle: Obstacle) {
        self.obstacle.get_or_insert((held, obstacle));
    }

    fn note_bit(&mut self, key: (Bit, bool), held: State) {
        let simplest = self.wrong_bits.entry(key).or_insert(held);
        *simplest = std::cmp::min_by_key(*simplest, held, |state| (state.weight(), *state));
    }

    fn keep_simplest(&mut self, case: Case) {
        if self
            .simplest
            .as_ref()
            .is_none_or(|simplest| case.complexity() < simplest.complexity())
        {
            self.simplest = Some(case);
        }
    }

    pub(super) fn note_wrong(&mut self, case: Case) {
        for (index, (expected, found)) in case.expected.iter().zip(&case.found).enumerate() {
            for mask in (0..8)
                .map(|bit| 1 << bit)
                .filter(|mask| (expected ^ found) & mask != 0)
            {
                self.note_bit(((index, mask), found & mask != 0), case.held);
            }
        }
        if case.before == case.held && case.held.weight() <= 1 {
            let results = self
                .wrong_results
                .entry(case.held)
                .or_insert_with(|| (case.expected.clone(), BTreeSet::new()));
            results.1.insert(case.found.clone());
        }
        self.keep_simplest(case);
    }

    pub(super) fn note_risk(&mut self, held: State, by_rate: [f64; 16]) {
        let worst = by_rate
            .into_iter()
            .zip(0..)
            .filter(|(chance, _)| *chance > 0.0)
            .max_by(|one, other| one.0.total_cmp(&other.0));
        if let Some((chance, rate)) = worst {
            self.keep_worst((chance, rate, held));
        }
    }

    fn keep_worst(&mut self, (chance, rate, held): (f64, u8, State)) {
        // Sums in another order differ in their last digits, and the simpler state came first.
        let exceeds = |own: f64| chance > own * 1.000_001;
        if held == State::IDLE && self.idle_risk.is_none_or(|own| exceeds(own.0)) {
            self.idle_risk = Some((chance, rate));
        }
        if self.worst_risk.is_none_or(|own| exceeds(own.0)) {
            self.worst_risk = Some((chance, rate, held));
        }
    }

    pub(super) fn merge(mut self, other: Self) -> Self {
        self.lags |= other.lags;
        self.obstacle = self.obstacle.or(other.obstacle);
        other
            .cycles
            .into_iter()
            .for_each(|cycles| self.widen(cycles));
        other
            .simplest
            .into_iter()
            .for_each(|case| self.keep_simplest(case));
        other
            .wrong_bits
            .into_iter()
            .for_each(|(key, held)| self.note_bit(key, held));
        for (held, (expected, found)) in other.wrong_results {
            self.wrong_results
                .entry(held)
                .or_insert((expected, BTreeSet::new()))
                .1
                .extend(found);
        }
        let idle = other
            .idle_risk
            .map(|(chance, rate)| (chance, rate, State::IDLE));
        idle.into_iter()
            .chain(other.worst_risk)
            .for_each(|risk| self.keep_worst(risk));
        self
    }
}
