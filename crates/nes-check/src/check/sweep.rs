//! Sweeps the buttons once for each distinct way in which the consoles and sample bytes behave.

use rayon::prelude::*;

use super::{
    Progress,
    buttons::{Players, State},
    findings::Findings,
    search::Obstacle,
    subject::Subject,
    trial::{Method, Traits, Trial},
};

/// What a port's undriven lines read as after a fetch: the usual $40, each line the other way, and
/// all of them low and high.
pub(super) const SAMPLE_BYTES: [u8; 8] = [0x40, 0xC0, 0x00, 0x60, 0x50, 0x48, 0x44, 0xFF];
const STATES_IN_A_JOB: usize = 32;
/// The cycles after which a job of the default sweep gives up: thirty times a two-pad reread's.
const JOB_BUDGET: u64 = 150_000_000;

/// One console's share of the sweep.
pub(super) struct Swept {
    pub(super) players: Players,
    pub(super) states: usize,
    pub(super) traits: Traits,
    pub(super) findings: Findings,
}

pub(super) fn sweep(subjects: &[Subject], exhaustive: bool, progress: &dyn Progress) -> Vec<Swept> {
    let players: Vec<Players> = subjects
        .iter()
        .map(|subject| Players::new(subject.plan.config.setup))
        .collect();

    let variants: Vec<(usize, u8)> = (0..subjects.len())
        .flat_map(|index| SAMPLE_BYTES.map(|byte| (index, byte)))
        .collect();
    let trial = |(index, byte): (usize, u8)| Trial::new(&subjects[index], &players[index], byte);
    let behaviours: Vec<_> = variants
        .par_iter()
        .map(|&variant| (&players[variant.0], trial(variant).behaviour()))
        .collect();
    // Each variant is stood for by the first that behaves like it.
    let first_alike = |(own, behaviour): (usize, &_)| {
        behaviours
            .iter()
            .position(|other| other == behaviour)
            .unwrap_or(own)
    };
    let stand_ins: Vec<usize> = behaviours.iter().enumerate().map(first_alike).collect();
    let distinct: Vec<(usize, Vec<State>)> = (0..variants.len())
        .filter(|&own| stand_ins[own] == own)
        .map(|own| (own, players[variants[own].0].states(exhaustive)))
        .collect();
    progress.add_work(distinct.iter().map(|(_, states)| states.len() as u64).sum());

    let sweep_one = |(own, states): &(usize, Vec<State>)| -> (usize, Traits, Findings) {
        let variant = variants[*own];
        let traits = trial(variant).traits().unwrap_or_default();
        let job = |states: &[State], method: Method| {
            let (mut trial, mut findings) = (trial(variant), Findings::default());
            for &state in states {
                if trial.spent() > JOB_BUDGET && !exhaustive {
                    findings.obstruct(state, Obstacle::TooLarge);
                    break;
                }
                // One state that hangs or is too large says enough, and the next would be as slow.
                if findings.obstacle.is_none() {
                    trial.run(state, traits, method, &mut findings);
                }
            }
            findings
        };
        let pruned = states.par_chunks(STATES_IN_A_JOB).map(|states| {
            let findings = job(states, Method::Pruned);
            progress.advance(states.len() as u64);
            findings
        });
        let corners = if traits.feels_time {
            players[variant.0].corners()
        } else {
            Vec::new()
        };
        let unpruned = corners
            .par_chunks(1)
            .map(|states| job(states, Method::Unpruned(&[0])));
        (
            states.len(),
            traits,
            pruned
                .chain(unpruned)
                .reduce(Findings::default, Findings::merge),
        )
    };
    let swept: Vec<_> = distinct.par_iter().map(sweep_one).collect();

    let share = |(index, players): (usize, &Players)| {
        let stands_for_it = |own: usize| {
            (0..variants.len())
                .any(|variant| variants[variant].0 == index && stand_ins[variant] == own)
        };
        let parts: Vec<_> = distinct
            .iter()
            .zip(&swept)
            .filter(|((own, _), _)| stands_for_it(*own))
            .map(|(_, part)| part)
            .collect();
        let findings = parts
            .iter()
            .map(|part| part.2.clone())
            .fold(Findings::default(), Findings::merge);
        Swept {
            players: players.clone(),
            states: parts[0].0,
            traits: parts[0].1,
            findings,
        }
    };
    players.iter().enumerate().map(share).collect()
}
