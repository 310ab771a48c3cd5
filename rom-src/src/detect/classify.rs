//! From the bits of one poll to a device for each socket. Each line is judged on its own.
//!
//! The rules start from the NESdev wiki's "Controller detection" page.

use nes_asm::{Asm, Label, Zp, imm};

use super::{
    detector::Places,
    matrix::Matrix,
    poll::{Line, Poll},
    result::{Device, Wiring},
};
use crate::shell::Timing;

/// Emits one rule of a subroutine: if `test` does not leave by its label, the answer is `device`.
fn rule(a: &mut Asm, device: Device, test: impl FnOnce(&mut Asm, Label)) {
    let otherwise = a.label("next_rule");
    test(a, otherwise);
    a.lda(device.imm());
    a.rts();
    a.bind(otherwise);
}

fn unless_equal(a: &mut Asm, place: Zp, value: u8, otherwise: Label) {
    a.lda(place);
    a.cmp(imm(value));
    a.bne(otherwise);
}

/// Branches unless reads 13 to 16 are `signature`.
fn unless_signed(a: &mut Asm, poll: Poll, line: Line, signature: u8, otherwise: Label) {
    a.lda(poll.report(line, 1));
    a.and(imm(0x0F));
    a.cmp(imm(signature));
    a.bne(otherwise);
}

fn unless_mouse(a: &mut Asm, poll: Poll, line: Line, otherwise: Label) {
    unless_equal(a, poll.report(line, 0), 0, otherwise);
    unless_signed(a, poll, line, 0b0001, otherwise);
    a.comment("No mouse moves 127 counts to the left; these are a pad's trailing 1s.");
    a.lda(poll.report(line, 3));
    a.cmp(imm(0xFF));
    a.beq(otherwise);
}

/// Branches if a byte's bits are all alike.
fn if_constant(a: &mut Asm, byte: Zp, target: Label) {
    a.lda(byte);
    a.beq(target);
    a.cmp(imm(0xFF));
    a.beq(target);
}

/// A paddle's count arrives with no strobe. At either end stop it is constant, and then only the
/// noise of the running conversion gives it away.
fn paddle_rules(a: &mut Asm, poll: Poll, knob: Line, fire: Line) {
    rule(a, Device::Arkanoid, |a, otherwise| {
        let [paddle, even] = ["paddle", "even"].map(|name| a.label(name));
        if_constant(a, poll.early(knob, 0), even);
        a.jmp(paddle);
        a.bind(even);
        a.cmp(poll.early(knob, 1));
        a.bne(paddle);
        a.cmp(poll.report(knob, 0));
        a.bne(otherwise);
        if_constant(a, poll.report(knob, 2), otherwise);
        if_constant(a, poll.report(fire, 2), paddle);
        a.jmp(otherwise);
        a.bind(paddle);
    });
}

/// Returns in A what is on a D0 or D1 line.
fn serial(a: &mut Asm, poll: Poll, line: Line) -> Label {
    let was_clone = a.zp("was_clone", 1);
    a.subroutine("classify_serial", |a| {
        let not_zeros = a.label("not_zeros");
        poll.unless_all(a, line, 1, 0x00, not_zeros);
        a.comment("An idle clone pad reads as nothing, so a press is remembered.");
        a.comment("It takes two polls, since any pad pulled out in mid-poll looks like one.");
        rule(a, Device::ClonePad, |a, no| {
            a.lda(was_clone);
            a.skip_if(Asm::bmi, |a| {
                a.lsr(was_clone);
                a.lda(poll.report(line, 0));
                a.beq(no);
                a.lda(imm(1));
                a.skip_if(Asm::bcc, |a| a.lda(imm(0x80)));
                a.sta(was_clone);
                a.bpl(no);
            });
        });
        a.lda(Device::None.imm());
        a.rts();
        a.bind(not_zeros);
        a.lda(imm(0));
        a.sta(was_clone);
        rule(a, Device::Pad, |a, no| {
            poll.unless_all(a, line, 1, 0xFF, no)
        });
        rule(a, Device::Mouse, |a, no| {
            unless_mouse(a, poll, line, no);
            a.comment("The reads before the strobe are the last report's tail.");
            rule(a, Device::HyperkinMouse, |a, no| {
                unless_equal(a, poll.early(line, 1), 0, no)
            });
        });
        rule(a, Device::SnesPad, |a, no| {
            unless_signed(a, poll, line, 0b0000, no);
            poll.unless_all(a, line, 2, 0xFF, no);
        });
        a.lda(Device::Unknown.imm());
    })
}

