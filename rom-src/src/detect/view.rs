//! The summary screen: the console, and each socket's device with what to do next.

use nes_asm::{Asm, Label, imm};

use super::{
    Probes,
    poll::{Line, Poll},
    result::{
        CART_BUS, CONFIRMED, CONSOLE, CartBus, Console, DEVICES, Device, MICROPHONE, WIRING, Wiring,
    },
};
use crate::shell::{Ink, Shell, Tiles, png};

const TEXT_COLUMN: u16 = 4;
const VALUE_COLUMN: u16 = 14;
pub(super) const SOCKETS: [&str; 3] = ["PORT 1", "PORT 2", "EXPANSION"];

const PRESS_A: &str = "PRESS A OR START";
const STEP_ON_4: &str = "STEP ON 4 (TOP RIGHT)";

/// In the order of [`Device`]: its place in `icons.png`, what to do, and what else it could be.
const ADVICE: [(usize, &str, &str); 16] = [
    (0, "RELEASE TRIGGER OR MAT", "CLONE GUN? PULL IT ONCE"),
    (0, "", "OR AN IDLE CLONE PAD"),
    (0, "", ""),
    (1, PRESS_A, "OR A 2-PLAYER FOUR SCORE"),
    (1, PRESS_A, ""),
    (1, "PRESS B OR START", ""),
    (1, PRESS_A, "OR A 2-PLAYER HORI"),
    (2, PRESS_A, ""),
    (2, PRESS_A, ""),
    (3, "CLICK START BELOW", ""),
    (4, "SHOOT AT THE SCREEN", ""),
    (5, "PRESS FIRE", ""),
    (6, STEP_ON_4, ""),
    (3, "CLICK START BELOW", ""),
    (6, STEP_ON_4, ""),
    (7, "PRESS ANY KEY", "OR TRAINER WITH 1-4 DOWN"),
];

/// Lines that depend on more than the device. They follow those of [`ADVICE`].
#[derive(Clone, Copy)]
enum Special {
    Confirmed,
    TwoMice,
    UnknownWiring,
    Microphone,
    EitherSocket,
    RestsAt1,
}

const SPECIAL: [(&str, &str); 6] = [
    ("CONFIRMED", ""),
    ("STOP MICE, RELEASE RIGHT", "MICE, OR PLAYERS 3 AND 4"),
    ("", "AV FAMICOM? ADD PAD 1"),
    ("", "MICROPHONE HEARD"),
    ("", "OR ON THE EXPANSION PORT"),
    ("", "TRIGGER RESTS AT 1"),
];

impl Special {
    fn imm(self) -> nes_asm::Imm {
        imm(ADVICE.len() as u8 + self as u8)
    }
}

/// Emits the routine that writes the 32 bits of the line whose offset is in X.
pub(super) fn put_line(a: &mut Asm, shell: &Shell, poll: Poll) -> Label {
    a.subroutine("put_line", |a| {
        for byte in 0..4 {
            a.lda(poll.report_x(byte));
            a.jsr(shell.text.hex);
        }
    })
}

pub(super) struct View {
    /// Draws what never changes.
    pub(super) labels: Label,
    /// Draws the console or one socket, each in turn.
    pub(super) refresh: Label,
}

fn row_of(socket: u8) -> u16 {
    10 + 4 * u16::from(socket)
}

impl View {
    pub(super) fn new(a: &mut Asm, shell: &Shell, tiles: &mut Tiles, probes: &Probes) -> Self {
        let Shell { text, screen, .. } = shell;
        let icons = tiles.add(a, png!("icons.png"));
        let labels = a.subroutine("summary_labels", |a| {
            screen.use_table(a, &icons);
            text.put(a, 6, TEXT_COLUMN, "CONSOLE");
            text.put(a, 7, TEXT_COLUMN, "CART");
            screen.ink(a, 8, Ink::Attention);
            for (socket, name) in (0..).zip(SOCKETS) {
                text.put(a, row_of(socket), TEXT_COLUMN, name);
                screen.ink(a, row_of(socket) + 2, Ink::Heading);
            }
            text.put(a, 26, 0, "TAP: TESTER   HOLD: RAW BITS");
            screen.ink(a, 26, Ink::Heading);
        });

        let chooser = |a: &mut Asm, name: &str, texts: Vec<&[u8]>| {
            a.subroutine(name, |a| text.choice(a, &texts))
        };
        let hints = ADVICE
            .map(|advice| advice.1)
            .into_iter()
            .chain(SPECIAL.map(|lines| lines.0));
        let notes = ADVICE
            .map(|advice| advice.2)
            .into_iter()
            .chain(SPECIAL.map(|lines| lines.1));
        let lines = Lines {
            name: a.subroutine("put_device", |a| text.choice(a, Device::SHOWN)),
            hint: chooser(a, "put_hint", hints.map(str::as_bytes).collect()),
            note: chooser(a, "put_note", notes.map(str::as_bytes).collect()),
            icon: icons
                .rows
                .iter()
                .map(|row| {
                    chooser(
                        a,
                        "put_icon",
                        ADVICE.map(|advice| &row[advice.0 * 3..][..3]).into(),
                    )
                })
                .collect(),
        };
        let sockets = [0, 1, 2]
            .map(|socket| a.subroutine("show_socket", |a| lines.show(a, shell, probes, socket)));

        let turn = a.zp("turn", 1);
        let refresh = a.subroutine("refresh_summary", |a| {
            a.inc(turn);
            a.lda(turn);
            a.and(imm(3));
            for (socket, routine) in (0..).zip(sockets) {
                a.cmp(imm(socket));
                a.far(Asm::beq, routine);
            }
            show_console(a, shell);
        });
        Self { labels, refresh }
    }
}

