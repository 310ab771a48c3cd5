//! The results: a mark for every test, and a line for each of those that matter most.

use nes_asm::{Asm, Label, X, Y, imm};

use super::{
    CART, CONSOLE, FOUND, OUTCOMES,
    runner::Tables,
    test::{Cart, Console, Outcome},
};
use crate::{
    hardware::set,
    record::Verdict,
    shell::{Ink, Shell},
};

const GRID_ROW: u16 = 8;
const MARKS_IN_A_ROW: u8 = 7;
const HEADER_ROW: u16 = 17;
const DETAIL_ROWS: u8 = 8;
/// In the order of [`Outcome`].
const MARKS: &[u8] = b" +X?----";

/// Takes the verdict in A.
pub(super) fn routine(a: &mut Asm, shell: &Shell, tables: &Tables) -> Label {
    let Shell { text, screen, .. } = shell;
    let [left, wanted] = ["left", "wanted_outcome"].map(|name| a.zp(name, 1));
    if u16::from(tables.count.div_ceil(MARKS_IN_A_ROW)) >= HEADER_ROW - GRID_ROW {
        a.fail("the grid of marks has no room for so many tests");
    }
    let marks = a.here("marks");
    a.bytes(MARKS);
    let load_outcome = |a: &mut Asm| {
        a.ldy(tables.codes + X);
        a.lda(OUTCOMES.at() + Y);
    };

    let detail = a.subroutine("put_detail", |a| {
        let value = a.label("value");
        a.txa();
        text.choice(
            a,
            &tables
                .names
                .iter()
                .map(|name| format!("{name:19}"))
                .collect::<Vec<_>>(),
        );
        a.lda(wanted);
        a.cmp(Outcome::NoDevice.imm());
        a.skip_if(Asm::bcc, |a| {
            text.choice(a, Outcome::SHOWN);
            a.rts();
        });
        a.cmp(Outcome::Observed.imm());
        a.skip_if(Asm::bne, |a| {
            text.append(a, "ANY    ");
            a.jmp(value);
        });
        a.jsr(tables.load_range);
        a.lda(tables.range);
        a.jsr(text.hex);
        a.lda(tables.range + 1);
        a.cmp(tables.range);
        a.skip_if(Asm::bne, |a| {
            text.append(a, "     ");
            a.jmp(value);
        });
        text.append(a, "-");
        a.lda(tables.range + 1);
        a.jsr(text.hex);
        text.append(a, "  ");
        a.bind(value);
        a.ldy(tables.codes + X);
        a.lda(FOUND.at() + Y);
        a.jsr(text.hex);
    });

    a.subroutine("show_results", |a| {
        a.pha();
        a.jsr(screen.clear);
        for (row, label, field, names) in [
            (6, "CONSOLE ", CONSOLE, Console::SHOWN),
            (7, "CART    ", CART, Cart::SHOWN),
        ] {
            text.put(a, row, 0, label);
            a.lda(field.at());
            text.choice(a, names);
        }

        text.at(a, GRID_ROW, 0);
        a.ldx(imm(0));
        let row = a.here("row");
        set(a, left, MARKS_IN_A_ROW);
        let mark = a.here("mark");
        let marked = a.label("marked");
        a.lda(tables.codes + X);
        a.jsr(text.two_digits);
        load_outcome(a);
        a.tay();
        a.lda(marks + Y);
        a.jsr(text.character);
        a.inx();
        a.cpx(imm(tables.count));
        a.beq(marked);
        text.space(a);
        a.dec(left);
        a.bne(mark);
        a.jsr(text.new_line);
        a.jmp(row);
        a.bind(marked);
        text.put(a, HEADER_ROW - 1, 0, "+PASS X FAIL ? SEEN -SKIPPED");
        text.put(a, HEADER_ROW, 0, "TEST               WANT  GOT");
        screen.ink(a, HEADER_ROW, Ink::Heading);

        text.at(a, HEADER_ROW + 1, 0);
        set(a, left, DETAIL_ROWS);
        for outcome in [
            Outcome::Fail,
            Outcome::CartBus,
            Outcome::Observed,
            Outcome::NoInput,
            Outcome::Pass,
            Outcome::NoDevice,
            Outcome::OtherConsole,
        ] {
            set(a, wanted, outcome as u8);
            a.ldx(imm(0));
            let each = a.here("each_test");
            load_outcome(a);
            a.cmp(wanted);
            a.skip_if(Asm::bne, |a| {
                a.lda(left);
                a.skip_if(Asm::beq, |a| {
                    a.dec(left);
                    a.jsr(detail);
                    a.jsr(text.new_line);
                });
            });
            a.inx();
            a.cpx(imm(tables.count));
            a.bne(each);
        }

        text.at(a, 26, 0);
        screen.ink(a, 26, Ink::Attention);
        a.pla();
        a.cmp(imm(Verdict::Pass as u8));
        a.skip_if(Asm::bne, |a| {
            screen.ink(a, 26, Ink::Good);
            a.lda(imm(Verdict::Pass as u8));
        });
        text.choice(a, &["", "PASSED", "FAILED", "UNDECIDED: NOTHING TO TEST"]);
    })
}
