//! Everything that decides how a console powers on.

use nes_port::{CartBus, Setup};

use crate::Fault;

/// The kind of the first cycle. DMA reads on gets and writes on puts; a console starts on either.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Alignment {
    /// Even cycles are gets.
    Get,
    /// Even cycles are puts.
    Put,
}

impl Alignment {
    pub(crate) fn is_get(self, cycle: u64) -> bool {
        cycle & 1 == self as u64
    }

    /// The first get cycle at or after `cycle`.
    pub(crate) fn next_get(self, cycle: u64) -> u64 {
        cycle + u64::from(!self.is_get(cycle))
    }
}

/// The contents of the CPU's RAM, the nametables and sprite memory at power-on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum RamFill {
    /// One value throughout.
    Byte(u8),
    /// Noise from this seed, the same in every release.
    Random(u64),
}

impl RamFill {
    pub(crate) fn bytes<const N: usize>(self) -> [u8; N] {
        match self {
            Self::Byte(byte) => [byte; N],
            Self::Random(mut state) => std::array::from_fn(|_| {
                state = state
                    .wrapping_mul(6_364_136_223_846_793_005)
                    .wrapping_add(1_442_695_040_888_963_407);
                (state >> 56) as u8
            }),
        }
    }
}

/// A console before power-on.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Config {
    /// The model and its devices.
    pub setup: Setup,
    /// What undriven data lines read as.
    pub cart_bus: CartBus,
    /// The kind of the first cycle.
    pub alignment: Alignment,
    /// Memory at power-on.
    pub ram_fill: RamFill,
    /// Whether the cartridge has RAM at $6000.
    pub work_ram: bool,
    /// A mistake to make on purpose.
    pub fault: Option<Fault>,
}

impl Config {
    /// Open bus, a get first, zeroed memory, and RAM at $6000.
    pub fn new(setup: Setup) -> Self {
        Self {
            setup,
            cart_bus: CartBus::Open,
            alignment: Alignment::Get,
            ram_fill: RamFill::Byte(0),
            work_ram: true,
            fault: None,
        }
    }
}
