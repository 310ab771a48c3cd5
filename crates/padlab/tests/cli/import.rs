//! The photo, from the ROM's own encoder to the saved scenario.

use std::{fs, io::Cursor};

use image::{GrayImage, ImageFormat, Luma, imageops};
use nes_emu::{Cartridge, Config, Console};
use nes_port::{Model, Setup};
use qrcode::{Color, EcLevel, QrCode, Version, bits::Bits, canvas, ec};
use rom_src::{Rom, photo::Report, record::Record};

use crate::sandbox::Sandbox;

/// `dpcm-stress.nes` 0.1.0 on a Famicom, in format 1.
const KEPT_CODE: &str = include_str!("code-v1.txt");

/// Options of `run` that end on each ROM's page.
const PAGES: &[(Rom, &str)] = &[
    (
        Rom::Detect,
        "--port2 zapper --hold port1:select@60..65 --frames 100",
    ),
    (Rom::Detect, "--port1 mouse --port2 arkanoid --frames 1500"),
    (
        Rom::ReadRoutines,
        "--hold port1:select+start@30..35 --frames 80",
    ),
    (Rom::DpcmStress, "--console famicom --frames 1300"),
    (Rom::Conformance, "--frames 1350"),
    (Rom::ConformanceStrict, "--console dendy --frames 1150"),
    (Rom::Timing, "--console pal --frames 1150"),
];

fn grey(console: &Console) -> GrayImage {
    let rgb = console.clone().run_frame_drawn().rgb();
    GrayImage::from_fn(256, 240, |x, y| Luma([rgb[(y * 256 + x) as usize * 3 + 1]]))
}

/// The text, version and level, by `rqrr` alone.
fn scan(screen: &GrayImage) -> Option<(String, rqrr::MetaData)> {
    let pixel = |x: usize, y: usize| screen.get_pixel(x as u32, y as u32)[0] < 128;
    let mut image = rqrr::PreparedImage::prepare_from_bitmap(256, 240, pixel);
    let (meta, text) = image.detect_grids().first()?.decode().ok()?;
    Some((text, meta))
}

/// The modules that the `qrcode` crate makes of a text, with the mask that the ROMs use.
fn oracle(text: &str, version: usize, level: EcLevel) -> Vec<Color> {
    let version = Version::Normal(version as i16);
    let mut bits = Bits::new(version);
    bits.push_alphanumeric_data(text.as_bytes()).unwrap();
    bits.push_terminator(level).unwrap();
    let (data, checks) = ec::construct_codewords(&bits.into_bytes(), version, level).unwrap();
    let mut canvas = canvas::Canvas::new(version, level);
    canvas.draw_all_functional_patterns();
    canvas.draw_data(&data, &checks);
    canvas.apply_mask(canvas::MaskPattern::LargeCheckerboard);
    canvas.into_colors()
}

#[test]
fn every_size_of_code_equals_another_encoders_and_holds_the_whole_record() {
    // With no pad, timing waits and leaves its record, the largest, alone.
    let rom = Cartridge::from_ines(Rom::Timing.build().unwrap().bytes()).unwrap();
    let mut setup = Setup::new(Model::Nes001);
    (setup.port1, setup.port2) = (nes_port::Device::None, nes_port::Device::None);
    let mut waiting = Console::new(&rom, &Config::new(setup)).unwrap();
    (0..900).for_each(|_| waiting.run_frame());
    let mut shapes = Vec::new();
    for filled in (0..=154).step_by(11) {
        let mut console = waiting.clone();
        for offset in 0..filled {
            console.probe().poke(
                0x0320 + offset,
                (offset * 151 % 247 + 9 - offset % 7 * (offset % 2)) as u8,
            );
        }
        (0..120).for_each(|_| console.run_frame());
        let screen = grey(&console);
        let (text, meta) = scan(&screen).unwrap();
        assert_eq!(
            Some(Report::find(&text).unwrap().record),
            Record::decode(console.ram())
        );

        let level = [EcLevel::M, EcLevel::L, EcLevel::H, EcLevel::Q][usize::from(meta.ecc_level)];
        let (modules, size) = (
            oracle(&text, meta.version.0, level),
            meta.version.to_size() as i32,
        );
        let is_at = |top: i32| {
            screen.enumerate_pixels().all(|(x, y, pixel)| {
                let (i, j) = (x as i32 / 4 - (64 - size) / 2, y as i32 / 4 - top);
                let within = |margin: i32| {
                    [i, j]
                        .iter()
                        .all(|along| (-margin..size + margin).contains(along))
                };
                let is_dark = within(0) && modules[(j * size + i) as usize] == Color::Dark;
                !within(4) || is_dark == (pixel[0] < 128)
            })
        };
        assert!(
            (0..16).any(is_at),
            "the modules or the quiet zone of {text}"
        );
        shapes.push(format!("{}{level:?}", meta.version.0));
    }
    shapes.dedup();
    assert_eq!(shapes, ["6H", "6Q", "6M", "7M", "7L", "8L", "9L"]);
}

#[test]
fn a_screenshot_gives_the_record_of_its_run_and_a_scenario_that_passes() {
    let sandbox = Sandbox::new();
    for (rom, options) in PAGES {
        let name = rom.name();
        let run = sandbox.padlab(&format!(
            "run builtin:{name} {options} --screenshot a.png --json"
        ));
        let import = sandbox.padlab("import a.png --save a.toml --json");
        let (run, json) = (run.json(), import.json());
        assert_eq!(json["record"], run["record"], "{name}: {json}");
        assert_eq!(
            (&json["agrees"], import.status),
            (&true.into(), 0),
            "{json}"
        );
        assert_eq!(sandbox.padlab("verify a.toml").status, 0, "{name}");
        let title = name.to_uppercase();
        assert!(
            run["text"].as_str().unwrap().contains(&title),
            "--text is the results'"
        );
    }
}

