//! The Family BASIC keyboard's 72 keys.

use nes_asm::{A, Asm, Label, X, imm};

use super::{
    Bench, PICTURE_ROW,
    buttons::{BEHIND, Lamp},
};
use crate::{
    detect::{
        answers::Screen,
        result::{KEYS_DOWN, PRESSES},
        scan::{KEY_ROWS, Seen, key_names},
    },
    hardware::set,
    shell::{Glyph, Tiles, png},
};

/// As they lie, with `|` for a gap.
const LAYOUT: [&str; 6] = [
    "F1 F2 F3 F4 F5 F6 F7 F8",
    "1 2 3 4 5 6 7 8 9 0 - ^ YEN STOP",
    "ESC Q W E R T Y U I O P @ [ RETURN",
    "CTR A S D F G H J K L ; : ] KANA",
    "L-SHIFT Z X C V B N M , . / _ R-SHIFT",
    "| GRPH | SPACE | | HOME INS DEL | LEFT UP DOWN RIGHT",
];

/// A key's cap has room for one letter: a small one for a named key.
fn cap(name: &str) -> u8 {
    match name.as_bytes() {
        [only] | [b'F', only] => *only,
        [_, b'-', first, ..] | [first, ..] => first.to_ascii_lowercase(),
        [] => b' ',
    }
}

pub(super) fn tester(a: &mut Asm, bench: &Bench, tiles: &mut Tiles) -> Label {
    let mut picture = tiles.add(a, png!("keyboard.png"));
    let names: Vec<&str> = key_names().collect();
    let mut lamps = Vec::new();
    for ((y, keys), row) in (0..)
        .step_by(16)
        .zip(LAYOUT)
        .zip(picture.rows.iter_mut().step_by(2))
    {
        for (column, name) in keys.split(' ').enumerate() {
            if let Some(bit) = names.iter().position(|&key| key == name) {
                row[column * 2] = cap(name);
                lamps.push(Lamp {
                    bit: bit as u8,
                    at: (column as u8 * 16, y),
                    glyph: Glyph::Block,
                    attributes: BEHIND,
                });
            }
        }
    }
    let (text, scan) = (&bench.shell.text, bench.probes.scan);
    let keys = scan.at(Seen::Keys(0));
    let before = a.zp("keys_before", KEY_ROWS);
    let [fresh, key] = ["fresh_keys", "key"].map(|name| a.zp(name, 1));
    let name_key = a.subroutine("name_key", |a| {
        text.at(a, PICTURE_ROW + 13, 12);
        a.lda(key);
        text.choice(a, &names);
    });
    let counts = [(22, "KEYS DOWN", KEYS_DOWN), (23, "PRESSES", PRESSES)];

    let draw = |a: &mut Asm| {
        bench.draw(a, &picture);
        text.put(a, PICTURE_ROW + 13, 0, "LAST KEY");
        counts
            .iter()
            .for_each(|&(row, name, _)| text.put(a, row, 0, name));
    };
    bench.screen(a, Screen::Keyboard, draw, |a| {
        let held = a.zp("keys_held", 1);
        a.jsr(scan.matrix);
        set(a, key, 0);
        a.sta(held);
        a.tax();
        let row = a.here("row");
        a.lda(keys + X);
        a.eor(before + X);
        a.and(keys + X);
        a.sta(fresh);
        a.lda(keys + X);
        a.sta(before + X);
        let bit = a.here("bit");
        a.asl(A);
        a.skip_if(Asm::bcc, |a| a.inc(held));
        a.pha();
        a.asl(fresh);
        a.skip_if(Asm::bcc, |a| {
            a.inc(PRESSES.at());
            set(a, bench.active, 1);
            a.jsr(name_key);
        });
        a.inc(key);
        a.lda(key);
        a.and(imm(7));
        a.tay();
        a.pla();
        a.dey();
        a.bpl(bit);
        a.inx();
        a.cpx(imm(KEY_ROWS));
        a.bne(row);
        a.lda(held);
        a.sta(KEYS_DOWN.at());
        for (row, _, field) in counts {
            text.at(a, row, 10);
            text.byte(a, field.at());
        }
        bench.light(a, &picture, &lamps, before);
    })
}
