//! The screen: the console, and each socket's device with what to do next.

use nes_asm::{Asm, Label, imm};

use super::{
    poll::{Line, Poll},
    result::{CART_BUS, CONFIRMED, CONSOLE, CartBus, Console, DEVICES, Device},
};
use crate::shell::{Ink, Shell};

const VALUE_COLUMN: u16 = 11;
const SOCKETS: [(u16, &str); 3] = [(10, "PORT 1"), (14, "PORT 2"), (18, "EXPANSION")];

/// In the order of [`Device`], and last for a device that has been claimed.
const HINTS: [&str; 14] = [
    "RELEASE TRIGGER, MAT, RIGHT",
    "OR AN IDLE CLONE PAD",
    "",
    "PRESS A OR START",
    "PRESS A OR START",
    "PRESS B OR START",
    "PRESS A OR START",
    "PRESS A OR START",
    "PRESS A OR START",
    "CLICK START BELOW",
    "SHOOT AT THE SCREEN",
    "PRESS FIRE",
    "STEP ON 4 (TOP RIGHT)",
    "CONFIRMED",
];

pub(super) fn labels(a: &mut Asm, shell: &Shell) {
    for (row, label) in [(6, "CONSOLE"), (7, "CART")].into_iter().chain(SOCKETS) {
        shell.text.put(a, row, 0, label);
    }
}

pub(super) fn routine(a: &mut Asm, shell: &Shell, poll: Poll) -> Label {
    let Shell { text, screen, .. } = shell;
    let name = a.subroutine("put_device", |a| text.choice(a, Device::SHOWN));
    let hint = a.subroutine("put_hint", |a| text.choice(a, &HINTS));
    a.subroutine("show", |a| {
        for (row, field, names) in [(6, CONSOLE, Console::SHOWN), (7, CART_BUS, CartBus::SHOWN)] {
            text.at(a, row, VALUE_COLUMN);
            a.lda(field.at());
            text.choice(a, names);
        }
        for (socket, (row, _)) in (0..).zip(SOCKETS) {
            a.ldx(DEVICES.at() + u16::from(socket));
            text.at(a, row, VALUE_COLUMN);
            a.txa();
            a.jsr(name);
            screen.ink(a, row, Ink::Plain);
            a.cpx(Device::Undecided.imm());
            a.skip_if(Asm::bne, |a| screen.ink(a, row, Ink::Attention));
            a.lda(CONFIRMED.at() + u16::from(socket));
            a.skip_if(Asm::beq, |a| {
                screen.ink(a, row, Ink::Good);
                a.ldx(imm(HINTS.len() as u8 - 1));
            });
            text.at(a, row + 1, 1);
            a.txa();
            if socket == 2 {
                a.comment("An empty expansion port needs no remark.");
                a.cmp(Device::None.imm());
                a.skip_if(Asm::bne, |a| a.lda(Device::Unknown.imm()));
            }
            a.jsr(hint);
            a.cpx(Device::Unknown.imm());
            a.skip_if(Asm::bne, |a| {
                text.at(a, row + 1, 1);
                let lines = match socket {
                    2 => [Line::d1(0), Line::d1(1), Line::d4(1)],
                    port => [Line::d0(port), Line::d3(port), Line::d4(port)],
                };
                for line in lines {
                    for byte in 0..4 {
                        a.lda(poll.report(line, byte));
                        a.jsr(text.hex);
                    }
                    text.space(a);
                }
            });
        }
    })
}
