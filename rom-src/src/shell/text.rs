//! Words and numbers, written at a cursor. Everything here clobbers A and Y, and preserves X.

use nes_asm::{A, Abs, Asm, Label, Y, Zp, hi, imm, ind, lo, modes::LdaOperand};

use super::strings::Strings;
use crate::shadow::SHADOW;
use crate::shadow::WIDTH;
use crate::shadow::{FIRST_ROW, LAST_SAFE_ROW};

const MOST_CHOICES: usize = 127;

pub(crate) struct Text {
    cursor: Zp,
    strings: Strings,
    printers: Printers,
    /// Writes the tile in A, and preserves Y too.
    pub(crate) character: Label,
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
    /// Pointers that are free between calls.
    pub(super) spare_pointers: [Zp; 2],
}

impl Text {
    pub(super) fn new(a: &mut Asm) -> Self {
        let [cursor, number] = ["cursor", "number"].map(|name| a.zp(name, 2));
        let saved_y = a.zp("saved_y", 1);

        let character = a.subroutine("put_character", |a| {
            a.sty(saved_y);
            a.ldy(imm(0));
            a.sta(ind(cursor) + Y);
            a.inc(cursor);
            a.ldy(saved_y);
        });

        let spare_pointers = ["source", "caller"].map(|name| a.zp(name, 2));
        let printers = Printers::new(a, cursor, spare_pointers, character);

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
            strings: Strings::default(),
            printers,
            character,
            five_digits,
            three_digits,
            hex,
            buttons,
            spare_pointers,
        }
    }

    /// Emits the texts, once every routine that uses one has been.
    pub(super) fn finish(&self, a: &mut Asm) {
        self.strings.emit(a);
    }

    /// Where a tile is in RAM. Columns count from the safe area's edge.
    pub(crate) fn cell(row: u16, column: u16) -> Abs {
        Abs::at(SHADOW + (row - FIRST_ROW) * 32 + column)
    }

    /// Moves the cursor.
    #[track_caller]
    pub(crate) fn at(&self, a: &mut Asm, row: u16, column: u16) {
        if row > LAST_SAFE_ROW {
            a.fail("this row is below the safe area");
        }
        point(a, self.cursor, Self::cell(row, column));
    }

    #[track_caller]
    pub(crate) fn put(&self, a: &mut Asm, row: u16, column: u16, text: impl AsRef<[u8]>) {
        if row > LAST_SAFE_ROW || usize::from(column) + text.as_ref().len() > WIDTH.into() {
            a.fail("this text leaves the safe area");
        }
        let text = self.strings.text(a, text.as_ref());
        a.jsr(self.printers.put);
        a.word(Self::cell(row, column));
        a.word(text);
    }

    pub(crate) fn append(&self, a: &mut Asm, text: impl AsRef<[u8]>) {
        let text = self.strings.text(a, text.as_ref());
        a.jsr(self.printers.append);
        a.word(text);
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
        if texts.len() > MOST_CHOICES {
            a.fail(format!("a choice has at most {MOST_CHOICES} texts"));
        }
        let list = self.strings.list(a, width as u8, texts);
        a.jsr(self.printers.choice);
        a.word(list);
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

/// Routines whose arguments are words that follow the call.
struct Printers {
    /// Takes a cell and a text.
    put: Label,
    /// Takes a text.
    append: Label,
    /// Takes a list, and in A which of its texts to write.
    choice: Label,
}

impl Printers {
    fn new(a: &mut Asm, cursor: Zp, [source, caller]: [Zp; 2], character: Label) -> Self {
        let [chosen, end] = ["chosen", "padded_end"].map(|name| a.zp(name, 1));
        let pull_caller = |a: &mut Asm| {
            for half in 0..2 {
                a.pla();
                a.sta(caller + half);
            }
        };
        let push_caller = |a: &mut Asm| {
            for half in [1, 0] {
                a.lda(caller + half);
                a.pha();
            }
        };
        let next_argument = a.subroutine("next_argument", |a| {
            a.ldy(imm(0));
            for half in 0..2 {
                a.inc(caller);
                a.skip_if(Asm::bne, |a| a.inc(caller + 1));
                a.lda(ind(caller) + Y);
                a.sta(source + half);
            }
        });

        let put = a.here("put_text");
        let last_argument = a.label("last_argument");
        pull_caller(a);
        a.jsr(next_argument);
        a.sta(cursor + 1);
        a.lda(source);
        a.sta(cursor);
        a.jmp(last_argument);

        let append = a.here("append_text");
        pull_caller(a);
        a.bind(last_argument);
        a.jsr(next_argument);
        push_caller(a);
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

        let choice = a.subroutine("put_choice", |a| {
            let measure = a.label("measure");
            a.asl(A);
            a.sta(chosen);
            pull_caller(a);
            a.jsr(next_argument);
            push_caller(a);
            a.lda(ind(source) + Y);
            a.clc();
            a.adc(cursor);
            a.sta(end);
            a.ldy(chosen);
            a.iny();
            a.lda(ind(source) + Y);
            a.pha();
            a.iny();
            a.lda(ind(source) + Y);
            a.sta(source + 1);
            a.pla();
            a.sta(source);
            a.jsr(string);
            a.jmp(measure);
            let pad = a.here("pad");
            a.lda(imm(b' '));
            a.jsr(character);
            a.bind(measure);
            a.lda(cursor);
            a.cmp(end);
            a.bne(pad);
        });
        Self {
            put,
            append,
            choice,
        }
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
