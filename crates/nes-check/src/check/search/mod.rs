//! Finds every way that a sample can end one call of a routine.
//!
//! Schedules whose fetches halt the same port reads, with the same kinds of address, end alike. So
//! one of each group is run on the emulator, and its outline sorts the group by its next hit. Most
//! states of the buttons give the same outlines, so the sorting is kept from one search to the next.

mod resume;
mod tails;
mod timing;

use nes_emu::{Console, Sample};
use nes_port::Region;
use resume::{Bookmark, Hit};
use rustc_hash::FxHashMap;
use tails::Tails;
use timing::{Alias, Outline, Schedule};

use super::{
    fetches::{Disturbance, Fetches},
    obstacle::Obstacle,
    subject::{CALL_LIMIT, Interruption, Subject, port_reads},
};

/// More hits than this in one call are a routine that the sample keeps from ever ending.
const MOST_HITS: usize = 48;

/// The most cycles that one call's search may emulate. A two-pad reread takes 150,000.
const PRUNED_BUDGET: u64 = 30_000_000;
/// The same for running every schedule in full, with one address.
const UNPRUNED_BUDGET: u64 = 400_000_000;

/// The sorted schedules that are kept, at about 30 bytes each.
const MOST_KEPT: usize = 1_000_000;
/// Enough fetches for a sample to outlast any call.
const ENDLESS: u16 = (CALL_LIMIT / 400) as u16;

/// The schedules whose next fetch halts the same read, with the same kind of address.
struct Group {
    /// The CPU's own cycle of that read.
    cycle: u32,
    alias: Alias,
    schedules: Vec<Schedule>,
    /// How they go on, for each outline that their run has had.
    sequels: Vec<(u64, Sequel)>,
}

/// Schedules, sorted by one outline.
struct Sequel {
    groups: Vec<Group>,
    /// The simplest of those that hit no more, and for each rate, their number of addresses.
    done: Option<Schedule>,
    weights: [u32; 16],
}

/// How fetches are placed.
#[derive(Clone, Copy)]
pub(super) enum Method<'a> {
    /// One run for each way in which they can hit.
    Pruned,
    /// The same, with each run taken up from the one before its last hit, and ended by a like one.
    Resumed,
    /// Every schedule, with these low address bits.
    Unpruned(&'a [u8]),
}

/// One way that a call ends.
pub(crate) struct Ending<'a> {
    pub(crate) console: &'a Console,
    pub(crate) disturbance: Disturbance,
    /// Fetches that landed on a port read.
    pub(crate) hits: usize,
    /// Whether one of the others ended an OAM DMA on the wrong parity.
    pub(crate) slipped: bool,
    /// The CPU's own cycles.
    pub(crate) cycles: u64,
    /// For each rate, the pairs of a phase and an address, out of 32 for each phase, that end so.
    pub(crate) weights: [u32; 16],
}

/// What a call with no sample shows about a routine.
pub(crate) struct Shape {
    pub(crate) cycles: u64,
    pub(crate) has_oam_dma: bool,
    pub(crate) feels_time: bool,
    pub(crate) moves_sample: bool,
    pub(crate) reads_status: bool,
}

pub(crate) struct Search<'a> {
    subject: &'a Subject,
    region: Region,
    /// The value of the sample's bytes, which a halted read leaves on the open bus.
    byte: u8,
    scratch: Console,
    /// For each number of hits so far, a call that waits before its next.
    bookmarks: Vec<Bookmark>,
    tails: Tails,
    outline: Outline,
    /// For each outline of a call with no hit, and the schedules in all of them.
    sorted: FxHashMap<(u64, (u16, u16)), Vec<Group>>,
    kept: usize,
    /// The subject's, unless an interruption narrows them.
    pub(super) fetches: Fetches,
    /// What comes into each call.
    pub(super) interruption: Option<Interruption>,
    /// The cycles emulated so far, and where the present search must stop.
    pub(crate) spent: u64,
    limit: u64,
}

impl<'a> Search<'a> {
    pub(crate) fn new(subject: &'a Subject, byte: u8) -> Self {
        let region = subject.plan.config.setup.model.region();
        Self {
            subject,
            region,
            byte,
            scratch: subject.console.clone(),
            bookmarks: Vec::new(),
            tails: Tails::default(),
            outline: Outline::default(),
            sorted: FxHashMap::default(),
            kept: 0,
            fetches: subject.fetches,
            interruption: None,
            spent: 0,
            limit: 0,
        }
    }

    fn run(&mut self, start: &Console, disturbance: Option<Disturbance>) -> Result<(), Obstacle> {
        if disturbance.is_some() && self.spent > self.limit {
            return Err(Obstacle::TooLarge);
        }
        self.scratch.restore(start);
        disturbance.inspect(|disturbance| disturbance.apply(&mut self.scratch));
        let began = self.scratch.cycle();
        let ended = self.subject.call_with(&mut self.scratch, self.interruption);
        self.outline.trace(&self.scratch, began, self.region);
        self.spent += self.scratch.cycle() - began;
        ended
            .then_some(())
            .ok_or(match self.outline.hits > MOST_HITS / 2 {
                true => Obstacle::Resonance,
                false => Obstacle::Hang,
            })
    }