/// Returns in A what is on D3 and D4 of a register.
fn upper(a: &mut Asm, poll: Poll, register: u8) -> Label {
    let (d3, d4) = (Line::d3(register), Line::d4(register));
    a.subroutine("classify_upper", |a| {
        paddle_rules(a, poll, d4, d3);
        for (device, level) in [(Device::None, 0x00), (Device::Zapper, 0xFF)] {
            rule(a, device, |a, no| {
                poll.unless_all(a, d3, 0, level, no);
                poll.unless_all(a, d4, 0, 0x00, no);
            });
        }
        a.comment("A pulled trigger, or a mat with all twelve buttons down.");
        for level in [0x00, 0xFF] {
            rule(a, Device::Undecided, |a, no| {
                poll.unless_all(a, d3, 0, level, no);
                poll.unless_all(a, d4, 0, 0xFF, no);
            });
        }
        rule(a, Device::PowerPad, |a, no| {
            a.lda(poll.report(d4, 0));
            a.ora(imm(0xF0));
            a.cmp(imm(0xFF));
            a.bne(no);
            poll.unless_all(a, d3, 1, 0xFF, no);
            poll.unless_all(a, d4, 1, 0xFF, no);
        });
        a.lda(Device::Unknown.imm());
    })
}

/// An adapter signs both of its lines. Two moving mice can forge that, and then it is undecided.
fn adapter_rules(a: &mut Asm, poll: Poll, device: Device, signatures: [(Line, u8); 2]) {
    rule(a, device, |a, no| {
        for (line, signature) in signatures {
            unless_equal(a, poll.report(line, 2), signature, no);
        }
        rule(a, Device::Undecided, |a, no| {
            for (line, _) in signatures {
                unless_mouse(a, poll, line, no);
            }
        });
    });
}

/// Returns in A what is on the two D1 lines.
fn expansion(a: &mut Asm, poll: Poll) -> Label {
    let lines = [Line::d1(0), Line::d1(1)];
    let [first, second] = lines.map(|line| serial(a, poll, line));
    a.subroutine("classify_expansion", |a| {
        paddle_rules(a, poll, lines[1], lines[0]);
        adapter_rules(a, poll, Device::Hori, [(lines[0], 0x20), (lines[1], 0x10)]);
        a.jsr(first);
        a.cmp(Device::None.imm());
        a.skip_if(Asm::bne, |a| a.jsr(second));
        a.cmp(Device::Pad.imm());
        a.skip_if(Asm::bcc, |a| {
            a.cmp(Device::Pads.imm());
            a.skip_if(Asm::bcs, |a| a.lda(Device::Pads.imm()));
        });
    })
}

/// Emits the routine that names the three sockets' devices.
pub(super) fn routine(a: &mut Asm, places: Places, poll: Poll, matrix: Matrix) -> Label {
    let found = places.found;
    let ports = [0, 1].map(|register| {
        let serial = serial(a, poll, Line::d0(register));
        a.subroutine("classify_port", |a| {
            adapter_rules(
                a,
                poll,
                Device::FourScore,
                [(Line::d0(0), 0x10), (Line::d0(1), 0x20)],
            );
            a.jsr(serial);
        })
    });
    let uppers = [0, 1].map(|register| upper(a, poll, register));
    let expansion = expansion(a, poll);
    a.subroutine("classify", |a| {
        for (socket, routine) in (0..).zip([ports[0], ports[1], expansion]) {
            a.jsr(routine);
            a.sta(found + socket);
        }

        a.comment("A Famicom has nothing on D3 and D4 of $4016.");
        a.lda(places.wiring);
        a.cmp(Wiring::Famicom.imm());
        a.skip_if(Asm::beq, |a| {
            a.jsr(uppers[0]);
            a.cmp(Device::None.imm());
            a.skip_if(Asm::beq, |a| a.sta(found));
        });

        a.comment("On $4017 they are port 2's on an NES, and the expansion port's on a Famicom.");
        let [done, to_port, to_expansion] =
            ["done", "to_port", "to_expansion"].map(|name| a.label(name));
        a.comment("A matrix takes D1 to D4, and nothing else that is known drives D2.");
        let [taken, free] = ["taken", "free"].map(|name| a.label(name));
        a.lda(matrix.found);
        a.cmp(Device::FamilyTrainer.imm());
        a.bcs(to_expansion);
        poll.unless_all(a, Line::d2(1), 0, 0x00, taken);
        a.beq(free);
        a.bind(taken);
        a.lda(Device::Unknown.imm());
        a.bne(to_expansion);
        a.bind(free);
        a.jsr(uppers[1]);
        a.cmp(Device::None.imm());
        a.beq(done);
        a.ldx(places.wiring);
        a.cpx(Wiring::Nes.imm());
        a.beq(to_port);
        a.ldy(found + 1);
        a.cpy(Device::None.imm());
        a.bne(to_expansion);
        a.comment("A Dendy has them on both; a silent D0 suggests the port.");
        a.ldy(places.timing);
        a.cpy(imm(Timing::Dendy as u8));
        a.beq(to_port);
        a.cpx(Wiring::Famicom.imm());
        a.beq(to_expansion);
        a.lda(Device::Undecided.imm());
        a.sta(found + 1);
        a.bind(to_expansion);
        a.sta(found + 2);
        a.rts();
        a.bind(to_port);
        a.sta(found + 1);
        a.bind(done);
    })
}
