//! Reading a report at a chosen pace.

use nes_asm::{Abs, Asm, Label, X, Zp, imm};

use crate::{hardware::*, routines};

/// A Four Score's 24 bits.
pub(super) const REPORT_BYTES: u8 = 3;
/// The cycles that are allowed for everything, when the pace is not what is being tried.
pub(super) const SLOWEST: u8 = 100;

pub(super) struct Passes {
    /// The held buttons: port 1's bytes, then port 2's.
    pub(super) pattern: Zp,
    /// What the latest pass gave, in the same order.
    pub(super) got: Zp,
    /// Reads both ports slowly, and sets Z if they give the pattern.
    pub(super) is_held: Label,
    /// A call to this, less N, takes 12 + 2N cycles and changes nothing.
    pub(super) pause: Label,
}

/// Strobes for `width` cycles. Clobbers A and Y.
pub(super) fn strobe_for(a: &mut Asm, width: u32) {
    a.lda(imm(1));
    a.ldy(imm(0));
    a.sta(JOY1);
    a.delay_unrolled(width - 4);
    a.sty(JOY1);
}

/// Shifts a pad's line or an expansion pad's into a byte, in 13 cycles.
pub(super) fn read_bit(a: &mut Asm, port: Abs, byte: Zp) {
    routines::read_bit(a, port);
    a.rol(byte);
}

/// Reads a byte from each port, `gap` cycles a bit. Clobbers A and Y.
pub(super) fn read_bytes(a: &mut Asm, ports: &[(Abs, Zp)], gap: u32) {
    a.repeat_y(8, |a| {
        ports
            .iter()
            .for_each(|&(port, byte)| read_bit(a, port, byte));
        a.delay_unrolled(gap - 13 * ports.len() as u32 - 5);
    });
}

impl Passes {
    pub(super) fn new(a: &mut Asm) -> Self {
        let [pattern, got] = ["pattern", "got"].map(|name| a.zp(name, 2 * REPORT_BYTES));
        let pause = a.label("pause");
        (0..SLOWEST / 2).for_each(|_| a.nop());
        a.bind(pause);
        a.rts();

        let is_held = a.subroutine("is_held", |a| {
            let differs = a.label("differs");
            strobe_for(a, SLOWEST.into());
            a.delay(SLOWEST.into());
            for byte in 0..REPORT_BYTES {
                read_bytes(
                    a,
                    &[(JOY1, got + byte), (JOY2, got + REPORT_BYTES + byte)],
                    SLOWEST.into(),
                );
            }
            a.repeat_x(2 * REPORT_BYTES, |a| {
                a.lda(got + 0xFF + X);
                a.cmp(pattern + 0xFF + X);
                a.bne(differs);
            });
            a.bind(differs);
        });
        Self {
            pattern,
            got,
            is_held,
            pause,
        }
    }
}
