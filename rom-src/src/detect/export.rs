//! Detection as two calls for a game.

use nes_asm::{Asm, X, imm};

use super::{
    detector::{Detector, Places, STEADY_POLLS},
    result::Device,
};
use crate::hardware::set;

/// Emits the routines, and returns the names that a game uses.
pub(crate) fn routine(a: &mut Asm) -> &'static [&'static str] {
    let [devices, found] = ["devices", "found"].map(|name| a.zp(name, 3));
    let [timing, agreed] = ["console_timing", "agreed"].map(|name| a.zp(name, 1));
    let [wiring, cart_bus] = ["wiring", "cart_bus"].map(|name| a.ram(name, 1));
    let detector = Detector::new(
        a,
        Places {
            timing,
            wiring,
            cart_bus,
            found,
        },
    );

    a.comment(
        "Call once, with this file's variables cleared, and no sample playing or interrupt due.",
    );
    a.comment("Set console_timing first if you know it: 0 NTSC, 1 PAL, 2 Dendy.");
    a.here("start_detection");
    a.jmp(detector.begin);

    a.comment(
        "Call once a frame, soon after vertical blank, on a dark screen and with no sample \
         playing.",
    );
    a.comment("Returns carry set once `devices` has held steady. It takes up to 22,000 cycles.");
    a.comment("The three bytes of `devices` are for port 1, port 2 and the expansion port:");
    for (number, name) in Device::KEYS.iter().enumerate() {
        a.comment(&format!("{number:4} {name}"));
    }
    a.subroutine("detect_devices", |a| {
        a.jsr(detector.look);
        a.ldx(imm(2));
        let each = a.here("each_socket");
        a.lda(found + X);
        a.cmp(devices + X);
        a.sta(devices + X);
        a.skip_if(Asm::beq, |a| {
            set(a, agreed, 0);
            a.sta(detector.until_scan);
        });
        a.dex();
        a.bpl(each);
        a.lda(agreed);
        a.cmp(imm(STEADY_POLLS - 1));
        a.skip_if(Asm::bcs, |a| a.inc(agreed));
    });
    &[
        "devices",
        "console_timing",
        "start_detection",
        "detect_devices",
    ]
}
