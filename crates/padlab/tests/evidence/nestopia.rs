//! The same ROMs on Debian's libretro-nestopia, through `padlab run --libretro`.

use std::{path::PathBuf, process::Command};

use serde_json::Value;

use crate::{failures, skipped};

fn run(rom: &str, options: &[&str]) -> Option<Value> {
    let folder = format!("/usr/lib/{}-linux-gnu/libretro", std::env::consts::ARCH);
    let core = std::env::var_os("PADLAB_NESTOPIA").map_or(
        PathBuf::from(folder).join("nestopia_libretro.so"),
        PathBuf::from,
    );
    if !core.is_file() {
        skipped("a Nestopia test: install libretro-nestopia, or name the core in PADLAB_NESTOPIA");
        return None;
    }
    let mut command = Command::new(env!("CARGO_BIN_EXE_padlab"));
    let output = command
        .args(["run", &format!("builtin:{rom}"), "--json", "--libretro"])
        .arg(core)
        .args(options)
        .output()
        .unwrap();
    Some(serde_json::from_slice(&output.stdout).unwrap())
}

#[test]
fn every_rom_finishes() {
    for (rom, verdict, field, value) in [
        ("detect", "pass", "port2", "pad"),
        ("read-routines", "pass", "state", "agree"),
        ("dpcm-stress", "fail", "finding", "inverted-parity"),
        ("timing", "pass", "stage", "soaking"),
    ] {
        let Some(json) = run(rom, &[]) else { return };
        assert_eq!(
            (&json["verdict"], &json["record"]["fields"][field]),
            (&verdict.into(), &value.into()),
            "{json}"
        );
    }
}

/// docs/emulators.md traces each of these to the emulator.
#[test]
fn conformance_reports_its_known_faults() {
    for (options, expected) in [
        (&[][..], &[15, 26, 31, 32, 42, 44, 45, 47, 48, 55, 58][..]),
        (&["--core-option", "nestopia_favored_system=pal"], &[26, 50]),
    ] {
        let Some(json) = run("conformance", options) else {
            return;
        };
        let outcome = |name: &str| json["record"]["fields"][name].as_str().unwrap().to_owned();
        assert_eq!(failures(outcome), expected, "{}", json["message"]);
    }
}

#[test]
fn holds_reach_the_core_and_open_a_tester() {
    let Some(json) = run(
        "detect",
        &[
            "--hold",
            "port2:start@40..45",
            "--hold",
            "port2:a+left@100..",
            "--frames",
            "130",
        ],
    ) else {
        return;
    };
    assert_eq!(
        (
            &json["record"]["fields"]["screen"],
            &json["record"]["fields"]["down"]
        ),
        (&"pad".into(), &0x82.into())
    );
    let Some(json) = run("conformance/latch-on-fall", &["--hold", "port1:a@60..70"]) else {
        return;
    };
    assert_eq!(json["verdict"], "pass");
}
