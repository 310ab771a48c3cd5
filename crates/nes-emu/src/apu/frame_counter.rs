//! The sequencer behind $4017: length clocks and the frame IRQ.

use nes_port::Region;

use crate::{Alignment, NEVER};

/// Cycles from the sequence's start: the first length clock, then the last three cycles, whose
/// middle one is the second length clock. One row for each mode.
type Steps = [[u64; 4]; 2];
const NTSC: Steps = [
    [14_913, 29_828, 29_829, 29_830],
    [14_913, 37_280, 37_281, 37_282],
];
const PAL: Steps = [
    [16_627, 33_252, 33_253, 33_254],
    [16_627, 41_564, 41_565, 41_566],
];

#[derive(Clone)]
pub(super) struct FrameCounter {
    steps: &'static Steps,
    alignment: Alignment,
    origin: u64,
    step: usize,
    five_step: bool,
    written_five_step: bool,
    restart_at: u64,
    last_clock: u64,
    inhibit: bool,
    flag: bool,
    clear_at: u64,
    /// The earliest of the next step, the restart and the clearing.
    next_event: u64,
}

impl FrameCounter {
    pub(super) fn new(region: Region, alignment: Alignment) -> Self {
        let mut counter = Self {
            steps: if region == Region::Pal { &PAL } else { &NTSC },
            alignment,
            origin: alignment.next_get(0),
            step: 0,
            five_step: false,
            written_five_step: false,
            restart_at: NEVER,
            last_clock: 0,
            inhibit: false,
            flag: false,
            clear_at: NEVER,
            next_event: 0,
        };
        counter.schedule();
        counter
    }

    pub(super) fn reset(&mut self, cycle: u64) {
        self.restart_at = self.alignment.next_get(cycle);
        (self.flag, self.inhibit) = (false, false);
        self.schedule();
    }

    pub(super) fn irq(&self) -> bool {
        self.flag && !self.inhibit && self.clear_at == NEVER
    }

    /// A read clears the flag, but only when the next get cycle begins.
    pub(super) fn read_flag(&mut self, cycle: u64) -> bool {
        if self.flag {
            self.clear_at = self.alignment.next_get(cycle + 1);
            self.schedule();
        }
        self.flag
    }

    pub(super) fn write(&mut self, cycle: u64, value: u8) {
        self.written_five_step = value & 0x80 != 0;
        self.restart_at = self.alignment.next_get(cycle + 3);
        self.inhibit = value & 0x40 != 0;
        self.flag &= !self.inhibit;
        self.schedule();
    }

    fn step_at(&self) -> u64 {
        self.origin + self.steps[usize::from(self.five_step)][self.step]
    }

    fn schedule(&mut self) {
        self.next_event = self.step_at().min(self.restart_at).min(self.clear_at);
    }

    pub(super) fn next_event(&self) -> u64 {
        self.next_event
    }

    /// Runs the next event, and returns whether it clocks the length counters.
    pub(super) fn run_event(&mut self) -> bool {
        let now = self.next_event();
        let mut clocks = false;
        if now == self.clear_at {
            (self.flag, self.clear_at) = (false, NEVER);
        }
        if now == self.step_at() {
            clocks = self.step.is_multiple_of(2);
            if self.step > 0 && !self.five_step {
                // Even when inhibited, the flag shows for two cycles.
                self.flag = self.step < 3 || !self.inhibit;
            }
            self.step = (self.step + 1) % 4;
            if self.step == 0 {
                self.origin = now;
            }
        }
        if now == self.restart_at {
            (self.origin, self.step, self.restart_at) = (now, 0, NEVER);
            self.five_step = self.written_five_step;
            // Two clocks in one APU cycle count once.
            clocks |= self.five_step && now > self.last_clock + 1;
        }
        if clocks {
            self.last_clock = now;
        }
        self.schedule();
        clocks
    }
}
