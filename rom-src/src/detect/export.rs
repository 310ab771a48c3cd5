//! Detection as two calls for a game.

use nes_asm::{A, Abs, Asm, X, imm};

use super::{detector::Detector, places::Places, rules::Device};

/// Emits `start_detection` and `detect_devices`, and returns the name of each device's number.
pub(crate) fn routine(a: &mut Asm, devices: Abs, timing: Abs) -> &'static [&'static str] {
    let remarks = a.ram("remarks", 3);
    let [wiring, cart_bus, fake_latch] =
        ["wiring", "cart_bus", "fake_latch"].map(|name| a.ram(name, 1));
    let detector = Detector::new(
        a,
        Places {
            timing,
            wiring,
            cart_bus,
            fake_latch,
            devices,
            remarks,
        },
    );
    detector.matcher.finish(a);

    a.here("start_detection");
    a.jmp(detector.begin);

    a.subroutine("detect_devices", |a| {
        let done = a.label("done");
        a.jsr(detector.look);
        a.ldx(imm(2));
        let each = a.here("each_socket");
        a.lda(detector.unsteady + X);
        a.skip_if(Asm::beq, |a| {
            a.comment("A socket that never holds steady ends as unknown, which is an answer too.");
            a.lda(devices + X);
            a.cmp(Device::Unknown.imm());
            a.clc();
            a.bne(done);
        });
        a.dex();
        a.bpl(each);
        a.sec();
        a.bind(done);
        a.comment("The answer is in carry, and for C in A and X.");
        a.lda(imm(0));
        a.tax();
        a.rol(A);
        a.cmp(imm(1));
    });
    Device::KEYS
}
