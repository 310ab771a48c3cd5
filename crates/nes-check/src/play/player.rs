//! Finds input that leads into a game, with no idea of what is on its screen.
//!
//! Each round it tries a few moves from the same moment, and keeps the one that reaches most that
//! is new. A paused game or a menu runs little code, so a move that makes more of it run wins too.

use std::{
    ops::Range,
    sync::{Arc, Mutex, OnceLock, PoisonError},
};

use nes_emu::{Cartridge, Config, Step};
use nes_port::{Button, Button::*, Input, Model, Ports, Region, Slot};

use super::Cursor;
use crate::{
    buttons::Players,
    run::{Hold, Plan, PlanError},
};

const ROUND: u32 = 36;
/// The end of a round, where what its move led to shows.
const AFTERMATH: u32 = 6;
/// Later rounds only wander, and after more still the plan would have too many holds.
const ROUNDS_EXPLORED: u32 = 200;
const MOST_ROUNDS: u32 = 2_000;
/// What a new instruction is worth, beside one that runs in the aftermath.
const NEW_CODE: u32 = 16;
/// The bytes of newly read data that are worth as much as the latter.
const NEW_DATA: u32 = 2;

/// A player's number from 0, a button, and its frames within the round.
type Press = (usize, Button, Range<u32>);

const START: &[Press] = &[(0, Start, 2..8)];
/// What menus ask for.
const MENU_MOVES: [&[Press]; 12] = [
    &[(0, A, 2..8)],
    &[(0, Down, 1..5), (0, Start, 10..16)],
    &[(0, A, 1..5), (1, A, 1..5), (1, Start, 10..16)],
    &[(0, Down, 1..5), (0, A, 10..16)],
    &[(0, Select, 1..5), (0, Start, 10..16)],
    &[(0, A, 1..5), (0, A, 9..13), (0, Start, 17..22)],
    &[(0, Right, 1..5), (0, A, 10..16)],
    &[(0, Up, 1..5), (0, B, 8..12), (0, A, 16..22)],
    &[(0, A, 2..24), (0, Start, 4..24)],
    &[(0, Up, 2..16), (0, A, 2..16), (0, B, 2..16)],
    &[(0, Left, 1..5), (0, Start, 10..16)],
    &[(0, Select, 2..16), (0, Start, 2..16)],
];
/// Some games start only once every player has held A through a countdown.
const LONG_HOLD: &[Press] = &[
    (0, A, 1..LONG_ROUNDS * ROUND),
    (1, A, 1..LONG_ROUNDS * ROUND),
];
const LONG_ROUNDS: u32 = 10;
/// It is tried once, after this many rounds with no new code.
const ROUNDS_BEFORE_LONG_HOLD: u32 = 12;
/// After this many, code that has not run for as long is worth going back to.
const ROUNDS_BEFORE_BACKING_OUT: u32 = 4;
/// Fewer new instructions are a variation on the same screen.
const NEW_SCREEN: u32 = 40;

/// Walks and fires.
fn wander(round: u32) -> Vec<Press> {
    let direction = [Right, Down, Right, Up, Left][round as usize % 5];
    let mut presses = vec![(0, direction, 1..ROUND - 1), (0, A, 12..22)];
    presses.extend((round % 2 == 1).then_some((0, B, 26..31)));
    presses.extend((round % 4 == 2).then_some((1, Left, 6..20)));
    presses
}

/// What has been reached, for each byte of PRG ROM.
struct Explored {
    /// The latest round that was kept in which it was reached.
    known: Vec<Option<u16>>,
    /// The attempt that last touched it, doubled, and 1 more in its aftermath.
    stamps: Vec<u32>,
    attempts: u32,
}

/// A move, played out.
struct Attempt {
    cursor: Cursor,
    holds: Vec<Hold>,
    reached: Vec<usize>,
    new_code: u32,
    new_data: u32,
    /// Instructions that had run before, but not lately.
    old_code: u32,
    /// The different instructions that ran in the aftermath.
    activity: u32,
}

impl Attempt {
    /// At the end of a play there is no time to come back from a pause.
    fn score(&self, explores: bool, backs_out: bool) -> u32 {
        let novelty = self.new_code * NEW_CODE + self.new_data / NEW_DATA;
        let novelty = novelty + if backs_out { self.old_code } else { 0 };
        self.activity + if explores { novelty } else { self.new_code }
    }
}

impl Explored {
    fn attempt(&mut self, from: &Cursor, plan: Plan, round: u32, frames: u32) -> Attempt {
        self.attempts += 1;
        let (mut cursor, mut reached) = (from.clone(), Vec::new());
        let (mut new_code, mut new_data, mut old_code, mut activity) = (0, 0, 0, 0);
        let first = self.attempts * 2;
        for frame in 0..frames {
            let stamp = first + u32::from(frame + AFTERMATH >= frames);
            cursor.trace_frame(&plan, |console, step| {
                let mut touch = |address: u16, is_code: bool| {
                    let Some(offset) = console.prg_offset(address) else {
                        return;
                    };
                    let last = std::mem::replace(&mut self.stamps[offset], stamp);
                    activity += u32::from(is_code && stamp > first && last != stamp);
                    if last < first {
                        reached.push(offset);
                        match self.known[offset].map(|known| round - u32::from(known)) {
                            None if is_code => new_code += 1,
                            None => new_data += 1,
                            Some(age) => {
                                old_code += u32::from(is_code && age > ROUNDS_BEFORE_BACKING_OUT)
                            }
                        }
                    }
                };
                if step == Step::Instruction {
                    touch(console.pc(), true);
                    // Only these load from a table or through a pointer.
                    if matches!(console.peek(console.pc()), 0xB1 | 0xB9 | 0xBD) {
                        touch(console.instruction().address, false);
                    }
                }
            });
        }
        Attempt {
            cursor,
            holds: plan.holds,
            reached,
            new_code,
            new_data,
            old_code,
            activity,
        }
    }
}

