//! The 32 reads after a strobe, on all ten data lines.

use nes_asm::{A, Asm, Label, imm};

use super::Bench;
use crate::{
    detect::{poll::Line, result::Screen},
    hardware::set,
    shell::{Glyph, Ink},
};

const SECONDS: u8 = 20;

fn row_of(register: u8, line: u8) -> u16 {
    u16::from(10 + 8 * register + line)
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
    let draw = |a: &mut Asm| {
        text.put(a, 6, 0, "32 READS AFTER A STROBE");
        text.put(a, 26, 0, "BACK TO THE LIST IN");
        set(a, bench.seconds_left, SECONDS);
        for (register, name) in (0..).zip(["$4016", "$4017"]) {
            text.put(a, row_of(register, 0) - 1, 0, name);
            bench
                .shell
                .screen
                .ink(a, row_of(register, 0) - 1, Ink::Heading);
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
    })
}
