//! A paddle's count, its range, and how far it wanders in a second.

use nes_asm::{A, Asm, Label, X, Y, imm};

use super::{Bench, buttons::Panel};
use crate::{
    detect::{
        answers::Screen,
        poll::{KNOB_LINES, Line, Poll},
        result::{JITTER, KNOB, KNOB_LEAST, KNOB_MOST, REMARKS},
    },
    hardware::{SPRITES, set},
    shell::{Glyph, Ink, Tiles, png},
};

const TRACK_ROW: u16 = 15;
/// More than this in a second is a hand on the knob.
const MOST_JITTER: u8 = 4;

/// Loads A with the count of the paddle in socket Y. Clobbers X.
pub(in crate::detect) fn read_knob(a: &mut Asm, poll: Poll) {
    let knobs = a.inline_data("knob_lines", |a| a.bytes(KNOB_LINES.map(|line| line.0)));
    a.ldx(knobs + Y);
    a.comment("Only a paddle that loads on the strobe has a remark.");
    a.lda(REMARKS.at() + Y);
    a.cmp(imm(1));
    a.lda(poll.early(Line(0), 0) + X);
    a.skip_if(Asm::bcc, |a| a.lda(poll.report_x(0)));
    a.eor(imm(0xFF));
}

pub(super) fn tester(a: &mut Asm, bench: &Bench, tiles: &mut Tiles) -> Label {
    let panel = Panel::new(
        tiles.add(a, png!("paddle.png")),
        &[("FIRE", (84, 20), Glyph::Round)],
    );
    let (text, poll) = (&bench.shell.text, bench.probes.poll);
    let [least, most] = ["least", "most"].map(|name| a.zp(name, 1));
    let fires = a.here("fire_lines");
    a.bytes([Line::d3(0), Line::d3(1), Line::d1(0)].map(|line| line.0));
    let rows = [
        (20, "VALUE", KNOB),
        (21, "LEAST", KNOB_LEAST),
        (22, "MOST", KNOB_MOST),
        (23, "JITTER", JITTER),
    ];

    let draw = |a: &mut Asm| {
        bench.draw_panel(a, &panel);
        text.put(a, TRACK_ROW, 6, [Glyph::Rule as u8; 16]);
        rows.iter()
            .for_each(|&(row, name, _)| text.put(a, row, 0, name));
        set(a, KNOB_LEAST.at(), 0xFF);
        a.sta(least);
        set(a, most, 0);
        set(a, SPRITES + 5, Glyph::Marker as u8);
        set(a, SPRITES + 6, Ink::Good as u8);
        a.comment("Each poll gives the count that the one before it asked for.");
        a.jsr(bench.shell.frame);
        a.jsr(poll.run);
    };
    bench.screen(a, Screen::Paddle, draw, |a| {
        a.jsr(poll.run);
        a.ldy(bench.socket);
        a.ldx(fires + Y);
        a.lda(poll.report_x(0));
        a.and(imm(0x80));
        a.sta(bench.buttons.down);
        read_knob(a, poll);
        a.sta(KNOB.at());
        for (low, high) in [(KNOB_LEAST.at(), KNOB_MOST.at()), (least.abs(), most.abs())] {
            a.cmp(low);
            a.skip_if(Asm::bcs, |a| a.sta(low));
            a.cmp(high);
            a.skip_if(Asm::bcc, |a| a.sta(high));
        }
        a.lsr(A);
        a.clc();
        a.adc(imm(60));
        a.sta(SPRITES + 7);
        set(a, SPRITES + 4, TRACK_ROW as u8 * 8 + 3);

        a.lda(bench.frames);
        a.skip_if(Asm::bne, |a| {
            a.lda(most);
            a.sec();
            a.sbc(least);
            a.sta(JITTER.at());
            a.cmp(imm(MOST_JITTER + 1));
            a.skip_if(Asm::bcc, |a| a.sta(bench.active));
            a.lda(KNOB.at());
            a.sta(least);
            a.sta(most);
        });
        for (row, _, field) in rows {
            text.at(a, row, 7);
            text.byte(a, field.at());
        }
        a.jsr(bench.buttons.count_frame);
        bench.show_panel(a, &panel);
    })
}
