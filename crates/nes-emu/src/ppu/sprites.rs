//! Sprite memory, and the choice of sprites for each line.

use super::{Ppu, SPRITE_0_HIT, SPRITE_OVERFLOW, VISIBLE_LINES, render::Tile};
use crate::{RamFill, cartridge::Board};

const PER_LINE: usize = 8;

#[derive(Clone)]
pub(super) struct Sprites {
    oam: [u8; 256],
    pub(super) address: u8,
    /// For one sprite height, how many sprites cover each line. It spares most evaluations.
    coverage: Option<(u32, [u8; 272])>,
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

    pub(super) fn write(&mut self, value: u8) {
        let old = std::mem::replace(&mut self.oam[usize::from(self.address)], value);
        if old != value && self.address & 3 == 0 {
            self.coverage = None;
        }
        self.address = self.address.wrapping_add(1);
    }

    fn covering(&mut self, line: u32, height: u32) -> usize {
        self.coverage.take_if(|(counted, _)| *counted != height);
        let (_, counts) = self.coverage.get_or_insert_with(|| {
            let mut counts = [0; 272];
            for &top in self.oam.iter().step_by(4) {
                counts[top.into()..][..height as usize]
                    .iter_mut()
                    .for_each(|count| *count += 1);
            }
            (height, counts)
        });
        counts[line as usize].into()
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
        let first = (self.line..VISIBLE_LINES).find(|line| {
            may_hit && (top..top + height).contains(line)
                || may_overflow && self.sprites.covering(*line, height) >= PER_LINE
        });
        first.unwrap_or(self.pre_render_line) - self.line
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
            && (at != 0 || sprites.covering(line, height) >= PER_LINE);
        if !(shown || sprites.has_sprite_0 || may_overflow) {
            return;
        }
        while at < 256 && sprites.count < PER_LINE {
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
        if ninth.any(|top| row_of(top).is_some()) {
            self.status |= SPRITE_OVERFLOW;
        }
    }
}
