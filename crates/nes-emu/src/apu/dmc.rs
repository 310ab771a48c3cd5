//! The sample channel's timing: when it asks for the bus.

use nes_port::Region;

use crate::{Alignment, CpuRevision, Fault, NEVER, Playback, Sample};

const NTSC_PERIODS: [u64; 16] = [
    428, 380, 340, 320, 286, 254, 226, 214, 190, 160, 142, 128, 106, 84, 72, 54,
];
const PAL_PERIODS: [u64; 16] = [
    398, 354, 316, 298, 276, 236, 210, 198, 176, 148, 132, 118, 98, 78, 66, 50,
];

pub(crate) fn periods(region: Region) -> &'static [u64; 16] {
    if region == Region::Pal {
        &PAL_PERIODS
    } else {
        &NTSC_PERIODS
    }
}

#[derive(Clone)]
pub(crate) struct Dmc {
    periods: &'static [u64; 16],
    alignment: Alignment,
    cpu: CpuRevision,
    period: u64,
    looping: bool,
    irq_enabled: bool,
    pub(super) irq: bool,
    sample_address: u16,
    sample_length: u16,
    pub(crate) address: u16,
    bytes_left: u16,
    buffer_full: bool,
    bits_left: u64,
    /// Always a get cycle.
    next_bit_at: u64,
    /// When a start through $4015 takes effect.
    start_at: u64,
    /// When a stop takes effect.
    stop_at: u64,
    /// The first cycle in which the wanted fetch may halt the CPU.
    pub(crate) halt_from: u64,
    /// The ROM cannot start a sample.
    silenced: bool,
    /// The value of every byte of a [`Sample`].
    pub(crate) placed_byte: Option<u8>,
    stops_at_once: bool,
    /// For [`Playback`] alone.
    started: u64,
    started_after_fetch: bool,
    fetched: Option<(u64, u16)>,
    end_is_known: bool,
}

impl Dmc {
    pub(super) fn new(region: Region, alignment: Alignment, cpu: CpuRevision) -> Self {
        let periods = periods(region);
        Self {
            periods,
            alignment,
            cpu,
            period: periods[0],
            looping: false,
            irq_enabled: false,
            irq: false,
            sample_address: 0xC000,
            sample_length: 1,
            address: 0xC000,
            bytes_left: 0,
            buffer_full: false,
            bits_left: 8,
            next_bit_at: alignment.next_get(periods[0]),
            start_at: NEVER,
            stop_at: NEVER,
            halt_from: NEVER,
            silenced: false,
            placed_byte: None,
            stops_at_once: false,
            started: 0,
            started_after_fetch: false,
            fetched: None,
            end_is_known: false,
        }
    }

    pub(crate) fn inject(&mut self, fault: Fault, region: Region) {
        self.stops_at_once = fault == Fault::NoAbortedDma;
        self.periods = match (fault, region) {
            (Fault::SwappedRates, Region::Pal) => &NTSC_PERIODS,
            (Fault::SwappedRates, _) => &PAL_PERIODS,
            _ => periods(region),
        };
    }

    pub(crate) fn silence(&mut self) {
        (self.silenced, self.bytes_left) = (true, 0);
        (self.start_at, self.stop_at, self.halt_from) = (NEVER, NEVER, NEVER);
    }

    pub(crate) fn play(&mut self, cycle: u64, sample: Sample) {
        self.write(0x4010, sample.rate & 15);
        (self.silenced, self.placed_byte) = (false, Some(sample.byte));
        (self.address, self.bytes_left) = (sample.address | 0x8000, sample.fetches);
        (self.bits_left, self.buffer_full) = (1, true);
        self.next_bit_at = self.alignment.next_get(cycle + u64::from(sample.delay) - 1);
    }

    pub(crate) fn drain(&mut self) {
        self.buffer_full = false;
    }

    pub(crate) fn playback(&self) -> Playback {
        let rate = self.periods.iter().position(|&own| own == self.period);
        Playback {
            rate: rate.unwrap_or(0) as u8,
            length: self.sample_length,
            started: self.started,
            started_after_fetch: self.started_after_fetch,
            fetched: self.fetched.map(|(cycle, _)| cycle),
            address: self.fetched.map_or(0, |(_, address)| address),
            empties_at: self.buffer_empties_at(),
            end_is_known: self.end_is_known,
            raises_irq: self.irq,
        }
    }

    /// Bit 4 of $4015, as the program reads it.
    pub(super) fn report_playing(&mut self) -> bool {
        self.end_is_known |= !self.is_playing();
        self.is_playing()
    }

    #[inline]
    pub(crate) fn is_playing(&self) -> bool {
        self.bytes_left > 0
    }

    pub(super) fn write(&mut self, address: u16, value: u8) {
        match address {
            0x4010 => {
                self.irq_enabled = value & 0x80 != 0;
                self.irq &= self.irq_enabled;
                self.looping = value & 0x40 != 0;
                self.period = self.periods[usize::from(value & 15)];
            }
            0x4012 => self.sample_address = 0xC000 | u16::from(value) << 6,
            0x4013 => self.sample_length = u16::from(value) << 4 | 1,
            _ => {}
        }
    }

