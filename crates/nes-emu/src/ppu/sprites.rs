//! Sprite memory, and the choice of sprites for each line.

use super::{Ppu, SPRITE_0_HIT, SPRITE_OVERFLOW, VISIBLE_LINES, render::Tile};
use crate::{RamFill, cartridge::Board};

const PER_LINE: usize = 8;

#[derive(Clone)]
pub(super) struct Sprites {
    oam: [u8; 256],
    pub(super) address: u8,
    /// For one sprite height, a bit for each line that has eight sprites. It spares most evaluations.
    coverage: Option<(u32, [u64; 4])>,
    /// The next line's sprites: their row, attributes and X.
    chosen: [(Tile, u8, u8); PER_LINE],
    count: usize,
    pub(super) has_sprite_0: bool,
}

pub(super) struct SpritePixel {
    pub(super) entry: u8,
    pub(super) behind: bool,
    pub(super) is_sprite_0: bool,
}

impl Sprites {
    pub(super) fn new(fill: RamFill) -> Self {
        Self {
            oam: fill.bytes(),
            address: 0,
            coverage: None,
            chosen: Default::default(),
            count: 0,
            has_sprite_0: false,
        }
    }

    /// Three bits of the attribute byte do not exist.
    pub(super) fn read(&self) -> u8 {
        self.oam[usize::from(self.address)] & if self.address & 3 == 2 { 0xE3 } else { 0xFF }
    }

    /// Takes up to 256 bytes.
    pub(super) fn write(&mut self, bytes: &[u8]) {
        let first = usize::from(self.address);
        let (before_wrap, rest) = bytes.split_at(bytes.len().min(256 - first));
        for (start, part) in [(first, before_wrap), (0, rest)] {
            let place = &mut self.oam[start..][..part.len()];
            if place != part {
                place.copy_from_slice(part);
                self.coverage = None;
            }
        }
        self.address = self.address.wrapping_add(bytes.len() as u8);
    }

    /// A write while rendering moves on to the next sprite, and stores nothing.
    pub(super) fn skip(&mut self) {
        self.address = self.address.wrapping_add(4) & 0xFC;
    }

    /// The first line from `line` on that has at least eight sprites, or else [`VISIBLE_LINES`].
    fn next_full_line(&mut self, line: u32, height: u32) -> u32 {
        self.coverage.take_if(|(counted, _)| *counted != height);
        let (_, full) = self.coverage.get_or_insert_with(|| {
            let mut tops = [0; 256];
            self.oam
                .iter()
                .step_by(4)
                .for_each(|&top| tops[usize::from(top)] += 1);
            let (mut full, mut count) = ([0u64; 4], 0u8);
            for line in 0..VISIBLE_LINES as usize {
                count += tops[line];
                count -= line.checked_sub(height as usize).map_or(0, |top| tops[top]);
                if usize::from(count) >= PER_LINE {
                    full[line / 64] |= 1 << (line % 64);
                }
            }
            (height, full)
        });
        let later = |word: u32| full[word as usize] & u64::MAX << line.saturating_sub(word * 64);
        let word = (line / 64..4).find(|&word| later(word) != 0);
        word.map_or(VISIBLE_LINES, |word| {
            word * 64 + later(word).trailing_zeros()
        })
    }

    /// The columns under the line's first sprite.
    pub(super) fn first_columns(&self) -> std::ops::Range<u32> {
        let left = self.chosen[0].2.into();
        left..left + 8
    }

    pub(super) fn pixel(&self, x: u32) -> Option<SpritePixel> {
        self.chosen[..self.count].iter().enumerate().find_map(
            |(slot, &(tile, attributes, left))| {
                let column = x.checked_sub(left.into()).filter(|&column| column < 8)?;
                let entry = tile.pixel(if attributes & 0x40 == 0 {
                    column
                } else {
                    7 - column
                });
                (entry != 0).then_some(SpritePixel {
                    entry,
                    behind: attributes & 0x20 != 0,
                    is_sprite_0: slot == 0 && self.has_sprite_0,
                })
            },
        )
    }
}

impl Ppu {
    fn sprite_height(&self) -> u32 {
        if self.control & 0x20 == 0 { 8 } else { 16 }
    }

    /// While rendering, how many lines from this one on are sure to set neither sprite flag.
    pub(super) fn lines_without_sprite_flags(&mut self) -> u32 {
        let [may_hit, may_overflow] =
            [SPRITE_0_HIT, SPRITE_OVERFLOW].map(|flag| self.status & flag == 0);
        if self.line == self.pre_render_line {
            return 1;
        }
        if self.sprites.address != 0 || may_hit && self.sprites.has_sprite_0 {
            return 0;
        }
        let height = self.sprite_height();
        let top = u32::from(self.sprites.oam[0]);
        let mut first = VISIBLE_LINES;
        if may_hit && self.line < top + height {
            first = first.min(top.max(self.line));
        }
        if may_overflow {
            first = first.min(self.sprites.next_full_line(self.line, height));
        }
        match first {
            VISIBLE_LINES => self.pre_render_line - self.line,
            _ => first - self.line,
        }
    }

    pub(super) fn evaluate_sprites(&mut self, board: &Board, shown: bool) {
        let height = self.sprite_height();
        let (line, sprites) = (self.line, &mut self.sprites);
        let row_of = |top: u8| line.checked_sub(top.into()).filter(|&row| row < height);
        let mut at = usize::from(std::mem::take(&mut sprites.address));
        (sprites.count, sprites.has_sprite_0) = (0, false);
        if line == self.pre_render_line {
            return;
        }
        sprites.has_sprite_0 = row_of(sprites.oam[at]).is_some();
        let may_overflow = self.status & SPRITE_OVERFLOW == 0
            && (at != 0 || sprites.next_full_line(line, height) == line);
        let may_hit = sprites.has_sprite_0 && self.status & SPRITE_0_HIT == 0;
        let wanted = match shown || may_overflow {
            true => PER_LINE,
            false => may_hit.into(),
        };
        while at < 256 && sprites.count < wanted {
            if let Some(row) = row_of(sprites.oam[at]) {
                let [number, attributes, x] =
                    [1, 2, 3].map(|offset| sprites.oam[(at + offset) & 0xFF]);
                let row = if attributes & 0x80 == 0 {
                    row
                } else {
                    height - 1 - row
                } as u16;
                let number = u16::from(number);
                let pattern = match height {
                    8 => u16::from(self.control & 8) << 9 | number << 4 | row,
                    _ => (number & 1) << 12 | (number & 0xFE | row >> 3) << 4 | row & 7,
                };
                sprites.chosen[sprites.count] = (
                    Tile::fetch(board, pattern, 4 | attributes & 3),
                    attributes,
                    x,
                );
                sprites.count += 1;
                at += 4;
            } else {
                at = (at + 4) & !3;
            }
        }
        // The search for a ninth sprite wrongly steps through the other three bytes as well.
        let mut ninth = (at / 4..64)
            .zip(at..)
            .map(|(sprite, byte)| sprites.oam[sprite * 4 + byte % 4]);
        if may_overflow && ninth.any(|top| row_of(top).is_some()) {
            self.status |= SPRITE_OVERFLOW;
        }
    }
}
