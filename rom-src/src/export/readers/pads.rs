//! Four players' buttons, from pads, expansion pads, a Four Score or a Hori adapter.

use nes_asm::{A, Abs, Asm, Label, X, Y, imm};

use super::{
    Edges, STEP, Shared, idle,
    vote::{BYTE_CYCLES, Vote},
};
use crate::{
    export::manual::{Call, Claim, Kind, Manual, Routine, Verdict::Safe, constants},
    hardware::{JOY1, set, strobe},
};

/// The data lines. An adapter is known by the one that it answers on.
const D0: u8 = 1;
const D1: u8 = 2;
/// The values of `pads_expansion`.
const JOIN: u8 = 0;
const APART: u8 = 1;
const IGNORE: u8 = 2;
/// As for a vote, a sample and an interrupt can spoil two passes.
const ADAPTER_TRIES: u8 = 3;

const CLAIMS: &[Claim] = &[
    Safe.with("--console nes-001", 1792),
    Safe.with("--console nes-001 --port1 four-score", 2296),
    Safe.with("--console famicom", 1792),
    Safe.with(
        "--console av-famicom --port1 none --port2 none --expansion pads",
        1792,
    ),
    Safe.with(
        "--console av-famicom --port1 none --port2 none --expansion hori-4p",
        2325,
    ),
];

pub(in crate::export) fn emit(a: &mut Asm, shared: &mut Shared) -> Manual {
    let edges = Edges::declare(a, "pads", 4);
    let [adapter, expansion] = ["pads_adapter", "pads_expansion"].map(|name| a.ram(name, 1));
    let now = a.ram("pads_now", 4);
    let suspects = a.ram("pads_suspects", 1);
    let vote = shared.vote(a);
    let [try_line, both_ports] = ["pads_try_line", "pads_both_ports"].map(|name| a.label(name));

    a.subroutine("pads_poll", |a| {
        strobe(a);
        a.comment("That makes the number of strobes odd, so turbo that counts them still fires.");
        a.lda(adapter);
        a.skip_if(Asm::bne, |a| look_for_adapter(a, suspects, now));
        a.sta(suspects);
        let known = a.label("adapter_known");
        for line in [D0, D1] {
            a.lda(imm(line));
            a.jsr(try_line);
            a.bcs(known);
        }
        set(a, vote.lines, 0);
        a.sta(now + 2);
        a.sta(now + 3);
        a.bind(known);
        a.lda(vote.lines);
        a.sta(adapter);

        a.comment("Players 1 and 2 are on D0, and on D1 if that has a Hori or pads that join in.");
        a.ldy(expansion);
        a.skip_if(Asm::bne, |a| a.lda(imm(D1)));
        a.ora(imm(D0));
        a.ldy(imm(0));
        a.jsr(both_ports);
        a.lda(adapter);
        a.skip_if(Asm::bne, |a| {
            a.ldy(expansion);
            a.cpy(imm(APART));
            a.skip_if(Asm::bne, |a| {
                a.comment("Expansion pads are players 3 and 4.");
                a.lda(imm(D1));
                a.iny();
                a.jsr(both_ports);
            });
        });
        edges.update_all(a, now, 4);
    });

    a.comment("Reads the lines in A of both ports, for player Y + 1 and the next.");
    a.bind(both_ports);
    a.sta(vote.lines);
    for port in 0..2 {
        a.ldx(imm(port));
        a.jsr(vote.majority);
        a.sta(now + u16::from(port) + Y);
    }
    a.rts();

    a.bind(try_line);
    read_adapter(a, vote, suspects, now + 2);
    manual()
}

/// Follows a strobe, and leaves in A the lines of $4016 that change during reads 17 to 24.
fn look_for_adapter(a: &mut Asm, changed: Abs, first: Abs) {
    a.comment("A pad's line stays as it is during reads 17 to 24. An adapter's has a signature.");
    a.sta(changed);
    a.repeat_y(17, |a| {
        a.lda(JOY1);
        a.sta(first);
        idle(a, 2);
    });
    a.repeat_y(7, |a| {
        a.lda(JOY1);
        a.eor(first);
        a.ora(changed);
        a.sta(changed);
    });
}

