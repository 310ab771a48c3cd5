//! Finds out whether a test can run.
//!
//! This is looser than `detect.nes` on purpose. A device is recognised by as little of its protocol
//! as tells it from every other real device, so that the rest can be tested: a Four Score with its
//! signatures swapped is still a Four Score here, and fails by name.

use nes_asm::{Asm, Label, X, imm};

use super::{
    CART,
    bench::*,
    test::{Need, Outcome},
};
use crate::hardware::*;

/// A paddle's longest conversion, and some more.
pub(super) const CONVERSION_CYCLES: u32 = 16_000;

/// Emits the routine for a need. It returns A = 0 if the need is met, with the device's port and
/// line noted, and otherwise the outcome.
pub(super) fn routine(a: &mut Asm, bench: &Bench, need: Need) -> Label {
    a.subroutine("recognise", |a| {
        let mut look = |ports: &[u8], lines: &[u8], check: fn(&mut Asm, &Bench, u8, Label)| {
            for (&port, &line) in ports
                .iter()
                .flat_map(|port| lines.iter().map(move |line| (port, line)))
            {
                let absent = a.label("absent");
                a.ldx(imm(port));
                a.stx(bench.port);
                check(a, bench, line, absent);
                a.lda(Outcome::NotRun.imm());
                a.rts();
                a.bind(absent);
            }
        };
        match need {
            Need::Nothing => look(&[0], &[D0], |_, _, _, _| {}),
            Need::OpenBus => look(&[0], &[D0], |a, _, _, absent| {
                a.lda(CART.at());
                a.bne(absent);
            }),
            Need::Pad1 => look(&[0], &[D0], pad),
            Need::Pad2 => look(&[1], &[D0], pad),
            Need::SnesPad => look(&[0, 1], &[D0], snes_pad),
            Need::FourScore => look(&[0], &[D0], adapter),
            Need::Hori => look(&[0], &[D1], adapter),
            Need::Mouse => look(&[0, 1], &[D0, D1], mouse),
            Need::NintendoMouse => look(&[0, 1], &[D0, D1], |a, bench, line, absent| {
                mouse(a, bench, line, absent);
                next_bytes(a, bench, &[0xFF], absent);
            }),
            Need::PowerPad => look(&[1, 0], &[D3], power_pad),
            Need::Paddle => look(&[1, 0], &[D4], paddle),
            Need::Gun => look(&[1, 0], &[D3], gun),
        }
        a.lda(
            if need == Need::OpenBus {
                Outcome::CartBus
            } else {
                Outcome::NoDevice
            }
            .imm(),
        );
    })
}

/// Strobes, and branches unless the line's first bytes are these.
fn first_bytes(a: &mut Asm, bench: &Bench, line: u8, bytes: &[u8], absent: Label) {
    bench.report_byte(a, line, 0);
    a.cmp(imm(bytes[0]));
    a.far(Asm::bne, absent);
    next_bytes(a, bench, &bytes[1..], absent);
}

fn next_bytes(a: &mut Asm, bench: &Bench, bytes: &[u8], absent: Label) {
    for &byte in bytes {
        a.jsr(bench.read_byte);
        a.cmp(imm(byte));
        a.far(Asm::bne, absent);
    }
}

/// Emits [`Bench::idle_pad`].
pub(super) fn idle_pad(a: &mut Asm, bench: &Bench) {
    let absent = a.label("not_idle_pad");
    a.bind(bench.idle_pad);
    first_bytes(a, bench, D0, &[0x00, 0xFF], absent);
    a.comment("A pad with a microcontroller is no instrument: it cannot follow the fastest reads.");
    a.lda(imm(1));
    a.ldy(imm(0));
    a.sta(JOY1);
    a.sty(JOY1);
    (0..4).for_each(|_| a.lda(JOY1 + X));
    bench.count_zeros_x(a);
    a.cmp(imm(4));
    a.bind(absent);
    a.rts();
}

fn pad(a: &mut Asm, bench: &Bench, _: u8, absent: Label) {
    a.jsr(bench.idle_pad);
    a.bne(absent);
}

fn snes_pad(a: &mut Asm, bench: &Bench, line: u8, absent: Label) {
    first_bytes(a, bench, line, &[0x00, 0x00, 0xFF], absent);
}

/// Two idle pads on each register, then the two signatures in either order and either bit order.
fn adapter(a: &mut Asm, bench: &Bench, line: u8, absent: Label) {
    for port in [1, 0] {
        a.ldx(imm(port));
        first_bytes(a, bench, line, &[0x00, 0x00], absent);
        a.jsr(bench.read_byte);
        a.beq(absent);
        if port == 1 {
            a.sta(bench.kept);
        }
    }
    a.eor(bench.kept);
    a.cmp(imm(0x30));
    a.skip_if(Asm::beq, |a| {
        a.cmp(imm(0x0C));
        a.bne(absent);
    });
}

/// Eight 0s, the signature, and nothing but signs for motion, which rules an adapter out.
fn mouse(a: &mut Asm, bench: &Bench, line: u8, absent: Label) {
    first_bytes(a, bench, line, &[0x00], absent);
    for (mask, value) in [(0xCF, 0x01), (0x7F, 0x00), (0x7F, 0x00)] {
        a.jsr(bench.read_byte);
        a.and(imm(mask));
        a.cmp(imm(value));
        a.bne(absent);
    }
}

/// An idle mat with its tail, or a mat with button 1 held, which shows even if the tail is missing.
fn power_pad(a: &mut Asm, bench: &Bench, line: u8, absent: Label) {
    bench.report_byte(a, D4, 0);
    a.and(imm(0xF0));
    a.bne(absent);
    first_bytes(a, bench, D2, &[0x00], absent);
    bench.report_byte(a, line, 0);
    a.cmp(imm(0x40));
    a.skip_if(Asm::beq, |a| {
        first_bytes(a, bench, line, &[0x00, 0xFF], absent)
    });
}

/// Fire up, and a count that is neither all 0s nor all 1s. A Party Tap is like that, but drives D2.
fn paddle(a: &mut Asm, bench: &Bench, line: u8, absent: Label) {
    first_bytes(a, bench, D3, &[0x00, 0x00], absent);
    first_bytes(a, bench, D2, &[0x00], absent);
    for _ in 0..2 {
        strobe(a);
        a.delay(CONVERSION_CYCLES);
    }
    a.ldx(bench.port);
    set(a, bench.line, line);
    a.jsr(bench.read_byte);
    a.beq(absent);
    a.cmp(imm(0xFF));
    a.beq(absent);
}

/// No light and no trigger. This runs before the beam has reached any text.
fn gun(a: &mut Asm, bench: &Bench, line: u8, absent: Label) {
    first_bytes(a, bench, D4, &[0x00], absent);
    first_bytes(a, bench, line, &[0xFF], absent);
}