/// Each player's slot and buttons.
fn controls(plan: &Plan) -> Vec<(Slot, Vec<Button>)> {
    let singles = Players::new(plan.config.setup).singles();
    let players = singles.chunk_by(|one, other| one.0 == other.0);
    players
        .map(|own| (own[0].0, own.iter().map(|single| single.1).collect()))
        .collect()
}

/// The input that was found for a game.
#[derive(Clone, Default)]
pub(super) struct Route {
    pub(super) holds: Vec<Hold>,
    /// The frame after which no new code ran.
    pub(super) last_news: u32,
}

/// Finds each route once, for all the consoles that have the same timing.
#[derive(Default)]
pub(crate) struct Routes(Mutex<Vec<(Config, Arc<OnceLock<Route>>)>>);

impl Routes {
    pub(super) fn find(
        &self,
        cartridge: &Cartridge,
        plan: &Plan,
        frames: u32,
    ) -> Result<Route, PlanError> {
        let mut usual = plan.clone();
        usual.config.setup.model = Model::Nes001;
        if plan.config.setup.model.region() != Region::Ntsc || usual.validate().is_err() {
            usual = plan.clone();
        }
        let start = Cursor::new(cartridge, &usual)?;
        let shared = {
            let mut known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
            let index = known
                .iter()
                .position(|own| own.0 == usual.config)
                .unwrap_or_else(|| {
                    known.push((usual.config.clone(), Arc::default()));
                    known.len() - 1
                });
            known[index].1.clone()
        };
        let mut route = shared
            .get_or_init(|| explore(cartridge, &usual, start, frames))
            .clone();
        let mut ports = Ports::new(plan.config.setup)?;
        route
            .holds
            .retain(|hold| ports.hold(hold.slot, &hold.inputs).is_ok());
        Ok(route)
    }
}

fn explore(cartridge: &Cartridge, plan: &Plan, mut cursor: Cursor, frames: u32) -> Route {
    let controls = controls(plan);
    let holds_for = |presses: &[Press], start: u32| -> Vec<Hold> {
        let hold = |(player, button, within): &Press| {
            let (slot, buttons) = controls.get(*player)?;
            // A gun or a mouse has a button to stand in for A.
            let own = buttons.iter().find(|&own| own == button);
            let own = own.or(buttons.first().filter(|_| *button == A))?;
            let mut hold = Hold::throughout(*slot, &[Input::Button(*own)]);
            hold.frames = start + within.start..start + within.end;
            Some(hold)
        };
        presses.iter().filter_map(hold).collect()
    };
    let mut explored = Explored {
        known: vec![None; cartridge.prg_size()],
        stamps: vec![0; cartridge.prg_size()],
        attempts: 0,
    };
    let (mut holds, mut last_news) = (Vec::new(), 0);
    let (mut menu_moves, mut busiest) = (MENU_MOVES.iter().cycle(), 0);
    let rounds = frames.div_ceil(ROUND).min(MOST_ROUNDS);
    let (mut round, mut has_held) = (0, false);
    while round < rounds {
        let start = round * ROUND;
        if round >= ROUNDS_EXPLORED {
            holds.extend(holds_for(&wander(round), start));
            round += 1;
            continue;
        }
        let mut attempt = |presses: &[Press], rounds: u32| {
            let mut plan = plan.clone();
            plan.holds = holds_for(presses, start);
            explored.attempt(&cursor, plan, round, (rounds * ROUND).min(frames - start))
        };
        let (mut best, mut length) = (attempt(&wander(round), 1), 1);
        let dull_rounds = (start - last_news) / ROUND;
        let (explores, backs_out) = (round + 4 < rounds, dull_rounds >= ROUNDS_BEFORE_BACKING_OUT);
        let is_quiet = best.activity * 3 < busiest * 2;
        let is_stuck = best.new_code < NEW_SCREEN;
        let mut others = Vec::from_iter((is_stuck || is_quiet).then_some(START));
        others.extend(
            menu_moves
                .by_ref()
                .take(usize::from(is_stuck) + usize::from(is_quiet)),
        );
        for (index, presses) in (0..).zip(others) {
            let other = attempt(presses, 1);
            // Where nothing tells them apart, a menu may still be counting presses.
            let bonus = u32::from((round + index) % 2 == 0);
            if other.score(explores, backs_out) + bonus > best.score(explores, backs_out) {
                best = other;
            }
        }
        if dull_rounds >= ROUNDS_BEFORE_LONG_HOLD && !std::mem::replace(&mut has_held, true) {
            let held = attempt(LONG_HOLD, LONG_ROUNDS);
            if held.new_code > best.new_code + NEW_SCREEN {
                (best, length) = (held, LONG_ROUNDS);
            }
        }
        round += length;
        for &at in &best.reached {
            explored.known[at] = Some(round as u16 - 1);
        }
        if best.new_code > 0 {
            last_news = round * ROUND;
        }
        busiest = best.activity.max(busiest);
        holds.append(&mut best.holds);
        cursor = best.cursor;
    }
    holds.retain(|hold| hold.frames.start < frames);
    Route { holds, last_news }
}
