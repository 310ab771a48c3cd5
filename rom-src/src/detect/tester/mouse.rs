//! A mouse's pointer, speed and buttons.

use nes_asm::{A, Asm, Label, imm};

use super::{Bench, buttons::Panel};
use crate::{
    detect::{
        answers::Screen,
        poll::Line,
        result::{MOUSE_SPEED, TOP_SPEED},
    },
    shell::{Glyph::Round, Tiles, png},
};

pub(super) fn tester(a: &mut Asm, bench: &Bench, tiles: &mut Tiles) -> Label {
    let panel = Panel::new(
        tiles.add(a, png!("mouse.png")),
        &[("LEFT", (11, 18), Round), ("RIGHT", (28, 18), Round)],
    );
    let (text, poll, mouse) = (&bench.shell.text, bench.probes.poll, &bench.probes.mouse);
    let (down, magnitude) = (bench.buttons.down, a.zp("magnitude", 1));
    let lines = a.here("mouse_lines");
    a.bytes([Line::d0(0).0, Line::d0(1).0, Line::d1(0).0]);

    let draw = |a: &mut Asm| {
        bench.draw_panel(a, &panel);
        text.put(a, 20, 0, "COUNTS A FRAME X      Y");
        text.put(a, 21, 0, "TOP SPEED");
        text.put(a, 22, 0, "SENSITIVITY");
        text.put(a, 23, 0, "THE RIGHT BUTTON STEPS IT");
    };
    bench.screen(a, Screen::Mouse, draw, |a| {
        a.jsr(poll.run);
        a.ldy(bench.socket);
        a.ldx(lines + nes_asm::Y);
        a.jsr(mouse.track);
        for (byte, column) in [(3, 17), (2, 24)] {
            text.at(a, 20, column);
            a.lda(poll.report_x(byte));
            a.and(imm(0x7F));
            a.sta(magnitude);
            a.skip_if(Asm::beq, |a| a.sta(bench.active));
            a.cmp(TOP_SPEED.at());
            a.skip_if(Asm::bcc, |a| a.sta(TOP_SPEED.at()));
            a.lda(poll.report_x(byte));
            a.asl(A);
            a.lda(imm(0));
            a.rol(A);
            text.choice(a, &["+", "-"]);
            text.byte(a, magnitude);
        }
        for (row, field) in [(21, TOP_SPEED), (22, MOUSE_SPEED)] {
            text.at(a, row, 18);
            text.byte(a, field.at());
        }

        a.lda(down);
        a.eor(imm(0x40));
        a.asl(A);
        a.and(poll.report_x(1));
        a.skip_if(Asm::bpl, |a| a.jsr(mouse.step));
        a.comment("The report has the right button first.");
        a.lda(poll.report_x(1));
        a.and(imm(0xC0));
        a.asl(A);
        a.skip_if(Asm::bcc, |a| a.ora(imm(0x40)));
        a.sta(down);
        a.jsr(bench.buttons.count_frame);
        bench.show_panel(a, &panel);
    })
}
