//! Where the detector keeps what it is told and what it finds.

use nes_asm::Abs;

#[derive(Clone, Copy)]
pub(super) struct Places {
    /// A `Timing`, which is given.
    pub(super) timing: Abs,
    /// A `Wiring` and a `CartBus`.
    pub(super) wiring: Abs,
    pub(super) cart_bus: Abs,
    /// 1 if the PPU's latch does not keep what is written to it.
    pub(super) fake_latch: Abs,
    /// For each socket, a device and a remark that have held steady.
    pub(super) devices: Abs,
    pub(super) remarks: Abs,
}
