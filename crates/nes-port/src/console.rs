//! What differs between consoles at the ports.

use crate::named;

named! {
    /// A console.
    #[non_exhaustive]
    Model "console" {
        /// The front-loading NES.
        Nes001 = "nes-001",
        /// The top-loading NES.
        Nes101 = "nes-101",
        /// The HVC-001, with its two fixed pads.
        Famicom = "famicom",
        /// The HVC-101.
        AvFamicom = "av-famicom",
        /// The PAL NES, taken to be wired like the NES-001.
        Pal = "pal",
        /// A 50 Hz clone, taken to have the Famicom's data lines. Real ones vary.
        Dendy = "dendy",
    }
}

named! {
    /// What the cartridge does to data lines that nothing drives.
    #[non_exhaustive]
    CartBus "cart bus" {
        /// They keep their last value.
        Open = "open",
        /// They read 1, as with a PowerPak.
        PullUp = "pull-up",
        /// They keep their value for the ports, and read 0 elsewhere. Some flash carts are known to differ
        /// somewhere, so this is a stand-in for them.
        Disturbed = "disturbed",
    }
}

/// A family of CPU and PPU timing.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Region {
    /// 2A03 and 2C02.
    Ntsc,
    /// 2A07 and 2C07.
    Pal,
    /// UA6527P and UA6538.
    Dendy,
}

/// A port register, each with its own clock line.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Register {
    /// $4016.
    Joy1,
    /// $4017.
    Joy2,
}

impl Model {
    /// Its timing.
    #[inline]
    pub fn region(self) -> Region {
        match self {
            Self::Pal => Region::Pal,
            Self::Dendy => Region::Dendy,
            _ => Region::Ntsc,
        }
    }

    /// Whether it has the Famicom's 15-pin port.
    pub fn has_expansion_port(self) -> bool {
        matches!(self, Self::Famicom | Self::AvFamicom | Self::Dendy)
    }

    /// Its CPU's cycles in a second.
    pub fn clock_rate(self) -> u32 {
        match self.region() {
            Region::Ntsc => 1_789_773,
            Region::Pal => 1_662_607,
            Region::Dendy => 1_773_448,
        }
    }

    /// Its frames in a second, to the nearest one.
    pub fn frame_rate(self) -> u32 {
        if self.region() == Region::Ntsc {
            60
        } else {
            50
        }
    }

    /// The bits of a register that the console drives; the rest are open bus.
    #[inline]
    pub(crate) fn driven(self, register: Register) -> u8 {
        match (self, register) {
            (Self::Nes101, Register::Joy1) => 0x1B,
            (_, Register::Joy1) if self.has_expansion_port() => 0x07,
            _ => 0x1F,
        }
    }

    /// The HVC-001 passes /OE for half of each cycle, so back-to-back reads do not merge.
    #[inline]
    pub(crate) fn clocks_every_cycle(self) -> bool {
        self == Self::Famicom
    }
}
