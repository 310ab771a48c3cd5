//! Up to twelve buttons: their lamps, press counts, bounces and rate.

use nes_asm::{Abs, Asm, Label, X, Y, Zp, imm, ind};

use super::{Bench, PICTURE_ROW, left_column};
use crate::{
    detect::result::{BOUNCES, DOWN, PRESSES, RATE},
    hardware::{SPRITES, set},
    shadow::LEFT,
    shell::{Glyph, Ink, Picture, point},
};

const MOST: u8 = 12;
/// A button that was up for no more than this many samples has bounced.
const BOUNCE_SAMPLES: u8 = 3;
/// Sprite 0 marks the frame, and sprite 1 is a pointer.
const FIRST_LAMP: u8 = 8;
const HEADER_ROW: u16 = 17;
const RATE_ROW: u16 = 25;
pub(super) const BEHIND: u8 = 0x20;

/// A sprite that shows while a bit is set. Its place counts from the picture's corner.
#[derive(Clone, Copy)]
pub(super) struct Lamp {
    pub(super) bit: u8,
    pub(super) at: (u8, u8),
    pub(super) glyph: Glyph,
    pub(super) attributes: u8,
}

/// A picture with its buttons' names, in the order of their bits.
pub(super) struct Panel {
    pub(super) picture: Picture,
    pub(super) names: Vec<String>,
    pub(super) lamps: Vec<Lamp>,
}

impl Panel {
    pub(super) fn new(picture: Picture, buttons: &[(&str, (u8, u8), Glyph)]) -> Self {
        let lamp = |(bit, &(_, at, glyph)): (u8, &(&str, (u8, u8), Glyph))| Lamp {
            bit,
            at,
            glyph,
            attributes: 0,
        };
        Self {
            picture,
            names: buttons.iter().map(|button| button.0.to_owned()).collect(),
            lamps: (0..).zip(buttons).map(lamp).collect(),
        }
    }

    /// The table starts a row lower under a picture that would touch it.
    fn header_row(&self) -> u16 {
        HEADER_ROW.max(PICTURE_ROW + self.picture.rows.len() as u16 + 1)
    }

    /// The second row below the table, or the last above the rate if there is no room for that.
    pub(super) fn row_for_a_warning(&self) -> u16 {
        (self.header_row() + self.names.len().div_ceil(2) as u16 + 2).min(RATE_ROW - 1)
    }

    /// The row and column of each button's line in the table.
    fn cells(&self) -> impl Iterator<Item = (u16, u16)> {
        let count = self.names.len() as u16;
        let rows = count.div_ceil(2);
        let first = self.header_row() + 1;
        (0..count).map(move |index| (first + index % rows, index / rows * 15))
    }

    /// Where the two counts meet in the lines that start at `column`: after the longest name, a space
    /// and three digits.
    fn slash(&self, column: u16) -> u16 {
        let lines = self.names.iter().zip(self.cells());
        let names = lines.filter(|(_, cell)| cell.1 == column);
        column + names.map(|(name, _)| name.len() as u16).max().unwrap_or(0) + 4
    }
}

#[derive(Clone, Copy)]
pub(super) struct Buttons {
    /// The buttons that are down, from bit 7 of the first byte on.
    pub(super) down: Zp,
    presses: Abs,
    bounces: Abs,
    lamp_table: Zp,
    light: Label,
    rate: Label,
    pub(super) reset: Label,
    /// Takes in one sample of `down`.
    pub(super) count: Label,
    /// The same for a device that is read once a frame, where one frame up is a bounce.
    pub(super) count_frame: Label,
}

impl Buttons {
    pub(super) fn new(a: &mut Asm, active: Zp, frames: Zp) -> Self {
        let [down, fresh, bounced, lamp_table] =
            ["down", "fresh", "bounced", "lamp_table"].map(|name| a.zp(name, 2));
        let history_size = 2 * (BOUNCE_SAMPLES + 1);
        let state_size = 3 * MOST + history_size;
        let presses = a.ram("button_state", state_size.into());
        let [bounces, this_second, history] =
            [1, 2, 3].map(|part| presses + part * u16::from(MOST));

        let reset = a.subroutine("reset_buttons", |a| {
            set(a, down, 0);
            a.sta(down + 1);
            a.repeat_x(state_size, |a| a.sta(presses - 1 + X));
        });
        let count = a.subroutine("count_presses", |a| {
            for byte in 0..2 {
                let sample = |age: u8| history + u16::from(2 * age + byte);
                a.lda(down + byte);
                a.eor(sample(0));
                a.skip_if(Asm::beq, |a| a.sta(active));
                a.and(down + byte);
                a.sta(fresh + byte);
                a.lda(sample(1));
                (2..=BOUNCE_SAMPLES).for_each(|age| a.ora(sample(age)));
                a.and(fresh + byte);
                a.sta(bounced + byte);
                for age in (0..=BOUNCE_SAMPLES).rev() {
                    a.lda(if age == 0 {
                        (down + byte).abs()
                    } else {
                        sample(age - 1)
                    });
                    a.sta(sample(age));
                }
                a.lda(down + byte);
                a.sta(DOWN.at() + u16::from(byte));
            }
            let done = a.label("done");
            a.ldx(imm(0));
            let each = a.here("each_button");
            a.lda(fresh);
            a.ora(fresh + 1);
            a.beq(done);
            for (bits, counts, total) in [
                (fresh, &[presses, this_second][..], PRESSES),
                (bounced, &[bounces], BOUNCES),
            ] {
                a.asl(bits + 1);
                a.rol(bits);
                a.skip_if(Asm::bcc, |a| {
                    for &count in counts {
                        a.inc(count + X);
                        a.skip_if(Asm::bne, |a| a.dec(count + X));
                    }
                    a.inc(total.at());
                    a.skip_if(Asm::bne, |a| a.dec(total.at()));
                });
            }
            a.inx();
            a.bne(each);
            a.bind(done);
        });
        let count_frame = a.subroutine("count_frame", |a| {
            (0..BOUNCE_SAMPLES).for_each(|_| a.jsr(count))
        });

        let rate = a.subroutine("measure_rate", |a| {
            a.lda(frames);
            a.skip_if(Asm::bne, |a| {
                a.tay();
                a.repeat_x(MOST, |a| {
                    a.cmp(this_second - 1 + X);
                    a.skip_if(Asm::bcs, |a| a.lda(this_second - 1 + X));
                    a.pha();
                    a.tya();
                    a.sta(this_second - 1 + X);
                    a.pla();
                });
                a.sta(RATE.at());
            });
        });
        Self {
            down,
            presses,
            bounces,
            lamp_table,
            light: light(a, lamp_table),
            rate,
            reset,
            count,
            count_frame,
        }
    }
}

