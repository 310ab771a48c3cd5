//! The summary screen: the console, and each socket's device with what to do next.

use nes_asm::{Abs, Asm, Label, X, imm};

use super::{
    Probes,
    answers::{CartBus, Console, Wiring},
    console::{DOUBTS, Identify},
    evidence::EXPANSION,
    held::Held,
    poll::{Line, Poll},
    remark::Remark,
    result::{CART_BUS, CONFIRMED, CONSOLE, DEVICES, MICROPHONE, PPU_LATCH, REMARKS, WIRING},
    rules::{Device, by_device},
};
use crate::{
    hardware::set,
    shadow::WIDTH,
    shell::{Ink, Shell, Tiles, png},
};

const TEXT_COLUMN: u16 = 4;
const VALUE_COLUMN: u16 = 14;
/// The columns of a line beside an icon.
pub(super) const ROOM: u8 = WIDTH - TEXT_COLUMN as u8;
pub(super) const SOCKETS: [&str; 3] = ["PORT 1", "PORT 2", "EXPANSION"];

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
    pub(super) fn new(
        a: &mut Asm,
        shell: &Shell,
        tiles: &mut Tiles,
        probes: &Probes,
        identify: &Identify,
        held: &Held,
    ) -> Self {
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
            text.put(a, 25, 0, "TAP: TESTER   HOLD: RAW BITS");
            for row in [25, 26] {
                screen.ink(a, row, Ink::Heading);
            }
        });

        let has_lines = [0, 1].map(|line| {
            let table = a.here("remark_has_line");
            a.bytes(
                Remark::LINES
                    .iter()
                    .map(|lines| u8::from(!lines[line].is_empty()))
                    .collect::<Vec<u8>>(),
            );
            table
        });
        let painter = Painter {
            shell,
            probes,
            held,
            icons: icons
                .rows
                .iter()
                .map(|row| by_device(|rule| row[rule.icon as usize * 3..][..3].to_vec()))
                .collect(),
            has_lines,
            lines_shown: a.ram("lines_shown", 1),
        };
        let sockets =
            [0, 1, 2].map(|socket| a.subroutine("show_socket", |a| painter.show(a, socket)));

        let turn = a.zp("turn", 1);
        let refresh = a.subroutine("refresh_summary", |a| {
            a.inc(turn);
            a.lda(turn);
            a.and(imm(3));
            for (socket, routine) in (0..).zip(sockets) {
                a.cmp(imm(socket));
                a.far(Asm::beq, routine);
            }
            for (row, column, place, texts) in [
                (6, VALUE_COLUMN, CONSOLE.at(), Console::SHOWN),
                (7, VALUE_COLUMN, CART_BUS.at(), CartBus::SHOWN),
                (8, TEXT_COLUMN, identify.doubt, &DOUBTS),
            ] {
                text.at(a, row, column);
                a.lda(place);
                text.choice(a, texts);
            }
            a.lda(PPU_LATCH.at());
            a.skip_if(Asm::beq, |a| {
                text.put(a, 8, 0, "CONSOLE'S PPU LATCH IS FAKE")
            });
        });
        Self { labels, refresh }
    }
}

struct Painter<'a> {
    shell: &'a Shell,
    probes: &'a Probes<'a>,
    held: &'a Held,
    /// For each row of the icons, each device's tiles.
    icons: Vec<Vec<Vec<u8>>>,
    /// For each remark, 1 if it has a first line, and 1 if it has a second.
    has_lines: [Label; 2],
    lines_shown: Abs,
}

