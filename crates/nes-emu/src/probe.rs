//! What a debugger or checker can do to a console, and a player cannot.

use nes_port::{CartBus, Region, Register};

use crate::{Console, Fault, Registers, apu, cpu::Breakpoint};

/// Something that happened on the bus or at the ports.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Event {
    /// The CPU wrote to an address.
    Write(u16, u8),
    /// An address from $2000 to $401F was read, by the CPU or while it was halted.
    Read(u16),
    /// A port's buffer was enabled.
    Port {
        /// Which one.
        register: Register,
        /// D0 to D4.
        bits: u8,
        /// Whether its clock line fell, which it does not in a run of reads.
        clocks: bool,
    },
    /// OUT0 to OUT2 took a value.
    Out(u8),
    /// DMA stopped the CPU on a read.
    Halt {
        /// The address of that read.
        address: u16,
        /// Whether the DMA copies sprites.
        oam: bool,
    },
    /// The DMC fetched the byte at an address.
    Fetch(u16),
    /// The CPU went on.
    Resume,
}

/// A sample that is placed exactly, in place of whatever the ROM plays.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Sample {
    /// The low four bits of $4010.
    pub rate: u8,
    /// Cycles until the first fetch tries to halt the CPU. That is put off to a put cycle.
    pub delay: u16,
    /// The address of the first fetch.
    pub address: u16,
    /// The value of every byte.
    pub byte: u8,
    /// How many fetches there are.
    pub fetches: u16,
}

impl Sample {
    /// The cycles from one fetch to the next.
    pub fn spacing(region: Region, rate: u8) -> u16 {
        apu::periods(region)[usize::from(rate & 15)] as u16 * 8
    }
}

/// Where [`Probe::run_until`] stops.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// Before the instruction at this address.
    At(u16),
    /// Before an instruction at this place in any 8 KiB window, for code that may be banked.
    InWindow(u16),
    /// Once the stack has been pulled above this pointer.
    Above(u8),
}

/// A console, opened up.
pub struct Probe<'a>(pub(crate) &'a mut Console);

impl Probe<'_> {
    /// Masks NMI and IRQ, and silences the DMC until [`Probe::play`].
    pub fn isolate(self) {
        self.0.bus.isolate();
    }

    /// Starts a sample on an isolated console.
    pub fn play(self, sample: Sample) {
        self.0.bus.play(sample);
    }

    /// Lets time pass with the CPU stopped.
    pub fn wait(self, cycles: u64) {
        self.0.bus.wait(cycles);
    }

    /// Replaces the CPU's registers.
    pub fn set_registers(self, registers: Registers) {
        self.0.cpu.set_registers(registers);
    }

    /// Changes a byte of internal RAM or of the RAM at $6000. Other addresses are left alone.
    pub fn poke(self, address: u16, value: u8) {
        self.0.bus.poke(address, value);
    }

    /// Changes what undriven data lines read as.
    pub fn set_cart_bus(self, cart_bus: CartBus) {
        self.0.bus.config.cart_bus = cart_bus;
    }

    /// Has the console make a mistake from now on.
    pub fn inject(self, fault: Fault) {
        self.0.bus.inject(fault);
    }

    /// Forgets the recorded events, and records from now on.
    pub fn record(self) {
        self.0.bus.log.get_or_insert_default().clear();
    }

    /// Runs at least one instruction, and returns true at `stop`. It returns false at cycle `limit`,
    /// and at either end of vertical blank, so that no frame is missed.
    pub fn run_until(self, stop: Stop, limit: u64) -> bool {
        self.run(stop, false, limit)
    }

    /// The same, but it also returns true once a write has raised the strobe.
    #[doc(hidden)]
    pub fn run_until_strobe_or(self, stop: Stop, limit: u64) -> bool {
        self.run(stop, true, limit)
    }

    fn run(self, stop: Stop, at_strobe: bool, limit: u64) -> bool {
        let (address, stack) = match stop {
            Stop::At(address) => ((0xFFFF, address), None),
            Stop::InWindow(address) => ((0x1FFF, address & 0x1FFF), None),
            Stop::Above(stack) => (Breakpoint::NONE.address, Some(stack)),
        };
        let Console { cpu, bus } = self.0;
        let limit = limit.min(bus.ppu.deadline(None));
        let stopped = cpu.run_until::<true>(
            bus,
            limit,
            Breakpoint {
                address,
                stack,
                at_strobe,
            },
        );
        if bus.cycle >= limit {
            bus.catch_up_ppu();
        }
        stopped
    }
}
