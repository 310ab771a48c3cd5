//! From a sweep's findings to a verdict and its explanation.

use nes_port::{Model, Slot};

use super::{
    Counterexample, Coverage, Finding, Flaw, Risk, WrongButton, WrongResults,
    buttons::State,
    findings::{Bit, Case, Findings},
    search::Obstacle,
    subject::{CALL_LIMIT, Subject},
    sweep::{SAMPLE_BYTES, Swept},
    trial::{MOST_CALLS, Traits, Trial},
};
use crate::symbols::Symbols;

impl Finding {
    pub(super) fn new(subject: &Subject, swept: &Swept, symbols: &Symbols) -> Self {
        Self::conclude(subject, swept, symbols).unwrap_or_else(Self::Undecided)
    }

    fn conclude(subject: &Subject, swept: &Swept, symbols: &Symbols) -> Result<Self, String> {
        let Swept {
            players, findings, ..
        } = swept;
        let obstructed = |held: State, obstacle: Obstacle| match obstacle {
            Obstacle::Hang => format!(
                "with {} held, a call does not end within {CALL_LIMIT} cycles{}",
                players.held(held),
                match (subject.settled(&players.held(held)), subject.routine.exit) {
                    (Ok(_), _) => " while a sample plays",
                    (_, Some(_)) => ", or ends without passing its exit",
                    (_, None) => "; if it is inline code, give --exit",
                }
            ),
            Obstacle::TooLarge => "it reads so much that there are too many cases to try; check a \
                                   smaller part, or give --exhaustive to go on for longer"
                .to_owned(),
            Obstacle::Mispredicted => "the routine's timing depends on the sample in a way that \
                                       the search cannot follow"
                .to_owned(),
        };
        let mut trial = Trial::new(subject, players, SAMPLE_BYTES[0]);
        let mut result = |before: State, held: State, wait: u64| {
            trial
                .quiet_result(before, held, wait)
                .map_err(|obstacle| obstructed(held, obstacle))
        };
        let idle = result(State::IDLE, State::IDLE, 0)?;
        for state in players.corners() {
            if result(state, state, 0)? != result(state, state, 1)? {
                return Err(
                    "even with no sample, the result depends on the get/put alignment".to_owned(),
                );
            }
        }
        let mut buttons = Vec::new();
        for (slot, button, state) in players.singles() {
            // A result that holds new presses shows a button in the first call only.
            let [first, steady] = [result(State::IDLE, state, 0)?, result(state, state, 0)?];
            let masks: Vec<u8> = (0..idle.len())
                .map(|index| (first[index] ^ idle[index]) | (steady[index] ^ idle[index]))
                .collect();
            buttons.push((slot, button, masks));
        }
        let follows = |slot: Slot| {
            buttons
                .iter()
                .any(|button| button.0 == slot && button.2.iter().any(|&mask| mask != 0))
        };

        if let Some(case) = &findings.simplest {
            let counterexample = Counterexample::new(subject, players, case);
            let story = counterexample.play(subject, symbols)?;
            if !story.is_wrong {
                return Err(obstructed(case.held, Obstacle::Mispredicted));
            }
            let wrong_buttons = buttons.iter().flat_map(|(slot, button, masks)| {
                [true, false].into_iter().filter_map(|pressed| {
                    let shows_it = |wrong: &(&(Bit, bool), &State)| {
                        let ((index, mask), value) = *wrong.0;
                        masks[index] & mask != 0 && (value != (idle[index] & mask != 0)) == pressed
                    };
                    let held = findings
                        .wrong_bits
                        .iter()
                        .filter(shows_it)
                        .map(|(_, &held)| held)
                        .filter(|&held| players.held(held).has(*slot, *button) != pressed)
                        .min_by_key(|held| held.weight())?;
                    Some(WrongButton {
                        slot: *slot,
                        button: *button,
                        pressed,
                        held: players.held(held),
                    })
                })
            });
            return Ok(Self::Unsafe(Box::new(Flaw {
                counterexample,
                story,
                wrong_buttons: wrong_buttons.collect(),
                wrong_results: wrong_results(swept, follows),
                risks: risks(swept, subject.plan.config.setup.model),
                advice: advice(case, swept.traits).to_owned()
                    + findings.obstacle.map_or(
                        "",
                        |_| " Some cases could not be tried, so more may be wrong than is listed.",
                    ),
            })));
        }
        if let Some((held, obstacle)) = findings.obstacle {
            return Err(obstructed(held, obstacle));
        }
        let mut slots: Vec<Slot> = buttons.iter().map(|button| button.0).collect();
        slots.dedup();
        if !slots.iter().any(|&slot| follows(slot))
            && result(State::IDLE, players.corners()[2], 0)? == idle
        {
            return Err("the result does not follow any button; is --result right?".to_owned());
        }
        slots.retain(|&slot| !follows(slot));
        Ok(Self::Safe(coverage(swept, &slots)))
    }
}

