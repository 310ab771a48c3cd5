//! The data lines' bits in a read of $4016 or $4017.

pub(super) const D0: u8 = 0x01;
pub(super) const D1: u8 = 0x02;
pub(super) const D2: u8 = 0x04;
pub(super) const D3: u8 = 0x08;
pub(super) const D4: u8 = 0x10;
pub(super) const D1_TO_D4: u8 = D1 | D2 | D3 | D4;
