//! What a game does between two calls to the bytes that a routine reads, such as clearing the new
//! presses once it has acted on them.

use std::ops::{ControlFlow, Range};

use nes_emu::{Console, Step};

use super::{Routine, routine::Copied, subject::CALL_LIMIT};
use crate::{
    place::{Place, Setting},
    play::Play,
};

/// A byte that never changed in the play is changed for it this often, a bit at a time. The game must
/// come back to the routine after half of those, and have put the byte back each time.
const EXPERIMENTS: usize = 8;
/// The most times that a game may leave a byte unread and uncleared, as in a frame that lags.
const MOST_LAPSES: u32 = 16;

struct Habit {
    place: Place,
    last_exit: Option<u8>,
    is_left_alone: bool,
    was_tried: bool,
    /// The one value that it has had at the entry, while there is only one.
    constant: Option<u8>,
    /// How often the game put that value back, and how often it had no time to look at the byte.
    resets: u32,
    lapses: u32,
    /// The results that it has always been a copy of.
    copy_of: Vec<usize>,
}

#[derive(Default)]
pub(super) struct Habits {
    all: Vec<Habit>,
    last_results: Vec<u8>,
    last_end: u64,
}

fn is_read(play: &Play, cycles: Range<u64>, place: Place) -> bool {
    play.at(cycles.start)
        .trace(&play.plan, cycles.end, &mut |console, step| {
            let read = console.instruction().reads().and_then(Place::in_ram);
            match step == Step::Instruction && read == Some(place) {
                true => ControlFlow::Break(()),
                false => ControlFlow::Continue(()),
            }
        })
}

/// The value of `place` at the next entry, had the call that ended at cycle `end` left `value` there.
fn at_next_entry(play: &Play, routine: &Routine, end: u64, place: Place, value: u8) -> Option<u8> {
    let mut cursor = play.at(end);
    place.write(&mut cursor.console, value);
    while !routine.entry.is_at(&cursor.console, cursor.console.pc()) {
        let stop = routine.entry.stop();
        cursor
            .run(&play.plan, stop, end + CALL_LIMIT)
            .then_some(())?;
    }
    Some(place.read(&cursor.console))
}

impl Habits {
    /// Adds those of `places` that are new.
    pub(super) fn watch(&mut self, places: &[Place], routine: &Routine, entry: &Console) {
        for &place in places {
            if self.all.iter().all(|habit| habit.place != place) {
                self.all.push(Habit {
                    place,
                    last_exit: None,
                    is_left_alone: true,
                    was_tried: false,
                    resets: 0,
                    lapses: 0,
                    constant: Some(place.read(entry)),
                    copy_of: (0..routine.results.len()).collect(),
                });
            }
        }
    }

    /// Call for each call in turn.
    pub(super) fn note(&mut self, play: &Play, routine: &Routine, entry: &Console, exit: &Console) {
        for habit in &mut self.all {
            let value = habit.place.read(entry);
            if let Some(last) = habit.last_exit.replace(habit.place.read(exit)) {
                habit.is_left_alone &= last == value;
                if habit.constant == Some(value) {
                    habit.resets += u32::from(last != value);
                } else if habit.constant.is_some()
                    && last == value
                    && habit.lapses < MOST_LAPSES
                    && !is_read(play, self.last_end..entry.cycle(), habit.place)
                {
                    habit.lapses += 1;
                } else {
                    habit.constant = None;
                }
                habit
                    .copy_of
                    .retain(|&result| self.last_results[result] == value);
            }
        }
        self.last_end = exit.cycle();
        self.last_results.clear();
        self.last_results
            .extend(routine.results.iter().map(|place| place.read(exit)));
    }

    /// Finds out whether the game resets those of `places` that the play happened never to change.
    /// `ends` are the cycles at which the calls ended.
    pub(super) fn try_out(
        &mut self,
        places: &[Place],
        play: &Play,
        routine: &Routine,
        ends: &[u64],
    ) {
        let is_open = |habit: &&mut Habit| {
            habit.is_left_alone && !habit.was_tried && places.contains(&habit.place)
        };
        for habit in self.all.iter_mut().filter(is_open) {
            habit.was_tried = true;
            let Some(usual) = habit.constant.filter(|_| !ends.is_empty()) else {
                continue;
            };
            let mut values = (0..EXPERIMENTS).filter_map(|bit| {
                let end = ends[bit * ends.len() / EXPERIMENTS];
                at_next_entry(play, routine, end, habit.place, usual ^ 1 << bit)
            });
            let resets = values.try_fold(0, |count, value| (value == usual).then_some(count + 1));
            let resets = resets.filter(|&count| count >= EXPERIMENTS as u32 / 2);
            (habit.is_left_alone, habit.resets) = (resets.is_none(), resets.unwrap_or(0));
        }
    }

    /// Has `routine` do between its calls what the game does to `places`, and returns whether that is
    /// anything.
    pub(super) fn teach(&self, routine: &mut Routine, places: &[Place]) -> bool {
        let before = routine.clone();
        let applies = |habit: &&Habit| !habit.is_left_alone && places.contains(&habit.place);
        for habit in self.all.iter().filter(applies) {
            let is_usual = habit.lapses == 0 || habit.resets > habit.lapses;
            match (habit.constant.filter(|_| is_usual), habit.copy_of.first()) {
                (Some(value), _) => routine.settings.insert(0, Setting(habit.place, value)),
                (_, Some(&result)) => routine.between.copies.push(Copied {
                    to: habit.place,
                    from: routine.results[result],
                }),
                _ => {}
            }
        }
        *routine != before
    }
}
