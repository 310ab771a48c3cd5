//! Words and numbers, written at a cursor. Everything here clobbers A and Y, and preserves X.

use nes_asm::{A, Abs, Asm, Label, Y, Zp, hi, imm, ind, lo, modes::LdaOperand};

use super::screen::{FIRST_ROW, SHADOW, WIDTH};

pub(crate) struct Text {
    cursor: Zp,
    source: Zp,
    /// Writes the tile in A, and preserves Y too.
    pub(crate) character: Label,
    string: Label,
    five_digits: Label,
    three_digits: Label,
    /// Writes A, up to 99, in two columns.
    pub(crate) two_digits: Label,
    /// Moves the cursor to the start of the next row.
    pub(crate) new_line: Label,
    /// Writes A as two hex digits.
    pub(crate) hex: Label,
    /// Writes A as a pad's eight buttons, with a dot for each one that is up.
    pub(crate) buttons: Label,
}

impl Text {
    pub(super) fn new(a: &mut Asm) -> Self {
        let [cursor, source, number] = ["cursor", "source", "number"].map(|name| a.zp(name, 2));
        let saved_y = a.zp("saved_y", 1);

        let character = a.subroutine("put_character", |a| {
            a.sty(saved_y);
            a.ldy(imm(0));
            a.sta(ind(cursor) + Y);
            a.inc(cursor);
            a.ldy(saved_y);
        });

        let string = a.subroutine("put_string", |a| {
            let done = a.label("done");
            a.ldy(imm(0));
            let next = a.here("next");
            a.lda(ind(source) + Y);
            a.beq(done);
            a.sta(ind(cursor) + Y);
            a.iny();
            a.bne(next);
            a.bind(done);
            a.tya();
            a.clc();
            a.adc(cursor);
            a.sta(cursor);
        });

        let digits = a.here("hex_digits");
        a.bytes("0123456789ABCDEF");
        let hex = a.subroutine("put_hex", |a| {
            let put_digit = |a: &mut Asm| {
                a.tay();
                a.lda(digits + Y);
                a.jsr(character);
            };
            a.pha();
            (0..4).for_each(|_| a.lsr(A));
            put_digit(a);
            a.pla();
            a.and(imm(0x0F));
            put_digit(a);
        });

        let letters = a.here("button_letters");
        a.bytes("RLDUSsBA");
        let buttons = a.subroutine("put_buttons", |a| {
            a.sta(number);
            a.repeat_y(8, |a| {
                a.lda(imm(b'.'));
                a.asl(number);
                a.skip_if(Asm::bcc, |a| a.lda(letters - 1 + Y));
                a.jsr(character);
            });
        });

        let five_digits = put_decimal(a, number, character, &[10_000, 1_000, 100, 10]);
        let three_digits = put_decimal(a, number, character, &[100, 10]);
        let tens = put_decimal(a, number, character, &[10]);
        let two_digits = a.here("put_two_digits");
        a.ldy(imm(0));
        a.jmp(tens);
        let new_line = a.subroutine("new_line", |a| {
            a.lda(cursor);
            a.ora(imm(31));
            a.sta(cursor);
            a.inc(cursor);
            a.skip_if(Asm::bne, |a| a.inc(cursor + 1));
        });
        Self {
            two_digits,
            new_line,
            cursor,
            source,
            character,
            string,
            five_digits,
            three_digits,
            hex,
            buttons,
        }
    }

    /// Moves the cursor. Columns count from the safe area's edge.
    pub(crate) fn at(&self, a: &mut Asm, row: u16, column: u16) {
        point(
            a,
            self.cursor,
            Abs::at(SHADOW + (row - FIRST_ROW) * 32 + column),
        );
    }

    #[track_caller]
    pub(crate) fn put(&self, a: &mut Asm, row: u16, column: u16, text: impl AsRef<[u8]>) {
        if usize::from(column) + text.as_ref().len() > WIDTH.into() {
            a.fail("this text leaves the safe area");
        }
        self.at(a, row, column);
        self.append(a, text);
    }

    pub(crate) fn append(&self, a: &mut Asm, text: impl AsRef<[u8]>) {
        let start = a.inline_data("text", |a| a.bytes([text.as_ref(), &[0]].concat()));
        point(a, self.source, start);
        a.jsr(self.string);
    }

    /// Writes the text that A selects, padded to the width of the longest.
    #[track_caller]
    pub(crate) fn choice(&self, a: &mut Asm, texts: &[impl AsRef<[u8]>]) {
        let width = texts
            .iter()
            .map(|text| text.as_ref().len())
            .max()
            .unwrap_or(0);
        if width > WIDTH.into() {
            a.fail("one of these texts leaves the safe area");
        }
        let table = a.inline_data("texts", |a| {
            let starts: Vec<Label> = texts.iter().map(|_| a.label("choice")).collect();
            starts.iter().for_each(|&start| a.word(start));
            for (start, text) in starts.into_iter().zip(texts) {
                let mut padded = text.as_ref().to_vec();
                padded.resize(width, b' ');
                a.bind(start);
                a.bytes([&padded[..], &[0]].concat());
            }
        });
        a.asl(A);
        a.tay();
        for half in 0..2 {
            a.lda(table + u16::from(half) + Y);
            a.sta(self.source + half);
        }
        a.jsr(self.string);
    }

    pub(crate) fn space(&self, a: &mut Asm) {
        a.lda(imm(b' '));
        a.jsr(self.character);
    }

    /// Writes the 16-bit number at `value`, right-aligned in five columns.
    pub(crate) fn word(&self, a: &mut Asm, value: Abs) {
        a.lda(value);
        a.ldy(value + 1);
        a.jsr(self.five_digits);
    }

    /// Writes a byte, right-aligned in three columns.
    pub(crate) fn byte(&self, a: &mut Asm, value: impl LdaOperand) {
        a.lda(value);
        a.ldy(imm(0));
        a.jsr(self.three_digits);
    }
}

/// Clobbers A.
pub(crate) fn point(a: &mut Asm, pointer: Zp, address: Abs) {
    a.lda(lo(address));
    a.sta(pointer);
    a.lda(hi(address));
    a.sta(pointer + 1);
}

/// Takes the low byte in A and the high byte in Y.
fn put_decimal(a: &mut Asm, number: Zp, character: Label, powers: &[u16]) -> Label {
    let zero = a.zp("zero_glyph", 1);
    a.subroutine("put_decimal", |a| {
        a.sta(number);
        a.sty(number + 1);
        a.comment("Zeros are blank until the first other digit.");
        a.lda(imm(b' '));
        a.sta(zero);
        for power in powers {
            let [low, high] = power.to_le_bytes();
            let done = a.label("digit_done");
            a.ldy(zero);
            let subtract = a.here("subtract");
            a.lda(number);
            a.cmp(imm(low));
            a.lda(number + 1);
            a.sbc(imm(high));
            a.bcc(done);
            a.sta(number + 1);
            a.lda(number);
            a.sbc(imm(low));
            a.sta(number);
            a.iny();
            a.tya();
            a.ora(imm(b'0'));
            a.tay();
            a.lda(imm(b'0'));
            a.sta(zero);
            a.bne(subtract);
            a.bind(done);
            a.tya();
            a.jsr(character);
        }
        a.lda(number);
        a.ora(imm(b'0'));
        a.jsr(character);
    })
}