impl Painter<'_> {
    fn show(&self, a: &mut Asm, socket: u8) {
        let Shell { text, screen, .. } = self.shell;
        let row = row_of(socket);
        let [device, remark, confirmed] =
            [DEVICES, REMARKS, CONFIRMED].map(|field| field.at() + u16::from(socket));
        for (row, tiles) in (row..).zip(&self.icons) {
            text.at(a, row, 0);
            a.lda(device);
            text.choice(a, tiles);
        }
        text.at(a, row, VALUE_COLUMN);
        a.lda(device);
        text.choice(a, Device::SHOWN);
        (1..4).for_each(|line| text.put(a, row + line, TEXT_COLUMN, " ".repeat(ROOM.into())));

        screen.ink(a, row, Ink::Plain);
        for unnamed in [Device::Undecided, Device::Unknown] {
            a.lda(device);
            a.cmp(unnamed.imm());
            a.skip_if(Asm::bne, |a| screen.ink(a, row, Ink::Attention));
        }
        text.at(a, row + 1, TEXT_COLUMN);
        a.lda(device);
        text.choice(a, &by_device(|rule| rule.prompt));
        a.ldx(remark);
        self.drop_remark_that_is_ruled_out(a, socket);
        for (line, has_line) in (0..).zip(self.has_lines) {
            a.lda(has_line + X);
            a.skip_if(Asm::beq, |a| {
                text.at(a, row + 1 + line, TEXT_COLUMN);
                a.txa();
                text.choice(
                    a,
                    &Remark::LINES
                        .iter()
                        .map(|lines| lines[usize::from(line)])
                        .collect::<Vec<_>>(),
                );
            });
        }
        a.lda(confirmed);
        a.skip_if(Asm::beq, |a| {
            screen.ink(a, row, Ink::Good);
            text.put(
                a,
                row + 1,
                TEXT_COLUMN,
                format!("{:1$}", "CONFIRMED", ROOM.into()),
            );
        });

        let go_to_free_line = |a: &mut Asm| {
            text.at(a, row + 2, TEXT_COLUMN);
            a.lda(self.has_lines[1] + X);
            a.skip_if(Asm::beq, |a| text.at(a, row + 3, TEXT_COLUMN));
        };
        let note = |a: &mut Asm, words: &str| {
            go_to_free_line(a);
            text.append(a, words);
        };
        if socket == 1 {
            a.lda(MICROPHONE.at());
            a.skip_if(Asm::beq, |a| note(a, "MICROPHONE HEARD"));
        }
        a.lda(device);
        a.cmp(Device::Zapper.imm());
        a.skip_if(Asm::bne, |a| {
            a.lda(self.probes.gun.rest + socket.min(1));
            a.skip_if(Asm::beq, |a| note(a, "TRIGGER RESTS AT 1"));
        });
        a.cpx(Remark::Trigger.imm());
        a.skip_if(Asm::bne, |a| note(a, "PADDLE? TURN ITS KNOB"));
        a.comment("A slow pad's bits are misread, and say nothing of its buttons.");
        a.cpx(Remark::Slow.imm());
        a.skip_if(Asm::beq, |a| {
            go_to_free_line(a);
            a.ldx(imm(socket));
            a.jsr(self.held.list);
        });

        a.lda(device);
        a.cmp(Device::Unknown.imm());
        a.skip_if(Asm::beq, Asm::rts);
        self.show_lines(a, socket);
    }

    /// Clears X if the console or a confirmation has ruled out what the remark in it suggests.
    fn drop_remark_that_is_ruled_out(&self, a: &mut Asm, socket: u8) {
        let drop_if = |a: &mut Asm, place: Abs, value: u8, remark: Remark| {
            a.lda(place);
            a.cmp(imm(value));
            a.skip_if(Asm::bne, |a| {
                a.cpx(remark.imm());
                a.skip_if(Asm::bne, |a| a.ldx(Remark::None.imm()));
            });
        };
        drop_if(a, CONFIRMED.at() + u16::from(socket), 1, Remark::OrStuckD3);
        match socket {
            EXPANSION => drop_if(a, WIRING.at(), Wiring::Nes as u8, Remark::OrIdle),
            _ => drop_if(a, CONSOLE.at(), Console::Famicom as u8, Remark::OrFourScore),
        }
    }

    /// Writes up to four of the socket's lines that are not silent, in hex.
    fn show_lines(&self, a: &mut Asm, socket: u8) {
        let (text, poll) = (&self.shell.text, self.probes.poll);
        let lines: &[(u8, u8)] = match socket {
            EXPANSION => &[(0, 1), (1, 1), (1, 2), (1, 3), (1, 4)],
            port => &[(port, 0), (port, 3), (port, 4)],
        };
        let shown = self.lines_shown;
        set(a, shown, 0);
        for &(register, index) in lines {
            let (line, silent) = (Line::new(register, index), a.label("silent"));
            a.lda(poll.report(line, 0));
            (1..4).for_each(|byte| a.ora(poll.report(line, byte)));
            a.beq(silent);
            a.ldy(shown);
            a.cpy(imm(4));
            a.bcs(silent);
            a.inc(shown);
            for place in 0..4 {
                a.cpy(imm(place as u8));
                a.skip_if(Asm::bne, |a| {
                    text.at(
                        a,
                        row_of(socket) + 2 + place / 2,
                        TEXT_COLUMN + place % 2 * 13,
                    )
                });
            }
            text.append(a, format!("D{index} "));
            a.ldx(imm(line.0));
            a.jsr(self.probes.put_line);
            a.bind(silent);
        }
    }
}
