use std::fs;

use proptest::{prelude::*, test_runner::RngSeed};

use crate::sandbox::{Sandbox, nrom, pad_reader, report};

const SCENARIO: &str = r#"version = 1
[[scenario]]
name = "start"
rom = "a.nes"
console = "famicom"
cart-bus = "pull-up"
frames = 3
hold = ["port1:start@1..9"]
expect.memory = { "0001" = "10" }
"#;

fn with_scenario(text: impl AsRef<[u8]>) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("game/a.nes", pad_reader());
    sandbox.write("game/s.toml", text);
    sandbox
}

#[test]
fn scenario_files_read_alike_however_they_were_saved() {
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let marked = format!("\u{FEFF}{SCENARIO}");
    let sloppy = SCENARIO
        .replace("cart-bus", "  Cart_Bus ")
        .replace("famicom", " FAMICOM ")
        .replace("scenario", "Scenario");
    for bytes in [
        SCENARIO.into(),
        SCENARIO.replace('\n', "\r\n").into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(SCENARIO, u16::to_le_bytes),
        marked.into_bytes(),
        sloppy.into(),
    ] {
        assert_eq!(
            with_scenario(bytes).padlab("verify game --json").json()["passed"],
            1
        );
    }
}

#[test]
fn a_failure_shows_expected_against_found_and_replays() {
    let sandbox = with_scenario(
        SCENARIO
            .replace("\"10\"", "\"80\"")
            .replace("\"start\"", r#""../<\u0001>""#),
    );
    let output = sandbox.padlab("verify game/s.toml --junit out.xml --screenshots shots");
    assert_eq!(output.status, 1);
    assert!(
        output.stdout.contains("expected: 80\n    found:    10"),
        "{}",
        output.stdout
    );

    let replay = output
        .stdout
        .lines()
        .find_map(|line| line.strip_prefix("  replay: padlab "))
        .unwrap();
    assert!(replay.contains("--console famicom --cart-bus pull-up"));
    assert_eq!(
        sandbox
            .padlab(&format!("{replay} --dump 1:1 --json"))
            .json()["dump"],
        "10"
    );

    let xml = fs::read_to_string(sandbox.path("out.xml")).unwrap();
    assert!(
        xml.contains(r#"failures="1""#) && xml.contains("../&lt;") && !xml.contains('\u{1}'),
        "{xml}"
    );
    assert_eq!(
        image::image_dimensions(sandbox.path("shots/------.png")).unwrap(),
        (256, 240)
    );
}

#[test]
fn every_kind_of_expectation_can_fail() {
    for expectation in [
        "verdict = 'pass'",
        "text = 'x'",
        "no-text = \"\\u0000\"\nexpect.message = 'x'",
        "record.port1 = 'pad'",
    ] {
        let output =
            with_scenario(format!("{SCENARIO}expect.{expectation}")).padlab("verify game --json");
        assert_eq!(
            output.json()["scenarios"][0]["mismatches"]
                .as_array()
                .unwrap()
                .len(),
            1,
            "{expectation}"
        );
    }
}

#[test]
fn a_bad_scenario_is_refused_with_its_place() {
    for (good, bad, place, cause) in [
        (
            "console =",
            "consol =",
            "s.toml:5:1",
            "unknown key `consol`",
        ),
        ("famicom", "famicon", "s.toml:5:11", "av-famicom"),
        ("a.nes", "b.nes", "s.toml:4:7", "b.nes"),
        ("version = 1", "version = 2", "s.toml:1:11", "version 1"),
        ("frames = 3", "frames = -3", "s.toml:7:10", "whole number"),
        ("frames = 3", "frames = ", "s.toml:7", "string"),
        ("port1:start", "port1:fire", "s.toml:2", "fire"),
        ("expect.memory", "# ", "s.toml:2", "could never fail"),
    ] {
        with_scenario(SCENARIO.replace(good, bad))
            .padlab("verify game")
            .assert_refused(&[place, cause]);
    }
    with_scenario(SCENARIO)
        .padlab("verify game --filter nothing")
        .assert_refused(&["nothing"]);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 100,
        rng_seed: RngSeed::Fixed(4016),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_damaged_scenario_never_panics(at in 0..SCENARIO.len(), cut in 0..6usize, junk in "[\\x00-\\x2F:-~é\u{202E}]{0,4}") {
        let mut text = SCENARIO.to_owned();
        text.replace_range(at..(at + cut).min(text.len()), &junk);
        let output = with_scenario(text).padlab("verify game");
        prop_assert!(output.status <= 2, "{}", output.stderr);
    }
}

#[test]
fn a_windows_path_in_double_quotes_gets_advice() {
    let sandbox = Sandbox::new();
    for path in [r"C:\Users\me\game.nes", r"build\game.nes", r"build\new.nes"] {
        sandbox.write("s.toml", format!("[[scenario]]\nrom = \"{path}\""));
        (sandbox.padlab("verify s.toml")).assert_refused(&["s.toml:2", "single quotes"]);
    }
}

#[test]
fn a_file_with_too_many_parts_is_refused_briefly_before_it_is_parsed() {
    let sandbox = Sandbox::new();
    for (text, limit) in [
        (format!("a = [{}]", "1,".repeat(8_000_000)), "100000 items"),
        ("[".repeat(2_000_000), "1000000 lists"),
    ] {
        sandbox.write("s.toml", text);
        let output = sandbox.padlab("verify s.toml");
        output.assert_refused(&[limit]);
        assert!(output.stderr.len() < 10_000);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn scenarios_share_one_copy_of_a_saved_game() {
    const FLASH: usize = 512 << 10;
    let header = b"NES\x1A\x20\0\xE2\x10\0\0\0\0\0\0\0\0";
    let sandbox = Sandbox::with_rom([&header[..], &vec![0; FLASH]].concat());
    sandbox.write("a.sav", vec![0; FLASH]);
    let scenario = |number| {
        format!("[[scenario]]\nname='{number}'\nrom='a.nes'\nsave-ram='a.sav'\nexpect.text='a'\n")
    };
    sandbox.write("s.toml", (0..1000).map(scenario).collect::<String>());
    // A copy for each would take twice this memory.
    let output = std::process::Command::new("sh")
        .args(["-c", "ulimit -v 250000 && exec \"$0\" verify s.toml --list"])
        .arg(env!("CARGO_BIN_EXE_padlab"))
        .current_dir(sandbox.path(""))
        .output()
        .unwrap();
    assert!(output.status.success(), "{:?}", output.status);
}

#[test]
fn a_newline_in_a_name_starts_no_line() {
    let sandbox = Sandbox::with_rom(nrom(&report(1, b"")));
    let scenario = "[[scenario]]\nname = \"a\\nb\"\nrom = 'a.nes'\nexpect.verdict = 'pass'\n";
    sandbox.write("s.toml", scenario);
    assert_eq!(sandbox.padlab("verify s.toml --list").stdout, "a\\nb\n");
    assert!(
        sandbox
            .padlab("verify s.toml")
            .stdout
            .contains("FAIL a\\nb")
    );
    sandbox.write("s.toml", scenario.repeat(2));
    (sandbox.padlab("verify s.toml")).assert_refused(&["named `a\\nb`"]);
}
