//! Takes a call up just before its next hit, so that calls which begin alike are begun only once.
//!
//! The fetches that only delay the call are left out, and each hit is a sample of one byte. That
//! changes nothing for a routine that cannot tell how much time has passed.

use nes_emu::{Console, Sample};

use super::{
    Search,
    tails::{Joint, Turn, run_to, strobe_wipes_devices},
    timing::{Alias, Outline, Stretch},
};
use crate::{check::fetches::Disturbance, place::Place};

/// No instruction takes longer.
const INSTRUCTION: u64 = 8;
/// What a fetch takes if it halts a read that follows no write.
const FETCH: u64 = 4;
/// The cycles that can be emulated in the time that it takes to look a tail up and restore it.
const LOOKUP: u64 = 40;

/// A fetch that halts an exposed read.
#[derive(Clone, Copy)]
pub(super) struct Hit {
    /// Its number in the call, from 1.
    pub(super) number: usize,
    /// The CPU's own cycle of that read.
    pub(super) cycle: u32,
    pub(super) alias: Alias,
}

impl Hit {
    /// The CPU's own cycle from which the call is taken up.
    fn approach(self) -> u64 {
        u64::from(self.cycle).saturating_sub(INSTRUCTION)
    }
}

/// A call that was taken up, and has ended.
#[derive(Clone, Copy)]
pub(super) struct Resumed(Option<Joint>);

/// A call under way.
pub(super) struct Bookmark {
    console: Console,
    /// The cycle at which it would have begun, had nothing delayed it. There is none until the
    /// console has been filled in from the tail.
    origin: Option<u64>,
    joint: Option<Joint>,
}

