//! The 6502 core: registers, the stack and interrupts. Each bus call is one cycle.

mod addressing;
mod alu;
mod idle;
mod opcodes;
mod run;

pub(crate) use idle::LoopWatch;
pub(crate) use run::Breakpoint;
use run::Next;

use crate::{
    Interrupt,
    bus::{Bus, Cycles},
};

const NMI_VECTOR: u16 = 0xFFFA;
const RESET_VECTOR: u16 = 0xFFFC;
const IRQ_VECTOR: u16 = 0xFFFE;
const BREAK_FLAG: u8 = 0x10;

/// The CPU's registers between two instructions.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Registers {
    /// The accumulator.
    pub a: u8,
    /// Index X.
    pub x: u8,
    /// Index Y.
    pub y: u8,
    /// The stack pointer.
    pub s: u8,
    /// The flags, with bit 5 set and bit 4 clear.
    pub p: u8,
    /// The program counter.
    pub pc: u16,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Cpu {
    a: u8,
    x: u8,
    y: u8,
    s: u8,
    pub(crate) pc: u16,
    carry: bool,
    /// The latest result, from which N and Z follow. Bit 15 sets N whatever that is.
    result: u16,
    irq_disabled: bool,
    decimal: bool,
    overflow: bool,
    pub(crate) jammed: bool,
}

impl Default for Cpu {
    fn default() -> Self {
        Self {
            a: 0,
            x: 0,
            y: 0,
            s: 0,
            pc: 0,
            carry: false,
            result: 1,
            irq_disabled: false,
            decimal: false,
            overflow: false,
            jammed: false,
        }
    }
}

impl Cpu {
    #[inline]
    pub(crate) fn indexes(&self) -> (u8, u8) {
        (self.x, self.y)
    }

    #[inline]
    pub(crate) fn registers(&self) -> Registers {
        Registers {
            a: self.a,
            x: self.x,
            y: self.y,
            s: self.s,
            p: self.flags(),
            pc: self.pc,
        }
    }

    pub(crate) fn set_registers(&mut self, Registers { a, x, y, s, p, pc }: Registers) {
        *self = Self {
            a,
            x,
            y,
            s,
            pc,
            ..Self::default()
        };
        self.set_flags(p);
    }

    /// The interrupt sequence with its three pushes turned into reads.
    pub(crate) fn reset(&mut self, bus: &mut Bus) {
        self.jammed = false;
        self.idle(bus);
        self.idle(bus);
        for _ in 0..3 {
            bus.read(self.stack_top());
            self.s = self.s.wrapping_sub(1);
        }
        self.enter(bus, RESET_VECTOR);
    }

    #[inline(always)]
    fn poll(&self, bus: &impl Cycles) -> bool {
        bus.poll(self.irq_disabled)
    }

    #[inline(never)]
    pub(crate) fn take_interrupt(&mut self, bus: &mut Bus) -> Interrupt {
        bus.fetch_opcode(self.pc);
        self.idle(bus);
        self.interrupt(bus, 0)
    }

    #[inline(always)]
    fn interrupt(&mut self, bus: &mut Bus, break_flag: u8) -> Interrupt {
        self.push_pc(bus);
        self.push(bus, self.flags() | break_flag);
        // An NMI that has arrived by now takes over a BRK or IRQ.
        let (interrupt, vector) = if std::mem::take(&mut bus.nmi_pending) {
            (Interrupt::Nmi, NMI_VECTOR)
        } else {
            (Interrupt::Irq, IRQ_VECTOR)
        };
        self.enter(bus, vector);
        interrupt
    }

    #[inline(always)]
    fn enter(&mut self, bus: &mut Bus, vector: u16) {
        self.irq_disabled = true;
        self.pc = u16::from_le_bytes([bus.read(vector), bus.read(vector + 1)]);
    }

    #[inline(always)]
    fn flags(&self) -> u8 {
        let flags = [
            self.negative(),
            self.overflow,
            true,
            false,
            self.decimal,
            self.irq_disabled,
            self.zero(),
            self.carry,
        ];
        flags
            .iter()
            .fold(0, |bits, &flag| bits << 1 | u8::from(flag))
    }

    #[inline(always)]
    fn set_flags(&mut self, bits: u8) {
        let flag = |bit: u8| bits >> bit & 1 == 1;
        self.set_n_and_z(flag(7), flag(1));
        (self.overflow, self.decimal) = (flag(6), flag(3));
        (self.irq_disabled, self.carry) = (flag(2), flag(0));
    }

    #[inline(always)]
    fn stack_top(&self) -> u16 {
        0x100 | u16::from(self.s)
    }

    #[inline(always)]
    fn push(&mut self, bus: &mut impl Cycles, value: u8) {
        bus.write(self.stack_top(), value);
        self.s = self.s.wrapping_sub(1);
    }

    #[inline(always)]
    fn push_pc(&mut self, bus: &mut impl Cycles) {
        self.push(bus, (self.pc >> 8) as u8);
        self.push(bus, self.pc as u8);
    }

    /// An instruction's first pull, with the two idle cycles before it.
    #[inline(always)]
    fn first_pull(&mut self, bus: &mut impl Cycles) -> u8 {
        self.idle(bus);
        bus.read(self.stack_top());
        self.pull(bus)
    }

    #[inline(always)]
    fn pull(&mut self, bus: &mut impl Cycles) -> u8 {
        self.s = self.s.wrapping_add(1);
        bus.read(self.stack_top())
    }
}
