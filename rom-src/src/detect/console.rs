//! Names the console from its open bus, its clocking and the length of its frame.

use nes_asm::{A, Abs, Asm, Label, X, Zp, imm};

use super::{
    answers::{CartBus, Console, Wiring},
    detector::{Detector, STEADY_POLLS},
    poll::{Line, gentle_strobe},
    remark::Remark,
    result::{CART_BUS, CONSOLE, DEVICES, MICROPHONE, PPU_LATCH, REMARKS, WIRING},
    rules::Device,
};
use crate::{hardware::*, shell::Shell};

const D2: u8 = 0x04;

/// What is said under the console's name.
#[derive(Clone, Copy)]
enum Doubt {
    None,
    Buttons,
    NoOpenBus,
    BrokenPad,
    DeadPad,
}

pub(super) const DOUBTS: [&str; 5] = [
    "",
    "RELEASE A, B AND RIGHT",
    "NO OPEN BUS TO TELL BY",
    "PAD 1 MUST WORK TO TELL",
    "OR FAMICOM, PAD 1 DEAD",
];

pub(super) struct Identify {
    /// Call after each poll. It puts the name in the record once that has held steady.
    pub(super) name: Label,
    /// Which of [`DOUBTS`] there is.
    pub(super) doubt: Abs,
    /// Call in place of a poll when `wants_clock_test` is set, since it strobes too.
    pub(super) clock_test: Label,
    pub(super) wants_clock_test: Zp,
}

impl Identify {
    pub(super) fn new(a: &mut Asm, shell: &Shell, detector: &Detector) -> Self {
        let [famicom_kind, wants_clock_test] =
            ["famicom_kind", "wants_clock_test"].map(|name| a.zp(name, 1));
        let [doubt, previous, age] =
            ["console_doubt", "previous_console", "console_age"].map(|name| a.ram(name, 1));
        let guess = guess(a, shell, detector, [famicom_kind, wants_clock_test]);
        let name = a.subroutine("name_console", |a| {
            a.jsr(guess);
            a.sty(doubt);
            a.cmp(previous);
            a.sta(previous);
            a.skip_if(Asm::beq, |a| set(a, age, STEADY_POLLS));
            a.dec(age);
            a.skip_if(Asm::bne, |a| {
                a.lda(previous);
                a.sta(CONSOLE.at());
            });
        });
        Self {
            name,
            doubt,
            clock_test: clock_test(a, famicom_kind),
            wants_clock_test,
        }
    }
}

/// Emits the routine that returns a [`Console`] in A and a [`Doubt`] in Y.
fn guess(
    a: &mut Asm,
    shell: &Shell,
    detector: &Detector,
    [famicom_kind, wants_clock_test]: [Zp; 2],
) -> Label {
    let answer = |a: &mut Asm, console: Console, doubt: Doubt| {
        a.ldy(imm(doubt as u8));
        a.lda(console.imm());
        a.rts();
    };
    let answer_if = |a: &mut Asm, place: Abs, value: u8, console: Console, doubt: Doubt| {
        a.lda(place);
        a.cmp(imm(value));
        a.skip_if(Asm::bne, |a| answer(a, console, doubt));
    };
    let is_unnamed = |a: &mut Asm, place: Abs, value: u8, doubt: Doubt| {
        answer_if(a, place, value, Console::Undecided, doubt)
    };
    a.subroutine("guess_console", |a| {
        for (timing, console) in [(Timing::Pal, Console::Pal), (Timing::Dendy, Console::Dendy)] {
            answer_if(a, shell.timing.abs(), timing as u8, console, Doubt::None);
        }
        a.comment("No console of Nintendo's fakes the latch.");
        is_unnamed(a, PPU_LATCH.at(), 1, Doubt::None);
        is_unnamed(a, CART_BUS.at(), CartBus::Unknown as u8, Doubt::NoOpenBus);
        is_unnamed(a, WIRING.at(), Wiring::Unknown as u8, Doubt::None);
        a.cmp(Wiring::Nes.imm());
        a.skip_if(Asm::bne, |a| {
            a.comment("The NES-101 leaves D2 undriven.");
            a.lda(detector.floating);
            a.ldx(CART_BUS.at());
            a.cpx(CartBus::PullUp.imm());
            a.skip_if(Asm::bne, |a| a.lda(detector.poll.first_read));
            a.and(imm(D2));
            a.skip_if(Asm::bne, |a| answer(a, Console::Nes001, Doubt::None));
            answer(a, Console::Nes101, Doubt::None);
        });

        answer_if(a, MICROPHONE.at(), 1, Console::Famicom, Doubt::None);
        a.ldy(imm(Doubt::None as u8));
        a.lda(famicom_kind);
        a.skip_if(Asm::beq, Asm::rts);
        a.comment(
            "The original Famicom's pad 1 is wired in, so anything else there is an AV Famicom's.",
        );
        for unnamed in [Device::Undecided, Device::Unknown] {
            is_unnamed(a, DEVICES.at(), unnamed as u8, Doubt::BrokenPad);
        }
        answer_if(
            a,
            DEVICES.at(),
            Device::None as u8,
            Console::AvFamicom,
            Doubt::DeadPad,
        );
        a.cmp(Device::Pad.imm());
        a.skip_if(Asm::beq, |a| answer(a, Console::AvFamicom, Doubt::None));
        answer_if(
            a,
            REMARKS.at(),
            Remark::Slow as u8,
            Console::AvFamicom,
            Doubt::None,
        );
        a.comment("The clock test needs A, B and Right up.");
        a.lda(detector.poll.report(Line::d0(0), 0));
        a.and(imm(0xC1));
        a.skip_if(Asm::bne, |a| a.inc(wants_clock_test));
        a.ldy(imm(Doubt::Buttons as u8));
        a.lda(Console::Undecided.imm());
    })
}

/// Two reads in a row are one clock on the AV Famicom, and two on the original.
fn clock_test(a: &mut Asm, famicom_kind: Zp) -> Label {
    let read_gently = |a: &mut Asm| {
        a.delay_unrolled(24);
        a.lda(JOY1);
    };
    a.subroutine("clock_test", |a| {
        let pressed = a.label("pressed");
        gentle_strobe(a);
        a.ldx(imm(0));
        a.comment("This reads twice, then writes back a D0 of 0, which does not strobe.");
        a.asl(JOY1 + X);
        a.repeat_x(7, read_gently);
        a.comment("That was Right, which is up, or else the first trailing 1.");
        a.ldy(Console::AvFamicom.imm());
        a.lsr(A);
        a.skip_if(Asm::bcc, |a| a.ldy(Console::Famicom.imm()));
        a.comment("A button that has gone down since the poll spoils the test.");
        gentle_strobe(a);
        for read in 0..8 {
            read_gently(a);
            if matches!(read, 0 | 1 | 7) {
                a.lsr(A);
                a.far(Asm::bcs, pressed);
            }
        }
        a.sty(famicom_kind);
        a.bind(pressed);
    })
}
