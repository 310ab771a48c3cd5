//! Following a program one instruction at a time. A plain run knows nothing of this.

use std::{fmt, ops::ControlFlow};

use crate::{Console, Probe, bus::Cycles, cpu::LoopWatch};

/// One of the CPU's two interrupts.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Interrupt {
    /// From the PPU.
    Nmi,
    /// From the APU or the cartridge.
    Irq,
}

impl fmt::Display for Interrupt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["NMI", "IRQ"][*self as usize])
    }
}

/// What [`Probe::trace`] shows its watcher.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Step {
    /// [`Console::instruction`] is about to run.
    Instruction,
    /// The CPU has pushed three bytes, and is at the start of a handler.
    Entered(Interrupt),
}

/// An instruction's mnemonic. The unofficial ones have their names from the NESdev wiki.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[allow(missing_docs)]
#[rustfmt::skip]
pub enum Operation {
    Adc, And, Asl, Bcc, Bcs, Beq, Bit, Bmi, Bne, Bpl, Brk, Bvc, Bvs, Clc, Cld, Cli, Clv, Cmp, Cpx,
    Cpy, Dec, Dex, Dey, Eor, Inc, Inx, Iny, Jmp, Jsr, Lda, Ldx, Ldy, Lsr, Nop, Ora, Pha, Php, Pla,
    Plp, Rol, Ror, Rti, Rts, Sbc, Sec, Sed, Sei, Sta, Stx, Sty, Tax, Tay, Tsx, Txa, Txs, Tya,
    Alr, Anc, Ane, Arr, Axs, Dcp, Isc, Las, Lax, Rla, Rra, Sax, Sha, Shx, Shy, Slo, Sre, Stp, Tas,
}

/// How an instruction finds its operand.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Addressing {
    /// It has none, or it is the accumulator.
    Implied,
    Immediate,
    Relative,
    Zp,
    ZpX,
    ZpY,
    Abs,
    AbsX,
    AbsY,
    Indirect,
    IndX,
    IndY,
}

/// The instruction at the program counter, with its operand found.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Instruction {
    /// What it does.
    pub operation: Operation,
    /// How it finds its operand.
    pub addressing: Addressing,
    /// Where its operand is, or where it jumps. It is 0 if there is no operand.
    pub address: u16,
    /// Where its pointer is, for the indirect modes.
    pub pointer: u16,
    /// The address that an indexed access reads first, if it does.
    pub dummy: Option<u16>,
}

impl Operation {
    /// Whether it writes to its operand's address without reading it.
    #[inline]
    pub fn stores(self) -> bool {
        use Operation::*;
        matches!(self, Sta | Stx | Sty | Sax | Sha | Shx | Shy | Tas)
    }

    /// Whether it reads its operand and writes it back.
    #[inline]
    pub fn modifies(self) -> bool {
        use Operation::*;
        matches!(self, Asl | Lsr | Rol | Ror | Inc | Dec)
            || matches!(self, Slo | Rla | Sre | Rra | Dcp | Isc)
    }
}

impl Instruction {
    /// Its bytes.
    pub fn length(&self) -> u16 {
        use Addressing::*;
        match self.addressing {
            Implied => 1,
            Abs | AbsX | AbsY | Indirect => 3,
            _ => 2,
        }
    }

    /// Whether it goes through a pointer.
    #[inline]
    pub fn has_pointer(&self) -> bool {
        use Addressing::*;
        matches!(self.addressing, Indirect | IndX | IndY)
    }

    #[inline]
    fn accesses(&self) -> bool {
        use Addressing::*;
        !matches!(self.addressing, Implied | Immediate | Relative)
            && !matches!(self.operation, Operation::Jmp | Operation::Jsr)
    }

    /// The address that it takes a value from, other than the stack or its own bytes.
    #[inline]
    pub fn reads(&self) -> Option<u16> {
        (self.accesses() && !self.operation.stores()).then_some(self.address)
    }

    /// The address that it writes, other than the stack.
    #[inline]
    pub fn writes(&self) -> Option<u16> {
        (self.accesses() && (self.operation.stores() || self.operation.modifies()))
            .then_some(self.address)
    }
}

