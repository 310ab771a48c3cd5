//! OAM and DMC DMA, one bus cycle at a time. Lost pad bits are a consequence, not a rule.

use nes_port::Region;

use super::Bus;
use crate::{Event, Fault};

const OAM_DATA: u16 = 0x2004;

impl Bus {
    /// Starts a read cycle, which is the only kind that DMA can halt.
    #[cold]
    pub(super) fn begin_read(&mut self, address: u16, is_opcode: bool) {
        self.begin_cycle();
        let can_halt = is_opcode
            || self.config.setup.model.region() != Region::Pal
            || self.has(Fault::PalGlitch);
        while can_halt && (self.oam_page.is_some() || self.dmc_wants_bus()) {
            self.run_dma(address);
        }
    }

    fn dmc_wants_bus(&self) -> bool {
        self.apu.dmc.halt_from <= self.cycle
    }

    fn run_dma(&mut self, halted_at: u16) {
        let start = self.cycle;
        self.note(Event::Halt {
            address: halted_at,
            oam: self.oam_page.is_some(),
        });
        let mut oam = self.oam_page.take().map_or(0..0, |page| {
            let first = u32::from(page) << 8;
            first..first + 256
        });
        let copies_sprites = !oam.is_empty();
        let mut carried = None;
        let mut ppu_looks_at = 0;
        while self.dmc_wants_bus() || !oam.is_empty() || carried.is_some() {
            // The DMC needs a halt cycle and a dummy cycle first; they overlap OAM work.
            let dmc_ready = self.apu.dmc.halt_from.max(start).saturating_add(2) <= self.cycle;
            let is_get = self.config.alignment.is_get(self.cycle);
            if dmc_ready && (is_get || self.has(Fault::NoAlignmentCycle)) {
                self.note(Event::Fetch(self.apu.dmc.address));
                let before = self.open_bus;
                self.read_for_dma(self.apu.dmc.address, halted_at, self.apu.dmc.placed_byte);
                if self.has(Fault::FetchKeepsOpenBus) {
                    self.open_bus = before;
                }
                self.apu.run_through(self.cycle);
                self.apu.dmc.fetched(self.cycle);
                self.cycle += match self.config.fault {
                    Some(Fault::FixedFetchLength) => (start + 3).saturating_sub(self.cycle),
                    Some(Fault::FetchPausesOam) if copies_sprites => 2,
                    _ => 0,
                };
            } else if is_get
                && self.cycle > start
                && let Some(source) = oam.next()
            {
                let is_plain = source < 0x2000 && halted_at & !0x1F != 0x4000;
                carried = Some(if is_plain {
                    self.access(source as u16)
                } else {
                    self.read_for_dma(source as u16, halted_at, None)
                });
            } else if let Some(byte) = carried.take() {
                self.open_bus = byte;
                if self.cycle >= ppu_looks_at {
                    self.ppu.run_until_access(&mut self.board, self.cycle);
                    ppu_looks_at = self.ppu.next_use_of_oam();
                }
                self.ppu.write(&mut self.board, OAM_DATA, byte);
            } else if !(self.has(Fault::NoGlitch)
                || halted_at == 0x4017 && self.has(Fault::GlitchOn4016Only))
            {
                // With nothing of its own to do, the DMA lets the core's read repeat.
                self.access(halted_at);
            }
            self.cycle += 1;
            if self.cycle >= self.deadline {
                self.begin_cycle();
            }
        }
        let is_cycle_late = match self.config.fault {
            Some(Fault::WrongParity) => true,
            Some(Fault::FixedOamLength) => (self.cycle - start) % 2 == 1,
            Some(Fault::NoOamEndSlip) => !self.config.alignment.is_get(self.cycle),
            _ => false,
        };
        self.cycle += u64::from(copies_sprites && is_cycle_late);
        self.note(Event::Resume);
    }
}
