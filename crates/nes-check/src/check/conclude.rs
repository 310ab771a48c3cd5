//! From the findings of a series of trials to a verdict and its explanation.

use nes_port::{Model, Slot};

use super::{
    Counterexample, Coverage, Finding, Flaw, Risk, WrongButton, WrongResults,
    fetches::{Fetches, SAMPLE_BYTES},
    findings::{Bit, Case, Findings},
    obstacle::Obstacle,
    series::Series,
    subject::{CALL_LIMIT, Subject},
    trial::{CALLS_AFTER_CHANGE, MOST_CALLS, MOST_CARRIED, Shown, Trial},
    truth::MOST_LAG,
};
use crate::{
    buttons::{Players, State},
    symbols::Symbols,
};

/// Why a search is not complete, with the state that it stopped at if that is known.
pub(super) fn obstructed(subject: &Subject, held: Option<State>, obstacle: Obstacle) -> String {
    let held = held.map(|held| subject.players().held(held));
    match obstacle {
        Obstacle::Hang => format!(
            "{}a call does not end within {CALL_LIMIT} cycles{}",
            held.as_ref()
                .map_or(String::new(), |held| format!("with {held} held, ")),
            match (
                held.map(|held| subject.settled(&held)),
                subject.routine.exit
            ) {
                (Some(Ok(_)), _) => " while a sample plays",
                (_, Some(_)) => ", or ends without passing its exit",
                (_, None) =>
                    "; if it is inline code or waits for NMI, give another --entry or an --exit",
            }
        ),
        Obstacle::Resonance => "a sample can fall into step with its passes, so that a call does \
                                not end for frames; limit the rereads, or make a pass shorter"
            .to_owned(),
        Obstacle::TooLarge => "it reads so much that there are too many cases to try; check a \
                               smaller part, or give --exhaustive to go on for longer"
            .to_owned(),
        Obstacle::Mispredicted => "the routine's timing depends on the sample in a way that the \
                                   search cannot follow"
            .to_owned(),
        Obstacle::RemembersTooMuch => format!(
            "hits leave more than {MOST_CARRIED} states of RAM for later calls, or go on mattering \
             for over {MOST_CALLS} calls; reread within one call, or check the part that does"
        ),
        Obstacle::TooManyPairs => {
            "two devices share a byte of the result, and have too many pairs \
                                   of states to try; unplug one, or give a --result before they mix"
                .to_owned()
        }
        Obstacle::TooManyInterrupts => "an interrupt can land inside it in too many ways to try; \
                                        poll in the NMI handler, or straight after it"
            .to_owned(),
    }
}

/// One path's finding, and whether its result follows any input.
pub(super) fn conclude(subject: &Subject, series: &Series, symbols: &Symbols) -> (Finding, bool) {
    try_conclude(subject, series, symbols)
        .unwrap_or_else(|reason| (Finding::Undecided(reason), true))
}

