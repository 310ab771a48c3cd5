//! Predicts, from one run of a routine, where each schedule of fetches next lands on a port read.
//!
//! A fetch that halts the CPU anywhere else only delays it, by an amount that the run's writes and
//! OAM DMAs decide. Times count from the entry, and even ones are gets.

use std::hash::BuildHasher;

use nes_emu::{Console, Event, Sample};
use nes_port::Region;
use rustc_hash::FxBuildHasher;

use super::Fetches;

/// What a fetch finds in one of the CPU's own cycles.
#[derive(Clone, Copy, PartialEq, Hash)]
enum Cycle {
    Read,
    Write,
    /// A read of $4000 to $401F, where a halt clocks a pad or lets the fetch's address do so.
    Exposed,
}

/// A run with its DMA taken out.
#[derive(Default)]
pub(super) struct Outline {
    /// Up to the last exposed one.
    cycles: Vec<Cycle>,
    /// The cycles that OAM DMAs halt.
    oam_dmas: Vec<i32>,
    /// The CPU's own cycles in the whole run.
    pub(super) length: u64,
    /// Fetches that halted an exposed cycle.
    pub(super) hits: usize,
    /// Something before the last port read could tell how much time has passed.
    pub(super) feels_time: bool,
    /// It was a write to the sample's registers, or a read of $4015.
    pub(super) moves_sample: bool,
    pub(super) reads_status: bool,
    /// Each cycle that is not a plain read. `cycles` is made from these when it is needed.
    marks: Vec<(u32, Cycle)>,
}

impl Outline {
    pub(super) fn trace(&mut self, console: &Console, start: u64, region: Region) {
        self.marks.clear();
        self.oam_dmas.clear();
        (self.hits, self.feels_time) = (0, false);
        (self.moves_sample, self.reads_status) = (false, false);
        let (mut moved, mut asked) = (false, false);
        let (mut origin, mut halted_since, mut exposed) = (start, None, 0);
        let (mut felt, mut last_strobe) = (false, None);
        for &(cycle, event) in console.events() {
            let own = (cycle - origin) as usize;
            let mut mark = |kind: Cycle| self.marks.push((own as u32, kind));
            match (event, halted_since) {
                (Event::Resume, Some(since)) => {
                    (origin, halted_since) = (origin + cycle - since, None)
                }
                (_, Some(_)) => {}
                (Event::Halt { address, oam }, _) => {
                    halted_since = Some(cycle);
                    self.hits += usize::from(is_exposed(address) || carries_to_exposed(address));
                    self.oam_dmas.extend(oam.then_some(own as i32));
                }
                (Event::Write(address, _), _) => {
                    mark(Cycle::Write);
                    moved |= matches!(address, 0x4010 | 0x4012 | 0x4013 | 0x4015);
                    // A one-cycle strobe shows on one parity only.
                    felt |= address == 0x4016
                        && last_strobe.replace(own).is_some_and(|last| last + 1 == own);
                }
                // The 2A07 halts only on an opcode fetch.
                (Event::Read(address), _) if is_exposed(address) && region != Region::Pal => {
                    mark(Cycle::Exposed);
                    exposed = self.marks.len();
                    asked |= address == 0x4015;
                }
                (Event::Read(address), _)
                    if carries_to_exposed(address) && region != Region::Pal =>
                {
                    mark(Cycle::Exposed);
                    (exposed, felt) = (self.marks.len(), true);
                }
                (Event::Read(address), _) => felt |= !matches!(address, 0x4016 | 0x4017),
                (Event::Port { .. }, _) => {
                    self.feels_time = felt || moved || asked;
                    (self.moves_sample, self.reads_status) = (moved, asked);
                }
                _ => {}
            }
        }
        self.marks.truncate(exposed);
        self.length = console.cycle() - origin;
    }

    /// Up to the last exposed cycle.
    fn span(&self) -> usize {
        self.marks.last().map_or(0, |mark| mark.0 as usize + 1)
    }

    pub(super) fn has_oam_dma(&self) -> bool {
        self.oam_dmas
            .first()
            .is_some_and(|&at| (at as usize) < self.span())
    }

    /// The same for two runs in which every schedule lands alike.
    pub(super) fn key(&self) -> u64 {
        FxBuildHasher.hash_one((&self.marks, &self.oam_dmas))
    }

    /// Call before following schedules.
    pub(super) fn fill_in(&mut self) {
        self.cycles.clear();
        self.cycles.resize(self.span(), Cycle::Read);
        for &(cycle, kind) in &self.marks {
            self.cycles[cycle as usize] = kind;
        }
    }

    /// Every schedule that has a fetch in time to matter.
    pub(super) fn schedules(
        &self,
        region: Region,
        fetches: Fetches,
    ) -> impl Iterator<Item = Schedule> + use<> {
        let span = self.span() as i32 + 516 * self.oam_dmas.len() as i32;
        Schedule::all(region, fetches, span)
    }
}

