use std::fs;

use crate::sandbox::Sandbox;

#[test]
fn check_notices_a_rom_that_differs_and_leaves_it_alone() {
    let sandbox = Sandbox::new();
    assert_eq!(
        sandbox.padlab("build-roms --no-verify --listings").status,
        0
    );
    assert!(sandbox.path("test-roms/detect.mlb").is_file());
    assert_eq!(sandbox.padlab("build-roms --no-verify --check").status, 0);

    sandbox.write("test-roms/detect.nes", "stale");
    let output = sandbox.padlab("build-roms --no-verify --check");
    assert_eq!(output.status, 1);
    assert!(output.stdout.contains("detect.nes: differs"));
    assert_eq!(
        fs::read(sandbox.path("test-roms/detect.nes")).unwrap(),
        b"stale"
    );
}

#[test]
fn detect_names_the_devices_in_json() {
    let output = Sandbox::new().padlab("run builtin:detect --port1 four-score --json");
    let expected = serde_json::json!({
        "console": "nes-001", "port1": "four-score", "port2": "four-score", "expansion": "none",
    });
    assert_eq!(output.json()["detected"], expected);
}

#[test]
fn a_failed_build_leaves_the_earlier_roms_whole() {
    let sandbox = Sandbox::new();
    sandbox.write("test-roms/timing.nes", "earlier");
    sandbox.write("test-roms/conformance.nes/in-the-way", "");
    sandbox
        .padlab("build-roms --no-verify")
        .assert_refused(&["conformance.nes"]);
    assert_eq!(
        fs::read(sandbox.path("test-roms/timing.nes")).unwrap(),
        b"earlier"
    );
    assert_eq!(
        sandbox.path("test-roms").read_dir().unwrap().count(),
        5,
        "no temporary file is left"
    );
}
