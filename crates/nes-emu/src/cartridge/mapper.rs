//! Each mapper's registers, and the banks that they select.

use super::{FOUR_SCREEN, HORIZONTAL, Mirroring, VERTICAL, board::Banks, mmc3::Mmc3};

/// The two-bit mirroring field of the MMC1 and Action 53.
const MIRRORINGS: [Mirroring; 4] = [[0; 4], [1; 4], VERTICAL, HORIZONTAL];
/// A 1 that reaches the bottom of the MMC1's shift register on the fifth write.
const SHIFT_EMPTY: u8 = 0x10;

#[derive(Clone)]
pub(super) enum Mapper {
    Latch(Wiring, u8),
    Nina([u8; 3]),
    Mmc1 {
        shift: u8,
        registers: [u8; 4],
        last_write: u64,
    },
    Mmc3(Mmc3),
    Action53 {
        selected: usize,
        registers: [u8; 4],
    },
}

/// What the bits of a board's one latch are wired to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Wiring {
    Nrom,
    Uxrom,
    Cnrom,
    Axrom,
    Unrom512 { one_screen: bool },
    Bnrom,
    Gxrom,
    Gtrom,
}

impl Mapper {
    pub(super) fn new(number: u16, flags: u8, chr_size: usize) -> Option<Self> {
        let wiring = match number {
            0 => Wiring::Nrom,
            1 => {
                return Some(Self::Mmc1 {
                    shift: SHIFT_EMPTY,
                    registers: [0x0C, 0, 0, 0],
                    last_write: 0,
                });
            }
            2 => Wiring::Uxrom,
            3 => Wiring::Cnrom,
            4 => return Some(Self::Mmc3(Mmc3::default())),
            7 => Wiring::Axrom,
            28 => {
                return Some(Self::Action53 {
                    selected: 0,
                    registers: [0, 0, 0, 0xFF],
                });
            }
            30 => Wiring::Unrom512 {
                one_screen: flags & 9 == 8,
            },
            34 if chr_size > 0x2000 => return Some(Self::Nina([0, 0, 1])),
            34 => Wiring::Bnrom,
            66 => Wiring::Gxrom,
            111 => Wiring::Gtrom,
            _ => return None,
        };
        Some(Self::Latch(wiring, 0))
    }

    pub(super) fn chr_ram_size(&self) -> usize {
        match self {
            Self::Action53 { .. } | Self::Latch(Wiring::Unrom512 { .. } | Wiring::Gtrom, _) => {
                0x8000
            }
            _ => 0x2000,
        }
    }

    /// Returns whether the write reached a register.
    pub(super) fn write(&mut self, cycle: u64, address: u16, value: u8) -> bool {
        match (self, address) {
            (Self::Latch(Wiring::Gtrom, latch), 0x5000..0x6000 | 0x7000..0x8000) => *latch = value,
            (Self::Latch(wiring, latch), 0x8000..) if *wiring != Wiring::Gtrom => *latch = value,
            (Self::Nina(registers), 0x7FFD..0x8000) => {
                registers[usize::from(address - 0x7FFD)] = value
            }
            (Self::Mmc3(mmc3), 0x8000..) => mmc3.write(address, value),
            (
                Self::Mmc1 {
                    shift,
                    registers,
                    last_write,
                },
                0x8000..,
            ) => {
                // It misses the second write of a read-modify-write instruction.
                let back_to_back = std::mem::replace(last_write, cycle) + 1 == cycle;
                if value & 0x80 != 0 {
                    *shift = SHIFT_EMPTY;
                    registers[0] |= 0x0C;
                } else if !back_to_back {
                    let full = *shift & 1 == 1;
                    *shift = *shift >> 1 | (value & 1) << 4;
                    if full {
                        registers[usize::from(address >> 13 & 3)] =
                            std::mem::replace(shift, SHIFT_EMPTY);
                    }
                }
            }
            (Self::Action53 { selected, .. }, 0x5000..0x6000) => {
                *selected = usize::from(value >> 6 & 2 | value & 1)
            }
            (
                Self::Action53 {
                    selected,
                    registers,
                },
                0x8000..,
            ) => {
                registers[*selected] = value;
                if *selected < 2 && registers[2] & 2 == 0 {
                    registers[2] = registers[2] & !1 | value >> 4 & 1;
                }
            }
            _ => return false,
        }
        true
    }

    pub(super) fn map(&self, banks: &mut Banks) {
        match *self {
            Self::Latch(wiring, latch) => wiring.map(latch, banks),
            Self::Nina([prg, low, high]) => {
                banks.prg(32, 0, prg);
                banks.chr(4, 0, low);
                banks.chr(4, 1, high);
            }
            Self::Mmc3(ref mmc3) => mmc3.map(banks),
            Self::Mmc1 {
                registers: [control, chr0, chr1, prg],
                ..
            } => {
                let (outer, prg) = (chr0 & 0x10, prg & 15);
                let halves = match control >> 2 & 3 {
                    2 => [0, prg],
                    3 => [prg, 15],
                    _ => [prg & !1, prg | 1],
                };
                let patterns = if control & 0x10 == 0 {
                    [chr0 & !1, chr0 | 1]
                } else {
                    [chr0, chr1]
                };
                for slot in 0..2 {
                    banks.prg(16, slot, outer | halves[slot]);
                    banks.chr(4, slot, patterns[slot]);
                }
                banks.mirroring = MIRRORINGS[usize::from(control & 3)];
            }
            Self::Action53 { registers, .. } => {
                let [chr, inner, mode, outer] = registers.map(usize::from);
                let game_mask = (2 << (mode >> 4 & 3)) - 1;
                for slot in 0..2 {
                    let within = |bank: usize| outer << 1 & !game_mask | bank & game_mask;
                    let bank = match mode >> 2 & 3 {
                        0 | 1 => within(inner << 1 | slot),
                        fixed if fixed & 1 == slot => outer << 1 | slot,
                        _ => within(inner & 15),
                    };
                    banks.prg(16, slot, bank);
                }
                banks.chr(8, 0, chr & 3);
                banks.mirroring = MIRRORINGS[mode & 3];
            }
        }
    }
}

impl Wiring {
    fn map(self, latch: u8, banks: &mut Banks) {
        let (prg, chr) = match self {
            Self::Nrom => (0, 0),
            Self::Uxrom | Self::Bnrom => (latch, 0),
            Self::Cnrom => (0, latch),
            Self::Axrom => (latch & 15, 0),
            Self::Unrom512 { .. } => (latch & 0x1F, latch >> 5 & 3),
            Self::Gxrom => (latch >> 4 & 3, latch & 3),
            Self::Gtrom => (latch & 15, latch >> 4 & 1),
        };
        if let Self::Uxrom | Self::Unrom512 { .. } = self {
            banks.prg(16, 0, prg);
            banks.prg(16, 1, banks.prg_size.div_ceil(0x4000) - 1);
        } else {
            banks.prg(32, 0, prg);
        }
        banks.chr(8, 0, chr);
        banks.mirroring = match self {
            Self::Axrom => [latch >> 4 & 1; 4],
            Self::Unrom512 { one_screen: true } => [latch >> 7; 4],
            Self::Gtrom => FOUR_SCREEN.map(|table| table | latch >> 3 & 4),
            _ => banks.mirroring,
        };
    }
}