fn wrong_results(
    Swept {
        players, findings, ..
    }: &Swept,
    follows: impl Fn(Slot) -> bool,
) -> Vec<WrongResults> {
    let states = [State::IDLE].into_iter().chain(
        players
            .singles()
            .into_iter()
            .filter(|single| follows(single.0))
            .map(|single| single.2),
    );
    let results = |state: State| {
        let (expected, found) = findings.wrong_results.get(&state)?;
        Some(WrongResults {
            held: players.held(state),
            expected: expected.clone(),
            found: found.iter().cloned().collect(),
        })
    };
    states.filter_map(results).collect()
}

fn risks(swept: &Swept, model: Model) -> Vec<Risk> {
    let Findings {
        idle_risk,
        worst_risk,
        ..
    } = swept.findings;
    let idle = idle_risk.map(|(chance, rate)| (chance, rate, State::IDLE));
    let risk = |(chance, rate, held): (f64, u8, State)| Risk {
        held: swept.players.held(held),
        rate,
        chance,
        seconds: 1.0 / chance / f64::from(model.frame_rate()),
    };
    idle.into_iter()
        .chain(worst_risk.filter(|worst| worst.2 != State::IDLE))
        .map(risk)
        .collect()
}

fn advice(case: &Case, traits: Traits) -> &'static str {
    if case.calls.len() > 1 {
        "A read that one call keeps is trusted by a later one, and two calls can be hit alike. \
         Read each pad until two passes in the same call agree, as read_until_equal from `padlab \
         export` does."
    } else if case.slipped {
        "A fetch at the end of the OAM DMA flipped the parity, and a later fetch landed on a read. \
         Finish the reads within 428 cycles of the DMA, or time a single write to fall where that \
         fetch would."
    } else if case.hits > 1 {
        "Two fetches spoiled two passes alike. Two passes must fit in 428 cycles, so reread one \
         pad at a time, as read_until_equal from `padlab export` does."
    } else if traits.has_oam_dma {
        "A read falls on a put cycle after the OAM DMA. Every port read must be an even number of \
         cycles from the DMA's end: add or drop one cycle before this one, and check that no \
         branch crosses a page. read_synced from `padlab export` is timed so."
    } else {
        "One fetch is enough. Read each pad until two passes agree, or read straight after OAM DMA \
         on get cycles; `padlab export` writes both. If this code is already timed from an OAM \
         DMA, give an --entry before the write to $4014."
    }
}

fn coverage(swept: &Swept, ignored: &[Slot]) -> Coverage {
    let Swept {
        traits, findings, ..
    } = swept;
    let mut covered = vec![
        "every phase of all 16 rates, on both get/put alignments, with as many fetches as fit"
            .to_owned(),
        "all 32 values of the sample address's low five bits".to_owned(),
        format!(
            "{} sample bytes, which set each open-bus line both ways",
            SAMPLE_BYTES.len()
        ),
    ];
    covered.extend(
        traits
            .has_oam_dma
            .then(|| "fetches during OAM DMA and at its end".to_owned()),
    );
    covered.extend(
        traits
            .remembers_buttons
            .then(|| "each state also just after a change of one button on each device".to_owned()),
    );
    covered.extend(
        traits
            .remembers_hits
            .then(|| format!("hits in up to {MOST_CALLS} calls in a row")),
    );
    let mut assumed = vec![
        "no NMI or IRQ during a call".to_owned(),
        "no button changes during a call".to_owned(),
        "the sample starts before the call, and is not stopped during it".to_owned(),
        "banks, registers and RAM are as they were when the entry was reached".to_owned(),
    ];
    assumed.extend(traits.feels_time.then(|| {
        "the routine can tell that time has passed; fetches that only delay it were tried in full \
         for four states of the buttons, and are harmless for the rest"
            .to_owned()
    }));
    assumed.extend(
        ignored
            .iter()
            .map(|slot| format!("{slot} does not matter: the result does not follow it")),
    );
    Coverage {
        states: swept.states,
        cycles: findings.cycles.unwrap_or_default(),
        lags: findings.lags,
        covered,
        assumed,
    }
}