fn show_console(a: &mut Asm, shell: &Shell) {
    let text = &shell.text;
    for (row, field, names) in [(6, CONSOLE, Console::SHOWN), (7, CART_BUS, CartBus::SHOWN)] {
        text.at(a, row, VALUE_COLUMN);
        a.lda(field.at());
        text.choice(a, names);
    }
    text.at(a, 8, TEXT_COLUMN);
    a.ldx(imm(0));
    a.lda(CONSOLE.at());
    a.skip_if(Asm::bne, |a| {
        a.lda(WIRING.at());
        a.cmp(Wiring::Famicom.imm());
        a.skip_if(Asm::bne, Asm::inx);
    });
    a.txa();
    text.choice(a, &["", "RELEASE A, B AND RIGHT"]);
}

/// Routines that write the text that A selects.
struct Lines {
    name: Label,
    hint: Label,
    note: Label,
    icon: Vec<Label>,
}

impl Lines {
    fn show(&self, a: &mut Asm, shell: &Shell, probes: &Probes, socket: u8) {
        let (poll, trigger_rest) = (probes.poll, probes.gun.rest);
        let Shell { text, screen, .. } = shell;
        let (row, register) = (row_of(socket), socket.min(1));
        let device = DEVICES.at() + u16::from(socket);
        let places = [(row, 0), (row + 1, 0)]
            .into_iter()
            .zip(self.icon.iter().copied());
        for ((row, column), routine) in places.chain([((row, VALUE_COLUMN), self.name)]) {
            text.at(a, row, column);
            a.lda(device);
            a.jsr(routine);
        }

        a.comment("X selects the hint, and Y the note.");
        a.ldx(device);
        a.ldy(device);
        screen.ink(a, row, Ink::Plain);
        let if_device = |a: &mut Asm, device: Device, body: &dyn Fn(&mut Asm)| {
            a.cpx(device.imm());
            a.skip_if(Asm::bne, body);
        };
        let on_console = |a: &mut Asm, console: Console, body: &dyn Fn(&mut Asm)| {
            a.lda(CONSOLE.at());
            a.cmp(console.imm());
            a.skip_if(Asm::bne, body);
        };
        let no_note = |a: &mut Asm| a.ldy(Device::Unknown.imm());
        if_device(a, Device::Undecided, &|a| {
            screen.ink(a, row, Ink::Attention);
            a.lda(WIRING.at());
            a.skip_if(Asm::bne, |a| a.ldy(Special::UnknownWiring.imm()));
            let line = if socket == 2 {
                Line::d1(0)
            } else {
                Line::d0(register)
            };
            a.lda(poll.report(line, 1));
            a.and(imm(0x0F));
            a.cmp(imm(1));
            a.skip_if(Asm::bne, |a| {
                a.ldx(Special::TwoMice.imm());
                a.ldy(Special::TwoMice.imm());
            });
        });
        if_device(a, Device::Zapper, &|a| {
            if socket == 1 {
                on_console(a, Console::Dendy, &|a| a.ldy(Special::EitherSocket.imm()));
            }
            a.lda(trigger_rest + register);
            a.skip_if(Asm::beq, |a| a.ldy(Special::RestsAt1.imm()));
        });
        match socket {
            2 => if_device(a, Device::None, &no_note),
            _ => on_console(a, Console::Famicom, &no_note),
        }
        if socket == 1 {
            a.lda(MICROPHONE.at());
            a.skip_if(Asm::beq, |a| a.ldy(Special::Microphone.imm()));
        }
        a.lda(CONFIRMED.at() + u16::from(socket));
        a.skip_if(Asm::beq, |a| {
            screen.ink(a, row, Ink::Good);
            a.ldx(Special::Confirmed.imm());
        });
        text.at(a, row + 2, TEXT_COLUMN);
        a.tya();
        a.jsr(self.note);
        text.at(a, row + 1, TEXT_COLUMN);
        a.txa();
        a.jsr(self.hint);

        let lines = match socket {
            2 => vec![
                ("D1", Line::d1(0)),
                ("D1", Line::d1(1)),
                ("D2", Line::d2(1)),
                ("D3", Line::d3(1)),
                ("D4", Line::d4(1)),
            ],
            port => vec![
                ("D0", Line::d0(port)),
                ("D3", Line::d3(port)),
                ("D4", Line::d4(port)),
            ],
        };
        text.put(a, row + 3, TEXT_COLUMN, " ".repeat(11));
        a.cpx(Device::Unknown.imm());
        a.skip_if(Asm::beq, Asm::rts);
        screen.ink(a, row, Ink::Attention);
        for (index, (name, line)) in (0..).zip(lines) {
            text.put(
                a,
                row + 1 + index / 2,
                TEXT_COLUMN + index % 2 * 12,
                format!("{name} "),
            );
            a.ldx(imm(line.0));
            a.jsr(probes.put_line);
        }
    }
}
