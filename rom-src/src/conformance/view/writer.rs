//! Writes running text, and breaks it into rows as it goes. Everything here keeps X.

use std::cell::RefCell;

use nes_asm::{Asm, Label, X, Y, Zp, hi, imm, ind, lo};

use crate::{
    conformance::tables::halves,
    hardware::set,
    shadow::WIDTH,
    shell::{Ink, Shell},
};

pub(super) const FIRST_ROW: u8 = 6;
/// Text that runs past this row is dropped.
pub(super) const LAST_ROW: u8 = 25;
/// The last column is kept for a comma.
const COLUMNS: u8 = WIDTH - 1;
/// A space at which no row may end.
const TIE: u8 = b'~';

pub(super) struct Writer {
    pub(super) row: Zp,
    column: Zp,
    texts: RefCell<Vec<(String, Label)>>,
    /// Blanks the page, and goes to its first row. Clobbers X.
    pub(super) start_page: Label,
    pub(super) new_row: Label,
    /// Gives the ink in A to this row, its partner, and all below.
    pub(super) paint: Label,
    /// Writes A, up to 99, in decimal.
    pub(super) number: Label,
    /// Writes `$` and A.
    pub(super) hex: Label,
    character: Label,
    /// Writes spaces up to the column in Y.
    tab: Label,
    /// Writes the text whose address is in A and Y.
    write: Label,
}

impl Writer {
    pub(super) fn new(a: &mut Asm, shell: &Shell) -> Self {
        let Shell { text, screen, .. } = shell;
        let [row, column, spare] = ["row", "column", "spare"].map(|name| a.zp(name, 1));
        let start_page = a.subroutine("start_page", |a| {
            a.jsr(screen.clear);
            text.at(a, FIRST_ROW.into(), 0);
            set(a, row, FIRST_ROW);
            set(a, column, 0);
        });
        let new_row = a.subroutine("new_row", |a| {
            a.inc(row);
            set(a, column, 0);
            a.jsr(text.new_line);
        });
        let character = a.subroutine("write_character", |a| {
            a.inc(column);
            a.pha();
            a.lda(row);
            a.cmp(imm(LAST_ROW + 1));
            a.pla();
            a.skip_if(Asm::bcs, |a| a.jsr(text.character));
        });
        let paint = a.subroutine("paint", |a| {
            a.ldy(row);
            for pair in (FIRST_ROW..=LAST_ROW).step_by(2) {
                a.cpy(imm(pair + 2));
                a.skip_if(Asm::bcs, |a| screen.ink_from_a(a, pair.into()));
            }
        });
        let number = a.subroutine("write_number", |a| {
            a.ldy(imm(b'0' - 1));
            a.sec();
            let tens = a.here("tens");
            a.iny();
            a.sbc(imm(10));
            a.bcs(tens);
            a.adc(imm(b'0' + 10));
            a.sta(spare);
            a.tya();
            a.cmp(imm(b'0'));
            a.skip_if(Asm::beq, |a| a.jsr(character));
            a.lda(spare);
            a.jsr(character);
        });
        let hex = a.subroutine("write_hex", |a| {
            a.sta(spare);
            a.lda(imm(b'$'));
            a.jsr(character);
            a.lda(spare);
            a.jsr(text.hex);
            (0..2).for_each(|_| a.inc(column));
        });
        let tab = a.subroutine("tab", |a| {
            let next = a.here("next");
            a.lda(imm(b' '));
            a.jsr(character);
            a.cpy(column);
            a.skip_if(Asm::beq, |a| a.bcs(next));
        });
        let write = a.subroutine("write", |a| write(a, column, character, new_row));
        Self {
            row,
            column,
            texts: RefCell::default(),
            start_page,
            new_row,
            paint,
            number,
            hex,
            character,
            tab,
            write,
        }
    }

    /// Writes a text, in which `\n` ends a row.
    pub(super) fn say(&self, a: &mut Asm, text: &str) {
        let text = self.intern(a, text);
        a.lda(lo(text));
        a.ldy(hi(text));
        a.jsr(self.write);
    }