    /// Calls the routine with no sample.
    pub(crate) fn quiet(&mut self, start: &Console) -> Result<(&Console, Shape), Obstacle> {
        self.run(start, None)?;
        let Outline {
            length,
            feels_time,
            moves_sample,
            reads_status,
            ..
        } = self.outline;
        Ok((
            &self.scratch,
            Shape {
                cycles: length,
                has_oam_dma: self.outline.has_oam_dma(),
                feels_time,
                moves_sample,
                reads_status,
            },
        ))
    }

    /// Calls the routine while a sample plays whose next fetch is far off.
    fn run_between_fetches(&mut self, start: &Console) -> Result<(), Obstacle> {
        self.limit = u64::MAX;
        let sample = Sample {
            rate: 0,
            delay: u16::MAX,
            address: 0xC000,
            byte: self.byte,
            fetches: ENDLESS,
        };
        let disturbance = Disturbance {
            starts_on_get: start.is_get_cycle(),
            ..Disturbance::exact(sample)
        };
        self.run(start, Some(disturbance))
    }

    /// Whether the routine waits for a sample to end.
    pub(super) fn waits(&mut self, start: &Console) -> bool {
        self.run_between_fetches(start).is_err()
    }

    pub(super) fn all(
        &mut self,
        start: &Console,
        method: Method,
        see: &mut dyn FnMut(Ending),
    ) -> Result<(), Obstacle> {
        match method {
            Method::Pruned => self.pruned(start, see),
            Method::Resumed => self.search(start, self.can_resume(), see),
            Method::Unpruned(addresses) => self.unpruned(start, addresses, see),
        }
    }

    /// Shows `see` each ending in which a fetch hit a port read.
    pub(crate) fn pruned(
        &mut self,
        start: &Console,
        see: &mut dyn FnMut(Ending),
    ) -> Result<(), Obstacle> {
        self.search(start, false, see)
    }

    fn search(
        &mut self,
        start: &Console,
        resumes: bool,
        see: &mut dyn FnMut(Ending),
    ) -> Result<(), Obstacle> {
        match &self.subject.traits {
            // How long it waits depends on the schedule, so only running them all can tell.
            traits if traits.waits_for_sample => return Ok(()),
            traits if traits.reads_status => self.run_between_fetches(start)?,
            _ => self.run(start, None)?,
        }
        self.limit = self.spent + PRUNED_BUDGET;
        if self.kept > MOST_KEPT {
            (self.sorted, self.kept) = Default::default();
        }
        let key = (self.outline.key, self.fetches.delays);
        let mut groups = self.sorted.remove(&key).unwrap_or_else(|| {
            self.sort(self.outline.schedules(self.region, self.fetches))
                .groups
        });
        let resumes = resumes && self.outline.is_timeless;
        if resumes {
            self.bookmark_entry(start);
        }
        let result = self.explore(start, &mut groups, 1, resumes, see);
        self.sorted.insert(key, groups);
        result
    }

    /// Splits schedules into those that hit again, grouped by how, and those that do not.
    fn sort(&mut self, schedules: impl Iterator<Item = Schedule>) -> Sequel {
        self.outline.fill_in(&self.scratch, self.region);
        let mut hitting: FxHashMap<(u32, Alias), Vec<Schedule>> = FxHashMap::default();
        let (mut done, mut weights) = (None::<Schedule>, [0; 16]);
        for before in schedules {
            let mut after = before;
            if let Some(cycle) = after.next_hit(&self.outline) {
                let can_be =
                    |(alias, _): &(Alias, _)| self.fetches.aliases || *alias == Alias::None;
                for (alias, schedule) in after.by_address().filter(can_be) {
                    hitting.entry((cycle, alias)).or_default().push(schedule);
                    self.kept += 1;
                }
            } else if before.fetches > 0 {
                weights[usize::from(before.rate)] += before.addresses.count_ones();
                done = done
                    .into_iter()
                    .chain([before])
                    .min_by_key(|own| (own.slipped, own.fetches));
            }
        }
        let mut hitting: Vec<_> = hitting.into_iter().collect();
        hitting.sort_unstable_by_key(|(key, _)| *key);
        let groups = hitting
            .into_iter()
            .map(|((cycle, alias), schedules)| Group {
                cycle,
                alias,
                schedules,
                sequels: Vec::new(),
            });
        Sequel {
            groups: groups.collect(),
            done,
            weights,
        }
    }

