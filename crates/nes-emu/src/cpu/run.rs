//! Runs instructions: in a [`Sprint`] where that can be done, and else one at a time on the bus.

use super::{Cpu, LoopWatch};
use crate::{
    Interrupt,
    bus::{Bus, Cycles, Sprint},
};

/// What follows an instruction.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Next {
    Instruction,
    Interrupt,
    /// Another lap of a loop that may only be waiting.
    Lap,
    /// Its own last cycle, which a sprint cannot make.
    LastRead {
        opcode: u8,
        address: u16,
    },
    LastWrite {
        address: u16,
        value: u8,
    },
}

impl Next {
    #[inline(always)]
    pub(super) fn after_poll(is_interrupted: bool) -> Self {
        match is_interrupted {
            true => Self::Interrupt,
            false => Self::Instruction,
        }
    }
}

/// Where a run stops early.
#[derive(Clone, Copy)]
pub(crate) struct Breakpoint {
    /// These bits of the program counter have this value.
    pub(crate) address: (u16, u16),
    /// The stack has been pulled above this pointer.
    pub(crate) stack: Option<u8>,
    /// It is also met while the strobe is high.
    pub(crate) at_strobe: bool,
}

impl Breakpoint {
    pub(crate) const NONE: Self = Self {
        address: (0, 1),
        stack: None,
        at_strobe: false,
    };

    #[inline(always)]
    fn is_met(self, cpu: &Cpu) -> bool {
        let is_above = |stack: u8| cpu.s.wrapping_sub(stack) as i8 > 0;
        cpu.pc & self.address.0 == self.address.1 || self.stack.is_some_and(is_above)
    }
}

impl Cpu {
    /// Runs at least one instruction, and goes on until cycle `until`.
    pub(crate) fn run(&mut self, bus: &mut Bus, until: u64) {
        match bus.log {
            Some(_) => self.run_until::<true>(bus, until, Breakpoint::NONE),
            None => self.run_until::<false>(bus, until, Breakpoint::NONE),
        };
    }

    /// The same, but returns true at `breakpoint`. That and the log are heeded only with `PROBED`.
    pub(crate) fn run_until<const PROBED: bool>(
        &mut self,
        bus: &mut Bus,
        until: u64,
        breakpoint: Breakpoint,
    ) -> bool {
        let mut watch = LoopWatch::new(until);
        loop {
            let (began, mut is_lap) = (bus.cycle, false);
            if !bus.poll(self.irq_disabled) && !self.jammed && bus.has_time_to_sprint() {
                is_lap = self.sprint::<PROBED>(bus, &mut watch, until, breakpoint);
            }
            let is_met = |cpu: &Self, bus: &Bus| {
                PROBED && (breakpoint.is_met(cpu) || breakpoint.at_strobe && bus.is_strobing())
            };
            let is_over = |cpu: &Self, bus: &Bus| bus.cycle >= until || is_met(cpu, bus);
            if is_lap {
                watch.end_lap(self, bus);
            } else if bus.cycle == began || !is_over(self, bus) {
                self.step(bus, &mut watch);
            }
            if is_over(self, bus) {
                return is_met(self, bus);
            }
        }
    }

    /// Runs one instruction, and the entry to the interrupt that follows it, if one does.
    #[inline(never)]
    pub(crate) fn step(&mut self, bus: &mut Bus, watch: &mut LoopWatch) -> Option<Interrupt> {
        if self.jammed {
            bus.fetch_opcode(0xFFFF);
            return None;
        }
        match self.execute(bus, watch)? {
            Next::Interrupt => return Some(self.take_interrupt(bus)),
            Next::Lap => watch.end_lap(self, bus),
            _ => {}
        }
        None
    }

    /// Runs any number of instructions, and returns whether it stopped for [`Next::Lap`].
    #[inline(never)]
    fn sprint<const PROBED: bool>(
        &mut self,
        bus: &mut Bus,
        watch: &mut LoopWatch,
        until: u64,
        breakpoint: Breakpoint,
    ) -> bool {
        let (mut cpu, mut sprint) = (*self, Sprint::<PROBED>::new(bus, until));
        let mut is_lap = false;
        while sprint.begin(cpu.pc).is_some() {
            let mut after = cpu;
            match after.execute(&mut sprint, watch) {
                None => {
                    sprint.take_back();
                    break;
                }
                Some(Next::LastRead { opcode, address }) => {
                    after.take_operand(opcode, sprint.read_register(address));
                }
                Some(Next::LastWrite { address, value }) => {
                    let goes_on = !(PROBED && breakpoint.is_met(&after));
                    sprint.write_register(address, value, goes_on);
                    if PROBED && breakpoint.at_strobe && sprint.is_strobing() {
                        cpu = after;
                        break;
                    }
                }
                Some(next) => is_lap = next == Next::Lap,
            }
            cpu = after;
            if is_lap || PROBED && breakpoint.is_met(&cpu) {
                break;
            }
        }
        sprint.finish();
        *self = cpu;
        is_lap
    }
}
