//! Finds every way that a sample can end one call of a routine.
//!
//! Schedules whose fetches halt the same port reads, with the same kinds of address, end alike. So
//! one of each group is run on the emulator, and its outline sorts the group by its next hit.

mod timing;

pub(super) use timing::is_exposed;

use nes_emu::{Console, Sample};
use nes_port::Region;
use timing::{Outline, Schedule};

use super::subject::{CALL_LIMIT, Subject, port_reads};

/// More hits than this in one call are a routine that the sample keeps from ever ending.
const MOST_HITS: usize = 48;

/// The most cycles that one call's search may emulate. A two-pad reread takes 150,000.
const PRUNED_BUDGET: u64 = 30_000_000;
/// The same for running every schedule in full, with one address.
const UNPRUNED_BUDGET: u64 = 400_000_000;

/// A schedule, with the cycle that it hits next and the kind of that fetch's address.
type Hitting = ((u32, u8), Schedule);

/// A sample, and the kind of the call's first cycle.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Disturbance {
    pub(crate) starts_on_get: bool,
    pub(crate) sample: Sample,
}

impl Disturbance {
    pub(crate) fn apply(self, console: &mut Console) {
        let wait = u64::from(console.is_get_cycle() != self.starts_on_get);
        console.probe().wait(wait);
        console.probe().play(self.sample);
    }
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

/// What keeps a search from being complete.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Obstacle {
    Hang,
    /// The emulator's fetches did not land where they were predicted to.
    Mispredicted,
    /// There are too many ways for fetches to land.
    TooLarge,
}

/// What a call with no sample shows about a routine.
pub(crate) struct Shape {
    pub(crate) cycles: u64,
    pub(crate) has_oam_dma: bool,
    pub(crate) feels_time: bool,
}

pub(crate) struct Search<'a> {
    subject: &'a Subject,
    region: Region,
    /// The value of the sample's bytes, which a halted read leaves on the open bus.
    byte: u8,
    scratch: Console,
    outline: Outline,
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
            outline: Outline::default(),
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
        let ended = self.subject.call(&mut self.scratch);
        self.outline.trace(&self.scratch, began, self.region);
        self.spent += self.scratch.cycle() - began;
        ended.then_some(()).ok_or(Obstacle::Hang)
    }

    /// Calls the routine with no sample.
    pub(crate) fn quiet(&mut self, start: &Console) -> Result<(&Console, Shape), Obstacle> {
        self.run(start, None)?;
        let Outline {
            length, feels_time, ..
        } = self.outline;
        Ok((
            &self.scratch,
            Shape {
                cycles: length,
                has_oam_dma: self.outline.has_oam_dma(),
                feels_time,
            },
        ))
    }

    /// Shows `see` each ending in which a fetch hit a port read.
    pub(crate) fn pruned(
        &mut self,
        start: &Console,
        see: &mut dyn FnMut(Ending),
    ) -> Result<(), Obstacle> {
        self.run(start, None)?;
        self.limit = self.spent + PRUNED_BUDGET;
        let (groups, _) = self.sort(self.outline.schedules(self.region));
        self.explore(start, &groups, 1, see)
    }

    /// Splits schedules into those that hit again, keyed by how, and those that do not.
    fn sort(&self, schedules: impl Iterator<Item = Schedule>) -> (Vec<Hitting>, Vec<Schedule>) {
        let (mut hitting, mut done) = (Vec::new(), Vec::new());
        for before in schedules {
            let mut after = before;
            match after.next_hit(&self.outline) {
                Some(cycle) => hitting.extend(
                    after
                        .by_address()
                        .map(|(kind, schedule)| ((cycle, kind), schedule)),
                ),
                None if before.fetches > 0 => done.push(before),
                None => {}
            }
        }
        hitting.sort_by_key(|(key, _)| *key);
        (hitting, done)
    }

    fn explore(
        &mut self,
        start: &Console,
        groups: &[Hitting],
        hits: usize,
        see: &mut dyn FnMut(Ending),
    ) -> Result<(), Obstacle> {
        if hits > MOST_HITS && !groups.is_empty() {
            return Err(Obstacle::Hang);
        }
        let mut result = Ok(());
        for group in groups.chunk_by(|one, other| one.0 == other.0) {
            let schedules = || group.iter().map(|(_, schedule)| *schedule);
            let ((_, kind), first) = group[0];
            // An obstacle on one path must not hide a wrong result on another.
            if let Err(obstacle) = self.run(start, Some(self.disturbance(&first))) {
                result = Err(obstacle);
                continue;
            }
            if self.outline.hits != hits && !self.outline.feels_time {
                result = Err(Obstacle::Mispredicted);
            }
            let (later, done) = self.sort(schedules());
            // A sample's last byte never has a port's address, so only another kind can end it here.
            let example = done
                .iter()
                .min_by_key(|schedule| (schedule.slipped, schedule.fetches))
                .or((kind == 0).then_some(&first));
            if let Some(example) = example {
                let mut weights = [0; 16];
                done.iter().for_each(|schedule| {
                    weights[usize::from(schedule.rate)] += schedule.addresses.count_ones()
                });
                let example = if self.outline.feels_time {
                    &first
                } else {
                    example
                };
                see(self.ending(example, weights));
            }
            result = result.and(self.explore(start, &later, hits + 1, see));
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
        self.run(start, None)?;
        self.limit = self.spent + UNPRUNED_BUDGET * addresses.len() as u64;
        let span = port_reads(&self.scratch)
            .last()
            .map_or(0, |cycle| cycle - start.cycle() + 4);
        for mut schedule in Schedule::all(self.region, span as i32) {
            schedule.fetches = (CALL_LIMIT / 400) as u16;
            for &address in addresses {
                schedule.addresses = 1 << address;
                self.run(start, Some(self.disturbance(&schedule)))?;
                let mut weights = [0; 16];
                weights[usize::from(schedule.rate)] = 32 / addresses.len() as u32;
                see(self.ending(&schedule, weights));
            }
        }
        Ok(())
    }

    fn disturbance(&self, schedule: &Schedule) -> Disturbance {
        Disturbance {
            starts_on_get: schedule.starts_on_get,
            sample: schedule.sample(self.byte),
        }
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
