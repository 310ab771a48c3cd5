//! Pictures with a code, with a spoilt one, and with none.

mod camera;

use std::io::Cursor;

use camera::{Random, photograph};
use image::{GrayImage, ImageFormat, Luma};
use qrcode::{Color, EcLevel, QrCode, Version};
use tv_photo::Error;

/// The symbols that the ROMs show, and the characters in each.
const SYMBOLS: [(i16, EcLevel, usize); 5] = [
    (6, EcLevel::H, 84),
    (6, EcLevel::M, 154),
    (7, EcLevel::M, 178),
    (7, EcLevel::L, 224),
    (8, EcLevel::L, 279),
];

/// A screen that is laid out as the ROMs' is, and its code's text.
fn screen(seed: u64) -> (GrayImage, String) {
    let (version, level, length) = SYMBOLS[seed as usize % SYMBOLS.len()];
    let mut random = Random(!seed);
    let text: String = (0..length)
        .map(|_| char::from(random.between(65.0, 91.0) as u8))
        .collect();
    let code = QrCode::with_version(&text, Version::Normal(version), level).unwrap();
    let size = code.width();
    let (left, top) = ((64 - size) / 2, (55 - size).min(12));
    let screen = GrayImage::from_fn(256, 240, |x, y| {
        let (x, y) = (x as usize / 4, y as usize / 4);
        let (i, j) = (x.wrapping_sub(left), y.wrapping_sub(top));
        let is_dark = y + 4 < top || i < size && j < size && code[(i, j)] == Color::Dark;
        Luma([if is_dark { 0 } else { 255 }])
    });
    (screen, text)
}

fn png(picture: &GrayImage) -> Vec<u8> {
    let mut file = Cursor::new(Vec::new());
    picture.write_to(&mut file, ImageFormat::Png).unwrap();
    file.into_inner()
}

fn read(file: &[u8]) -> Result<String, Error> {
    tv_photo::read(file, |_| true)
}

/// Whether a photo is read. It may never be read wrongly.
fn is_read(seed: u64, harshness: f32) -> bool {
    let (screen, text) = screen(seed);
    let found = read(&photograph(&screen, seed, harshness));
    found.inspect(|found| assert_eq!(*found, text)).is_ok()
}

#[test]
fn ordinary_photos_are_read() {
    assert_eq!(
        Vec::from_iter((0..6).filter(|&seed| !is_read(seed, 1.0))),
        []
    );
}

/// The reader's limits were tuned on seeds below 2,000, so these are a fair sample.
#[test]
#[ignore = "it takes a minute or two; run it after changing the reader"]
fn the_manual_has_the_rates() {
    let rates = [0.5, 1.0, 1.5].map(|harshness| {
        (50_000..50_100)
            .filter(|&seed| is_read(seed, harshness))
            .count()
    });
    let row = format!(
        "| Read, of 100 | {} | {} | {} |",
        rates[0], rates[1], rates[2]
    );
    assert!(
        include_str!("../../../../docs/photo.md").contains(&row),
        "{row}"
    );
}

#[test]
fn a_screenshot_is_read_as_it_is_and_in_a_mirror() {
    let (screen, text) = screen(3);
    assert_eq!(read(&png(&screen)).unwrap(), text);
    assert_eq!(
        read(&png(&image::imageops::flip_horizontal(&screen))).unwrap(),
        text
    );
}

#[test]
fn the_wanted_code_is_picked_from_two() {
    let [(left, first), (right, second)] = [0, 1].map(screen);
    let both = png(&GrayImage::from_fn(512, 240, |x, y| {
        *[&left, &right][x as usize / 256].get_pixel(x % 256, y)
    }));
    for text in [first, second] {
        assert_eq!(tv_photo::read(&both, |found| found == text).unwrap(), text);
    }
}

#[test]
fn a_code_with_its_middle_spoilt_is_damaged() {
    for seed in 0..SYMBOLS.len() as u64 {
        let (mut screen, _) = screen(seed);
        for (x, y, pixel) in screen.enumerate_pixels_mut() {
            if (40..216).contains(&x) && (88..176).contains(&y) {
                let mut random = Random(seed << 16 | u64::from(y / 4 * 64 + x / 4));
                *pixel = Luma([255 * random.between(0.0, 2.0) as u8]);
            }
        }
        assert!(matches!(read(&png(&screen)), Err(Error::Damaged)), "{seed}");
    }
}

#[test]
fn pictures_with_no_code_end_in_an_error() {
    let mut random = Random(0);
    let finders = |x: u32, y: u32| {
        [0, 0, 255, 0, 255][(x / 2 % 9).abs_diff(4).max((y / 2 % 9).abs_diff(4)) as usize]
    };
    for picture in [
        GrayImage::new(1, 1),
        GrayImage::new(50_000, 2),
        GrayImage::new(300, 300),
        GrayImage::from_fn(500, 500, |_, _| Luma([random.between(0.0, 256.0) as u8])),
        GrayImage::from_fn(500, 500, |x, y| Luma([finders(x, y)])),
    ] {
        assert!(matches!(
            read(&png(&picture)),
            Err(Error::NoCode | Error::Damaged)
        ));
    }
    assert!(matches!(
        read(&png(&screen(0).0)[..200]),
        Err(Error::Decoding(_))
    ));
}

#[test]
fn a_huge_picture_is_refused_by_its_header() {
    let mut jpeg = photograph(&screen(0).0, 0, 0.0);
    let frame = jpeg
        .windows(2)
        .position(|marker| marker == [0xFF, 0xC0])
        .unwrap();
    jpeg[frame + 5..][..4].copy_from_slice(&[0x3E, 0x80, 0x3E, 0x80]);
    assert!(matches!(read(&jpeg), Err(Error::TooLarge(16_000, 16_000))));
}
