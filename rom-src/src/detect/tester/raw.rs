//! The 32 reads after a strobe, on all ten data lines, and what a scan sees of a device that needs one.

use nes_asm::{A, Asm, Label, X, imm};

use super::Bench;
use crate::{
    detect::{
        answers::Screen,
        poll::Line,
        result::DEVICES,
        rules::by_device,
        scan::{ROWS, Seen},
    },
    hardware::set,
    shell::Glyph,
};

const SECONDS: u8 = 20;

fn row_of(register: u8, line: u8) -> u16 {
    u16::from(10 + 7 * register + line)
}

pub(super) fn tester(a: &mut Asm, bench: &Bench) -> Label {
    let (text, poll) = (&bench.shell.text, bench.probes.poll);
    let bits = a.zp("raw_bits", 1);
    let put_line = a.subroutine("put_raw_line", |a| {
        for byte in 0..4 {
            a.lda(poll.report_x(byte));
            a.sta(bits);
            a.repeat_y(4, |a| {
                a.lda(imm(0));
                for _ in 0..2 {
                    a.asl(bits);
                    a.rol(A);
                }
                a.adc(imm(Glyph::TwoBits as u8));
                a.jsr(text.character);
            });
        }
        text.space(a);
        a.jsr(bench.probes.put_line);
    });
    let is_scanned = a.here("is_scanned");
    a.bytes(by_device(|rule| u8::from(rule.is_scanned)));
    let show_scan = show_scan(a, bench);
    let draw = |a: &mut Asm| {
        text.put(a, 7, 0, "32 READS AFTER A STROBE");
        text.put(a, super::FOOTER_ROW, 0, "BACK TO THE LIST IN");
        set(a, bench.seconds_left, SECONDS);
        for (register, name) in (0..).zip(["$4016", "$4017"]) {
            text.put(a, row_of(register, 0) - 1, 0, name);
            (0..5).for_each(|line| text.put(a, row_of(register, line), 0, format!("D{line}")));
        }
    };
    bench.screen(a, Screen::Raw, draw, |a| {
        a.jsr(poll.run);
        for (register, line) in (0..2).flat_map(|register| (0..5).map(move |line| (register, line)))
        {
            text.at(a, row_of(register, line), 3);
            a.ldx(imm(Line::new(register, line).0));
            a.jsr(put_line);
        }
        a.ldx(DEVICES.at() + 2);
        a.lda(is_scanned + X);
        a.skip_if(Asm::beq, |a| a.jsr(show_scan));
    })
}

/// D4 to D1 of $4017 for each value of OUT, a keyboard's rows, the mahjong rows and the tablet's bits.
fn show_scan(a: &mut Asm, bench: &Bench) -> Label {
    let (text, scan) = (&bench.shell.text, bench.probes.scan);
    let put_bytes = |a: &mut Asm, first: Seen, count: u8| {
        a.ldx(imm(0));
        let next = a.here("byte");
        a.lda(scan.at(first) + X);
        a.jsr(text.hex);
        a.inx();
        a.cpx(imm(count));
        a.bne(next);
    };
    a.subroutine("show_scan", |a| {
        a.jsr(bench.tick);
        a.skip_if(Asm::bcc, |a| {
            a.comment("The time is up, which the next tick must find too.");
            set(a, bench.frames, 1);
            a.sta(bench.seconds_left);
        });
        a.jsr(scan.run);
        text.put(a, 22, 0, "OUT 0-7    ");
        put_bytes(a, Seen::Out(0), 8);
        text.put(a, 23, 0, "TILES ");
        put_bytes(a, Seen::Tiles(1), 3);
        text.append(a, "     PEN ");
        put_bytes(a, Seen::Stylus(0), 3);
        text.put(a, 24, 0, "KEY ROWS");
        text.at(a, 25, 1);
        put_bytes(a, Seen::Keys(0), ROWS);
    })
}