    /// Emits a routine that writes the text that X selects.
    pub(super) fn chooser(&self, a: &mut Asm, name: &str, texts: &[impl AsRef<str>]) -> Label {
        let texts: Vec<Label> = texts
            .iter()
            .map(|text| self.intern(a, text.as_ref()))
            .collect();
        let [low, high] = halves(a, "texts", &texts, 0);
        let entry = a.here(name);
        a.lda(low + X);
        a.ldy(high + X);
        a.jmp(self.write);
        entry
    }

    /// Writes a comma and a space, unless the row is empty.
    pub(super) fn comma(&self, a: &mut Asm) {
        a.lda(self.column);
        a.skip_if(Asm::beq, |a| {
            a.lda(imm(b','));
            a.jsr(self.character);
            self.say(a, " ");
        });
    }

    /// Goes to the next row unless this one has room for `columns` more.
    pub(super) fn make_room(&self, a: &mut Asm, columns: u8) {
        a.lda(self.column);
        a.cmp(imm(COLUMNS + 1 - columns));
        a.skip_if(Asm::bcc, |a| a.jsr(self.new_row));
    }

    /// Writes at least one space, and more up to `column`.
    pub(super) fn tab(&self, a: &mut Asm, column: u8) {
        a.ldy(imm(column));
        a.jsr(self.tab);
    }

    pub(super) fn ink(&self, a: &mut Asm, ink: Ink) {
        a.lda(imm(ink as u8));
        a.jsr(self.paint);
    }

    /// Emits the texts, once every routine that uses one has been.
    pub(super) fn finish(&self, a: &mut Asm) {
        for (text, label) in self.texts.take() {
            a.bind(label);
            a.bytes(text + "\0");
        }
    }

    fn intern(&self, a: &mut Asm, text: &str) -> Label {
        let text = text.replace('`', "").to_ascii_uppercase();
        let mut texts = self.texts.borrow_mut();
        if let Some((_, label)) = texts.iter().find(|(other, _)| *other == text) {
            return *label;
        }
        let label = a.label("words");
        texts.push((text, label));
        label
    }
}

fn write(a: &mut Asm, column: Zp, character: Label, new_row: Label) {
    let source = a.zp("source", 2);
    let [advance, word, done] = ["advance", "word", "done"].map(|name| a.label(name));
    let step = |a: &mut Asm| {
        a.inc(source);
        a.skip_if(Asm::bne, |a| a.inc(source + 1));
    };
    a.sta(source);
    a.sty(source + 1);
    let next = a.here("next");
    a.ldy(imm(0));
    a.lda(ind(source) + Y);
    a.beq(done);
    a.cmp(imm(b' '));
    a.skip_if(Asm::bcs, |a| {
        a.jsr(new_row);
        a.jmp(advance);
    });
    a.bne(word);
    a.ldy(column);
    a.cpy(imm(WIDTH));
    a.skip_if(Asm::bcs, |a| a.jsr(character));
    a.bind(advance);
    step(a);
    a.jmp(next);

    a.bind(word);
    a.iny();
    a.lda(ind(source) + Y);
    a.cmp(imm(b' ' + 1));
    a.bcs(word);
    a.tya();
    a.adc(column);
    a.cmp(imm(COLUMNS + 1));
    a.skip_if(Asm::bcc, |a| a.jsr(new_row));
    a.ldy(imm(0));
    let letter = a.here("letter");
    a.lda(ind(source) + Y);
    a.cmp(imm(b' ' + 1));
    a.bcc(next);
    a.cmp(imm(TIE));
    a.skip_if(Asm::bne, |a| a.lda(imm(b' ')));
    a.jsr(character);
    step(a);
    a.jmp(letter);
    a.bind(done);
}

/// How many rows the ROM's writer makes of a text.
pub(super) fn rows(text: &str) -> usize {
    let of_line = |line: &str| {
        let place = |(rows, column): (usize, usize), word: &str| {
            if column + word.len() > COLUMNS.into() {
                (rows + 1, word.len() + 1)
            } else {
                (rows, column + word.len() + 1)
            }
        };
        line.replace('`', "").split(' ').fold((1, 0), place).0
    };
    text.split('\n').map(of_line).sum()
}
