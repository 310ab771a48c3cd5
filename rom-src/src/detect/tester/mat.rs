//! The Power Pad and the Family Trainer, seen from side B.

use nes_asm::{Asm, Label, X, imm};

use super::{
    Bench, PICTURE_ROW,
    buttons::{BEHIND, Lamp, Panel},
    left_column,
};
use crate::{
    detect::{answers::Screen, scan::Seen},
    hardware::*,
    shell::{Glyph, Tiles, png},
};

/// The Power Pad's buttons on D3 and D4, read by read.
const ORDER: [(u8, &[u8]); 2] = [(0x08, &[2, 1, 5, 9, 6, 10, 11, 7]), (0x10, &[4, 3, 12, 8])];

pub(super) fn tester(a: &mut Asm, bench: &Bench, tiles: &mut Tiles) -> Label {
    let quarters = |bit: u8| {
        [(0, 0, 0x00), (8, 0, 0x40), (0, 8, 0x80), (8, 8, 0xC0)].map(|(x, y, flips)| Lamp {
            bit,
            at: (16 + bit % 4 * 32 + x, 4 + bit / 4 * 24 + y),
            glyph: Glyph::Quarter,
            attributes: flips | BEHIND,
        })
    };
    let panel = Panel {
        picture: tiles.add(a, png!("mat.png")),
        names: (1..=12).map(|number| format!("{number:02}")).collect(),
        lamps: (0..12).flat_map(quarters).collect(),
    };
    let [passes, lines] = ["passes", "lines"].map(|name| a.zp(name, 1));
    let (down, scan) = (bench.buttons.down, bench.probes.scan);

    let read_power_pad = a.subroutine("read_power_pad", |a| {
        strobe(a);
        a.sta(down);
        a.sta(down + 1);
        a.ldx(bench.register);
        for read in 0..8 {
            a.lda(JOY1 + X);
            a.sta(lines);
            for (line, button) in ORDER
                .iter()
                .filter_map(|(line, order)| Some((*line, order.get(read)? - 1)))
            {
                a.lda(imm(line));
                a.and(lines);
                a.skip_if(Asm::beq, |a| {
                    a.lda(imm(0x80 >> (button % 8)));
                    a.ora(down + button / 8);
                    a.sta(down + button / 8);
                });
            }
        }
    });

    let draw = |a: &mut Asm| {
        bench.draw_panel(a, &panel);
        for (index, name) in (0..).zip(&panel.names) {
            let column = left_column(&panel.picture) + 2 + index % 4 * 4;
            bench
                .shell
                .text
                .put(a, PICTURE_ROW + 1 + index / 4 * 3, column, name);
        }
    };
    bench.screen(a, Screen::Mat, draw, |a| {
        let counted = a.label("counted");
        a.lda(bench.socket);
        a.cmp(imm(2));
        a.skip_if(Asm::bne, |a| {
            a.jsr(scan.matrix);
            for byte in 0..2 {
                a.lda(scan.at(Seen::Mat(byte)));
                a.sta(down + byte);
            }
            a.jsr(bench.buttons.count_frame);
            a.jmp(counted);
        });
        bench.sample_quickly(a, passes, |a| a.jsr(read_power_pad));
        a.bind(counted);
        bench.show_panel(a, &panel);
    })
}
