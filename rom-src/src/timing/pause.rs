//! Waits that change no register or flag.

use nes_asm::{Asm, Label};

/// The cycles that are allowed for everything, when the pace is not what is being tried.
pub(super) const SLOWEST: u8 = 100;

/// Spends an even number of cycles, from 12 to [`SLOWEST`], and changes nothing.
pub(super) fn pause_for(a: &mut Asm, pause: Label, cycles: u8) {
    a.jsr(pause - u16::from(cycles / 2 - 6));
}

/// Emits a run of `nop`s, and returns the label of the `rts` that ends it.
pub(super) fn routine(a: &mut Asm) -> Label {
    let pause = a.label("pause");
    (0..SLOWEST / 2).for_each(|_| a.nop());
    a.bind(pause);
    a.rts();
    pause
}
