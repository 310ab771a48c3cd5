//! What goes on around a routine in its game: samples, interrupts, and other code's stray reads.

use std::{cmp::Reverse, collections::BTreeMap};

use nes_emu::{Console, Interrupt, Sample};

use super::fetches::Fetches;
use crate::play::{LeadIn, Play, Stray};

const INTERRUPTS: [Interrupt; 2] = [Interrupt::Nmi, Interrupt::Irq];
/// The lengths of a handler that are tried. More make a routine undecided, unless one is unsafe.
pub(super) const MOST_HANDLERS: usize = 64;
/// Calls that end this near an interrupt, and ever nearer, will meet it sooner or later.
const NEAR: u64 = 3_000;
/// Fetches that come ever nearer to the reads will meet them, if the nearest is under half as far as
/// the last of this many.
const NEAR_MISSES: usize = 10;
/// Fewer calls show no habit.
const FEWEST_CALLS: u64 = 8;
const FRAME: u64 = 36_000;
/// What a fetch's own cycles can add to a time.
const SLACK: u64 = 8;

/// How a read lies to the game's samples.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Exposure {
    #[default]
    None,
    /// The last fetch was so many cycles ago, and a full buffer could have put it off until now.
    Late(Reverse<u64>),
    /// A sample plays, or would still if its timer had another phase.
    Playing,
}

impl Exposure {
    pub(super) fn of(console: &Console, play: &Play) -> Self {
        let (playback, now) = (console.playback(), console.cycle());
        let spacing = Sample::spacing(play.plan.config.setup.model.region(), playback.rate);
        let lasts =
            |waits: u16| now < playback.started + u64::from(waits) * u64::from(spacing) + SLACK;
        // An IRQ that is still masked has told the program nothing.
        let has_been_told = |fetched: u64| {
            let handled = &play.survey.interrupts;
            let since = &handled[handled.partition_point(|own| own.start < fetched)..];
            let mut so_far = since.iter().take_while(|own| own.start <= now);
            playback.end_is_known && (!playback.raises_irq || so_far.any(|own| own.follows_fetch))
        };
        match playback
            .fetched
            .filter(|&own| lasts(playback.length) && !has_been_told(own))
        {
            _ if console.sample_is_playing() => Self::Playing,
            Some(_) if lasts(playback.length - 1) => Self::Playing,
            Some(fetched) if playback.started_after_fetch => Self::Late(Reverse(now - fetched)),
            _ => Self::None,
        }
    }
}

/// How one kind of interrupt lies to the calls.
#[derive(Clone, Default)]
pub(super) struct Approach {
    has_landed: bool,
    starts_sample: bool,
    /// Some were not a sample's IRQ, which comes only straight after a fetch.
    pub(super) comes_any_time: bool,
    /// The three least times from a call's end to the next one.
    margins: Vec<u64>,
    /// For each length of its handler, in instructions, a call that such a one followed.
    pub(super) handlers: BTreeMap<u32, u64>,
}

impl Approach {
    fn can_land(&self) -> bool {
        self.has_landed
            || matches!(self.margins[..], [least, _, third] if third < NEAR && 2 * least < third)
    }
}

/// Where calls begin among the fetches of the game's samples.
#[derive(Clone, Default)]
pub(super) struct Timing {
    /// The calls that came within a frame of a fetch, and those of them that a sample's end set off.
    near_sample: u64,
    set_off: u64,
    /// For the former: the least and most cycles to the next fetch, and the rates.
    delays: Option<(u64, u64)>,
    rates: u16,
    /// The same for those that no NMI held up since that fetch.
    prompt_delays: Option<(u64, u64)>,
}

/// Keeps the `count` least values so far, in order.
fn keep_least(values: &mut Vec<u64>, value: u64, count: usize) {
    values.push(value);
    values.sort_unstable();
    values.truncate(count);
}

fn widen(range: &mut Option<(u64, u64)>, value: u64) {
    let (least, most) = range.unwrap_or((value, value));
    *range = Some((least.min(value), most.max(value)));
}

impl Timing {
    pub(super) fn note(&mut self, play: &Play, entry: &Console) {
        let (start, playback) = (entry.cycle(), entry.playback());
        // The very first fetch finds the timer at any phase, which says nothing of the later ones.
        let first = play
            .survey
            .first_sample_at
            .map_or(0, |write| write + 2 * SLACK);
        let is_telling = |&fetched: &u64| fetched > first && start - fetched < FRAME;
        if let Some(fetched) = playback.fetched.filter(is_telling) {
            let spacing = Sample::spacing(play.plan.config.setup.model.region(), playback.rate);
            let until = playback.empties_at as i64 + 1 - start as i64;
            let delay = until.rem_euclid(spacing.into()) as u64;
            widen(&mut self.delays, delay);
            let handled = &play.survey.interrupts;
            let earlier = &handled[..handled.partition_point(|own| own.start <= start)];
            let nmi = earlier
                .iter()
                .rev()
                .take_while(|own| own.start + FRAME > start)
                .find(|own| own.interrupt == Interrupt::Nmi);
            if nmi.is_none_or(|nmi| nmi.end < fetched) {
                widen(&mut self.prompt_delays, delay);
            }
            self.near_sample += 1;
            self.set_off += u64::from(playback.end_is_known);
            self.rates |= 1 << playback.rate;
        }
    }