#[rustfmt::skip]
const OPERATIONS: [Operation; 256] = {
    use Operation::*;
    [
        Brk, Ora, Stp, Slo, Nop, Ora, Asl, Slo, Php, Ora, Asl, Anc, Nop, Ora, Asl, Slo,
        Bpl, Ora, Stp, Slo, Nop, Ora, Asl, Slo, Clc, Ora, Nop, Slo, Nop, Ora, Asl, Slo,
        Jsr, And, Stp, Rla, Bit, And, Rol, Rla, Plp, And, Rol, Anc, Bit, And, Rol, Rla,
        Bmi, And, Stp, Rla, Nop, And, Rol, Rla, Sec, And, Nop, Rla, Nop, And, Rol, Rla,
        Rti, Eor, Stp, Sre, Nop, Eor, Lsr, Sre, Pha, Eor, Lsr, Alr, Jmp, Eor, Lsr, Sre,
        Bvc, Eor, Stp, Sre, Nop, Eor, Lsr, Sre, Cli, Eor, Nop, Sre, Nop, Eor, Lsr, Sre,
        Rts, Adc, Stp, Rra, Nop, Adc, Ror, Rra, Pla, Adc, Ror, Arr, Jmp, Adc, Ror, Rra,
        Bvs, Adc, Stp, Rra, Nop, Adc, Ror, Rra, Sei, Adc, Nop, Rra, Nop, Adc, Ror, Rra,
        Nop, Sta, Nop, Sax, Sty, Sta, Stx, Sax, Dey, Nop, Txa, Ane, Sty, Sta, Stx, Sax,
        Bcc, Sta, Stp, Sha, Sty, Sta, Stx, Sax, Tya, Sta, Txs, Tas, Shy, Sta, Shx, Sha,
        Ldy, Lda, Ldx, Lax, Ldy, Lda, Ldx, Lax, Tay, Lda, Tax, Lax, Ldy, Lda, Ldx, Lax,
        Bcs, Lda, Stp, Lax, Ldy, Lda, Ldx, Lax, Clv, Lda, Tsx, Las, Ldy, Lda, Ldx, Lax,
        Cpy, Cmp, Nop, Dcp, Cpy, Cmp, Dec, Dcp, Iny, Cmp, Dex, Axs, Cpy, Cmp, Dec, Dcp,
        Bne, Cmp, Stp, Dcp, Nop, Cmp, Dec, Dcp, Cld, Cmp, Nop, Dcp, Nop, Cmp, Dec, Dcp,
        Cpx, Sbc, Nop, Isc, Cpx, Sbc, Inc, Isc, Inx, Sbc, Nop, Sbc, Cpx, Sbc, Inc, Isc,
        Beq, Sbc, Stp, Isc, Nop, Sbc, Inc, Isc, Sed, Sbc, Nop, Isc, Nop, Sbc, Inc, Isc,
    ]
};

/// An opcode's low five bits give its mode, with a few exceptions.
const fn addressing(opcode: u8) -> Addressing {
    use Addressing::*;
    let moves_x = opcode & 0xC2 == 0x82;
    match opcode & 0x1F {
        _ if opcode == 0x20 => Abs,
        _ if opcode == 0x6C => Indirect,
        0x00 | 0x02 if opcode >= 0x80 => Immediate,
        0x01 | 0x03 => IndX,
        0x04..=0x07 => Zp,
        0x09 | 0x0B => Immediate,
        0x0C..=0x0F => Abs,
        0x10 => Relative,
        0x11 | 0x13 => IndY,
        0x14..=0x17 if moves_x => ZpY,
        0x14..=0x17 => ZpX,
        0x19 | 0x1B => AbsY,
        0x1C..=0x1F if moves_x => AbsY,
        0x1C..=0x1F => AbsX,
        _ => Implied,
    }
}

const ADDRESSINGS: [Addressing; 256] = {
    let mut table = [Addressing::Implied; 256];
    let mut opcode = 0;
    while opcode < 256 {
        table[opcode] = addressing(opcode as u8);
        opcode += 1;
    }
    table
};

/// What the sample channel is doing, and has lately done.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Playback {
    /// The low four bits of $4010.
    pub rate: u8,
    /// The sample's bytes.
    pub length: u16,
    /// The cycle of the write that last started a sample.
    pub started: u64,
    /// That start came so soon after a fetch that the buffer may still have been full.
    pub started_after_fetch: bool,
    /// The cycle of the latest fetch.
    pub fetched: Option<u64>,
    /// Its address.
    pub address: u16,
    /// The cycle at which a byte runs out. Others do so at each whole spacing from it.
    pub empties_at: u64,
    /// Since the latest fetch, the program has stopped the sample, or been told of its end.
    pub end_is_known: bool,
    /// Whether it holds the IRQ line.
    pub raises_irq: bool,
}

