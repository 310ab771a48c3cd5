//! Keeps how calls went on from a strobe, so that calls which become alike are ended only once.
//!
//! Most hits differ only in which bit a device has lost, and the next strobe makes it forget that.

use std::hash::Hasher;

use nes_emu::{Config, Console, Stop};
use nes_port::Device;
use rustc_hash::{FxHashMap, FxHasher};

use super::timing::{Alias, Stretch};
use crate::place::writes;

/// The consoles that one search may keep, of up to 16 KB each.
const MOST_CONSOLES: usize = 2_048;
/// The cycles from one of a tail's snapshots to the next.
const SPACING: u64 = 64;

/// The rest of a call, from an instruction that raised the strobe. Its consoles are in a [`Shelf`].
struct Tail {
    /// The start, and as many more as have been asked for.
    snapshots: Vec<usize>,
    end: usize,
    stretch: Stretch,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct TailId(usize);

/// Where a call becomes a tail.
#[derive(Clone, Copy)]
pub(super) struct Joint {
    pub(super) tail: TailId,
    /// The CPU's own cycle.
    pub(super) cycle: u64,
}

/// How a call goes on from just before a hit. Its cycles count from there.
#[derive(Clone, Copy)]
pub(super) struct Turn {
    pub(super) stretch: Stretch,
    /// There is none if the call ends before it strobes again.
    pub(super) joint: Option<Joint>,
}

/// A hit, by the cycle in a tail at which it is approached.
type HitInTail = (TailId, u64, Alias);

/// Consoles that are used again by each search, since a restore is quicker than a clone.
#[derive(Default)]
struct Shelf {
    consoles: Vec<Console>,
    in_use: usize,
}

impl Shelf {
    fn put(&mut self, console: &Console) -> Option<usize> {
        match self.consoles.get_mut(self.in_use) {
            Some(spare) => spare.restore(console),
            None if self.in_use == MOST_CONSOLES => return None,
            None => self.consoles.push(console.clone()),
        }
        self.in_use += 1;
        Some(self.in_use - 1)
    }
}

/// The tails of one search.
#[derive(Default)]
pub(super) struct Tails {
    all: Vec<Tail>,
    shelf: Shelf,
    by_digest: FxHashMap<u64, TailId>,
    /// Each with the console that it ends as.
    turns: FxHashMap<HitInTail, (Turn, usize)>,
    /// What a call with no hit writes. Calls mostly differ only there, so a digest reads no more.
    written: Vec<u16>,
}

/// Runs to the first instruction from `cycle` on.
pub(super) fn run_to(console: &mut Console, cycle: u64) {
    while console.cycle() < cycle {
        console.probe().record();
        console.probe().run_until(Stop::At(0), cycle);
    }
    console.probe().record();
}

/// Whether a strobe leaves each device in a state that only its buttons decide.
pub(super) fn strobe_wipes_devices(config: &Config) -> bool {
    use Device::*;
    let setup = config.setup;
    let is_wiped = |device: &Device| {
        matches!(
            device,
            None | Pad
                | ClonePad
                | SnesPad
                | PowerPad
                | FourScore
                | FourScore2p
                | Pads
                | Hori4p
                | Hori2p
        )
    };
    config.fault.is_none()
        && [setup.port1, setup.port2, setup.expansion]
            .iter()
            .all(is_wiped)
}

impl Tails {
    /// Forgets them all. `quiet` has just made a call with no hit.
    pub(super) fn begin(&mut self, quiet: &Console) {
        self.all.clear();
        self.shelf.in_use = 0;
        self.by_digest.clear();
        self.turns.clear();
        self.written.clear();
        self.written
            .extend(writes(quiet.events()).map(|(address, _)| address));
        self.written.sort_unstable();
        self.written.dedup();
    }

    fn digest(&self, console: &Console) -> u64 {
        let (mut hasher, cpu) = (FxHasher::default(), console.registers());
        hasher.write_u16(cpu.pc);
        hasher.write_u32(u32::from_le_bytes([cpu.a, cpu.x, cpu.y, cpu.p]));
        for &address in &self.written {
            hasher.write_u8(console.peek(address));
        }
        hasher.finish()
    }

    /// Takes a console that has just raised the strobe to the end of its call, by `finish` if no
    /// call was like it.
    pub(super) fn end(
        &mut self,
        console: &mut Console,
        finish: impl FnOnce(&mut Console) -> Option<Stretch>,
    ) -> Option<(TailId, Stretch)> {
        let digest = self.digest(console);
        if let Some(&id) = self.by_digest.get(&digest) {
            let tail = &self.all[id.0];
            if self.shelf.consoles[tail.snapshots[0]].is_like(console) {
                console.restore(&self.shelf.consoles[tail.end]);
                return Some((id, tail.stretch));
            }
        }
        let (id, start) = (TailId(self.all.len()), self.shelf.put(console)?);
        let stretch = finish(console)?;
        self.all.push(Tail {
            snapshots: vec![start],
            end: self.shelf.put(console)?,
            stretch,
        });
        self.by_digest.insert(digest, id);
        Some((id, stretch))
    }

    /// Makes `console` the end of a call that had this hit, if one has.
    pub(super) fn recall(&self, hit: HitInTail, console: &mut Console) -> Option<Turn> {
        let &(turn, end) = self.turns.get(&hit)?;
        console.restore(&self.shelf.consoles[end]);
        Some(turn)
    }

    pub(super) fn remember(&mut self, hit: HitInTail, turn: Turn, end: &Console) {
        let end = match turn.joint {
            Some(joint) => Some(self.all[joint.tail.0].end),
            None => self.shelf.put(end),
        };
        self.turns.extend(end.map(|end| (hit, (turn, end))));
    }

    /// Makes `console` a tail at the first instruction from `cycles` into it, and returns the cycle
    /// of the tail's start.
    pub(super) fn seek(&mut self, id: TailId, cycles: u64, console: &mut Console) -> u64 {
        let (snapshots, shelf) = (&mut self.all[id.0].snapshots, &mut self.shelf);
        let start = shelf.consoles[snapshots[0]].cycle();
        let wanted = (cycles / SPACING) as usize;
        let latest = wanted.min(snapshots.len() - 1);
        console.restore(&shelf.consoles[snapshots[latest]]);
        for next in latest + 1..=wanted {
            run_to(console, start + next as u64 * SPACING);
            snapshots.extend(shelf.put(console));
        }
        run_to(console, start + cycles);
        start
    }
}