fn try_conclude(
    subject: &Subject,
    series: &Series,
    symbols: &Symbols,
) -> Result<(Finding, bool), String> {
    let Series {
        players, findings, ..
    } = series;
    let mut trial = Trial::new(subject, players, SAMPLE_BYTES[0]);
    let shown = trial
        .shown()
        .map_err(|obstacle| obstructed(subject, None, obstacle))?;
    let mut result = |held: State, wait: u64| {
        let result = trial.quiet_result(held, wait);
        result.map_err(|obstacle| obstructed(subject, Some(held), obstacle))
    };
    let idle = result(State::IDLE, 0)?;
    for state in players.corners() {
        if subject
            .routine
            .differs(&result(state, 0)?, result(state, 1)?.into_iter())
        {
            return Err(
                "even with no sample, the result depends on the get/put alignment".to_owned(),
            );
        }
    }
    let follows = |slot: Slot| {
        let mut own = shown.iter().filter(|own| own.slot == slot);
        own.any(|own| own.masks.iter().any(|&mask| mask != 0))
    };
    if let Some(case) = &findings.simplest {
        let counterexample = Counterexample::new(subject, players, case);
        let story = counterexample.play(subject, symbols)?;
        if !story.is_wrong {
            return Err(obstructed(subject, None, Obstacle::Mispredicted));
        }
        let cut_short = " Some cases could not be tried, so more may be wrong than is listed.";
        let flaw = Flaw {
            counterexample,
            story,
            wrong_buttons: wrong_buttons(series, &shown, &idle),
            wrong_results: wrong_results(series, follows),
            risks: risks(series, subject.plan.config.setup.model),
            advice: advice(case, subject).to_owned() + findings.obstacle.map_or("", |_| cut_short),
            misreads: None,
        };
        return Ok((Finding::Unsafe(Box::new(flaw)), true));
    }
    if let Some((held, obstacle)) = findings.obstacle {
        return Err(obstructed(subject, Some(held), obstacle));
    }
    let mut moves = players.slots().any(follows);
    for state in players.probes() {
        moves = moves || result(state, 0)? != idle;
    }
    let everyone = Players::new(subject.plan.config.setup);
    // A knob or a mouse's motion may be all that is read of a device.
    let is_ignored = |slot: &Slot| !(follows(*slot) || moves && everyone.has_settings(*slot));
    let ignored: Vec<Slot> = everyone.slots().filter(is_ignored).collect();
    Ok((Finding::Safe(coverage(subject, series, &ignored)), moves))
}

fn wrong_buttons(
    Series {
        players, findings, ..
    }: &Series,
    shown: &[Shown],
    idle: &[u8],
) -> Vec<WrongButton> {
    let wrong = |&Shown {
                     slot,
                     button,
                     ref masks,
                 }: &Shown,
                 pressed: bool| {
        let shows_it = |wrong: &(&(Bit, bool), &State)| {
            let ((index, mask), value) = *wrong.0;
            masks[index] & mask != 0 && (value != (idle[index] & mask != 0)) == pressed
        };
        let held = findings
            .wrong_bits
            .iter()
            .filter(shows_it)
            .map(|(_, &held)| held)
            .filter(|&held| players.held(held).has(slot, button) != pressed)
            .min_by_key(|held| held.weight())?;
        Some(WrongButton {
            slot,
            button,
            pressed,
            held: players.held(held),
        })
    };
    let both_ways = shown
        .iter()
        .flat_map(|own| [wrong(own, true), wrong(own, false)]);
    both_ways.flatten().collect()
}

fn wrong_results(
    Series {
        players, findings, ..
    }: &Series,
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

fn risks(series: &Series, model: Model) -> Vec<Risk> {
    let Findings {
        idle_risk,
        worst_risk,
        ..
    } = series.findings;
    let idle = idle_risk.map(|(chance, rate)| (chance, rate, State::IDLE));
    let risk = |(chance, rate, held): (f64, u8, State)| Risk {
        held: series.players.held(held),
        rate,
        chance,
        seconds: 1.0 / chance / f64::from(model.frame_rate()),
    };
    idle.into_iter()
        .chain(worst_risk.filter(|worst| worst.2 != State::IDLE))
        .map(risk)
        .collect()
}

fn advice(case: &Case, subject: &Subject) -> &'static str {
    if case.stray.is_some() {
        "Other code reads $4000-$401F between the strobe and these reads: an indexed store such as \
         `sta $4000,x` does, as a dummy. A fetch that halts it can clock the device. Strobe just \
         before reading, or use stores with no index."
    } else if case.interruption.is_some() && case.hits == 0 {
        "The handler reads the ports too, and moves the pads on under this routine. It needs no \
         sample. Poll in one place only."
    } else if case.interruption.is_some() {
        "An interrupt comes into the routine and stretches it, so fetches land where they otherwise \
         could not. Poll in the NMI handler or straight after it, with IRQs masked."
    } else if case.early_calls > 0 {
        "A hit spoils what the routine keeps for its next call, which then misses or invents a \
         change of the buttons. Keep only what two passes have agreed on."
    } else if case.before != case.held && case.hits <= 1 {
        "A hit just after the buttons change repeats, loses or invents a press. Where two passes \
         differ, read again or carry on with the old buttons, and always work out the new presses."
    } else if case.calls.len() > 1 {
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
    } else if subject.traits.has_oam_dma {
        "A read falls on a put cycle after the OAM DMA. Every port read must be an even number of \
         cycles from the DMA's end: add or drop one cycle before this one, and check that no \
         branch crosses a page. read_synced from `padlab export` is timed so."
    } else {
        "One fetch is enough. Read each pad until two passes agree, or read straight after OAM DMA \
         on get cycles; `padlab export` writes both. If this code is already timed from an OAM \
         DMA, give an --entry before the write to $4014."
    }
}

