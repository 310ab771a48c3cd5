//! The Super NES mouse and the Hyperkin. A strobe takes the motion away, so it is read once.

use nes_asm::{A, Abs, Asm, X, imm};

use super::{Edges, Shared};
use crate::{
    export::manual::{
        Claim, Kind, Manual,
        Verdict::{Safe, Unsafe},
        constants,
    },
    hardware::{JOY1, set},
};

const ENTRIES: [&str; 3] = ["mouse_poll", "mouse_poll_synced", "mouse_poll_quick"];
const RIGHT: u8 = 0x80;
const LEFT: u8 = 0x40;
const SPEED_BITS: u8 = 0x30;
/// The speeds go round, so this many steps leave one as it was.
const SPEEDS: u8 = 3;

const CLAIMS: [&[Claim]; 3] = [
    &[
        Safe.with("--console nes-001 --port2 mouse --set a=01", 4658),
        Safe.with("--console nes-001 --port2 hyperkin-mouse --set a=01", 4658),
        Safe.with("--console famicom --expansion mouse --set a=02", 4658),
    ],
    &[
        Safe.with("--console nes-001 --port2 mouse --set a=01", 1783),
        Safe.with("--console famicom --expansion mouse --set a=02", 1783),
    ],
    &[Unsafe.with("--console nes-001 --port2 mouse --set a=01", 1260)],
];

pub(in crate::export) fn emit(a: &mut Asm, shared: &mut Shared) -> Manual {
    let edges = Edges::declare(a, "mouse", 1);
    let [dx, dy, found, speed] =
        ["mouse_dx", "mouse_dy", "mouse_found", "mouse_speed"].map(|name| a.ram(name, 1));
    let [zeros, status, y, x] =
        ["mouse_zeros", "mouse_status", "mouse_y", "mouse_x"].map(|name| a.ram(name, 1));
    let beat = shared.beat(a);
    let select = a.label("mouse_select");

    beat.start(a, ENTRIES, select);
    for byte in [zeros, status, y, x] {
        beat.byte(a, byte);
    }
    a.scope("mouse", |a| {
        let [absent, step, buttons] = ["absent", "step", "buttons"].map(|name| a.label(name));
        set(a, dx, 0);
        a.sta(dy);
        a.comment("A mouse sends eight 0s, its buttons and speed, and then 0001.");
        a.lda(status);
        a.and(imm(0x0F));
        a.eor(imm(1));
        a.ora(zeros);
        a.bne(absent);
        a.lda(found);
        a.skip_if(Asm::bne, |a| {
            a.comment("A new mouse may send junk for its motion, until its speed is stepped.");
            a.inc(found);
            a.ldy(imm(SPEEDS));
            a.bne(step);
        });
        to_signed(a, x, dx);
        to_signed(a, y, dy);
        a.lda(speed);
        (0..4).for_each(|_| a.asl(A));
        a.eor(status);
        a.and(imm(SPEED_BITS));
        a.beq(buttons);
        a.ldy(imm(1));
        a.bne(step);

        a.bind(absent);
        set(a, found, 0);
        a.sta(status);
        a.ldy(imm(SPEEDS));
        a.comment("Each read with the strobe high steps the speed.");
        a.bind(step);
        set(a, JOY1, 1);
        let each = a.here("each_step");
        a.lda(JOY1 + X);
        a.dey();
        a.bne(each);
        a.sty(JOY1);

        a.bind(buttons);
        a.lda(status);
        a.and(imm(LEFT | RIGHT));
        a.ldx(imm(0));
        edges.update(a);
        a.rts();
    });

    a.comment("In a port the mouse is on D0, and on the expansion port it is on D1 of $4016.");
    a.bind(select);
    a.lsr(A);
    a.tax();
    a.inx();
    a.stx(beat.line);
    a.lda(imm(0));
    a.rol(A);
    a.tax();
    a.rts();

    Manual {
        about: "The Super NES mouse, read slowly enough for the Hyperkin. Any strobe takes away \
                the motion so far, so call one of these once a frame, just before you read the \
                pads. Clear the variables at reset. They clobber A, X and Y."
            .to_owned(),
        routines: beat.routines(
            ENTRIES,
            "mouse_held,mouse_pressed,mouse_released,mouse_dx,mouse_dy,mouse_found",
            CLAIMS,
        ),
        variables: vec![
            Kind::Byte.named(
                "mouse_held",
                "Bit 7 is the right button, and bit 6 the left.",
            ),
            Kind::Byte.named("mouse_pressed", "Those that went down since the last call."),
            Kind::Byte.named("mouse_released", "Those that came up since the last call."),
            Kind::Signed.named("mouse_dx", "How far it has moved to the right."),
            Kind::Signed.named("mouse_dy", "How far it has moved down."),
            Kind::Byte.named(
                "mouse_found",
                "1 if a mouse gave its signature. With 0, it reads as at rest.",
            ),
            Kind::Byte.named(
                "mouse_speed",
                "Yours to set: 0, 1 or 2. It takes two calls at most. The Hyperkin ignores it.",
            ),
        ],
        constants: constants(&[("MOUSE_LEFT", LEFT), ("MOUSE_RIGHT", RIGHT)]),
    }
}

/// Turns a sign and a magnitude into two's complement. Clobbers A.
fn to_signed(a: &mut Asm, from: Abs, to: Abs) {
    a.lda(from);
    a.skip_if(Asm::bpl, |a| {
        a.eor(imm(0x7F));
        a.clc();
        a.adc(imm(1));
    });
    a.sta(to);
}
