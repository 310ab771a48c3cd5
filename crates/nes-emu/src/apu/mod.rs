//! The parts of the APU that a program can observe.

mod dmc;
mod frame_counter;
mod length_counter;

use dmc::Dmc;
pub(crate) use dmc::periods;
use frame_counter::FrameCounter;
use length_counter::LengthCounter;
use nes_port::Region;

use crate::{Alignment, CpuRevision};

#[derive(Clone)]
pub(crate) struct Apu {
    frame_counter: FrameCounter,
    /// Pulse 1, pulse 2, triangle and noise.
    lengths: [LengthCounter; 4],
    pub(crate) dmc: Dmc,
}

impl Apu {
    pub(crate) fn new(region: Region, alignment: Alignment, cpu: CpuRevision) -> Self {
        Self {
            frame_counter: FrameCounter::new(region, alignment),
            lengths: Default::default(),
            dmc: Dmc::new(region, alignment, cpu),
        }
    }

    pub(crate) fn reset(&mut self, cycle: u64) {
        self.write(cycle, 0x4015, 0);
        self.frame_counter.reset(cycle);
    }

    /// Runs every event up to and including those of `cycle`, which precede its bus access.
    #[inline]
    pub(crate) fn run_through(&mut self, cycle: u64) {
        while self.frame_counter.next_event() <= cycle {
            let at = self.frame_counter.next_event();
            if self.frame_counter.run_event() {
                self.lengths.iter_mut().for_each(|length| length.clock(at));
            }
        }
        self.dmc.run_through(cycle);
    }

    /// The first cycle at whose start the CPU could see a change, other than a fetch that waits.
    pub(crate) fn deadline(&self) -> u64 {
        (self.frame_counter.next_event() + 1).min(self.dmc.deadline())
    }

    pub(crate) fn irq(&self) -> bool {
        self.frame_counter.irq() || self.dmc.irq
    }

    pub(crate) fn read_status(&mut self, cycle: u64) -> u8 {
        self.run_through(cycle);
        let playing = self
            .lengths
            .iter()
            .rev()
            .fold(0, |bits, length| bits << 1 | u8::from(length.is_running()));
        let frame_irq = self.frame_counter.read_flag(cycle);
        u8::from(self.dmc.irq) << 7
            | u8::from(frame_irq) << 6
            | u8::from(self.dmc.report_playing()) << 4
            | playing
    }

    pub(crate) fn write(&mut self, cycle: u64, address: u16, value: u8) {
        self.run_through(cycle);
        let channel = usize::from(address >> 2 & 3);
        match address {
            0x4000 | 0x4004 | 0x400C => self.lengths[channel].set_halt(cycle, value & 0x20 != 0),
            0x4008 => self.lengths[channel].set_halt(cycle, value & 0x80 != 0),
            0x4003 | 0x4007 | 0x400B | 0x400F => self.lengths[channel].load(cycle, value >> 3),
            0x4010..=0x4013 => self.dmc.write(address, value),
            0x4015 => {
                for (channel, length) in self.lengths.iter_mut().enumerate() {
                    length.enable(value >> channel & 1 == 1);
                }
                self.dmc.enable(cycle, value & 0x10 != 0);
            }
            0x4017 => self.frame_counter.write(cycle, value),
            _ => {}
        }
    }
}
