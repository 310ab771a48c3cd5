//! NROM cartridge images.

use crate::{Error, Errors, Program};

const PRG_BANK: usize = 0x4000;
const CHR_BANK: usize = 0x2000;

/// The kind of file header. Both say NROM with horizontal mirroring, and leave byte 15 at 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Header {
    /// iNES 1.0.
    Ines,
    /// NES 2.0, for all regions, asking for 8 KiB of RAM at $6000.
    Nes2,
}

impl Program {
    /// The ROM file. `chr` is padded to 8 KiB; if it is empty, the cartridge has CHR RAM.
    #[track_caller]
    pub fn ines(&self, kind: Header, chr: &[u8]) -> Result<Vec<u8>, Errors> {
        let prg = self.bytes();
        if !matches!(self.source.origin, 0x8000 | 0xC000) || self.source.next != 0x1_0000 {
            return Err(Errors(vec![Error::here(
                "an NROM program starts at $8000 or $C000 and ends with `vectors`",
            )]));
        }
        if chr.len() > CHR_BANK {
            return Err(Errors(vec![Error::here(format!(
                "{} bytes of CHR do not fit in 8 KiB",
                chr.len()
            ))]));
        }
        let chr_banks = chr.len().div_ceil(CHR_BANK);
        let mut header = [0; 16];
        header[..4].copy_from_slice(b"NES\x1A");
        header[4..7].copy_from_slice(&[(prg.len() / PRG_BANK) as u8, chr_banks as u8, 0]);
        if kind == Header::Nes2 {
            const EIGHT_KIB: u8 = 7;
            const ALL_REGIONS: u8 = 2;
            header[7] = 0x08;
            header[10..13].copy_from_slice(&[
                EIGHT_KIB,
                if chr.is_empty() { EIGHT_KIB } else { 0 },
                ALL_REGIONS,
            ]);
        }
        let mut file = [&header, prg, chr].concat();
        file.resize(header.len() + prg.len() + chr_banks * CHR_BANK, 0);
        Ok(file)
    }
}
