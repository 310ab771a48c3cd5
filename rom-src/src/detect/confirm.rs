//! Waits for a player to claim each device by using it.

use nes_asm::{Asm, Label, imm};

use super::{
    mouse,
    poll::{Line, Poll},
    result::{CONFIRMED, DEVICES, Device},
    zapper,
};
use crate::{hardware::set, shell::Shell};

const A_OR_START: u8 = 0x90;
const EXPANSION: u8 = 2;

/// Emits the routine that looks at the latest poll.
pub(super) fn routine(a: &mut Asm, shell: &Shell, poll: Poll) -> Label {
    let mouse = mouse::routine(a, shell, poll);
    let shoot = zapper::routine(a, shell);
    let inputs = [0, 1, EXPANSION].map(|socket| claiming_input(a, poll, socket, mouse));
    a.subroutine("confirm", |a| {
        for (socket, input) in (0..).zip(inputs) {
            let was_up = a.zp("was_up", 1);
            let [down, done] = ["down", "done"].map(|name| a.label(name));
            let device = DEVICES.at() + u16::from(socket);
            a.jsr(input);
            a.tax();
            a.bne(down);
            a.comment("Only a press that began after the device was named counts.");
            a.lda(device);
            a.sta(was_up);
            a.jmp(done);
            a.bind(down);
            a.lda(was_up);
            a.ldx(imm(0));
            a.stx(was_up);
            a.cmp(device);
            a.bne(done);
            a.cmp(Device::Zapper.imm());
            a.skip_if(Asm::bne, |a| {
                a.ldx(imm(socket.min(1)));
                a.jsr(shoot);
                a.beq(done);
            });
            set(a, CONFIRMED.at() + u16::from(socket), 1);
            a.bind(done);
        }
    })
}

/// Returns A not 0 while the input that claims the socket's device is down.
fn claiming_input(a: &mut Asm, poll: Poll, socket: u8, mouse: Label) -> Label {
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
            for device in devices {
                a.cpy(device.imm());
                a.skip_if(Asm::bne, |a| {
                    body(a);
                    a.rts();
                });
            }
        };
        case(
            &[Device::Pad, Device::ClonePad, Device::SnesPad, Device::Pads],
            &|a| any_pad(a, 1),
        );
        case(&[Device::FourScore, Device::Hori], &|a| any_pad(a, 2));
        case(&[Device::Arkanoid], &|a| a.lda(poll.report(fire, 0)));
        // The trigger, and the mat's button 4, are both the first bit of D4.
        case(&[Device::Zapper, Device::PowerPad], &|a| {
            a.lda(poll.report(Line::d4(register), 0));
            a.and(imm(0x80));
        });
        case(&[Device::Mouse], &|a| {
            a.ldx(imm(serial[0].0));
            a.jsr(mouse);
        });
        a.lda(imm(0));
    })
}
