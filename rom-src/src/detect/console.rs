//! Names the console from its open bus, its clocking and the length of its frame.

use nes_asm::{A, Abs, Asm, Label, X, Zp, imm};

use super::{
    poll::{Line, Poll},
    result::{CART_BUS, CartBus, Console, DEVICES, Device, MICROPHONE, WIRING, Wiring},
};
use crate::{
    hardware::*,
    shell::{Shell, Timing},
};

const D2: u8 = 0x04;
const D3_D4: u8 = 0x18;
const NEVER_DRIVEN: u8 = 0xE0;

pub(super) struct Identify {
    /// Call once, before the first poll.
    pub(super) probe_bus: Label,
    /// Call after a poll and before classifying it.
    pub(super) find_wiring: Label,
    /// Returns a [`Console`] in A.
    pub(super) name: Label,
    /// Call in place of a poll when `wants_clock_test` is set, since it strobes too.
    pub(super) clock_test: Label,
    pub(super) wants_clock_test: Zp,
}

impl Identify {
    pub(super) fn new(a: &mut Asm, shell: &Shell, poll: Poll) -> Self {
        let [floating, famicom_kind, wants_clock_test] =
            ["floating", "famicom_kind", "wants_clock_test"].map(|name| a.zp(name, 1));
        Self {
            probe_bus: probe_bus(a, floating),
            find_wiring: find_wiring(a, shell, poll),
            name: name(a, shell, poll, [floating, famicom_kind, wants_clock_test]),
            clock_test: clock_test(a, famicom_kind),
            wants_clock_test,
        }
    }
}

/// Reads $4016 after 1s and after 0s were on the bus. The bits that follow are not driven.
fn probe_bus(a: &mut Asm, floating: Zp) -> Label {
    const BASE: Abs = Abs::at(0x3FF6);
    const INDEX: u8 = 0x20;
    a.subroutine("probe_bus", |a| {
        let done = a.label("done");
        a.comment("The indexed read's dummy cycle fetches the PPU's latch from $3F16.");
        a.crosses_page(BASE, INDEX);
        a.ldx(imm(INDEX));
        a.comment("With the strobe high, no device's lines move between the reads.");
        set(a, JOY1, 1);
        a.lda(imm(0xFF));
        a.sta(floating);
        a.comment("Three rounds keep a flickering line from passing as open, and a mouse's speed as it was.");
        a.repeat_y(3, |a| {
            for level in [0xFF, 0x00] {
                set(a, PPU_STATUS, level);
                a.lda(BASE + X);
                a.eor(imm(!level));
                a.and(floating);
                a.sta(floating);
            }
        });
        set(a, JOY1, 0);

        a.lda(floating);
        a.cmp(imm(NEVER_DRIVEN));
        a.skip_if(Asm::bcc, |a| {
            a.ldx(Wiring::Nes.imm());
            a.and(imm(D3_D4));
            a.skip_if(Asm::beq, |a| a.ldx(Wiring::Famicom.imm()));
            a.stx(WIRING.at());
            a.ldx(CartBus::Open.imm());
            a.jmp(done);
        });
        a.ldx(CartBus::Unknown.imm());
        a.lda(JOY1);
        a.cmp(imm(NEVER_DRIVEN));
        a.skip_if(Asm::bcc, |a| a.ldx(CartBus::PullUp.imm()));
        a.bind(done);
        a.stx(CART_BUS.at());
    })
}

/// Behind pull-ups, a Famicom's D3 and D4 of $4016 are stuck at 1, like a pulled trigger on an NES.
fn find_wiring(a: &mut Asm, shell: &Shell, poll: Poll) -> Label {
    a.subroutine("find_wiring", |a| {
        let [nes, famicom, done] = ["nes", "famicom", "done"].map(|name| a.label(name));
        a.lda(WIRING.at());
        a.bne(done);
        a.lda(shell.timing);
        a.cmp(imm(Timing::Pal as u8));
        a.beq(nes);
        poll.unless_all(a, Line::d3(0), 0, 0xFF, nes);
        poll.unless_all(a, Line::d4(0), 0, 0xFF, nes);
        a.comment("No device in an NES port drives D0 as well.");
        poll.unless_all(a, Line::d0(0), 0, 0x00, famicom);
        a.lda(shell.timing);
        a.cmp(imm(Timing::Dendy as u8));
        a.bne(done);
        a.bind(famicom);
        a.lda(Wiring::Famicom.imm());
        a.sta(WIRING.at());
        a.rts();
        a.bind(nes);
        a.lda(Wiring::Nes.imm());
        a.sta(WIRING.at());
        a.bind(done);
    })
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
    a.subroutine("clock_test", |a| {
        let pressed = a.label("pressed");
        strobe(a);
        a.ldx(imm(0));
        a.comment("This reads twice, then writes back a D0 of 0, which does not strobe.");
        a.asl(JOY1 + X);
        a.repeat_x(7, |a| a.lda(JOY1));
        a.comment("That was Right, which is up, or else the first trailing 1.");
        a.ldy(Console::AvFamicom.imm());
        a.lsr(A);
        a.skip_if(Asm::bcc, |a| a.ldy(Console::Famicom.imm()));
        a.comment("A button that has gone down since the poll spoils the test.");
        strobe(a);
        for read in 0..8 {
            a.lda(JOY1);
            if matches!(read, 0 | 1 | 7) {
                a.lsr(A);
                a.bcs(pressed);
            }
        }
        a.sty(famicom_kind);
        a.bind(pressed);
    })
}
