//! Plays a game one instruction at a time, and keeps track of its calls and interrupts.

use std::hash::{DefaultHasher, Hash, Hasher};

use nes_emu::{Console, Event};

use crate::{
    run::{Plan, PlanError},
    symbols::Location,
};

const JSR: u8 = 0x20;
const INTERRUPT_CYCLES: u64 = 7;
/// The callers that tell two uses of one routine apart.
const CALLERS: usize = 4;

#[derive(Clone, Copy)]
struct Frame {
    /// The stack pointer inside it.
    stack: u8,
    /// The `jsr` that made it. An interrupt has none.
    caller: Option<u16>,
    /// The cycle at which the innermost interrupt began, or 0.
    thread: u64,
}

/// One instruction.
#[derive(Debug, Clone, Copy)]
pub(super) struct Step {
    pub(super) pc: u16,
    pub(super) location: Location,
    pub(super) cycle: u64,
    /// Its cycles, without DMA or the entry to an interrupt.
    pub(super) cycles: u64,
    pub(super) depth: usize,
    /// Tells the main program and each run of a handler apart.
    pub(super) thread: u64,
    /// If it raises the strobe: its place and its callers', as one number.
    pub(super) strobe: Option<u64>,
    /// A bit for each port that it reads.
    pub(super) ports: u8,
    pub(super) starts_oam_dma: bool,
}

#[derive(Clone)]
pub(super) struct Player<'a> {
    pub(super) console: Console,
    plan: &'a Plan,
    /// Whether code is told apart by its bank.
    is_banked: bool,
    /// Frames whose input has been applied.
    pub(super) frames: u32,
    frame_seen: Option<u64>,
    stack: Vec<Frame>,
}

impl<'a> Player<'a> {
    pub(super) fn new(console: Console, plan: &'a Plan, is_banked: bool) -> Self {
        Self {
            console,
            plan,
            is_banked,
            frames: 0,
            frame_seen: None,
            stack: Vec::new(),
        }
    }

    pub(super) fn is_between_frames(&self) -> bool {
        self.frame_seen != Some(self.console.frame())
    }

    pub(super) fn step(&mut self) -> Result<Step, PlanError> {
        if self.is_between_frames() {
            self.frame_seen = Some(self.console.frame());
            self.plan.apply(&mut self.console, self.frames)?;
            self.frames += 1;
        }
        let console = &mut self.console;
        let (pc, cycle) = (console.registers().pc, console.cycle());
        let offset = console.prg_offset(pc).filter(|_| self.is_banked);
        let mut step = Step {
            pc,
            location: offset.map_or(Location::Cpu(pc), |offset| Location::Prg(offset as u32)),
            cycle,
            cycles: 0,
            depth: self.stack.len(),
            thread: self.stack.last().map_or(0, |frame| frame.thread),
            strobe: None,
            ports: 0,
            starts_oam_dma: false,
        };
        let is_call = console.peek(pc) == JSR;
        console.probe().record();
        console.step();

        let (mut halted, mut stolen, mut writes_in_a_row, mut strobes) = (None, 0, (0, 0), false);
        for &(cycle, event) in console.events() {
            match event {
                Event::Halt { .. } => halted = Some(cycle),
                Event::Resume => stolen += halted.take().map_or(0, |since| cycle - since),
                Event::Port { register, .. } if halted.is_none() => {
                    step.ports |= 1 << register as u8
                }
                Event::Write(address, value) => {
                    let (last, count) = writes_in_a_row;
                    writes_in_a_row = (cycle, if last + 1 == cycle { count + 1 } else { 1 });
                    step.starts_oam_dma |= address == 0x4014;
                    strobes |= address == 0x4016 && value & 1 == 1;
                }
                _ => {}
            }
        }
        // Only an interrupt writes three times in a row.
        let interrupted = writes_in_a_row.1 == 3;
        step.cycles =
            console.cycle() - cycle - stolen - if interrupted { INTERRUPT_CYCLES } else { 0 };
        step.strobe = strobes.then(|| self.context(step.location));

        let inner = self.console.registers().s;
        let stack = if interrupted {
            inner.wrapping_add(3)
        } else {
            inner
        };
        while self
            .stack
            .last()
            .is_some_and(|frame| stack > frame.stack || is_call && stack == frame.stack)
        {
            self.stack.pop();
        }
        self.stack.extend(is_call.then_some(Frame {
            stack,
            caller: Some(pc),
            thread: step.thread,
        }));
        self.stack.extend(interrupted.then_some(Frame {
            stack: inner,
            caller: None,
            thread: self.console.cycle(),
        }));
        // A program that runs away through its stack must not take our memory with it.
        if self.stack.len() > 256 {
            self.stack.clear();
        }
        Ok(step)
    }

    fn context(&self, location: Location) -> u64 {
        let mut hasher = DefaultHasher::new();
        location.hash(&mut hasher);
        self.stack
            .iter()
            .rev()
            .map_while(|frame| frame.caller)
            .take(CALLERS)
            .for_each(|caller| caller.hash(&mut hasher));
        hasher.finish()
    }
}
