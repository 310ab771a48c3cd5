//! Detection with no screen, which `detect.nes` and the exported routine share.

use nes_asm::{Abs, Asm, Label, X, Zp, imm};

use super::{
    classify,
    matrix::Matrix,
    poll::{Line, Poll},
    result::{CartBus, Device, Wiring},
};
use crate::{hardware::*, shell::Timing};

const D3_D4: u8 = 0x18;
const NEVER_DRIVEN: u8 = 0xE0;
/// Polls that must agree, so that a button changing in mid-poll misleads nobody.
pub(super) const STEADY_POLLS: u8 = 4;
/// A scan costs a mouse one frame's motion, so it is rare until something changes.
const FRAMES_BETWEEN_SCANS: u8 = 30;

/// Where the detector's surroundings are kept.
#[derive(Clone, Copy)]
pub(super) struct Places {
    /// A [`Timing`], which is given.
    pub(super) timing: Zp,
    /// A [`Wiring`] and a [`CartBus`], which are found.
    pub(super) wiring: Abs,
    pub(super) cart_bus: Abs,
    /// A [`Device`] for each socket, by the latest poll alone.
    pub(super) found: Zp,
}

pub(super) struct Detector {
    pub(super) poll: Poll,
    pub(super) matrix: Matrix,
    /// The bits of $4016 that are open bus.
    pub(super) floating: Zp,
    /// Set this to 0 when an answer changes: to a poll, a matrix looks like other things.
    pub(super) until_scan: Zp,
    /// Call once.
    pub(super) begin: Label,
    /// Call once a frame, early in it.
    pub(super) look: Label,
}

impl Detector {
    pub(super) fn new(a: &mut Asm, places: Places) -> Self {
        let [floating, until_scan] = ["floating", "until_scan"].map(|name| a.zp(name, 1));
        let poll = Poll::new(a);
        let matrix = Matrix::new(a, poll);
        let probe_bus = probe_bus(a, places, floating);
        let steps = [
            poll.run,
            find_wiring(a, places, poll),
            scan_when_due(a, places, matrix, until_scan),
            classify::routine(a, places, poll, matrix),
        ];
        let look = a.subroutine("look", |a| steps.into_iter().for_each(|step| a.jsr(step)));
        let begin = a.subroutine("begin", |a| {
            a.jsr(probe_bus);
            a.comment("Some mice talk nonsense until stepped; three steps go full circle.");
            set(a, JOY1, 1);
            a.repeat_x(3, |a| a.lda(JOY2));
            set(a, JOY1, 0);
        });
        Self {
            poll,
            matrix,
            floating,
            until_scan,
            begin,
            look,
        }
    }
}

/// Reads $4016 after 1s and after 0s were on the bus. The bits that follow are not driven.
fn probe_bus(a: &mut Asm, places: Places, floating: Zp) -> Label {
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
        a.comment(
            "Three rounds keep a flickering line from passing as open, and a mouse's speed as it \
             was.",
        );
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
            a.stx(places.wiring);
            a.ldx(CartBus::Open.imm());
            a.jmp(done);
        });
        a.ldx(CartBus::Unknown.imm());
        a.lda(JOY1);
        a.cmp(imm(NEVER_DRIVEN));
        a.skip_if(Asm::bcc, |a| a.ldx(CartBus::PullUp.imm()));
        a.bind(done);
        a.stx(places.cart_bus);
    })
}

/// Behind pull-ups, a Famicom's D3 and D4 of $4016 are stuck at 1, like a pulled trigger on an NES.
fn find_wiring(a: &mut Asm, places: Places, poll: Poll) -> Label {
    a.subroutine("find_wiring", |a| {
        let [nes, famicom, done] = ["nes", "famicom", "done"].map(|name| a.label(name));
        a.lda(places.wiring);
        a.bne(done);
        a.lda(places.timing);
        a.cmp(imm(Timing::Pal as u8));
        a.beq(nes);
        poll.unless_all(a, Line::d3(0), 0, 0xFF, nes);
        poll.unless_all(a, Line::d4(0), 0, 0xFF, nes);
        a.comment("No device in an NES port drives D0 as well.");
        poll.unless_all(a, Line::d0(0), 0, 0x00, famicom);
        a.lda(places.timing);
        a.cmp(imm(Timing::Dendy as u8));
        a.bne(done);
        a.bind(famicom);
        a.lda(Wiring::Famicom.imm());
        a.sta(places.wiring);
        a.rts();
        a.bind(nes);
        a.lda(Wiring::Nes.imm());
        a.sta(places.wiring);
        a.bind(done);
    })
}

fn scan_when_due(a: &mut Asm, places: Places, matrix: Matrix, until_scan: Zp) -> Label {
    a.subroutine("scan_when_due", |a| {
        let done = a.label("done");
        a.lda(places.wiring);
        a.cmp(Wiring::Nes.imm());
        a.beq(done);
        a.dec(until_scan);
        a.bpl(done);
        a.jsr(matrix.scan);
        a.lda(imm(FRAMES_BETWEEN_SCANS));
        a.comment("Only a scan reads a matrix's buttons.");
        a.ldx(matrix.found);
        a.cpx(Device::None.imm());
        a.skip_if(Asm::beq, |a| a.lda(imm(0)));
        a.sta(until_scan);
        a.bind(done);
    })
}
