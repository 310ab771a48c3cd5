//! One way in which a routine goes wrong, which can be saved and played again.

mod file;
mod timeline;

pub use file::Saved;
use nes_emu::{Cartridge, Event};
use nes_port::Model;
pub use timeline::Moment;

use super::{
    Held, Routine, buttons::Players, findings::Case, search::Disturbance, subject::Subject,
    trial::is_lag,
};
use crate::{
    run::{Plan, PlanError},
    symbols::Symbols,
};

/// A console, a routine, the buttons, and the sample in each call.
#[derive(Debug, Clone)]
pub struct Counterexample {
    plan: Plan,
    /// The entry is the first one from this cycle on.
    after: u64,
    routine: Routine,
    before: Held,
    held: Held,
    calls: Vec<Option<Disturbance>>,
}

/// A counterexample, played out.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Story {
    /// The console, the buttons and the sample, as sentences.
    pub setting: Vec<String>,
    /// What happened, in order.
    pub timeline: Vec<Moment>,
    /// The last call's result with no sample.
    pub expected: Vec<u8>,
    /// Its result with the sample.
    pub found: Vec<u8>,
    /// Whether that is wrong, and not merely late.
    pub is_wrong: bool,
    /// Everything on the bus, with cycles counted from the first call's entry.
    pub events: Vec<(u64, Event)>,
}

impl Counterexample {
    pub(super) fn new(subject: &Subject, players: &Players, case: &Case) -> Self {
        Self {
            plan: subject.plan.clone(),
            after: subject.after,
            routine: subject.routine.clone(),
            before: players.held(case.before),
            held: players.held(case.held),
            calls: case.calls.clone(),
        }
    }

    /// The console that it happens on.
    pub fn model(&self) -> Model {
        self.plan.config.setup.model
    }

    /// Boots the ROM and plays it again. The inner error says why it could not be played.
    pub fn replay(
        &self,
        cartridge: &Cartridge,
        symbols: &Symbols,
    ) -> Result<Result<Story, String>, PlanError> {
        Ok(self
            .routine
            .reach(cartridge, &self.plan, self.after)?
            .and_then(|subject| self.play(&subject, symbols)))
    }

    pub(super) fn play(&self, subject: &Subject, symbols: &Symbols) -> Result<Story, String> {
        const HANGS: &str = "a call does not end";
        let (mut console, previous) = subject.settled(&self.before).map_err(|_| HANGS)?;
        self.held.apply(&mut console);
        let mut quiet = console.clone();
        let mut story = Story {
            setting: self.setting(),
            timeline: Vec::new(),
            expected: Vec::new(),
            found: Vec::new(),
            is_wrong: false,
            events: Vec::new(),
        };
        let mut origin = None;
        for disturbance in &self.calls {
            disturbance.inspect(|disturbance| disturbance.apply(&mut console));
            let origin = *origin.get_or_insert(console.cycle());
            if !subject.call(&mut quiet)
                || !timeline::follow(subject, &mut console, symbols, origin, &mut story)
            {
                return Err(HANGS.to_owned());
            }
            (story.expected, story.found) = (
                subject.results(&quiet).collect(),
                subject.results(&console).collect(),
            );
            for console in [&mut quiet, &mut console] {
                console.probe().isolate();
                subject.reenter(console);
            }
        }
        let is_late = self.before.words() != self.held.words()
            && is_lag(&previous, &story.expected, &story.found);
        story.is_wrong = story.expected != story.found && !is_late;
        Ok(story)
    }

    fn setting(&self) -> Vec<String> {
        let mut held = format!("On {}, with {} held", self.model(), self.held);
        if self.before.words() != self.held.words() {
            held += &format!(", just after {} was", self.before);
        }
        let samples = (1..).zip(&self.calls).filter_map(|(call, disturbance)| {
            let Disturbance {
                starts_on_get,
                sample,
            } = (*disturbance)?;
            Some(format!(
                "{} starts on a {}. A sample of ${:02X} bytes plays at rate ${:X}, and its next \
                 address ends in ${:02X}.",
                if self.calls.len() > 1 {
                    format!("Call {call}")
                } else {
                    "The call".to_owned()
                },
                if starts_on_get { "get" } else { "put" },
                sample.byte,
                sample.rate,
                sample.address & 0xFF,
            ))
        });
        [held + "."].into_iter().chain(samples).collect()
    }
}
