//! The 16 bytes that describe a board, in iNES 1.0 and NES 2.0.

use nes_port::Region;

const KIB: usize = 0x400;

/// Whether the ROM drives the bus while a mapper's register is written, which ANDs the two bytes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Conflicts {
    Absent,
    /// Nintendo's boards have them, but files that need their absence carry the same header.
    Unstated,
    Present,
}

/// The sizes that only NES 2.0 states.
#[derive(Clone, Copy)]
pub(super) struct RamSizes {
    pub(super) work: usize,
    pub(super) battery_work: usize,
    pub(super) chr: usize,
    pub(super) battery_chr: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Header {
    pub(super) mapper: u16,
    pub(super) submapper: u8,
    pub(super) prg_size: usize,
    pub(super) chr_size: usize,
    pub(super) ram: Option<RamSizes>,
    pub(super) is_vertical: bool,
    /// Four nametables, on all boards but UNROM 512.
    pub(super) has_other_nametables: bool,
    pub(super) has_battery: bool,
    pub(super) has_trainer: bool,
    /// iNES 1.0's byte 8, which few files set.
    counts_work_ram: bool,
    pub(super) region: Region,
    /// 0 for a home console; the rest as NES 2.0's byte 13 numbers them.
    pub(super) console: u8,
    pub(super) other_roms: u8,
    pub(super) default_devices: u8,
}

impl Header {
    pub(super) const SIZE: usize = 16;

    pub(super) fn parse(mut bytes: [u8; Self::SIZE]) -> Self {
        let is_nes2 = bytes[7] & 0x0C == 0x08;
        // Old tools signed their work in bytes 7 to 15.
        if !is_nes2 && (bytes[7] & 0x0C != 0 || bytes[12..] != [0; 4]) {
            bytes[7..].fill(0);
        }
        let region = if is_nes2 { bytes[12] & 3 } else { bytes[9] & 1 };
        let counts_work_ram = !is_nes2 && bytes[8] != 0;
        if !is_nes2 {
            bytes[8..].fill(0);
        }
        Self {
            mapper: u16::from(bytes[8] & 15) << 8 | u16::from(bytes[7] & 0xF0 | bytes[6] >> 4),
            submapper: bytes[8] >> 4,
            prg_size: rom_size(bytes[4], bytes[9] & 15, 16 * KIB),
            chr_size: rom_size(bytes[5], bytes[9] >> 4, 8 * KIB),
            ram: is_nes2.then(|| RamSizes {
                work: ram_size(bytes[10] & 15),
                battery_work: ram_size(bytes[10] >> 4),
                chr: ram_size(bytes[11] & 15),
                battery_chr: ram_size(bytes[11] >> 4),
            }),
            is_vertical: bytes[6] & 1 != 0,
            has_battery: bytes[6] & 2 != 0,
            has_trainer: bytes[6] & 4 != 0,
            has_other_nametables: bytes[6] & 8 != 0,
            counts_work_ram,
            region: [Region::Ntsc, Region::Pal, Region::Ntsc, Region::Dendy][usize::from(region)],
            console: match bytes[7] & 3 {
                3 if is_nes2 => bytes[13] & 15,
                3 => 1,
                console => console,
            },
            other_roms: bytes[14] & 3,
            default_devices: bytes[15] & 0x7F,
        }
    }

    pub(super) fn has_flash(&self) -> bool {
        self.mapper == 111
            || self.mapper == 30 && self.has_battery && !matches!(self.submapper, 2 | 3)
    }

    pub(super) fn is_nina(&self) -> bool {
        self.mapper == 34 && (self.submapper == 1 || self.submapper != 2 && self.chr_size > 8 * KIB)
    }

    pub(super) fn is_mmc6(&self) -> bool {
        (self.mapper, self.submapper) == (4, 1)
    }

    pub(super) fn conflicts(&self) -> Conflicts {
        match (self.mapper, self.submapper) {
            (2 | 3 | 7 | 30, 2) | (66, _) => Conflicts::Present,
            (30, 0) if !self.has_battery => Conflicts::Present,
            (34, _) if !self.is_nina() => Conflicts::Present,
            (2 | 3, 0) => Conflicts::Unstated,
            _ => Conflicts::Absent,
        }
    }

    pub(super) fn stated_work_ram(&self) -> Option<usize> {
        self.ram.map(|ram| ram.work + ram.battery_work)
    }

    pub(super) fn stated_chr_ram(&self) -> Option<usize> {
        self.ram.map(|ram| ram.chr + ram.battery_chr)
    }

    pub(super) fn asks_for_work_ram(&self) -> bool {
        // On UNROM 512 and GTROM the battery bit stands for the flash chip.
        self.has_battery && !matches!(self.mapper, 30 | 111)
            || self.has_trainer
            || self.counts_work_ram
            || self.stated_work_ram().is_some_and(|size| size > 0)
    }

    /// The most RAM that the board can show at $6000.
    pub(super) fn most_work_ram(&self) -> usize {
        match self.mapper {
            1 if self.chr_size <= 8 * KIB => 32 * KIB,
            1 if self.chr_size <= 64 * KIB && self.ram.is_some() => 16 * KIB,
            4 if self.is_mmc6() => KIB,
            111 => 0,
            _ => 8 * KIB,
        }
    }

    pub(super) fn work_ram_size(&self) -> usize {
        let size = match self.stated_work_ram() {
            None => usize::MAX,
            Some(_) if self.has_trainer || self.is_mmc6() => 8 * KIB,
            Some(0) if self.asks_for_work_ram() => 8 * KIB,
            Some(0) => 0,
            Some(size) => size.next_power_of_two(),
        };
        size.min(self.most_work_ram())
    }

    /// The RAM of a board with no CHR ROM.
    pub(super) fn chr_ram_size(&self) -> usize {
        let holds_nametables = self.mapper == 111
            || self.mapper == 30 && self.is_vertical && self.has_other_nametables;
        match self.stated_chr_ram() {
            _ if holds_nametables => 32 * KIB,
            None | Some(0) if matches!(self.mapper, 28 | 30) => 32 * KIB,
            None | Some(0) => 8 * KIB,
            Some(size) => size.next_multiple_of(KIB),
        }
    }
}

fn rom_size(low: u8, high: u8, unit: usize) -> usize {
    match high {
        15 => 2usize
            .saturating_pow((low >> 2).into())
            .saturating_mul(usize::from(low & 3) * 2 + 1),
        _ => (usize::from(high) << 8 | usize::from(low)) * unit,
    }
}

fn ram_size(shift: u8) -> usize {
    if shift == 0 { 0 } else { 64 << shift }
}
