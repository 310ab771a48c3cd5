//! Searches a routine with the interrupts and stray reads that its game can put into it.

use nes_emu::Interrupt;
use rustc_hash::FxHashSet;

use super::{
    fetches::SAMPLE_BYTES,
    findings::Findings,
    obstacle::Obstacle,
    subject::{Interruption, StrayHit, Subject},
    surroundings::{Approach, MOST_HANDLERS, Surroundings},
    trial::Trial,
};
use crate::{buttons::State, play::Play};

/// The cycles that may be spent on one path's interrupts.
const INTERRUPT_BUDGET: u64 = 600_000_000;

/// Searches a path with the interrupts and stray reads that can reach it. If it finds anything, it
/// returns that with the call that it found it in.
pub(super) fn search(
    around: &Surroundings,
    subject: &Subject,
    play: &Play,
) -> Option<(Subject, Findings)> {
    let (players, mut findings) = (subject.players(), Findings::default());
    let is_over = |findings: &Findings| findings.simplest.is_some() || findings.obstacle.is_some();
    if let Some(stray) = around.stray.filter(|_| subject.fetches.aliases) {
        let mut trial = Trial::new(subject, &players, SAMPLE_BYTES[0]);
        for (state, fetch) in players
            .states()
            .into_iter()
            .flat_map(|own| [(own, 0xC016), (own, 0xC017)])
        {
            if let Err(obstacle) = trial.run_stray(state, StrayHit { stray, fetch }, &mut findings)
            {
                findings.obstruct(state, obstacle);
            }
        }
        if is_over(&findings) {
            return Some((subject.clone(), findings));
        }
    }

    let accesses = &subject.traits.accesses;
    // Before the first access, an interrupt matters only to a call that is timed from a fetch.
    let first = match subject.fetches.is_timed() {
        true => 0,
        false => accesses.first().map_or(0, |first| first + 1),
    };
    let everywhere: Vec<u32> = (first..=accesses.last().copied().unwrap_or(0)).collect();
    let mut spent = 0;
    for interrupt in around.landing() {
        let Approach {
            handlers,
            comes_any_time,
            ..
        } = &around.approaches[interrupt as usize];
        let mut fetches = subject.fetches;
        if let (Interrupt::Nmi, Some(delays)) = (interrupt, around.delays_before_nmi) {
            fetches.delays = delays;
        }
        let (mut with_each_handler, mut lengths) = (Vec::new(), FxHashSet::default());
        for &cycle in handlers.values() {
            let cursor = play.at(cycle);
            let own = Subject {
                fetches,
                traits: subject.traits.clone(),
                ..Subject::new(
                    &subject.routine,
                    play.plan_through(cursor.frame()),
                    cursor.console,
                )
            };
            let mut console = own.console.clone();
            own.call_with(
                &mut console,
                Some(Interruption {
                    interrupt,
                    after: first,
                }),
            );
            with_each_handler.extend(lengths.insert(console.cycle() - own.after).then_some(own));
        }
        for state in players.corners() {
            let is_cheap = state == State::IDLE || subject.fetches.rates.count_ones() <= 2;
            let places = if is_cheap { &everywhere } else { accesses };
            let interruptions: Vec<_> = places
                .iter()
                .map(|&after| Interruption { interrupt, after })
                .collect();
            for own in &with_each_handler {
                let mut trial = Trial::new(own, &players, SAMPLE_BYTES[0]);
                let outcome =
                    trial.run_interrupted(state, &interruptions, !comes_any_time, &mut findings);
                spent += trial.spent();
                let in_budget = (spent <= INTERRUPT_BUDGET)
                    .then_some(())
                    .ok_or(Obstacle::TooManyInterrupts);
                if let Err(obstacle) = outcome.and(in_budget) {
                    findings.obstruct(state, obstacle);
                }
                if is_over(&findings) {
                    return Some((own.clone(), findings));
                }
            }
        }
        if handlers.len() > MOST_HANDLERS && !subject.is_immune() {
            findings.obstruct(State::IDLE, Obstacle::TooManyInterrupts);
        }
    }
    is_over(&findings).then(|| (subject.clone(), findings))
}