    pub(super) fn enable(&mut self, cycle: u64, enabled: bool) {
        self.irq = false;
        let effective = self.alignment.next_get(cycle + 3) - 1;
        if !enabled {
            let stop = if self.stops_at_once { cycle } else { effective };
            self.stop_at = self.stop_at.min(stop);
            self.end_is_known = true;
        } else if self.bytes_left == 0 && !self.silenced {
            self.restart();
            self.started = cycle;
            let is_recent = |(fetched, _): (u64, u16)| cycle < fetched + 8 * self.period;
            self.started_after_fetch = self.fetched.is_some_and(is_recent);
            self.start_at = effective + self.cpu.load_delay();
        }
    }

    fn restart(&mut self) {
        (self.address, self.bytes_left) = (self.sample_address, self.sample_length);
    }

    fn buffer_empties_at(&self) -> u64 {
        self.next_bit_at + (self.bits_left - 1) * self.period
    }

    pub(super) fn deadline(&self) -> u64 {
        let empties = if self.is_playing() {
            self.buffer_empties_at()
        } else {
            NEVER
        };
        empties
            .min(self.start_at)
            .min(self.stop_at)
            .saturating_add(1)
    }

    fn next_event(&self) -> u64 {
        self.next_bit_at.min(self.start_at).min(self.stop_at)
    }

    #[inline]
    pub(super) fn run_through(&mut self, cycle: u64) {
        if self.next_event() <= cycle {
            self.run_events(cycle);
        }
    }

    /// Passes over the bits up to `cycle` at which nothing happens but the count: all but a byte's
    /// last while a sample plays, and all but the latest otherwise.
    fn skip_bits(&mut self, cycle: u64) {
        let end = cycle.min(self.start_at).min(self.stop_at);
        let bits = match self.is_playing() || self.buffer_full {
            true if self.buffer_empties_at() <= end => self.bits_left - 1,
            _ => end.saturating_sub(self.next_bit_at) / self.period,
        };
        self.next_bit_at += bits * self.period;
        self.bits_left = (self.bits_left - 1).wrapping_sub(bits) % 8 + 1;
    }

    fn run_events(&mut self, cycle: u64) {
        while self.next_event() <= cycle {
            self.skip_bits(cycle);
            let now = self.next_event();
            if now == self.stop_at {
                (self.bytes_left, self.stop_at) = (0, NEVER);
                // A DMA is cut short in its first cycle; one that is further along completes.
                if self.halt_from >= now {
                    self.halt_from = NEVER;
                }
            } else if now == self.start_at {
                self.start_at = NEVER;
            } else {
                self.next_bit_at += self.period;
                self.bits_left -= 1;
                if self.bits_left > 0 {
                    continue;
                }
                (self.bits_left, self.buffer_full) = (8, false);
            }
            if !self.buffer_full && self.is_playing() && self.start_at == NEVER {
                self.halt_from = self.halt_from.min(now + 1);
            }
        }
    }

    pub(crate) fn fetched(&mut self, cycle: u64) {
        (self.buffer_full, self.halt_from) = (true, NEVER);
        let was_stopped = self.stop_at != NEVER || self.bytes_left == 0;
        self.fetched = Some((cycle, self.address));
        self.address = self.address.wrapping_add(1) | 0x8000;
        let was_last = self.bytes_left == 1;
        self.bytes_left = self.bytes_left.saturating_sub(1);
        if was_last {
            self.irq |= self.irq_enabled && !self.looping;
            if self.looping {
                self.restart();
            } else {
                self.end_sample(cycle + self.cpu.end_delay());
            }
        }
        self.end_is_known = self.irq || was_stopped;
        let has_just_emptied = self.bits_left == 8 && self.next_bit_at - self.period == cycle;
        if has_just_emptied && self.cpu.fetches_back_to_back() {
            if was_last && self.sample_length == 1 {
                self.restart();
            }
            self.buffer_full = false;
            if self.is_playing() {
                self.halt_from = cycle + 1;
            }
        }
    }

    /// A sample's end can come too late to stop the next fetch, which then reads its start again.
    fn end_sample(&mut self, ends_at: u64) {
        if self.buffer_empties_at() == ends_at + 2 {
            self.restart();
            self.stop_at = ends_at + 3;
        } else if self.buffer_empties_at() == ends_at {
            self.restart();
        }
    }
}

impl CpuRevision {
    fn load_delay(self) -> u64 {
        2 * u64::from(matches!(self, Self::GLateLoad | Self::HLateLoad))
    }

    fn end_delay(self) -> u64 {
        2 * u64::from(self == Self::Ua6527p)
    }

    /// Whether a byte that arrives as the last one runs out is played at once, with no APU cycle
    /// before the next fetch.
    fn fetches_back_to_back(self) -> bool {
        matches!(self, Self::H | Self::HLateLoad)
    }
}