/// Each entry of the table is a zero-page address, a mask and a sprite. An address of 0 ends it.
fn light(a: &mut Asm, table: Zp) -> Label {
    let slot = a.zp("lamp_slot", 1);
    a.subroutine("light_lamps", |a| {
        let [next, rest, done] = ["next", "rest", "done"].map(|name| a.label(name));
        set(a, slot, FIRST_LAMP);
        let entry = a.here("entry");
        a.ldy(imm(0));
        a.lda(ind(table) + Y);
        a.beq(rest);
        a.tax();
        a.iny();
        a.lda(Zp(0) + X);
        a.and(ind(table) + Y);
        a.beq(next);
        a.ldx(slot);
        for _ in 0..4 {
            a.iny();
            a.lda(ind(table) + Y);
            a.sta(SPRITES + X);
            a.inx();
        }
        a.stx(slot);
        a.beq(done);
        a.bind(next);
        a.lda(table);
        a.clc();
        a.adc(imm(6));
        a.sta(table);
        a.bcc(entry);
        a.inc(table + 1);
        a.bcs(entry);

        a.bind(rest);
        a.ldx(slot);
        a.lda(imm(0xFF));
        let hide = a.here("hide");
        a.sta(SPRITES + X);
        (0..4).for_each(|_| a.inx());
        a.bne(hide);
        a.bind(done);
    })
}

impl Bench<'_> {
    /// Lights each lamp whose bit is set in the bytes at `bits`.
    pub(super) fn light(&self, a: &mut Asm, picture: &Picture, lamps: &[Lamp], bits: Zp) {
        let (left, top) = (
            (LEFT + left_column(picture)) as u8 * 8,
            PICTURE_ROW as u8 * 8 - 1,
        );
        let table = a.inline_data("lamps", |a| {
            for &Lamp {
                bit,
                at: (x, y),
                glyph,
                attributes,
            } in lamps
            {
                a.bytes([
                    bits.0 + bit / 8,
                    0x80 >> (bit % 8),
                    top + y,
                    glyph as u8,
                    attributes | Ink::Good as u8,
                    left + x,
                ]);
            }
            a.bytes([0]);
        });
        point(a, self.buttons.lamp_table, table);
        a.jsr(self.buttons.light);
    }

    pub(super) fn draw_panel(&self, a: &mut Asm, panel: &Panel) {
        let text = &self.shell.text;
        self.draw(a, &panel.picture);
        let header = panel.header_row();
        // An even row shares its ink with the next.
        if header % 2 == 1 {
            self.shell.screen.ink(a, header, Ink::Heading);
        }
        for (name, (row, column)) in panel.names.iter().zip(panel.cells()) {
            if row == header + 1 {
                text.put(
                    a,
                    header,
                    (panel.slash(column) - 5).min(column + 1),
                    "PRESS/BOUNCE",
                );
            }
            let width = usize::from(panel.slash(column) - column);
            text.put(a, row, column, format!("{name:width$}/"));
        }
        text.put(a, RATE_ROW, 0, "PRESSES A SECOND");
    }

    pub(super) fn show_panel(&self, a: &mut Asm, panel: &Panel) {
        let (text, buttons) = (&self.shell.text, &self.buttons);
        self.light(a, &panel.picture, &panel.lamps, buttons.down);
        for (index, (row, column)) in (0..).zip(panel.cells()) {
            let slash = panel.slash(column);
            for (column, counts) in [(slash - 3, buttons.presses), (slash + 1, buttons.bounces)] {
                text.at(a, row, column);
                text.byte(a, counts + index);
            }
        }
        a.jsr(buttons.rate);
        text.at(a, RATE_ROW, 17);
        text.byte(a, RATE.at());
    }

    /// Samples several times in a frame, about a millisecond apart, so that bounce shows.
    pub(super) fn sample_quickly(&self, a: &mut Asm, passes: Zp, sample: impl FnOnce(&mut Asm)) {
        set(a, passes, 6);
        let next = a.here("sample");
        sample(a);
        a.jsr(self.buttons.count);
        a.delay(1_200);
        a.dec(passes);
        a.far(Asm::bne, next);
    }
}