impl Console {
    /// Decodes the next instruction, with no side effect.
    #[doc(hidden)]
    #[inline]
    pub fn instruction(&self) -> Instruction {
        use Addressing::*;
        let (pc, (x, y)) = (self.cpu.pc, self.cpu.indexes());
        let byte = |offset: u16| self.peek(pc.wrapping_add(offset));
        let word = || u16::from_le_bytes([byte(1), byte(2)]);
        let follow = |at: u16| {
            let next = at & 0xFF00 | at.wrapping_add(1) & 0xFF;
            u16::from_le_bytes([self.peek(at), self.peek(next)])
        };
        let opcode = usize::from(byte(0));
        let (operation, addressing) = (OPERATIONS[opcode], ADDRESSINGS[opcode]);
        let (mut pointer, mut dummy) = (0, None);
        let mut indexed = |base: u16, index: u8| {
            let address = base.wrapping_add(index.into());
            let early = base & 0xFF00 | address & 0xFF;
            if early != address || operation.stores() || operation.modifies() {
                dummy = Some(early);
            }
            address
        };
        let address = match addressing {
            Implied => 0,
            Immediate => pc.wrapping_add(1),
            Relative => pc
                .wrapping_add(2)
                .wrapping_add_signed((byte(1) as i8).into()),
            Zp => byte(1).into(),
            ZpX => byte(1).wrapping_add(x).into(),
            ZpY => byte(1).wrapping_add(y).into(),
            Abs => word(),
            AbsX => indexed(word(), x),
            AbsY => indexed(word(), y),
            Indirect => {
                pointer = word();
                follow(pointer)
            }
            IndX => {
                pointer = byte(1).wrapping_add(x).into();
                follow(pointer)
            }
            IndY => {
                pointer = byte(1).into();
                indexed(follow(pointer), y)
            }
        };
        Instruction {
            operation,
            addressing,
            address,
            pointer,
            dummy,
        }
    }

    /// The program counter.
    #[doc(hidden)]
    #[inline]
    pub fn pc(&self) -> u16 {
        self.cpu.pc
    }

    /// The state of the sample channel.
    #[doc(hidden)]
    pub fn playback(&self) -> Playback {
        self.bus.playback()
    }

    /// Whether the PPU still ignores writes to $2000, $2001, $2005 and $2006.
    #[doc(hidden)]
    pub fn ppu_is_warming_up(&self) -> bool {
        self.bus.ppu.warming_up
    }

    /// Whether the program has this interrupt masked, by $2000 or by the I flag.
    #[doc(hidden)]
    pub fn masks(&self, interrupt: Interrupt) -> bool {
        match interrupt {
            Interrupt::Nmi => !self.bus.ppu.nmi_is_enabled(),
            Interrupt::Irq => self.registers().p & 4 != 0,
        }
    }
}

impl Probe<'_> {
    /// Runs as [`Probe::run_until`] does, and shows `watch` each step. It returns true if `watch`
    /// breaks; an instruction that it breaks at has not run, and will be shown again. Laps of a wait
    /// loop that change nothing are skipped unseen.
    #[doc(hidden)]
    pub fn trace(
        self,
        limit: u64,
        watch: &mut dyn FnMut(&Console, Step) -> ControlFlow<()>,
    ) -> bool {
        let console = self.0;
        let limit = limit.min(console.bus.ppu.deadline(None));
        let mut laps = LoopWatch::new(limit);
        let stopped = loop {
            if !console.cpu.jammed && watch(console, Step::Instruction).is_break() {
                break true;
            }
            if let Some(interrupt) = console.cpu.step(&mut console.bus, &mut laps)
                && watch(console, Step::Entered(interrupt)).is_break()
            {
                break true;
            }
            if console.bus.cycle >= limit {
                break false;
            }
        };
        if console.bus.cycle >= limit {
            console.bus.catch_up_ppu();
        }
        stopped
    }

    /// Has the CPU enter an interrupt's handler now, even on an isolated console.
    #[doc(hidden)]
    pub fn interrupt(self, interrupt: Interrupt) {
        let Console { cpu, bus } = self.0;
        bus.nmi_pending |= interrupt == Interrupt::Nmi;
        cpu.take_interrupt(bus);
    }

    /// After [`Probe::play`] with no fetches, empties the DMC's buffer as a long silence would.
    #[doc(hidden)]
    pub fn drain(self) {
        self.0.bus.drain();
    }

    /// Spends a cycle on a read, as an instruction would.
    #[doc(hidden)]
    pub fn read(self, address: u16) {
        self.0.bus.read(address);
    }

    /// Spends a cycle on a write.
    #[doc(hidden)]
    pub fn write(self, address: u16, value: u8) {
        self.0.bus.write(address, value);
    }
}