/// A subroutine that reads players 3 and 4 from line A if it is one of the `suspects`, and sets
/// carry if both ports gave their signature.
fn read_adapter(a: &mut Asm, vote: Vote, suspects: Abs, players: Abs) {
    let [signature, player] = ["pads_signature", "pads_player"].map(|name| a.ram(name, 1));
    let [port, signed, absent]: [Label; 3] =
        ["pads_adapter_port", "pads_signed", "pads_absent"].map(|name| a.label(name));
    a.comment("Reads players 3 and 4 from line A, and sets carry if an adapter is there.");
    a.sta(vote.lines);
    a.and(suspects);
    a.beq(absent);
    a.comment("A Four Score signs $10 and $20 on D0, and a Hori $20 and $10 on D1.");
    (0..4).for_each(|_| a.asl(A));
    a.ldx(imm(0));
    a.jsr(port);
    a.bcc(absent);
    a.lda(signature);
    a.eor(imm(0x30));
    a.inx();

    a.bind(port);
    a.sta(signature);
    a.ldy(imm(ADAPTER_TRIES));
    a.comment(
        "A lost bit moves the signature, so a pass that has it is right. The reads are a multiple \
         of 16\ncycles apart, so a sample cannot spoil all three passes. Do not change the timing.",
    );
    let again = a.here("pads_adapter_pass");
    a.exact_cycles(STEP + 2 * (BYTE_CYCLES + 4), |a| {
        a.jsr(vote.first_byte);
        idle(a, 4);
        a.jsr(vote.next_byte);
        a.sta(player);
    });
    a.jsr(vote.next_byte);
    a.cmp(signature);
    a.beq(signed);
    a.dey();
    a.beq(absent);
    idle(a, 7);
    a.jmp(again);
    a.bind(signed);
    a.lda(player);
    a.sta(players + X);
    a.rts();
    a.bind(absent);
    a.clc();
    a.rts();
}

fn manual() -> Manual {
    Manual {
        about: "Pads for up to four players: in the ports, on the Famicom's expansion port, or \
                behind a Four Score or a Hori adapter. Clear the variables at reset. It clobbers \
                A, X and Y."
            .to_owned(),
        routines: vec![Routine {
            name: "pads_poll",
            call: Call::Plain,
            about: "Call it once a frame, from one place. An interrupt may come during it, if its \
                    handler leaves the ports alone. A port whose passes differ takes about 400 \
                    cycles more, and no turbo can make that longer."
                .to_owned(),
            result: "pads_held:4,pads_pressed:4,pads_released:4,pads_adapter",
            claims: CLAIMS,
        }],
        variables: vec![
            Kind::Bytes(4).named(
                "pads_held",
                "Each player's buttons. From bit 7: A, B, Select, Start, Up, Down, Left, Right.",
            ),
            Kind::Bytes(4).named("pads_pressed", "Those that went down since the last call."),
            Kind::Bytes(4).named("pads_released", "Those that came up since the last call."),
            Kind::Byte.named(
                "pads_adapter",
                "1 if a Four Score gave its signature, 2 if a Hori adapter did, and else 0.",
            ),
            Kind::Byte.named(
                "pads_expansion",
                "Yours to set. With 0, expansion pads also play as players 1 and 2. With 1 they \
                 are players 3 and 4. With 2 they are ignored, which a Family Trainer or a \
                 keyboard needs.",
            ),
        ],
        constants: constants(&[
            ("PADS_A", 0x80),
            ("PADS_B", 0x40),
            ("PADS_SELECT", 0x20),
            ("PADS_START", 0x10),
            ("PADS_UP", 0x08),
            ("PADS_DOWN", 0x04),
            ("PADS_LEFT", 0x02),
            ("PADS_RIGHT", 0x01),
            ("PADS_ADAPTER_FOUR_SCORE", D0),
            ("PADS_ADAPTER_HORI", D1),
            ("PADS_EXPANSION_JOIN", JOIN),
            ("PADS_EXPANSION_APART", APART),
            ("PADS_EXPANSION_IGNORE", IGNORE),
        ]),
    }
}
