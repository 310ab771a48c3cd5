//! Takes a call up just before its next hit, so that calls which begin alike are begun only once.
//!
//! The fetches that only delay the call are left out, and each hit is a sample of one byte. That
//! changes nothing for a routine that cannot tell how much time has passed.

use nes_emu::{Console, Sample, Stop};

use super::{Search, timing::Alias};
use crate::{check::fetches::Disturbance, place::Place};

/// No instruction takes longer.
const INSTRUCTION: u64 = 8;
/// What a fetch takes if it halts a read that follows no write.
const FETCH: u64 = 4;

/// A call under way.
pub(super) struct Bookmark {
    console: Console,
    /// The cycle at which it would have begun, had nothing delayed it.
    origin: u64,
}

impl Bookmark {
    /// Runs to the first instruction from the CPU's own cycle `own` on.
    fn run_to(&mut self, own: u64) {
        while self.console.cycle() < self.origin + own {
            self.console.probe().record();
            self.console
                .probe()
                .run_until(Stop::At(0), self.origin + own);
        }
        self.console.probe().record();
    }

    /// Makes `console` this call with a fetch aimed at its own cycle `own`, and returns its origin.
    fn aim(&self, console: &mut Console, own: u32, alias: Alias, byte: u8) -> u64 {
        console.restore(&self.console);
        let delay = (self.origin + u64::from(own) - console.cycle()) as u16;
        let sample = Sample {
            rate: 0,
            delay,
            address: 0xC000 | alias as u16,
            byte,
            fetches: 1,
        };
        Disturbance::exact(sample).apply(console);
        self.origin + console.cycle() - self.console.cycle()
    }
}

impl Search<'_> {
    pub(super) fn can_resume(&self) -> bool {
        // The digest of a call's output needs its whole log.
        let has_output = self.subject.routine.results.contains(&Place::Output);
        !self.subject.traits.feels_time && self.interruption.is_none() && !has_output
    }

    fn make_room(&mut self, hits: usize) {
        let console = &self.scratch;
        let spare = || Bookmark {
            console: console.clone(),
            origin: 0,
        };
        self.bookmarks
            .resize_with(self.bookmarks.len().max(hits + 1), spare);
    }

    pub(super) fn bookmark_entry(&mut self, start: &Console) {
        self.make_room(0);
        self.bookmarks[0].console.restore(start);
        self.bookmarks[0].origin = start.cycle();
    }

    /// Keeps the call that [`Search::resume`] last ran with this hit, from just after it.
    pub(super) fn bookmark_hit(&mut self, hits: usize, cycle: u32, alias: Alias) {
        self.make_room(hits);
        let (earlier, later) = self.bookmarks.split_at_mut(hits);
        let after = &mut later[0];
        after.origin = earlier[hits - 1].aim(&mut after.console, cycle, alias, self.byte) + FETCH;
        after.run_to(cycle.into());
    }

    /// Ends the call that has had one hit less, with another at its own cycle `cycle`. It returns
    /// false if that call must be run from its entry after all.
    pub(super) fn resume(&mut self, hits: usize, cycle: u32, alias: Alias) -> bool {
        if self.spent > self.limit {
            return false;
        }
        let before = &mut self.bookmarks[hits - 1];
        before.run_to(u64::from(cycle).saturating_sub(INSTRUCTION));
        let origin = before.aim(&mut self.scratch, cycle, alias, self.byte);
        let began = self.scratch.cycle();
        let has_ended = self.subject.call(&mut self.scratch);
        self.spent += self.scratch.cycle() - began;
        self.outline.trace(&self.scratch, origin, self.region);
        self.outline.hits += hits - 1;
        has_ended && self.outline.is_timeless && self.outline.hits == hits
    }
}
