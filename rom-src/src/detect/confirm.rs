//! Waits for a player to claim a device by using it, and then asks for that device's screen.

use nes_asm::{Asm, Label, Zp, imm};

use super::{
    Probes,
    matrix::KEY_ROWS,
    microphone,
    poll::Line,
    result::{CONFIRMED, DEVICES, Device},
};
use crate::{hardware::set, record::VERDICT};

const A_OR_START: u8 = 0x90;
const EXPANSION: u8 = 2;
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
    let inputs = [0, 1, EXPANSION].map(|socket| claiming_input(a, probes, socket));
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
        for (socket, input) in (0..).zip(inputs) {
            let [was_up, held] = ["was_up", "held"].map(|name| a.zp(name, 1));
            let [down, fresh, done] = ["down", "fresh", "done"].map(|name| a.label(name));
            let device = DEVICES.at() + u16::from(socket);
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
                a.comment("A trigger that is held this long turns out to rest there.");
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

/// Returns A not 0 while the input that claims the socket's device is down.
fn claiming_input(a: &mut Asm, probes: &Probes, socket: u8) -> Label {
    let Probes {
        poll,
        matrix,
        mouse,
        gun,
        ..
    } = probes;
    let register = socket.min(1);
    let (serial, fire) = match socket {
        EXPANSION => (vec![Line::d1(0), Line::d1(1)], Line::d1(0)),
        _ => (vec![Line::d0(register)], Line::d3(register)),
    };
    let any_pad = |a: &mut Asm, pads_per_line: u8| {
        a.lda(imm(0));
        for &line in &serial {
            (0..pads_per_line).for_each(|pad| a.ora(poll.report(line, pad)));
        }
        a.and(imm(A_OR_START));
    };
    a.subroutine("claiming_input", |a| {
        a.ldy(DEVICES.at() + u16::from(socket));
        let mut case = |devices: &[Device], body: &dyn Fn(&mut Asm)| {
            let [matched, next] = ["matched", "next"].map(|name| a.label(name));
            for device in devices {
                a.cpy(device.imm());
                a.beq(matched);
            }
            a.bne(next);
            a.bind(matched);
            body(a);
            a.rts();
            a.bind(next);
        };
        case(
            &[Device::Pad, Device::ClonePad, Device::SnesPad, Device::Pads],
            &|a| any_pad(a, 1),
        );
        case(&[Device::FourScore, Device::Hori], &|a| any_pad(a, 2));
        case(&[Device::Arkanoid], &|a| a.lda(poll.report(fire, 0)));
        case(&[Device::Zapper], &|a| {
            a.ldx(imm(register));
            a.jsr(gun.trigger);
        });
        case(&[Device::Mouse, Device::HyperkinMouse], &|a| {
            a.ldx(imm(serial[0].0));
            a.jsr(mouse.controls);
        });
        if socket == EXPANSION {
            case(&[Device::FamilyTrainer], &|a| {
                a.lda(matrix.mat);
                a.and(imm(0x10));
            });
            case(&[Device::Keyboard], &|a| {
                a.lda(matrix.keys);
                (1..KEY_ROWS).for_each(|row| a.ora(matrix.keys + row));
            });
        } else {
            case(&[Device::PowerPad], &|a| {
                a.comment("Button 4 is the first bit of D4.");
                a.lda(poll.report(Line::d4(register), 0));
                a.and(imm(0x80));
            });
        }
        a.lda(imm(0));
    })
}