    fn explore(
        &mut self,
        start: &Console,
        groups: &mut [Group],
        hits: usize,
        resumes: bool,
        see: &mut dyn FnMut(Ending),
    ) -> Result<(), Obstacle> {
        if hits > MOST_HITS && !groups.is_empty() {
            return Err(Obstacle::Resonance);
        }
        let mut result = Ok(());
        for Group {
            cycle,
            alias,
            schedules,
            sequels,
        } in groups
        {
            let first = schedules[0];
            let hit = Hit {
                number: hits,
                cycle: *cycle,
                alias: *alias,
            };
            let resumed = resumes.then(|| self.resume(hit)).flatten();
            // An obstacle on one path must not hide a wrong result on another.
            if resumed.is_none()
                && let Err(obstacle) = self.run(start, Some(self.disturbance(&first)))
            {
                result = Err(obstacle);
                continue;
            }
            if self.outline.hits != hits && !self.outline.feels_time {
                result = Err(Obstacle::Mispredicted);
            }
            let key = self.outline.key;
            let known = sequels.iter().position(|(own, _)| *own == key);
            if known.is_none() && resumed.is_some() {
                // Sorting needs the whole log.
                self.resume_alone(hit);
            }
            let index = known.unwrap_or_else(|| {
                sequels.push((key, self.sort(schedules.iter().copied())));
                sequels.len() - 1
            });
            let sequel = &mut sequels[index].1;
            // A sample's last byte never has a port's address, so only another kind can end it here.
            if let Some(example) = sequel.done.or((*alias == Alias::None).then_some(first)) {
                let example = if self.outline.feels_time {
                    first
                } else {
                    example
                };
                see(self.ending(&example, sequel.weights));
            }
            if let (Some(resumed), Some(next)) = (resumed, sequel.groups.first()) {
                self.bookmark_hit(hit, resumed, next.cycle);
            }
            let later = self.explore(start, &mut sequel.groups, hits + 1, resumed.is_some(), see);
            result = result.and(later);
        }
        result
    }

    /// Runs every schedule in full, with each of the given low address bits.
    pub(crate) fn unpruned(
        &mut self,
        start: &Console,
        addresses: &[u8],
        see: &mut dyn FnMut(Ending),
    ) -> Result<(), Obstacle> {
        let traits = &self.subject.traits;
        match traits.reads_status && !traits.waits_for_sample {
            true => self.run_between_fetches(start)?,
            false => self.run(start, None)?,
        }
        self.limit = self.spent + UNPRUNED_BUDGET * addresses.len() as u64;
        let span = port_reads(&self.scratch)
            .last()
            .map_or(0, |cycle| cycle - start.cycle() + 4);
        // With no fetch of its own, a schedule sets the timer for a sample that the routine starts.
        let lengths = [
            (ENDLESS, !traits.waits_for_sample),
            (1, traits.reads_status),
            (2, traits.reads_status),
            (0, traits.moves_sample),
        ];
        for (fetches, _) in lengths.into_iter().filter(|length| length.1) {
            for mut schedule in Schedule::all(self.region, self.fetches, span as i32) {
                schedule.fetches = fetches;
                for &address in addresses {
                    schedule.addresses = 1 << address;
                    self.run(start, Some(self.disturbance(&schedule)))?;
                    let mut weights = [0; 16];
                    let share = if fetches == ENDLESS { 32 } else { 0 };
                    weights[usize::from(schedule.rate)] = share / addresses.len() as u32;
                    see(self.ending(&schedule, weights));
                }
            }
        }
        Ok(())
    }

    /// Where a call starts a sample, shows `see` the result with none and each ending with that one.
    /// With `follows_fetch`, an earlier sample's last fetch comes in the call first. Otherwise only
    /// the fastest rate that is searched sets the timer, as the call sets its own.
    pub(super) fn started_inside(
        &mut self,
        start: &Console,
        follows_fetch: bool,
        see: &mut dyn FnMut(&[u8], Ending),
    ) -> Result<(), Obstacle> {
        self.run(start, None)?;
        if !self.outline.moves_sample {
            return Ok(());
        }
        self.limit = self.spent + UNPRUNED_BUDGET;
        let quiet: Vec<u8> = self.subject.results(&self.scratch).collect();
        let mut fetches = self.fetches;
        let drained: &[bool] = match (follows_fetch, fetches.precede_nmi) {
            (true, _) => &[false],
            (false, true) => &[true, false],
            (false, false) => &[true],
        };
        if !follows_fetch {
            fetches.rates = fetches.rates.checked_ilog2().map_or(0, |rate| 1 << rate);
        }
        for mut schedule in self.outline.schedules(self.region, fetches) {
            schedule.fetches = follows_fetch.into();
            for &is_drained in drained {
                let disturbance = Disturbance {
                    is_drained,
                    ..self.disturbance(&schedule)
                };
                self.run(start, Some(disturbance))?;
                let ending = self.ending(&schedule, [0; 16]);
                see(
                    &quiet,
                    Ending {
                        disturbance,
                        ..ending
                    },
                );
            }
        }
        Ok(())
    }

    fn disturbance(&self, schedule: &Schedule) -> Disturbance {
        Disturbance::exact(schedule.sample(self.byte))
    }

    fn ending(&self, schedule: &Schedule, weights: [u32; 16]) -> Ending<'_> {
        Ending {
            console: &self.scratch,
            disturbance: self.disturbance(schedule),
            hits: self.outline.hits,
            slipped: schedule.slipped,
            cycles: self.outline.length,
            weights,
        }
    }
}