impl Search<'_> {
    pub(super) fn can_resume(&self) -> bool {
        // The digest of a call's output needs its whole log.
        let has_output = self.subject.routine.results.contains(&Place::Output);
        !self.subject.traits.feels_time && self.interruption.is_none() && !has_output
    }

    fn bookmark(&mut self, hits: usize) -> &mut Bookmark {
        let console = &self.scratch;
        let spare = || Bookmark {
            console: console.clone(),
            origin: None,
            joint: None,
        };
        self.bookmarks
            .resize_with(self.bookmarks.len().max(hits + 1), spare);
        &mut self.bookmarks[hits]
    }

    /// Call straight after a run from `start` with no hit.
    pub(super) fn bookmark_entry(&mut self, start: &Console) {
        self.tails.begin(&self.scratch);
        let first = self.bookmark(0);
        first.console.restore(start);
        (first.origin, first.joint) = (Some(start.cycle()), None);
    }

    /// Keeps the call that had `hit`, for further hits from its own cycle `next` on.
    pub(super) fn bookmark_hit(&mut self, hit: Hit, Resumed(joint): Resumed, next: u32) {
        let is_in_tail = joint.is_some_and(|joint| joint.cycle + INSTRUCTION <= next.into());
        let origin = (!is_in_tail).then(|| {
            let origin = self.take_up(hit) + FETCH;
            run_to(&mut self.scratch, origin + u64::from(hit.cycle));
            origin
        });
        let bookmark = self.bookmark(hit.number);
        (bookmark.origin, bookmark.joint) = (origin, joint);
        if origin.is_some() {
            std::mem::swap(&mut self.bookmarks[hit.number].console, &mut self.scratch);
        }
    }

    /// Puts the call that has had one hit less in `scratch`, with `hit` about to come. Returns its origin.
    fn take_up(&mut self, hit: Hit) -> u64 {
        let Bookmark {
            console,
            origin,
            joint,
        } = &mut self.bookmarks[hit.number - 1];
        let own = hit.approach();
        let is_near = origin.is_some_and(|origin| origin + own <= console.cycle() + LOOKUP);
        if let Some(joint) = joint.filter(|joint| !is_near && joint.cycle <= own) {
            *origin = Some(self.tails.seek(joint.tail, own - joint.cycle, console) - joint.cycle);
        }
        let origin = origin.expect("a bookmark is left empty only if its hits are in its tail");
        run_to(console, origin + own);
        self.scratch.restore(console);
        let sample = Sample {
            rate: 0,
            delay: (origin + u64::from(hit.cycle) - console.cycle()) as u16,
            address: 0xC000 | hit.alias as u16,
            byte: self.byte,
            fetches: 1,
        };
        Disturbance::exact(sample).apply(&mut self.scratch);
        origin + self.scratch.cycle() - console.cycle()
    }

    /// Ends that call, if it need not be run from its entry after all. Its outline then has a length
    /// and a key, but cannot be filled in.
    pub(super) fn resume(&mut self, hit: Hit) -> Option<Resumed> {
        (self.spent <= self.limit).then_some(())?;
        let can_join = strobe_wipes_devices(&self.subject.plan.config);
        let turn = can_join.then(|| self.turn(hit)).flatten();
        let Some(Turn { stretch, joint }) = turn else {
            return self.resume_alone(hit);
        };
        self.outline
            .become_resumed(hit.number, hit.approach(), stretch);
        Some(Resumed(joint.map(|joint| Joint {
            cycle: hit.approach() + joint.cycle,
            ..joint
        })))
    }

    /// The same with no help from other calls, which leaves the whole log since the approach.
    pub(super) fn resume_alone(&mut self, hit: Hit) -> Option<Resumed> {
        let origin = self.take_up(hit);
        let began = self.scratch.cycle();
        let has_ended = self.subject.call(&mut self.scratch);
        let is_as_aimed = self.trace_resumed(hit, origin, began);
        (has_ended && is_as_aimed && self.outline.is_timeless).then_some(Resumed(None))
    }

    /// A hit at the same place in the same tail is emulated only once.
    fn turn(&mut self, hit: Hit) -> Option<Turn> {
        let joint = self.bookmarks[hit.number - 1].joint;
        let within =
            joint.and_then(|joint| Some((joint.tail, hit.approach().checked_sub(joint.cycle)?)));
        let Some((tail, cycle)) = within else {
            return self.emulate_turn(hit);
        };
        let place = (tail, cycle, hit.alias);
        self.spent += LOOKUP;
        self.tails.recall(place, &mut self.scratch).or_else(|| {
            let turn = self.emulate_turn(hit)?;
            self.tails.remember(place, turn, &self.scratch);
            Some(turn)
        })
    }

    fn emulate_turn(&mut self, hit: Hit) -> Option<Turn> {
        let (subject, region, origin) = (self.subject, self.region, self.take_up(hit));
        let began = self.scratch.cycle();
        let strobes = subject.run_to_strobe(&mut self.scratch, origin + u64::from(hit.cycle));
        self.trace_resumed(hit, origin + hit.approach(), began)
            .then_some(())?;
        if !strobes {
            let stretch = self.outline.as_last_stretch()?;
            let has_ended = subject.has_left(&self.scratch);
            return has_ended.then_some(Turn {
                stretch,
                joint: None,
            });
        }
        let first = self.outline.as_first_stretch()?;
        let (tail, rest) = self.tails.end(&mut self.scratch, |console| {
            let (began, mut outline) = (console.cycle(), Outline::default());
            let has_ended = subject.call(console);
            self.spent += console.cycle() - began;
            outline.trace(console, began, region);
            (has_ended && outline.hits == 0).then_some(())?;
            outline.as_last_stretch()
        })?;
        let cycle = first.length;
        Some(Turn {
            stretch: Stretch::join(first, rest),
            joint: Some(Joint { tail, cycle }),
        })
    }

    /// Returns whether there was just the one new hit since cycle `began`.
    fn trace_resumed(&mut self, hit: Hit, origin: u64, began: u64) -> bool {
        self.spent += self.scratch.cycle() - began;
        self.outline.trace(&self.scratch, origin, self.region);
        self.outline.hits += hit.number - 1;
        self.outline.hits == hit.number
    }
}
