//! Predicts, from one run of a routine, where each schedule of fetches next lands on a port read.
//!
//! A fetch that halts the CPU anywhere else only delays it, by an amount that the run's writes and
//! OAM DMAs decide. Times count from the entry, and even ones are gets.

use std::hash::{BuildHasher, Hasher};

use nes_emu::{Console, Event, Sample};
use nes_port::Region;
use rustc_hash::{FxBuildHasher, FxHasher};

use crate::{check::fetches::Fetches, registers::is_exposed};

/// What a fetch finds in one of the CPU's own cycles.
#[derive(Clone, Copy, PartialEq)]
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
    /// Nothing up to the last exposed cycle could tell, and no OAM DMA ran.
    pub(super) is_timeless: bool,
    /// The cycles up to the last exposed one, and the same for two runs in which every schedule
    /// lands alike.
    span: usize,
    pub(super) key: u64,
    /// The console's cycle at which the CPU's own cycle 0 was, as far as the log goes back.
    origin: u64,
    /// As `key`, but up to the last cycle, if nothing at all could tell the time.
    whole_key: Option<u64>,
}

/// A part of a call that cannot tell the time.
#[derive(Clone, Copy)]
pub(super) struct Stretch {
    key: u64,
    pub(super) length: u64,
}

impl Stretch {
    pub(super) fn join(first: Self, rest: Self) -> Self {
        Self {
            key: FxBuildHasher.hash_one((first.key, first.length, rest.key)),
            length: first.length + rest.length,
        }
    }
}

/// A cycle of the CPU's own, or a DMA between two.
enum Happening {
    Write(u16),
    Read(u16),
    Port,
    Halt { address: u16, oam: bool },
}

/// Shows `see` what a console has logged, each with its cycle as if there had been no DMA since
/// `origin`. Returns the CPU's own cycles.
#[inline(always)]
fn without_dma(console: &Console, mut origin: u64, mut see: impl FnMut(usize, Happening)) -> u64 {
    let mut events = console.events().iter();
    while let Some(&(cycle, event)) = events.next() {
        let own = cycle.wrapping_sub(origin) as usize;
        match event {
            Event::Write(address, _) => see(own, Happening::Write(address)),
            Event::Read(address) => see(own, Happening::Read(address)),
            Event::Port { .. } => see(own, Happening::Port),
            Event::Halt { address, oam } => {
                see(own, Happening::Halt { address, oam });
                let resumed = events.find(|(_, event)| *event == Event::Resume);
                origin += resumed.map_or(0, |(resumed, _)| resumed - cycle);
            }
            _ => {}
        }
    }
    console.cycle() - origin
}

impl Outline {
    /// Sums up what a console has logged. `origin` is the cycle at which the call would have begun,
    /// had there been no DMA before the log's start.
    pub(super) fn trace(&mut self, console: &Console, origin: u64, region: Region) {
        self.oam_dmas.clear();
        (self.hits, self.span, self.key, self.origin) = (0, 0, 0, origin);
        (self.feels_time, self.moves_sample, self.reads_status) = (false, false, false);
        let (mut felt, mut moved, mut asked) = (false, false, false);
        let (mut marks, mut last_strobe, mut is_timeless) = (FxHasher::default(), None, true);
        self.length = without_dma(
            console,
            origin,
            #[inline(always)]
            |own, happening| match happening {
                Happening::Write(address) => {
                    marks.write_usize(own << 1);
                    if address >= 0x4010 {
                        moved |= matches!(address, 0x4010 | 0x4012 | 0x4013 | 0x4015);
                        // A one-cycle strobe shows on one parity only.
                        felt |= address == 0x4016
                            && last_strobe.replace(own).is_some_and(|last| last + 1 == own);
                    }
                }
                Happening::Read(address) => {
                    let is_exposed = is_exposed_on(region, address);
                    asked |= is_exposed && address == 0x4015;
                    felt |= address < 0x4000 || !is_exposed && !matches!(address, 0x4016 | 0x4017);
                    if is_exposed {
                        marks.write_usize(own << 1 | 1);
                        (self.span, self.key) = (own + 1, marks.finish());
                        is_timeless = !(felt || moved || asked);
                    }
                }
                Happening::Port => {
                    self.feels_time = felt || moved || asked;
                    (self.moves_sample, self.reads_status) = (moved, asked);
                }
                Happening::Halt { address, oam } => {
                    self.hits += usize::from(is_exposed_on(Region::Ntsc, address));
                    self.oam_dmas.extend(oam.then_some(own as i32));
                }
            },
        );
        self.is_timeless = is_timeless && !self.has_oam_dma();
        let is_plain = !(felt || moved || asked) && self.oam_dmas.is_empty();
        self.whole_key = is_plain.then(|| marks.finish());
        if !self.oam_dmas.is_empty() {
            self.key = FxBuildHasher.hash_one((self.key, &self.oam_dmas));
        }
    }

