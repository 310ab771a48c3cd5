//! A gun's trigger time, and where and for how long it sees each shot's flash.

use nes_asm::{A, Asm, Label, X, imm};

use super::{Bench, buttons::Panel};
use crate::{
    detect::{answers::Screen, result::TRIGGER_FRAMES},
    hardware::{JOY1, set},
    shell::{Glyph::Square, Tiles, png},
};

pub(super) fn tester(a: &mut Asm, bench: &Bench, tiles: &mut Tiles) -> Label {
    let panel = Panel::new(
        tiles.add(a, png!("zapper.png")),
        &[("SHOTS", (64, 27), Square)],
    );
    let (text, gun, down) = (&bench.shell.text, &bench.probes.gun, bench.buttons.down);
    let draw = |a: &mut Asm| {
        bench.draw_panel(a, &panel);
        text.put(a, 20, 0, "SHOOT ANYWHERE ON THE SCREEN");
        text.put(a, 22, 0, "TRIGGER TIME     FRAMES");
    };
    bench.screen(a, Screen::Gun, draw, |a| {
        a.ldx(bench.register);
        a.lda(JOY1 + X);
        a.jsr(gun.trigger);
        a.ldy(down);
        a.cmp(imm(1));
        a.lda(imm(0));
        a.ror(A);
        a.sta(down);
        a.skip_if(Asm::beq, |a| {
            a.tya();
            a.skip_if(Asm::bne, |a| {
                a.comment("The flash is the pull's second frame.");
                set(a, TRIGGER_FRAMES.at(), 1);
                a.jsr(gun.shoot_and_tell);
            });
            a.inc(TRIGGER_FRAMES.at());
        });
        a.jsr(bench.buttons.count_frame);
        text.at(a, 22, 13);
        text.byte(a, TRIGGER_FRAMES.at());
        bench.show_panel(a, &panel);
    })
}
