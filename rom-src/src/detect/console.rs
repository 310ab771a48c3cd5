//! Names the console from its open bus, its clocking and the length of its frame.

use nes_asm::{A, Asm, Label, X, Zp, imm};

use super::{
    detector::Detector,
    poll::{Line, Poll, gentle_strobe},
    result::{CART_BUS, CartBus, Console, DEVICES, Device, MICROPHONE, WIRING, Wiring},
};
use crate::{
    hardware::*,
    shell::{Shell, Timing},
};

const D2: u8 = 0x04;

pub(super) struct Identify {
    /// Returns a [`Console`] in A.
    pub(super) name: Label,
    /// Call in place of a poll when `wants_clock_test` is set, since it strobes too.
    pub(super) clock_test: Label,
    pub(super) wants_clock_test: Zp,
}

impl Identify {
    pub(super) fn new(a: &mut Asm, shell: &Shell, detector: &Detector) -> Self {
        let Detector { poll, floating, .. } = *detector;
        let [famicom_kind, wants_clock_test] =
            ["famicom_kind", "wants_clock_test"].map(|name| a.zp(name, 1));
        Self {
            name: name(a, shell, poll, [floating, famicom_kind, wants_clock_test]),
            clock_test: clock_test(a, famicom_kind),
            wants_clock_test,
        }
    }
}

fn name(
    a: &mut Asm,
    shell: &Shell,
    poll: Poll,
    [floating, famicom_kind, wants_clock_test]: [Zp; 3],
) -> Label {
    let answer_if_equal = |a: &mut Asm, console: Console| {
        a.skip_if(Asm::bne, |a| {
            a.lda(console.imm());
            a.rts();
        });
    };
    a.subroutine("name_console", |a| {
        for (timing, console) in [(Timing::Pal, Console::Pal), (Timing::Dendy, Console::Dendy)] {
            a.lda(shell.timing);
            a.cmp(imm(timing as u8));
            answer_if_equal(a, console);
        }
        a.ldx(CART_BUS.at());
        a.cpx(CartBus::Unknown.imm());
        answer_if_equal(a, Console::Undecided);
        a.lda(WIRING.at());
        a.cmp(Wiring::Unknown.imm());
        answer_if_equal(a, Console::Undecided);
        a.cmp(Wiring::Nes.imm());
        a.skip_if(Asm::bne, |a| {
            a.comment("The NES-101 leaves D2 undriven.");
            a.lda(floating);
            a.cpx(CartBus::PullUp.imm());
            a.skip_if(Asm::bne, |a| a.lda(poll.first_read));
            a.and(imm(D2));
            answer_if_equal(a, Console::Nes001);
            a.lda(Console::Nes101.imm());
            a.rts();
        });

        a.lda(MICROPHONE.at());
        a.cmp(imm(1));
        answer_if_equal(a, Console::Famicom);
        a.lda(famicom_kind);
        a.skip_if(Asm::bne, |a| {
            a.lda(DEVICES.at());
            a.cmp(Device::Undecided.imm());
            answer_if_equal(a, Console::Undecided);
            a.comment("The original Famicom's pad 1 is wired in.");
            a.cmp(Device::Pad.imm());
            a.skip_if(Asm::beq, |a| {
                a.lda(Console::AvFamicom.imm());
                a.rts();
            });
            a.comment("The clock test needs A, B and Right up.");
            a.lda(poll.report(Line::d0(0), 0));
            a.and(imm(0xC1));
            a.skip_if(Asm::bne, |a| a.inc(wants_clock_test));
            a.lda(Console::Undecided.imm());
        });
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