#[test]
fn a_console_that_differs_is_shown_and_kept_as_a_failing_test() {
    let sandbox = Sandbox::new();
    sandbox.padlab("run builtin:dpcm-stress --fault no-glitch --frames 1300 --screenshot a.png");
    let screen = image::open(sandbox.path("a.png")).unwrap().into_luma8();
    let photo = imageops::rotate90(&imageops::resize(&screen, 700, 530, imageops::Triangle));
    photo.save(sandbox.path("photo.jpg")).unwrap();

    let output = sandbox.padlab("import photo.jpg --save a.toml");
    assert_eq!(output.status, 1);
    assert!(output.stdout.contains("costs a read no bits"));
    let json = sandbox.padlab("import photo.jpg --json").json();
    let difference =
        serde_json::json!({ "field": "finding", "reported": "no-glitch", "emulated": "one-bit" });
    assert_eq!(
        (&json["agrees"], &json["differences"][0]),
        (&false.into(), &difference)
    );
    assert_eq!(sandbox.padlab("verify a.toml").status, 1);
    let given = sandbox
        .padlab("import photo.jpg --console famicom --json")
        .json();
    assert_eq!(given["differences"][0]["emulated"], "three-bits");
}

#[test]
fn remarks_and_wrong_bits_are_put_in_words() {
    let sandbox = Sandbox::new();
    for (run, phrase) in [
        (
            "detect --port2 none --hold port1:select@60..65 --frames 100",
            "Port 2: none (or clone pad)",
        ),
        // A 23-cycle read gets every other bit twice, so A shows again as B.
        (
            "timing --port2 slow-pad --hold port2:limits=6,2,26+a --frames 1450",
            "Bits read wrongly: 2,",
        ),
    ] {
        sandbox.padlab(&format!("run builtin:{run} --screenshot a.png"));
        let text = sandbox.padlab("import a.png").stdout;
        let words = Vec::from_iter(text.split_whitespace()).join(" ");
        assert!(words.contains(phrase), "{text}");
    }
}

#[test]
fn a_code_of_format_1_opens_from_an_argument_or_a_file() {
    let sandbox = Sandbox::new();
    let utf_16 = format!("\u{FEFF}My console:\r\n{KEPT_CODE}");
    sandbox.write(
        "scan.txt",
        Vec::from_iter(utf_16.encode_utf16().flat_map(u16::to_le_bytes)),
    );
    for input in [KEPT_CODE, "scan.txt"] {
        let json = sandbox.padlab(&format!("import {input} --json")).json();
        assert_eq!(json["version"], "0.1.0");
        assert_eq!(json["console"], "famicom");
        assert_eq!(json["record"]["fields"]["finding"], "three-bits");
        assert_eq!(json["record"]["fields"]["calls"], 5520);
    }
}

#[test]
fn what_is_damaged_or_foreign_is_refused_and_nothing_is_saved() {
    let sandbox = Sandbox::new();
    let png = |picture: GrayImage| {
        let mut file = Cursor::new(Vec::new());
        picture.write_to(&mut file, ImageFormat::Png).unwrap();
        file.into_inner()
    };
    let code_of = |text: &str| {
        let code = QrCode::new(text).unwrap();
        png(GrayImage::from_fn(240, 240, |x, y| {
            let at = [x, y].map(|along| (along as usize / 4).wrapping_sub(4));
            let is_dark =
                at.iter().all(|&along| along < code.width()) && code[at.into()] == Color::Dark;
            Luma([if is_dark { 0 } else { 255 }])
        }))
    };
    let changed = KEPT_CODE.replacen("00", "01", 1);
    sandbox.write("shop.png", code_of("https://example.com/\u{1B}[2J"));
    sandbox.write("changed.png", code_of(&changed));
    sandbox.write("blank.png", png(GrayImage::new(64, 64)));
    sandbox.write("cut.png", &code_of(KEPT_CODE)[..100]);
    sandbox.write("phone.heic", b"\0\0\0\x18ftypheic");
    sandbox.write("empty.jpg", "");
    for (input, phrases) in [
        (
            "shop.png",
            &["shop.png", "example.com/\\u{1b}", "not a padlab code"][..],
        ),
        ("changed.png", &["changed.png", "checksum does not match"]),
        (changed.trim(), &["checksum does not match"]),
        (&KEPT_CODE[..40], &["damaged"]),
        ("PADLAB2-1.0.0-00-0000", &["format 2"]),
        ("blank.png", &["blank.png", "no QR code"]),
        ("cut.png", &["cut.png", "cannot be decoded"]),
        ("phone.heic", &["phone.heic", "not a JPEG or PNG"]),
        ("empty.jpg", &["empty.jpg", "empty"]),
        ("missing.jpg", &["missing.jpg", "not a padlab code"]),
        (".", &["folder"]),
    ] {
        sandbox
            .padlab(&format!("import {input} --save a.toml"))
            .assert_refused(phrases);
        assert!(!fs::exists(sandbox.path("a.toml")).unwrap());
    }
}

#[test]
fn a_saved_scenario_never_replaces_the_report() {
    let sandbox = Sandbox::new();
    sandbox.write("code.txt", include_str!("code-v1.txt"));
    sandbox
        .padlab("import code.txt --save code.txt")
        .assert_refused(&["code.txt"]);
}
