//! How often the microphone's line changes.

use nes_asm::{A, Asm, Label, imm};

use super::{Bench, buttons::Lamp};
use crate::{
    detect::{answers::Screen, result::SOUND},
    hardware::*,
    shell::{Glyph, Ink, Tiles, png},
};

const BAR_LENGTH: u8 = 24;

pub(super) fn tester(a: &mut Asm, bench: &Bench, tiles: &mut Tiles) -> Label {
    let picture = tiles.add(a, png!("microphone.png"));
    let lamp = Lamp {
        bit: 0,
        at: (16, 12),
        glyph: Glyph::Round,
        attributes: 0,
    };
    let text = &bench.shell.text;
    let [level, changes] = ["level", "changes"].map(|name| a.zp(name, 1));
    let draw = |a: &mut Asm| {
        text.put(a, 6, 0, "PORT 2    MICROPHONE");
        bench.draw(a, &picture);
        bench.shell.screen.ink(a, 18, Ink::Good);
        text.put(a, 21, 0, "CHANGES IN 10 MS");
    };
    bench.screen(a, Screen::Microphone, draw, |a| {
        set(a, changes, 0);
        a.lda(JOY1);
        a.sta(level);
        a.repeat_y(200, |a| {
            a.delay(65);
            a.lda(JOY1);
            a.tax();
            a.eor(level);
            a.stx(level);
            a.and(imm(0x04));
            a.skip_if(Asm::beq, |a| a.inc(changes));
        });
        a.lda(changes);
        a.sta(SOUND.at());
        a.sta(bench.active);
        a.cmp(imm(1));
        a.ror(A);
        a.sta(bench.buttons.down);
        bench.light(a, &picture, &[lamp], bench.buttons.down);
        text.at(a, 21, 17);
        text.byte(a, changes);
        text.at(a, 18, 2);
        a.ldx(imm(0));
        let cell = a.here("cell");
        a.cpx(changes);
        a.lda(imm(Glyph::TwoBits as u8));
        a.skip_if(Asm::bcs, |a| a.lda(imm(Glyph::TwoBits as u8 + 3)));
        a.jsr(text.character);
        a.inx();
        a.cpx(imm(BAR_LENGTH));
        a.bne(cell);
    })
}
