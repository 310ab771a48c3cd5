//! From the instructions around a strobe to the stretches of code that could be its routine.

use std::{collections::HashSet, ops::RangeInclusive};

use super::{player::Step, survey::Site};
use crate::{run::PlanError, symbols::Location};

// All in CPU cycles.
/// Port accesses no further apart belong to one poll.
const GAP: u64 = 700;
/// A poll that goes on for longer is a loop that polls without end.
const LONGEST_POLL: u64 = 6_000;
/// How far before the strobe a routine may begin, as a subroutine and as inline code.
const LEAD_IN: u64 = 400;
const INLINE_LEAD_IN: u64 = 100;
/// How soon after the last read the buttons can be in place, and how late a vote may end.
const LEAD_OUT: RangeInclusive<u64> = 40..=700;
const INSTRUCTIONS_BETWEEN_EXITS: usize = 6;

/// An entry, with the exits to try: the likeliest first.
pub(super) struct Region {
    pub(super) entry: Step,
    pub(super) exits: Vec<Option<Location>>,
    /// Earlier ones, for a game that branches on the buttons at once and has no later place that all
    /// its paths pass. A bit may still be in the carry there, so they overrule no other exit.
    pub(super) hasty_exits: Vec<Option<Location>>,
    /// The strobes inside it.
    pub(super) contexts: Vec<u64>,
}

/// One thread's instructions around a strobe.
struct Trace {
    steps: Vec<Step>,
    /// The thread's own cycles before each.
    times: Vec<u64>,
}

/// The regions to try, the tightest first. There is none if no read follows the strobe.
pub(super) fn regions(site: &Site) -> Result<Vec<Region>, PlanError> {
    let mut player = site.earlier.clone();
    let mut trace = Trace {
        steps: Vec::new(),
        times: Vec::new(),
    };
    let mut time = 0;
    while player.console.cycle() < site.first.cycle + 5 * LONGEST_POLL {
        let step = player.step()?;
        if step.thread == site.first.thread {
            trace.steps.push(step);
            trace.times.push(time);
            time += step.cycles;
        }
    }
    let strobe = trace
        .steps
        .partition_point(|step| step.cycle < site.first.cycle);
    let Some(poll) = trace.poll(strobe) else {
        return Ok(Vec::new());
    };
    let (first, last) = poll.into_inner();
    let oam_dma = trace.steps[..first]
        .iter()
        .rposition(|step| step.starts_oam_dma)
        .filter(|_| site.parity.is_some());
    Ok([first]
        .into_iter()
        .chain(oam_dma)
        .map(|first| trace.region(first, last))
        .collect())
}

impl Trace {
    fn elapsed(&self, from: usize, to: usize) -> u64 {
        self.times[to] - self.times[from]
    }

    /// The steps at or below `depth` around `inside`.
    fn invocation(&self, inside: usize, depth: usize) -> RangeInclusive<usize> {
        let is_outside = |step: &Step| step.depth < depth;
        let start = self.steps[..inside]
            .iter()
            .rposition(is_outside)
            .map_or(0, |before| before + 1);
        let length = self.steps[inside..]
            .iter()
            .position(is_outside)
            .unwrap_or(self.steps.len() - inside);
        start..=inside + length - 1
    }

    /// The first and last port access of the poll that a strobe is part of.
    fn poll(&self, strobe: usize) -> Option<RangeInclusive<usize>> {
        let accesses = |range: RangeInclusive<usize>| -> Vec<usize> {
            range
                .filter(|&index| self.steps[index].ports != 0 || self.steps[index].strobe.is_some())
                .collect()
        };
        let all = accesses(0..=self.steps.len().checked_sub(1)?);
        let mut burst = all
            .chunk_by(|&one, &next| self.elapsed(one, next) <= GAP)
            .find(|burst| burst.contains(&strobe))?
            .to_vec();
        let span = |burst: &[usize]| self.elapsed(burst[0], burst[burst.len() - 1]);
        if span(&burst) > LONGEST_POLL {
            // One lap of such a loop is the outermost call that is short enough, or else one pass.
            let calls = (1..=self.steps[strobe].depth)
                .map(|depth| accesses(self.invocation(strobe, depth)));
            let pass = burst
                .iter()
                .copied()
                .filter(|&index| index >= strobe)
                .take_while(|&index| index == strobe || self.steps[index].strobe.is_none());
            let reads = |burst: &[usize]| burst.iter().any(|&index| self.steps[index].ports != 0);
            burst = calls
                .into_iter()
                .find(|burst| span(burst) <= LONGEST_POLL && reads(burst))
                .unwrap_or(pass.collect());
        }
        let last = *burst.iter().rfind(|&&index| self.steps[index].ports != 0)?;
        (last > strobe).then_some(burst[0]..=last)
    }

