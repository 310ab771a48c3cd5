//! Code that takes an exact number of cycles.

use crate::{Asm, Zp, imm};

/// `ldx`, then `dex` and `bne` 255 times.
const LONGEST_LOOP: u32 = 5 * 255 + 1;

impl Asm {
    /// Spends exactly `cycles` cycles (not 1) without a loop. Clobbers the N, V and Z flags.
    #[track_caller]
    pub fn delay_unrolled(&mut self, cycles: u32) {
        match cycles {
            1 => return self.fail("no instruction takes 1 cycle"),
            0x1_0000.. => return self.fail("this delay does not fit in memory"),
            _ => {}
        }
        let odd = cycles % 2;
        if odd == 1 {
            self.bit(Zp(0));
        }
        for _ in 0..(cycles - 3 * odd) / 2 {
            self.nop();
        }
    }

    /// Spends exactly `cycles` cycles (not 1). Clobbers X and the N, V and Z flags.
    #[track_caller]
    pub fn delay(&mut self, cycles: u32) {
        let mut left = cycles;
        while left >= 20 && self.next <= 0xFFFF {
            // A loop across a page would cost a cycle more on each pass.
            if self.next & 0xFF >= 0xFB {
                self.nop();
                left -= 2;
                continue;
            }
            let passes = ((left - 2).min(LONGEST_LOOP) - 1) / 5;
            self.ldx(imm(passes as u8));
            self.counted_loop(passes, Self::bne, Self::dex);
            left -= 5 * passes + 1;
        }
        self.delay_unrolled(left);
    }
}
