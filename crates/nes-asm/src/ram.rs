//! Hands out the console's 2 KiB of RAM.

use std::ops::Range;

use crate::{Abs, Asm, Zp};

const ZERO_PAGE: Range<usize> = 0..0x100;
/// Everything above the stack.
const MAIN: Range<usize> = 0x200..0x800;

#[derive(Debug, Clone, Default)]
pub(crate) struct Ram(pub(crate) Vec<(String, Range<usize>)>);

impl Ram {
    fn clash(&self, wanted: &Range<usize>) -> Option<&(String, Range<usize>)> {
        self.0
            .iter()
            .find(|(_, taken)| taken.start < wanted.end && wanted.start < taken.end)
    }
}

impl Asm {
    /// Allocates zero-page bytes.
    #[track_caller]
    pub fn zp(&mut self, name: &str, size: u8) -> Zp {
        Zp(self.allocate(name, size.into(), ZERO_PAGE) as u8)
    }

    /// Allocates bytes in $0200-$07FF.
    #[track_caller]
    pub fn ram(&mut self, name: &str, size: u16) -> Abs {
        Abs::at(self.allocate(name, size.into(), MAIN))
    }

    /// Claims bytes at a fixed address, such as a sprite page.
    #[track_caller]
    pub fn ram_at(&mut self, name: &str, address: u16, size: u16) -> Abs {
        let wanted = usize::from(address)..usize::from(address) + usize::from(size);
        match self.ram.clash(&wanted) {
            Some((other, _)) => self.fail(format!("`{name}` overlaps `{other}`")),
            None if wanted.end > MAIN.end => self.fail(format!("`{name}` runs past $07FF")),
            None => self.ram.0.push((self.scoped(name), wanted)),
        }
        Abs::at(address)
    }

    #[track_caller]
    fn allocate(&mut self, name: &str, size: usize, area: Range<usize>) -> u16 {
        let mut start = area.start;
        while let Some((_, taken)) = self.ram.clash(&(start..start + size)) {
            start = taken.end;
        }
        if start + size > area.end {
            self.fail(format!(
                "no room for `{name}` in ${:04X}-${:04X}",
                area.start,
                area.end - 1
            ));
            return area.start as u16;
        }
        self.ram.0.push((self.scoped(name), start..start + size));
        start as u16
    }
}
