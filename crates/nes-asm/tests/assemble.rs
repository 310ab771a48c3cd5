//! Encoding, output formats, and each fault that the linker finds.

use nes_asm::{Abs, Asm, Header, X, Y, Zp, hi, imm, ind};

#[test]
fn each_mode_has_its_encoding() {
    let mut a = Asm::new(0xC000);
    let top = a.here("top");
    a.lda(hi(top));
    a.ldx(Zp(2) + Y);
    a.sta(Zp(2).abs() + X);
    a.lda(ind(Zp(4) + X));
    a.sta(ind(Zp(4)) + Y);
    a.jmp(ind(top + 1));
    a.bne(top);
    a.far(Asm::bcc, top);
    let expected =
        b"\xA9\xC0\xB6\x02\x9D\x02\x00\xA1\x04\x91\x04\x6C\x01\xC0\xD0\xF0\xB0\x03\x4C\x00\xC0";
    assert_eq!(a.link().unwrap().bytes(), expected);
}

#[test]
fn each_fault_is_reported_at_its_rust_line() {
    type Case = (fn(&mut Asm), &'static str);
    let cases: [Case; 13] = [
        (
            |a| {
                let lost = a.label("lost");
                a.jmp(lost);
            },
            "`lost` is never bound",
        ),
        (
            |a| {
                let top = a.here("top");
                a.bind(top);
            },
            "bound twice",
        ),
        (|a| a.beq(Abs::at(0xD000)), "out of range"),
        (|a| a.org(0xC000), "overlaps"),
        (|a| a.bytes([0; 0x4000]), "past $FFFF"),
        (
            |a| _ = [a.zp("one", 200), a.zp("two", 57)],
            "no room for `two`",
        ),
        (
            |a| a.exact_cycles(3, |a| a.skip_if(Asm::beq, Asm::nop)),
            "takes 3 to 4 cycles, not 3",
        ),
        (
            |a| a.max_cycles(15, |a| a.repeat_x(3, |_| {})),
            "takes 16 cycles",
        ),
        (|a| a.even_cycles(|a| a.lda(Zp(0))), "not a fixed even"),
        (
            |a| a.exact_cycles(4, |a| a.lda(Abs::at(0x0301) + X)),
            "may cross a page",
        ),
        (
            |a| {
                a.max_cycles(99, |a| {
                    let top = a.here("top");
                    a.bne(top);
                })
            },
            "no count",
        ),
        (|a| a.same_page(|a| a.bytes([0; 17])), "crosses a page"),
        (|a| a.crosses_page(Abs::at(0x3FF6), 9), "does not cross"),
    ];
    for (body, message) in cases {
        let mut a = Asm::new(0xC0F0);
        body(&mut a);
        let errors = a.link().expect_err(message).0;
        assert!(errors[0].message.contains(message), "{}", errors[0]);
        assert_eq!(errors[0].location.file(), file!(), "{message}");
    }
}

#[test]
fn a_program_is_written_with_its_header_listing_and_symbols() {
    let mut a = Asm::new(0xC000);
    let counter = a.zp("counter", 1);
    let reset = a.subroutine("reset", |a| {
        a.lda(imm(0));
        a.inc(counter);
    });
    a.vectors(reset, reset, reset);
    let program = a.link().unwrap();
    assert_eq!(program.cycles(reset).unwrap(), 13..=13);
    assert_eq!(
        program.ines(Header::Nes2, &[1]).unwrap()[..16],
        *b"NES\x1A\x01\x01\0\x08\0\0\x07\0\x02\0\0\0"
    );
    assert!(
        program
            .listing()
            .contains("C002  E6 00     5   inc counter")
    );
    assert_eq!(program.mesen_labels(), "R:0000:counter\nP:0000:reset\n");
    assert_eq!(
        program.fceux_labels()[0],
        ("0.nl".into(), "$C000#reset#\n".into())
    );
    assert_eq!(program.symbol("reset"), Some(0xC000));
}
