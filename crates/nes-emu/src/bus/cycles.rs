//! What the 6502 core sees of the bus.

use super::Bus;

/// Each read or write is one cycle. The [`Bus`] can make any, and a [`super::Sprint`] only some.
pub(crate) trait Cycles {
    /// For the rare instructions that run only on the bus itself.
    fn whole_bus(&mut self) -> Option<&mut Bus>;

    /// Ask before reading an address outside the zero page, the stack and the instruction.
    fn can_read(&self, _address: u16) -> bool {
        true
    }

    /// The same for a write, and for the read that may come before it.
    fn can_write(&self, _address: u16) -> bool {
        true
    }

    /// Ask before an instruction that may clear the I flag.
    fn can_unmask_irq(&self) -> bool {
        true
    }

    fn fetch_opcode(&mut self, address: u16) -> u8;

    /// Reads the byte after the opcode, or after the one that this last read.
    fn read_next_byte(&mut self, address: u16) -> u8;

    fn read(&mut self, address: u16) -> u8;

    /// The read that an indexed access makes before it has its page, with `crosses` if that changes.
    fn dummy_read(&mut self, address: u16, crosses: bool);

    fn write(&mut self, address: u16, value: u8);

    /// Call after leaving for another page, where the next opcode may be the open bus.
    fn keep_open_bus(&mut self) {}

    /// Whether an interrupt was waiting when the latest cycle began.
    fn poll(&self, irq_disabled: bool) -> bool;

    /// A count that grows with each write that changes RAM.
    fn ram_changes(&self) -> u32;
}