    fn region(&self, first: usize, last: usize) -> Region {
        let steps = &self.steps;
        let depth = steps[first..=last]
            .iter()
            .map(|step| step.depth)
            .min()
            .unwrap_or(0);
        let (start, end) = self.invocation(first, depth).into_inner();
        let is_whole = depth > 0
            && self.elapsed(start, first) <= LEAD_IN
            && !steps[start..first].iter().any(|step| step.starts_oam_dma);
        let entry = if is_whole {
            start
        } else {
            self.inline_entry(start, first, depth)
        };

        let mut passed: HashSet<u16> = steps[entry..=last].iter().map(|step| step.pc).collect();
        let after = (last + 1..steps.len()).take_while(|&index| {
            self.elapsed(last, index) <= *LEAD_OUT.end() && steps[index].pc != steps[entry].pc
        });
        let fresh: Vec<usize> = after
            .filter(|&index| passed.insert(steps[index].pc) && steps[index].depth <= depth)
            .collect();
        let is_ripe = |index: &&usize| LEAD_OUT.contains(&self.elapsed(last, **index));
        let mut exits = Vec::new();
        if depth > 0
            && end + 1 < steps.len() + usize::from(steps[end].thread != 0)
            && self.elapsed(last, end) <= *LEAD_OUT.end()
        {
            exits.push((!is_whole).then_some(steps[end].location));
        }
        // One pass has no second opinion to wait for, so its earliest good exits are enough.
        let passes = |port: u8| {
            steps[entry..=last]
                .split(|step| step.strobe.is_some())
                .filter(|pass| pass.iter().any(|step| step.ports & port != 0))
                .count()
        };
        let is_one_pass = passes(1).max(passes(2)) <= 1;
        let wanted = if is_one_pass { 2 } else { usize::MAX };
        let later = fresh
            .iter()
            .filter(is_ripe)
            .step_by(INSTRUCTIONS_BETWEEN_EXITS)
            .take(wanted)
            .chain(fresh.last());

        let hasty = fresh
            .iter()
            .rev()
            .filter(|&&index| is_one_pass && self.elapsed(last, index) < *LEAD_OUT.start());
        exits.extend(later.map(|&index| Some(steps[index].location)));
        exits.dedup();
        Region {
            entry: steps[entry],
            exits,
            hasty_exits: hasty.map(|&index| Some(steps[index].location)).collect(),
            contexts: steps[entry..=last]
                .iter()
                .filter_map(|step| step.strobe)
                .collect(),
        }
    }

    /// Backs up over what may be the routine's own preparation, but not into a loop or an OAM DMA.
    fn inline_entry(&self, start: usize, first: usize, depth: usize) -> usize {
        let own = |index: &usize| self.steps[*index].depth == depth;
        let mut entry = (start..=first).rfind(own).unwrap_or(first);
        for before in (start..entry).rev().filter(own) {
            let is_straight = self.steps[before].pc < self.steps[entry].pc;
            let looped = self.steps[before.saturating_sub(16).max(start)..before]
                .iter()
                .any(|step| step.pc == self.steps[before].pc);
            let has_side = self.steps[before..entry]
                .iter()
                .any(|step| step.starts_oam_dma || step.ports != 0);
            if !is_straight || looped || has_side || self.elapsed(before, first) > INLINE_LEAD_IN {
                break;
            }
            entry = before;
        }
        entry
    }
}