fn coverage(subject: &Subject, series: &Series, ignored: &[Slot]) -> Coverage {
    let (traits, fetches, routine) = (&subject.traits, subject.fetches, &subject.routine);
    let (mut covered, mut assumed) = (Vec::new(), Vec::new());
    let rates = match fetches.rates == Fetches::ANY.rates {
        true => "all 16 rates".to_owned(),
        false => format!("the game's {}", fetches.describe_rates()),
    };
    covered.push(match (fetches.is_timed(), fetches.delays) {
        (true, (least, most)) => {
            assumed.push(format!(
                "each call but the first is timed from a sample's end, as those seen were: the next \
                 fetch is {least} to {most} cycles after its entry"
            ));
            format!("every phase in that window at {rates}, with as many fetches as fit")
        }
        _ => format!(
            "every phase of {rates}, on both get/put alignments, with as many fetches as fit"
        ),
    });
    match fetches.aliases {
        true => covered.push("all 32 values of the sample address's low five bits".to_owned()),
        false => assumed.push("no sample is longer than 17 bytes, as none was".to_owned()),
    }
    covered.push(match traits.uses_open_bus {
        true => format!(
            "{} sample bytes, which set each open-bus line both ways",
            SAMPLE_BYTES.len()
        ),
        false => "any sample bytes, since no open-bus line reaches a result or a branch".to_owned(),
    });
    covered.extend(
        traits
            .has_oam_dma
            .then(|| "fetches during OAM DMA and at its end".to_owned()),
    );
    if traits.moves_sample || traits.reads_status {
        covered.push("samples that start, stop or end during a call".to_owned());
    }
    if !traits.carried.is_empty() {
        covered.push(
            "hits in any number of calls in a row, and a change of each button after them"
                .to_owned(),
        );
        covered.push(format!(
            "each state also with hits in the {CALLS_AFTER_CHANGE} calls after a change of one \
             button"
        ));
    }
    let pair = |[one, other]: &[Slot; 2]| format!("every pair of states of {one} and {other}");
    covered.extend(series.pairs.iter().map(pair));

    assumed.push("no button changes during a call".to_owned());
    assumed.extend(
        series
            .findings
            .lags
            .then(|| format!("a press lasts for more than {MOST_LAG} calls")),
    );
    assumed.extend(traits.feels_time.then(|| {
        "the routine can tell that time has passed; fetches that only delay it were tried in full \
         for four states of the buttons, and are harmless for the rest"
            .to_owned()
    }));
    for (index, place) in routine.results.iter().enumerate() {
        let bits = routine.mask(index);
        let is_partial = bits != 0xFF && !matches!(place, super::Place::Flag(_));
        assumed.extend(is_partial.then(|| {
            format!("only bits ${bits:02X} of {place} count, as the game used no others")
        }));
    }
    let ignored = ignored.iter();
    assumed.extend(
        ignored.map(|slot| format!("{slot} does not matter: the result does not follow it")),
    );
    Coverage {
        states: series.states,
        cycles: series.findings.cycles.unwrap_or_default(),
        lags: series.findings.lags,
        covered,
        assumed,
    }
}
