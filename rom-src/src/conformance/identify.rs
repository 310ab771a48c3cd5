//! Works out what kind of console and cart this claims to be. The tests then hold it to that.

use nes_asm::{A, Abs, Asm, Label, X, imm};

use super::{
    CART, CONSOLE, PPU_LATCH,
    bench::*,
    test::{Cart, Console, Latch},
};
use crate::hardware::*;

const NEVER_DRIVEN: u8 = 0xE0;
/// A write-only register, which is all open bus.
const UNREADABLE: Abs = Abs::at(0x4006);

/// Needs rendering off.
pub(super) fn routine(a: &mut Asm, bench: &Bench) -> Label {
    let which_famicom = a.subroutine("which_famicom", |a| which_famicom(a, bench));
    a.subroutine("identify", |a| identify(a, bench, which_famicom))
}

fn identify(a: &mut Asm, bench: &Bench, which_famicom: Label) {
    ppu_latch(a);
    (0..2).for_each(|register| floating_bits(a, bench, register));
    let cart = a.label("cart");
    a.ldx(Cart::PullUp.imm());
    a.lda(JOY1);
    a.and(imm(NEVER_DRIVEN));
    a.cmp(imm(NEVER_DRIVEN));
    a.beq(cart);
    a.comment("Games need $40 here, so no cart gives 0. That is the console's own failing.");
    a.ldx(Cart::Open.imm());
    a.cmp(imm(0));
    a.beq(cart);
    a.cmp(UNREADABLE);
    a.skip_if(Asm::bne, |a| {
        a.cmp(imm(0x40));
        a.beq(cart);
    });
    a.ldx(Cart::Disturbed.imm());
    a.bind(cart);
    a.stx(CART.at());

    let [named, famicom, by_floating] =
        ["named", "famicom", "by_floating"].map(|name| a.label(name));
    let name_if_equal = |a: &mut Asm, value: u8, console: Console| {
        a.ldy(console.imm());
        a.cmp(imm(value));
        a.beq(named);
    };
    a.lda(bench.shell.timing);
    name_if_equal(a, Timing::Pal as u8, Console::Pal);
    name_if_equal(a, Timing::Dendy as u8, Console::Dendy);
    a.txa();
    name_if_equal(a, Cart::Disturbed as u8, Console::OtherNtsc);
    a.cpx(Cart::Open.imm());
    a.skip_if(Asm::bne, |a| {
        a.lda(PPU_LATCH.at());
        name_if_equal(a, Latch::Fake as u8, Console::OtherNtsc);
        a.lda(bench.floating);
        a.jmp(by_floating);
    });
    a.comment(
        "Behind pull-ups the open lines read 1, and with a pad there, no device can be the cause.",
    );
    a.ldx(imm(0));
    a.jsr(bench.pads.find);
    a.skip_if(Asm::beq, |a| {
        a.ldy(Console::OtherNtsc.imm());
        a.beq(named);
    });
    a.lda(JOY1);
    a.and(imm(0xFC));
    a.cmp(imm(0xFC));
    a.beq(famicom);
    a.bind(by_floating);
    name_if_equal(a, 0xE0, Console::Nes001);
    name_if_equal(a, 0xE4, Console::Nes101);
    a.ldy(Console::OtherNtsc.imm());
    a.cmp(imm(0xF8));
    a.bne(named);

    a.bind(famicom);
    a.jsr(which_famicom);
    a.bind(named);
    a.sty(CONSOLE.at());
}

/// Leaves the console in Y. Only the first Famicom clocks a pad on each of two reads in a row.
fn which_famicom(a: &mut Asm, bench: &Bench) {
    let unknown = a.label("unknown");
    let done = a.label("done");
    a.comment(
        "A button that is pressed meanwhile looks like a clock, so several counts must agree.",
    );
    set(a, bench.trials_left, 4);
    set(a, bench.kept, 0);
    let next = a.here("next_count");
    a.ldx(imm(0));
    a.jsr(bench.pads.find);
    a.bne(unknown);
    bench.clocks_of_two_reads(a);
    a.ora(bench.kept);
    a.sta(bench.kept);
    a.dec(bench.trials_left);
    a.bne(next);
    for (clocks, console) in [(1, Console::AvFamicom), (2, Console::Famicom)] {
        a.ldy(console.imm());
        a.cmp(imm(clocks));
        a.beq(done);
    }
    a.bind(unknown);
    a.ldy(Console::EitherFamicom.imm());
    a.bind(done);
}

/// On Nintendo's PPU a write-only register reads as the last byte written. Some clones fake that.
fn ppu_latch(a: &mut Asm) {
    a.ldx(Latch::Real.imm());
    for byte in [0xFF, 0x00] {
        set(a, PPU_STATUS, byte);
        a.cmp(Abs::at(0x3F16));
        a.skip_if(Asm::beq, |a| a.ldx(Latch::Fake.imm()));
    }
    a.stx(PPU_LATCH.at());
}

/// Finds the bits of a register that copy the byte read on the cycle before.
///
/// An indexed load from $3FFF first reads $3F16 or $3F17, which are mirrors of PPU registers. The
/// first returns the PPU's I/O latch and the second its read buffer, so both are loaded. The levels
/// come in a long pseudo-random order, which no device's own data follows.
fn floating_bits(a: &mut Asm, bench: &Bench, register: u8) {
    let (floating, level) = (bench.floating + register, bench.kept);
    // Under either mirroring, $2C00 is not the nametable on show.
    let seek = |a: &mut Asm| {
        for half in [0x2C, 0x00] {
            a.ldx(imm(half));
            a.stx(PPU_ADDR);
        }
    };
    set(a, floating, 0xFF);
    a.repeat_y(128, |a| {
        bench.next_random(a);
        a.lsr(A);
        a.lda(imm(0xFF));
        a.adc(imm(0));
        a.sta(level);
        a.bit(PPU_STATUS);
        seek(a);
        a.sta(PPU_DATA);
        seek(a);
        a.bit(PPU_DATA);
        a.sta(PPU_STATUS);
        a.ldx(imm(0x17 + register));
        a.lda(Abs::at(0x3FFF) + X);
        a.eor(level);
        a.eor(imm(0xFF));
        a.and(floating);
        a.sta(floating);
    });
}
