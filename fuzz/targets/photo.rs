#![no_main]

use std::io::Cursor;

use image::{GrayImage, ImageFormat};

const SCALE: u32 = 3;

// The input is a width and then grey pixels, since a fuzzer would never get past a PNG's checksums.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((&width @ 1.., pixels)) = bytes.split_first() else {
        return;
    };
    let (width, mut png) = (u32::from(width), Cursor::new(Vec::new()));
    let height = pixels.len() as u32 / width;
    let picture = GrayImage::from_fn(width * SCALE, height * SCALE, |x, y| {
        [pixels[(y / SCALE * width + x / SCALE) as usize]].into()
    });
    if picture.write_to(&mut png, ImageFormat::Png).is_ok() {
        _ = tv_photo::read(png.get_ref(), |_| true);
    }
});
