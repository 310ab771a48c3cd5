//! The bus between two deadlines, where a cycle in RAM or ROM only moves the clock.
//!
//! Nothing else can happen in such a cycle, so it needs no test for DMA or interrupts. An instruction
//! that touches anything else in its last cycle makes that one on the [`Bus`]. One that would do so
//! earlier is refused before it has had any effect, and runs on the bus as a whole. Having only two
//! places that call out lets the compiler keep the 6502 in the host's registers.

use super::{Bus, Cycles, registers::JOY1};
use crate::Event;

/// The cycles that an instruction can take after its first.
const MOST_LATER_CYCLES: u64 = 7;
/// The cycles of a sprint whose writes are logged. The log has room for them beforehand.
const LONGEST_LOGGED: u64 = 500;

impl Bus {
    #[inline(always)]
    pub(crate) fn has_time_to_sprint(&self) -> bool {
        self.cycle + MOST_LATER_CYCLES < self.deadline
    }

    #[inline(never)]
    fn write_from_sprint(&mut self, address: u16, value: u8, sets_out_at_once: bool) {
        self.note(Event::Write(address, value));
        (self.open_bus, self.core_bus) = (value, value);
        if sets_out_at_once {
            self.write_out(value);
            self.set_out(self.out_at);
        } else {
            self.write_register(address, value);
        }
    }
}

/// With `PROBED`, writes go into the bus's log if it has one.
pub(crate) struct Sprint<'a, const PROBED: bool> {
    bus: &'a mut Bus,
    /// The first cycle in which no instruction may start.
    end: u64,
    /// The clock, counted from `end`, and its value when this instruction began.
    time: i64,
    began: i64,
    /// The instruction's bytes, with the one last read lowest.
    code: u32,
    last_read: u8,
}

impl<'a, const PROBED: bool> Sprint<'a, PROBED> {
    #[inline(always)]
    pub(crate) fn new(bus: &'a mut Bus, until: u64) -> Self {
        let mut end = until.min(bus.deadline.saturating_sub(MOST_LATER_CYCLES));
        if PROBED && let Some(log) = &mut bus.log {
            end = end.min(bus.cycle + LONGEST_LOGGED);
            // No cycle has more than two events.
            log.reserve(2 * (LONGEST_LOGGED + MOST_LATER_CYCLES) as usize);
        }
        let time = bus.cycle.wrapping_sub(end) as i64;
        Self {
            bus,
            end,
            time,
            began: time,
            code: 0,
            last_read: 0,
        }
    }

    /// Begins the instruction at `address`, if it is in ROM and no deadline can come into it.
    #[inline(always)]
    pub(crate) fn begin(&mut self, address: u16) -> Option<()> {
        self.began = self.time;
        (self.time < 0).then_some(())?;
        self.code = self.bus.board.prg_word(address)?;
        Some(())
    }

    /// Takes back the cycles of an instruction that was refused.
    #[inline(always)]
    pub(crate) fn take_back(&mut self) {
        self.time = self.began;
    }

    /// The last cycle of an instruction, at an address that [`Cycles::can_read`] refuses.
    #[inline(always)]
    pub(crate) fn read_register(&mut self, address: u16) -> u8 {
        self.keep_open_bus();
        self.bus.cycle = self.cycle();
        self.bus.core_bus = match address & !1 {
            JOY1 => self.bus.read_joy(address),
            _ => self.bus.read_register(address),
        };
        self.resume();
        self.bus.core_bus
    }

    /// The same for a write. With `goes_on`, the run does not stop after this instruction.
    #[inline(always)]
    pub(crate) fn write_register(&mut self, address: u16, value: u8, goes_on: bool) {
        self.bus.cycle = self.cycle();
        // The OUT pins follow within two cycles, which the next instruction spends on its own bytes.
        let is_unseen = address == JOY1 && goes_on && self.time < -2;
        self.bus.write_from_sprint(address, value, is_unseen);
        self.resume();
    }

    #[inline(always)]
    pub(crate) fn is_strobing(&self) -> bool {
        self.bus.is_strobing()
    }

    /// Ends a cycle that the bus has made, and which may have brought its deadline forward.
    #[inline(always)]
    fn resume(&mut self) {
        let cycle = self.bus.cycle + 1;
        self.end = self
            .end
            .min(self.bus.deadline.saturating_sub(MOST_LATER_CYCLES));
        self.time = cycle.wrapping_sub(self.end) as i64;
    }

    /// Gives the bus its clock back.
    #[inline(always)]
    pub(crate) fn finish(self) {
        self.bus.cycle = self.cycle();
    }

    #[inline(always)]
    fn cycle(&self) -> u64 {
        self.end.wrapping_add_signed(self.time)
    }

    #[inline(always)]
    fn pass(&mut self, value: u8) -> u8 {
        self.time += 1;
        self.last_read = value;
        value
    }
}

impl<const PROBED: bool> Cycles for Sprint<'_, PROBED> {
    #[inline(always)]
    fn whole_bus(&mut self) -> Option<&mut Bus> {
        None
    }

    #[inline(always)]
    fn can_read(&self, address: u16) -> bool {
        !(0x2000..0x8000).contains(&address) || self.bus.board.plain_work_ram(address).is_some()
    }

    #[inline(always)]
    fn can_write(&self, address: u16) -> bool {
        address < 0x2000 || self.bus.board.plain_work_ram(address).is_some()
    }

    #[inline(always)]
    fn can_unmask_irq(&self) -> bool {
        !self.bus.irq
    }

    #[inline(always)]
    fn fetch_opcode(&mut self, _: u16) -> u8 {
        self.pass(self.code as u8)
    }

    #[inline(always)]
    fn read_next_byte(&mut self, _: u16) -> u8 {
        self.code >>= 8;
        self.pass(self.code as u8)
    }

    #[inline(always)]
    fn read(&mut self, address: u16) -> u8 {
        self.pass(match address {
            ..0x2000 => self.bus.ram[usize::from(address) & 0x7FF],
            0x8000.. => self.bus.board.prg(address),
            _ => self.bus.board.plain_work_ram(address).unwrap_or(0),
        })
    }

    #[inline(always)]
    fn dummy_read(&mut self, address: u16, _: bool) {
        self.read(address);
    }

    #[inline(always)]
    fn write(&mut self, address: u16, value: u8) {
        let cycle = self.cycle();
        let has_room = |log: &&mut Vec<_>| log.len() < log.capacity();
        if PROBED && let Some(log) = self.bus.log.as_mut().filter(has_room) {
            log.push((cycle, Event::Write(address, value)));
            self.bus.lap.eventful = true;
        }
        match address {
            ..0x2000 => self.bus.write_ram(address, value),
            _ => {
                let old = self.bus.board.replace_plain_work_ram(address, value);
                self.bus.count_change(old, value);
            }
        }
        self.time += 1;
    }

    #[inline(always)]
    fn keep_open_bus(&mut self) {
        (self.bus.open_bus, self.bus.core_bus) = (self.last_read, self.last_read);
    }

    #[inline(always)]
    fn poll(&self, _: bool) -> bool {
        false
    }

    #[inline(always)]
    fn ram_changes(&self) -> u32 {
        self.bus.ram_changes
    }
}
