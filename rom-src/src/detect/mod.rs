//! `detect.nes`: names the console and the device in each socket, and tests any that is used.

mod classify;
mod confirm;
mod console;
mod detector;
mod export;
mod matrix;
mod microphone;
mod mouse;
mod poll;
pub(crate) mod result;
mod tester;
mod view;
mod zapper;

use console::Identify;
use detector::{Detector, Places, STEADY_POLLS};
pub(crate) use export::routine as exported_routine;
use matrix::Matrix;
use mouse::Mouse;
use nes_asm::{Asm, Label, X, Zp, imm};
use poll::Poll;
use result::{CART_BUS, CONFIRMED, DEVICES, Device, SCREEN, Screen, WIRING};
use view::View;
use zapper::Gun;

use crate::{
    hardware::*,
    record::{VERDICT, Verdict},
    shell::{SHOW_SPRITES_TOO, Shell, Tiles},
};

/// Time for the devices to settle and then for the console's name, which depends on them.
const FRAMES_TO_SETTLE: u8 = 16;
/// How long a player has to let go before $6000 is told "undecided". Detection goes on after it.
const FRAMES_OF_PATIENCE: u8 = 250;

/// The ways of looking at the devices, which detection and the testers share.
struct Probes {
    poll: Poll,
    matrix: Matrix,
    mouse: Mouse,
    gun: Gun,
    put_line: Label,
}

pub(crate) fn program(a: &mut Asm, shell: &Shell, tiles: &mut Tiles) -> Label {
    // The three sockets, then the console.
    let found = a.zp("found", 4);
    let wanted_screen = a.zp("wanted_screen", 1);
    let detector = Detector::new(
        a,
        Places {
            timing: shell.timing,
            wiring: WIRING.at(),
            cart_bus: CART_BUS.at(),
            found,
        },
    );
    let Detector { poll, matrix, .. } = detector;
    let probes = Probes {
        poll,
        matrix,
        mouse: Mouse::new(a, shell, poll),
        gun: Gun::new(a, shell),
        put_line: view::put_line(a, shell, poll),
    };
    let identify = Identify::new(a, shell, &detector);
    let settle = settle(a, shell, found, detector.until_scan);
    let confirm = confirm::routine(a, &probes, wanted_screen);
    let view = View::new(a, shell, tiles, &probes);
    let tester = tester::routine(a, shell, tiles, &probes, wanted_screen);
    let judge = judge(a, shell);

    let main = a.here("main");
    a.jsr(view.labels);
    set(a, shell.screen.layers, SHOW_SPRITES_TOO);
    a.jsr(detector.begin);

    let each_frame = a.here("each_frame");
    a.jsr(shell.frame);
    a.lsr(identify.wants_clock_test);
    a.skip_if(Asm::bcc, |a| {
        a.jsr(identify.clock_test);
        a.jmp(each_frame);
    });
    a.comment("By now the foot of the picture has faded from a gun's sensor.");
    a.jsr(detector.look);
    a.jsr(identify.name);
    a.sta(found + 3);
    for step in [settle, view.refresh, judge, confirm] {
        a.jsr(step);
    }
    a.bcc(each_frame);

    a.jsr(tester);
    a.lda(Screen::Summary.imm());
    a.sta(SCREEN.at());
    for step in [shell.screen.clear, view.labels, shell.reveal] {
        a.jsr(step);
    }
    a.jmp(each_frame);
    main
}

/// Copies each answer to the record once it has held steady.
fn settle(a: &mut Asm, shell: &Shell, found: Zp, until_scan: Zp) -> Label {
    let [previous, age] = ["previous", "age"].map(|name| a.zp(name, 4));
    a.subroutine("settle", |a| {
        let next = a.label("next");
        a.ldx(imm(3));
        let each = a.here("each");
        a.lda(found + X);
        a.cmp(previous + X);
        a.sta(previous + X);
        a.skip_if(Asm::beq, |a| {
            set(a, age + X, 0);

            a.sta(until_scan);
        });
        a.inc(age + X);
        a.lda(age + X);
        a.cmp(imm(STEADY_POLLS));
        a.bne(next);
        a.lda(found + X);
        a.cmp(DEVICES.at() + X);
        a.beq(next);
        a.comment("A pulled trigger does not unmake a gun that was already named.");
        a.cmp(Device::Undecided.imm());
        a.skip_if(Asm::bne, |a| {
            a.ldy(DEVICES.at() + X);
            a.cpy(Device::FourScore.imm());
            a.bcs(next);
        });
        a.sta(DEVICES.at() + X);
        a.cpx(imm(3));
        a.skip_if(Asm::beq, |a| set(a, CONFIRMED.at() + X, 0));
        a.comment("Have $6000 told again.");
        a.lda(VERDICT);
        a.jsr(shell.conclude);
        a.bind(next);
        a.dex();
        a.bpl(each);
    })
}

fn judge(a: &mut Asm, shell: &Shell) -> Label {
    let frames = a.zp("frames", 1);
    a.subroutine("judge", |a| {
        let [undecided, decided, done] = ["undecided", "decided", "done"].map(|name| a.label(name));
        a.ldx(frames);
        a.cpx(imm(FRAMES_OF_PATIENCE));
        a.skip_if(Asm::bcs, |a| a.inc(frames));
        a.cpx(imm(FRAMES_TO_SETTLE));
        a.bcc(done);
        for socket in 0..3 {
            a.lda(DEVICES.at() + socket);
            for unnamed in [Device::Undecided, Device::Unknown] {
                a.cmp(unnamed.imm());
                a.beq(undecided);
            }
        }
        a.lda(imm(Verdict::Pass as u8));
        a.bne(decided);
        a.bind(undecided);
        a.cpx(imm(FRAMES_OF_PATIENCE));
        a.bcc(done);
        a.lda(imm(Verdict::Undecided as u8));
        a.bind(decided);
        a.cmp(VERDICT);
        a.beq(done);
        a.jsr(shell.conclude);
        a.bind(done);
    })
}