/// Whether a halt at this address lets a fetch reach the ports.
pub(crate) fn is_exposed(address: u16) -> bool {
    address & !0x1F == 0x4000
}

/// Whether it does so if this is the dummy read of an indexed access, whose carry a halt lets through.
fn carries_to_exposed(address: u16) -> bool {
    is_exposed(address.wrapping_add(0x100))
}

/// A rate, an alignment and a phase, and how far its fetches have been followed.
#[derive(Debug, Clone, Copy)]
pub(super) struct Schedule {
    pub(super) rate: u8,
    pub(super) starts_on_get: bool,
    /// Cycles from the entry to the first fetch's halt.
    pub(super) delay: u16,
    /// One bit for each value of the first fetch's low five address bits.
    pub(super) addresses: u32,
    /// The fetches so far.
    pub(super) fetches: u16,
    /// Whether one of them ended an OAM DMA on the wrong parity.
    pub(super) slipped: bool,
    spacing: i32,
    next_halt: i32,
    /// The time of a CPU cycle, less its number.
    offset: i32,
    oam_dmas_done: u16,
}

impl Schedule {
    /// Those whose first fetch comes within `span` cycles.
    pub(super) fn all(region: Region, fetches: Fetches, span: i32) -> impl Iterator<Item = Self> {
        let (least, most) = fetches.delays;
        (0..16)
            .rev()
            .filter(move |rate| fetches.rates >> rate & 1 == 1)
            .flat_map(move |rate| {
                let spacing = i32::from(Sample::spacing(region, rate));
                // A window that reaches past the spacing goes on at its start.
                let is_in_window = move |delay: &i32| {
                    (delay - i32::from(least)).rem_euclid(spacing) <= i32::from(most - least)
                };
                (0..spacing.min(span))
                    .filter(is_in_window)
                    .map(move |delay| {
                        // A reload halts on a put, so the phase settles the alignment.
                        let offset = 1 - delay % 2;
                        Self {
                            rate,
                            starts_on_get: offset == 0,
                            delay: delay as u16,
                            addresses: u32::MAX,
                            fetches: 0,
                            slipped: false,
                            spacing,
                            next_halt: delay + offset,
                            offset,
                            oam_dmas_done: 0,
                        }
                    })
            })
    }

    /// Follows the fetches through the next that halts an exposed cycle, and returns that cycle.
    pub(super) fn next_hit(&mut self, outline: &Outline) -> Option<u32> {
        loop {
            let tried = self.next_halt - self.offset;
            let mut halted = tried;
            while outline.cycles.get(halted as usize) == Some(&Cycle::Write) {
                halted += 1;
            }
            if let Some(&at) = outline
                .oam_dmas
                .get(usize::from(self.oam_dmas_done))
                .filter(|&&at| at <= halted)
            {
                self.pass_oam_dma(at);
                continue;
            }
            let kind = *outline.cycles.get(halted as usize)?;
            self.offset += 4 - (halted - tried) % 2;
            self.fetch();
            if kind == Cycle::Exposed {
                return Some(halted as u32);
            }
        }
    }

    fn fetch(&mut self) {
        self.fetches += 1;
        self.next_halt += self.spacing;
    }

    fn pass_oam_dma(&mut self, at: i32) {
        let start = at + self.offset;
        let mut resumes = (start + 2) / 2 * 2 + 512;
        while self.next_halt < resumes {
            // On the last two puts, the fetch's get has no OAM work left to hide behind.
            let cost = match resumes - self.next_halt {
                1 => 3,
                3 => 1,
                _ => 2,
            };
            self.slipped |= cost != 2;
            resumes += cost;
            self.fetch();
        }
        self.offset = resumes - at;
        self.oam_dmas_done += 1;
    }

    /// The same schedule once for each kind of address that its latest fetch can have: one that
    /// selects neither port, $4016, and $4017.
    pub(super) fn by_address(self) -> impl Iterator<Item = (u8, Self)> {
        let [joy1, joy2] =
            [0x16, 0x17].map(|low: u16| 1 << (low.wrapping_sub(self.fetches - 1) % 32));
        let split = (0..)
            .zip([!(joy1 | joy2), joy1, joy2])
            .map(move |(kind, mask)| {
                (
                    kind,
                    Self {
                        addresses: self.addresses & mask,
                        ..self
                    },
                )
            });
        split.filter(|(_, schedule)| schedule.addresses != 0)
    }

    /// A sample that follows this schedule as far as it has been followed.
    pub(super) fn sample(&self, byte: u8) -> Sample {
        Sample {
            rate: self.rate,
            delay: self.delay,
            address: 0xC000 | self.addresses.trailing_zeros() as u16,
            byte,
            fetches: self.fetches,
        }
    }
}