    /// The only fetches that the calls can meet, if the end of a sample sets them off.
    /// With `is_prompt`, it is for a call that no NMI has held up.
    fn window(&self, is_prompt: bool) -> Option<Fetches> {
        let is_timed = self.set_off >= FEWEST_CALLS && self.set_off * 10 >= self.near_sample * 9;
        let delays = self.prompt_delays.filter(|_| is_prompt).or(self.delays);
        let (least, most) = delays.filter(|_| is_timed)?;
        // The calls that were seen leave gaps at both ends, as they do between them.
        let slack = SLACK + 8 * (most - least) / self.near_sample;
        Some(Fetches {
            rates: self.rates,
            delays: (least.checked_sub(slack)? as u16, (most + slack) as u16),
            ..Fetches::ANY
        })
    }
}

#[derive(Clone, Default)]
pub(crate) struct Surroundings {
    pub(crate) calls: u64,
    /// The calls that a fetch could have hit.
    pub(crate) with_sample: u64,
    /// Some of those were exposed themselves, and not only by a stray read before them.
    has_met_sample: bool,
    /// The least times from a late fetch to a read.
    near_misses: Vec<u64>,
    timing: Timing,
    /// The delays of a timed call that NMI comes into, since no other NMI can have held that one up.
    pub(super) delays_before_nmi: Option<(u16, u16)>,
    pub(super) approaches: [Approach; 2],
    /// The latest after its strobe.
    pub(super) stray: Option<Stray>,
}

impl Surroundings {
    pub(super) fn note(
        &mut self,
        play: &Play,
        entry: &Console,
        end: u64,
        lead: LeadIn,
        exposure: Exposure,
    ) {
        let start = entry.cycle();
        let with_sample = exposure == Exposure::Playing;
        self.has_met_sample |= with_sample;
        if let Exposure::Late(Reverse(cycles)) = exposure {
            keep_least(&mut self.near_misses, cycles, NEAR_MISSES);
        }
        self.calls += 1;
        self.with_sample +=
            u64::from(with_sample || lead.strays.is_some_and(|own| own.with_sample));
        self.stray = self
            .stray
            .into_iter()
            .chain(lead.strays.map(|own| own.latest))
            .max_by_key(|stray| stray.after);
        self.timing.note(play, entry);
        let handled = &play.survey.interrupts;
        let (earlier, later) = handled.split_at(handled.partition_point(|own| own.start <= start));
        for (interrupt, approach) in INTERRUPTS.into_iter().zip(&mut self.approaches) {
            let mut soon = later.iter().take_while(|own| own.start < end + FRAME);
            let Some(next) = soon.find(|own| own.interrupt == interrupt) else {
                continue;
            };
            let has_landed = next.start < end;
            let mut recent = earlier
                .iter()
                .rev()
                .take_while(|own| own.start + FRAME > start);
            let is_inside = recent.any(|own| own.interrupt == interrupt && own.end >= end);
            if !has_landed && (is_inside || entry.masks(interrupt)) {
                continue;
            }
            approach.starts_sample |= next.starts_sample;
            approach.comes_any_time |= !next.follows_fetch;
            approach.has_landed |= has_landed;
            keep_least(&mut approach.margins, next.start.saturating_sub(end), 3);
            if approach.handlers.len() <= MOST_HANDLERS {
                approach.handlers.entry(next.instructions).or_insert(start);
            }
        }
    }

    /// Call after the last call. Returns any sample at all, unless the calls are timed from the game's own. `routine` is the timing
    /// on all paths, which speaks for one that is seldom taken.
    pub(super) fn settle(&mut self, routine: &Timing) -> Fetches {
        let is_seldom = self.timing.near_sample < 4 * FEWEST_CALLS;
        let [any, prompt] = [false, true].map(|is_prompt| {
            let window = routine.window(is_prompt).filter(|_| is_seldom);
            window
                .or(self.timing.window(is_prompt))
                .filter(|_| self.with_sample > 0)
        });
        self.delays_before_nmi = any.and(prompt).map(|prompt| prompt.delays);
        any.unwrap_or(Fetches::ANY)
    }

    /// Whether a fetch can come during a call: one did or nearly did, or a handler that can come into
    /// one starts samples.
    pub(super) fn has_fetches_inside(&self) -> bool {
        let last = self.near_misses.get(NEAR_MISSES - 1);
        let mut handlers = self.approaches.iter();
        self.has_met_sample
            || last.is_some_and(|&last| 2 * self.near_misses[0] < last)
            || handlers.any(|own| own.starts_sample && own.can_land())
    }

    /// The same, or during a stray read before one.
    pub(crate) fn meets_samples(&self) -> bool {
        self.with_sample > 0 || self.has_fetches_inside()
    }

    /// Samples play close to the calls, again and again, and never during one.
    pub(crate) fn misses_samples(&self) -> bool {
        let is_a_habit = self.timing.near_sample >= 4 * FEWEST_CALLS;
        is_a_habit && !self.meets_samples() && self.near_misses.is_empty()
    }

    /// The interrupts that can come during a call.
    pub(super) fn landing(&self) -> impl Iterator<Item = Interrupt> {
        let approaches = INTERRUPTS.into_iter().zip(&self.approaches);
        approaches.filter_map(|(interrupt, own)| own.can_land().then_some(interrupt))
    }

    /// The least cycles by which a call would have to be later to meet one of the others.
    pub(super) fn margin(&self) -> Option<u64> {
        let others = self.approaches.iter().filter(|own| !own.can_land());
        others.filter_map(|own| own.margins.first().copied()).min()
    }

    pub(super) fn has_stray(&self) -> bool {
        self.stray.is_some()
    }
}
