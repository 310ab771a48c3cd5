//! Finds the places that a routine leaves depending on the ports, by comparing calls. That sees
//! through branches and tables alike.

use std::collections::BTreeMap;

use nes_emu::Console;
use nes_port::Slot;

use super::{fetches::SAMPLE_BYTES, obstacle::Obstacle, search::Search, subject::Subject};
use crate::{
    buttons::State,
    place::{Place, writes},
};

/// A place whose value at the exit depends on the ports.
#[derive(Debug, Clone, Default)]
pub(crate) struct Follower {
    /// Whose button moves it while held steady, once for each such button.
    pub(crate) slots: Vec<Slot>,
    /// Some input moves it. Otherwise only a hit does.
    pub(crate) follows_input: bool,
    /// One call's hits can change it while the buttons are steady.
    pub(crate) can_be_hit: bool,
    /// Its last write's number in a call with nothing held, if there is one.
    pub(crate) written_at: Option<usize>,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Followers(pub(crate) BTreeMap<Place, Follower>);

fn written(console: &Console) -> impl Iterator<Item = Place> {
    writes(console.events()).filter_map(|(address, _)| Place::in_ram(address))
}

impl Followers {
    /// Notes each place that differs between two consoles at the exit.
    fn compare(&mut self, one: &Console, other: &Console, mut note: impl FnMut(&mut Follower)) {
        let mut places: Vec<Place> = written(one).chain(written(other)).collect();
        places.retain(|place| place.read(one) != place.read(other) && !place.is_litter(one));
        // A byte that a routine writes only on a change is written in neither call.
        places.extend(
            self.0
                .keys()
                .chain(&Place::REGISTERS)
                .chain([&Place::Output]),
        );
        places.retain(|place| place.read(one) != place.read(other));
        places.sort();
        places.dedup();
        for place in places {
            note(self.0.entry(place).or_default());
        }
    }

    pub(crate) fn of(subject: &Subject) -> Result<Self, Obstacle> {
        let (players, mut found) = (subject.players(), Self::default());
        let next = |console: &mut Console| {
            subject.call(console).then_some(()).ok_or(Obstacle::Hang)?;
            let at_exit = console.clone();
            subject.reenter(console);
            Ok(at_exit)
        };
        // A press, and then its release.
        let run = |start: &Console, state: State| {
            let mut console = start.clone();
            let each = [state, state, state, State::IDLE, State::IDLE].map(|state| {
                players.held(state).apply(&mut console);
                next(&mut console)
            });
            each.into_iter().collect::<Result<Vec<Console>, Obstacle>>()
        };
        let start = subject.settled(&players.held(State::IDLE))?.0;
        let idle = run(&start, State::IDLE)?;
        let singles = players.singles();
        for state in players.probes() {
            let slot = singles
                .iter()
                .find(|single| single.2 == state)
                .map(|single| single.0);
            for (call, (own, usual)) in run(&start, state)?.iter().zip(&idle).enumerate() {
                found.compare(own, usual, |follower| {
                    follower.follows_input = true;
                    follower.slots.extend(slot.filter(|_| call == 2));
                });
            }
        }
        let mut search = Search::new(subject, SAMPLE_BYTES[0]);
        for &state in &players.corners()[..3] {
            let steady = subject.settled(&players.held(state))?.0;
            let quiet = search.quiet(&steady)?.0.clone();
            let outcome = search.pruned(&steady, &mut |ending| {
                found.compare(ending.console, &quiet, |follower| {
                    follower.can_be_hit = true
                });
            });
            match outcome {
                // These leave the routine undecided. An earlier exit would miss its rereads.
                Err(Obstacle::Resonance | Obstacle::TooLarge) => break,
                other => other?,
            }
        }
        for (index, place) in written(&idle[0]).enumerate() {
            found
                .0
                .entry(place)
                .and_modify(|own| own.written_at = Some(index));
        }
        Ok(found)
    }

    /// Adds those of the same routine on another path, and returns whether any is new.
    pub(crate) fn merge(&mut self, other: Self) -> bool {
        let before = self.0.len();
        for (place, other) in other.0 {
            let own = self.0.entry(place).or_default();
            let new = other
                .slots
                .into_iter()
                .filter(|slot| !own.slots.contains(slot));
            let new: Vec<Slot> = new.collect();
            own.slots.extend(new);
            own.follows_input |= other.follows_input;
            own.can_be_hit |= other.can_be_hit;
            own.written_at = own.written_at.or(other.written_at);
        }
        self.0.len() > before
    }

    /// Whether these, at a later exit, may be harder to fool than `earlier`. So they are if some input
    /// is where no one call's hits can change it, or if a flag had told the caller of a hit. They are
    /// not once the game has acted on an input, where an exit cannot see it.
    pub(crate) fn may_do_better_than(&self, earlier: &Self) -> bool {
        let is_sound = |own: &Follower| own.follows_input && !own.can_be_hit;
        let is_signal = |(place, own): (&Place, &Follower)| {
            matches!(place, Place::Flag(_)) && own.can_be_hit && !own.follows_input
        };
        !self.0.contains_key(&Place::Output)
            && (self.0.values().any(is_sound) || earlier.0.iter().any(is_signal))
    }

    /// The likeliest place for each player.
    pub(super) fn guess(&self) -> Vec<Place> {
        let mut places: Vec<Place> = Slot::ALL
            .iter()
            .filter_map(|&slot| self.likeliest(slot))
            .collect();
        places.sort();
        places.dedup();
        places
    }

    /// Where a player's buttons most likely are, for a game that has not used them: in the fullest
    /// copy that cannot be hit, or else in the last one written.
    pub(crate) fn likeliest(&self, slot: Slot) -> Option<Place> {
        let buttons = |own: &Follower| own.slots.iter().filter(|&&other| other == slot).count();
        let shown = self.0.iter().filter(|(_, own)| buttons(own) > 0);
        let best = shown.max_by_key(|(_, own)| (buttons(own), !own.can_be_hit, own.written_at));
        best.map(|(&place, _)| place)
    }
}
