//! A drawn frame, and the colours of the PPU's video signal.

use std::{f32::consts::TAU, sync::LazyLock};

const WIDTH: usize = 256;
const HEIGHT: usize = 240;

/// The composite signal's low and high level for each row of the palette, in volts.
const LEVELS: [(f32, f32); 4] = [
    (0.228, 0.616),
    (0.312, 0.840),
    (0.552, 1.100),
    (0.880, 1.100),
];
const BLACK: f32 = 0.312;
const WHITE: f32 = 1.100;

/// Each colour is a square wave between two levels, decoded here as an ideal TV would.
static COLOURS: LazyLock<[[u8; 3]; 64]> = LazyLock::new(|| {
    std::array::from_fn(|colour| {
        let (low, high) = levels(colour as u8);
        let (luma, chroma) = ((low + high) / 2.0, (high - low) / 2.0);
        // Hue 8 is the colour burst, along -U. The PPU's phase distortion turns it about half a step.
        let angle = ((colour & 15) as f32 - 2.5) * TAU / 12.0;
        let (u, v) = (chroma * angle.cos(), chroma * angle.sin());
        [
            luma + 1.140 * v,
            luma - 0.395 * u - 0.581 * v,
            luma + 2.032 * u,
        ]
        .map(|level| (level * 255.0) as u8)
    })
});

/// A colour's two levels, with black at 0 and white at 1.
fn levels(colour: u8) -> (f32, f32) {
    let (low, high) = LEVELS[usize::from(colour >> 4)];
    let (low, high) = match colour & 15 {
        0 => (high, high),
        13 => (low, low),
        14.. => (BLACK, BLACK),
        _ => (low, high),
    };
    (
        (low - BLACK) / (WHITE - BLACK),
        (high - BLACK) / (WHITE - BLACK),
    )
}

pub(super) fn brightness(colour: u8) -> u8 {
    let (low, high) = levels(colour);
    ((low + high) / 2.0 * 255.0) as u8
}

/// A frame of 256 by 240 pixels. Colour emphasis is not applied.
#[derive(Clone, PartialEq, Eq)]
pub struct Picture(Vec<u8>);

impl Picture {
    pub(crate) fn blank() -> Self {
        Self(vec![0x0F; WIDTH * HEIGHT])
    }

    pub(super) fn set(&mut self, x: u32, y: u32, colour: u8) {
        self.0[y as usize * WIDTH + x as usize] = colour;
    }

    /// Red, green and blue bytes, row by row.
    pub fn rgb(&self) -> Vec<u8> {
        self.0
            .iter()
            .flat_map(|&colour| COLOURS[usize::from(colour)])
            .collect()
    }
}
