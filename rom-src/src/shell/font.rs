//! The tiles. Their numbers are ASCII, so a nametable reads as text.

pub(crate) const RULE: u8 = 1;
pub(crate) const POINTER: u8 = 2;

const RULE_ROWS: [u8; 8] = [0, 0, 0xFF, 0xFF, 0, 0, 0, 0];
const POINTER_ROWS: [u8; 8] = [0x80, 0xC0, 0xE0, 0xF0, 0xF8, 0xFC, 0xD8, 0x8C];

pub(crate) fn tiles() -> Vec<u8> {
    let tile = |number: u8| {
        let rows = match number {
            RULE => RULE_ROWS,
            POINTER => POINTER_ROWS,
            _ => font8x8::legacy::BASIC_LEGACY[usize::from(number)].map(u8::reverse_bits),
        };
        [rows, [0; 8]].concat()
    };
    (0..128).flat_map(tile).collect()
}
