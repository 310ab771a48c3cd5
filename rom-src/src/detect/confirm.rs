//! Waits for a player to claim a device by using it, and then asks for that device's screen.

use nes_asm::{Asm, Label, X, Y, Zp, imm};

use super::{
    Probes,
    evidence::{EXPANSION, SOCKET_LINES, Wire},
    microphone,
    poll::Line,
    result::{CONFIRMED, DEVICES},
    rules::{Claim, Device, rules},
};
use crate::{hardware::set, record::VERDICT};

/// Time to see the confirmation, once the input is up again.
const FRAMES_BEFORE_TESTER: u8 = 30;
const FRAMES_HELD_FOR_RAW: u8 = 100;

/// Screens that are no socket's. They follow the three sockets.
pub(super) const MICROPHONE_SCREEN: u8 = 3;
pub(super) const RAW_SCREEN: u8 = 4;

/// Emits the routine that looks at the latest poll. It returns carry set when it is time for the
/// screen in `wanted`.
pub(super) fn routine(a: &mut Asm, probes: &Probes, wanted: Zp) -> Label {
    let countdown = a.zp("tester_countdown", 1);
    let listen = microphone::routine(a, probes.poll);
    let input = claiming_input(a, probes);
    a.subroutine("confirm", |a| {
        let ask = |a: &mut Asm, screen: u8, frames: u8| {
            set(a, wanted, screen);
            set(a, countdown, frames);
        };
        a.jsr(listen);
        a.skip_if(Asm::bcc, |a| {
            a.lda(countdown);
            a.skip_if(Asm::bne, |a| {
                ask(a, MICROPHONE_SCREEN, FRAMES_BEFORE_TESTER)
            });
        });
        for socket in 0..=EXPANSION {
            let [was_up, held] = ["was_up", "held"].map(|name| a.zp(name, 1));
            let [down, fresh, done] = ["down", "fresh", "done"].map(|name| a.label(name));
            let device = DEVICES.at() + u16::from(socket);
            a.ldx(imm(socket));
            a.jsr(input);
            a.tax();
            a.bne(down);
            a.sta(held);
            a.comment("Only a press that began after the device was named counts.");
            a.lda(device);
            a.sta(was_up);
            a.jmp(done);

            a.bind(down);
            a.lda(was_up);
            a.ldx(imm(0));
            a.stx(was_up);
            a.cmp(device);
            a.beq(fresh);
            a.lda(held);
            a.beq(done);
            set(a, countdown, FRAMES_BEFORE_TESTER);
            a.dec(held);
            a.bne(done);
            ask(a, RAW_SCREEN, 1);
            a.bne(done);

            a.bind(fresh);
            a.ldy(imm(FRAMES_HELD_FOR_RAW));
            a.cmp(Device::Zapper.imm());
            a.skip_if(Asm::bne, |a| {
                a.ldx(imm(socket.min(1)));
                a.jsr(probes.gun.shoot_and_tell);
                a.beq(done);
                a.comment(
                    "A trigger that seems held for this long is one that rests at 1, and no press.",
                );
                a.ldy(imm(0xFF));
            });
            a.sty(held);
            set(a, CONFIRMED.at() + u16::from(socket), 1);
            a.comment("Turbo presses again and again, and must not put the tester off.");
            a.lda(countdown);
            a.skip_if(Asm::bne, |a| ask(a, socket, FRAMES_BEFORE_TESTER));
            a.bind(done);
        }

        a.comment("Detection rests during a test, so none starts before there is a verdict.");
        let not_yet = a.label("not_yet");
        a.clc();
        for needed in [VERDICT, countdown.abs()] {
            a.lda(needed);
            a.beq(not_yet);
        }
        a.dec(countdown);
        a.bne(not_yet);
        a.sec();
        a.bind(not_yet);
    })
}

/// Emits the routine that takes a socket in X, and returns A not 0 while the input that claims its
/// device is down.
fn claiming_input(a: &mut Asm, probes: &Probes) -> Label {
    let matcher = probes.matcher;
    let serial_lines = a.here("serial_lines");
    a.bytes(SOCKET_LINES.map(|lines| lines[Wire::Serial as usize].0));
    let [down, up] = ["claimed", "unclaimed"].map(|name| a.label(name));
    let entry = a.here("claiming_input");
    a.stx(matcher.socket);
    a.lda(DEVICES.at() + X);
    for rule in rules()
        .iter()
        .filter(|rule| !matches!(rule.claim, Claim::Never))
    {
        let other = a.label("other_device");
        a.cmp(rule.device.imm());
        a.far(Asm::bne, other);
        match &rule.claim {
            Claim::When(evidence) => {
                matcher.jump_if(a, evidence, true, down);
                a.jmp(up);
            }
            Claim::Shot => {
                a.comment("One more read would cost a mouse on this register its tail.");
                a.lda(probes.poll.report(Line::d4(0), 0));
                a.cpx(imm(0));
                a.skip_if(Asm::beq, |a| {
                    a.lda(probes.poll.report(Line::d4(1), 0));
                    a.ldx(imm(1));
                });
                a.jmp(probes.gun.trigger);
            }
            Claim::ClickOnStart => {
                a.ldy(matcher.socket);
                a.ldx(serial_lines + Y);
                a.jmp(probes.mouse.controls);
            }
            Claim::Never => {}
        }
        a.bind(other);
    }
    for (label, value) in [(up, 0), (down, 1)] {
        a.bind(label);
        a.lda(imm(value));
        a.rts();
    }
    entry
}
