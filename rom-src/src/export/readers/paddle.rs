//! The Arkanoid paddle. It sends a measurement once, and a second strobe spoils the next one.

use nes_asm::{A, Asm, X, Y, imm};

use super::{Edges, Shared};
use crate::{
    export::manual::{
        Claim, Kind, Manual,
        Verdict::{Safe, Unsafe},
    },
    hardware::JOY1,
};

const ENTRIES: [&str; 3] = ["paddle_poll", "paddle_poll_synced", "paddle_poll_quick"];

/// For each socket, the port and the line of the knob, and of the fire button.
const KNOB_PORTS: [u8; 3] = [0, 1, 1];
const KNOB_LINES: [u8; 3] = [0x10, 0x10, 0x02];
const FIRE_PORTS: [u8; 3] = [0, 1, 0];
const FIRE_LINES: [u8; 3] = [0x08, 0x08, 0x02];

const CLAIMS: [&[Claim]; 3] = [
    &[
        Safe.with("--console nes-001 --port2 arkanoid --set a=01", 4084),
        Safe.with("--console famicom --expansion arkanoid --set a=02", 4084),
    ],
    &[
        Safe.with("--console nes-001 --port2 arkanoid --set a=01", 1209),
        Safe.with("--console famicom --expansion arkanoid --set a=02", 1209),
    ],
    &[Unsafe.with("--console nes-001 --port2 arkanoid --set a=01", 686)],
];

pub(in crate::export) fn emit(a: &mut Asm, shared: &mut Shared) -> Manual {
    let edges = Edges::declare(a, "paddle", 1);
    let [knob, pad, count, pad_port] = [
        "paddle_knob",
        "paddle_pad",
        "paddle_count",
        "paddle_pad_port",
    ]
    .map(|name| a.ram(name, 1));
    let beat = shared.beat(a);
    let select = a.label("paddle_select");
    let tables = [
        ("paddle_knob_ports", KNOB_PORTS),
        ("paddle_knob_lines", KNOB_LINES),
        ("paddle_fire_ports", FIRE_PORTS),
        ("paddle_fire_lines", FIRE_LINES),
    ]
    .map(|(name, bytes)| (a.label(name), bytes));
    let [knob_ports, knob_lines, fire_ports, fire_lines] = tables.map(|(label, _)| label);

    beat.start(a, ENTRIES, select);
    beat.byte(a, count);
    beat.turn_to_pad(a, pad_port);
    beat.byte(a, pad);
    a.comment("The paddle sends its count's complement.");
    a.lda(count);
    a.eor(imm(0xFF));
    a.sta(knob);
    a.comment("The button needs no clock, so no fetch can disturb it.");
    a.ldx(fire_ports + Y);
    a.lda(JOY1 + X);
    a.and(fire_lines + Y);
    a.cmp(imm(1));
    a.lda(imm(0));
    a.tax();
    a.rol(A);
    edges.update(a);
    a.rts();

    a.comment("Y keeps the socket until the end.");
    a.bind(select);
    a.tay();
    a.lda(knob_lines + Y);
    a.sta(beat.line);
    a.lda(knob_ports + Y);
    a.tax();
    a.eor(imm(1));
    a.sta(pad_port);
    a.rts();
    for (label, bytes) in tables {
        a.bind(label);
        a.bytes(bytes);
    }

    Manual {
        about: "The Arkanoid paddle. A strobe starts a measurement of up to 7 ms, which another \
                strobe would spoil. So call one of these once a frame, and read nothing else: it \
                reads a pad for you. Clear the variables at reset. They clobber A, X and Y."
            .to_owned(),
        routines: beat.routines(
            ENTRIES,
            "paddle_knob,paddle_held,paddle_pressed,paddle_released,paddle_pad",
            CLAIMS,
        ),
        variables: vec![
            Kind::Byte.named(
                "paddle_knob",
                "Where the knob was at the call before, so ignore the first. It grows to the \
                 right by about $A0, from a start that differs between paddles.",
            ),
            Kind::Byte.named("paddle_held", "1 while the fire button is down."),
            Kind::Byte.named("paddle_pressed", "1 if it went down since the last call."),
            Kind::Byte.named("paddle_released", "1 if it came up since the last call."),
            Kind::Byte.named(
                "paddle_pad",
                "The buttons of pad 1, or of pad 2 if the paddle is in port 1. A is bit 7.",
            ),
        ],
        constants: Vec::new(),
    }
}