    /// The run as the first part of a longer one.
    pub(super) fn as_first_stretch(&self) -> Option<Stretch> {
        let length = self.length;
        self.whole_key.map(|key| Stretch { key, length })
    }

    /// The run as the last part of a longer one.
    pub(super) fn as_last_stretch(&self) -> Option<Stretch> {
        let (key, length) = (self.key, self.length);
        self.is_timeless.then_some(Stretch { key, length })
    }

    /// Stands for a call that goes on as `rest` from its own cycle `from`.
    pub(super) fn become_resumed(&mut self, hits: usize, from: u64, rest: Stretch) {
        (self.hits, self.key, self.length) = (hits, rest.key, from + rest.length);
        self.feels_time = false;
    }

    pub(super) fn has_oam_dma(&self) -> bool {
        self.oam_dmas
            .first()
            .is_some_and(|&at| (at as usize) < self.span)
    }

    /// Call before following schedules, with the console that was traced.
    pub(super) fn fill_in(&mut self, console: &Console, region: Region) {
        self.cycles.clear();
        self.cycles.resize(self.span, Cycle::Read);
        without_dma(console, self.origin, |own, happening| {
            match (happening, self.cycles.get_mut(own)) {
                (Happening::Write(_), Some(cycle)) => *cycle = Cycle::Write,
                (Happening::Read(address), Some(cycle)) if is_exposed_on(region, address) => {
                    *cycle = Cycle::Exposed;
                }
                _ => {}
            }
        });
    }

    /// Every schedule that has a fetch in time to matter.
    pub(super) fn schedules(
        &self,
        region: Region,
        fetches: Fetches,
    ) -> impl Iterator<Item = Schedule> + use<> {
        let span = self.span as i32 + 516 * self.oam_dmas.len() as i32;
        Schedule::all(region, fetches, span)
    }
}

/// Whether a halt lets a fetch reach the ports at a read in a log, which may be an indexed one's dummy whose carry a halt lets through.
/// The 2A07 halts only on an opcode fetch.
#[inline]
fn is_exposed_on(region: Region, address: u16) -> bool {
    region != Region::Pal && (is_exposed(address) || is_exposed(address.wrapping_add(0x100)))
}

/// The port that a fetch's address selects, numbered by the low bits of such an address.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Alias {
    None = 0,
    Joy1 = 0x16,
    Joy2 = 0x17,
}

/// A rate, an alignment and a phase, and how far its fetches have been followed.
#[derive(Debug, Clone, Copy)]
pub(super) struct Schedule {
    pub(super) rate: u8,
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

    /// The same schedule once for each kind of address that its latest fetch can have.
    pub(super) fn by_address(self) -> impl Iterator<Item = (Alias, Self)> {
        let [joy1, joy2] = [Alias::Joy1, Alias::Joy2]
            .map(|alias| 1 << ((alias as u16).wrapping_sub(self.fetches - 1) % 32));
        let split = [Alias::None, Alias::Joy1, Alias::Joy2]
            .into_iter()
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
