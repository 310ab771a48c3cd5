use std::io::{Cursor, Write};

use zip::{ZipWriter, write::SimpleFileOptions};

use crate::sandbox::{Sandbox, nrom, report};

fn clean() -> Vec<u8> {
    nrom(&report(0, b"fine"))
}

fn patched(at: usize, bytes: &[u8]) -> Vec<u8> {
    let mut rom = clean();
    rom[at..at + bytes.len()].copy_from_slice(bytes);
    rom
}

fn zipped(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        zip.start_file(*name, SimpleFileOptions::default()).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

#[test]
fn untidy_files_run_like_a_clean_one() {
    let sandbox = Sandbox::new();
    for (name, bytes) in [
        ("nes2.nes", patched(7, &[8, 0, 0, 7])),
        ("junk.nes", patched(7, b"DiskDude!")),
        (
            "trainer.nes",
            [&patched(6, &[4])[..16], &[0; 512], &clean()[16..]].concat(),
        ),
        ("titled.nes", [clean(), vec![b'T'; 127]].concat()),
        ("ゲーム é/My Game.ROM", clean()),
        ("one.ZIP", zipped(&[("folder/game.bin", &clean())])),
        (
            "with-notes.zip",
            zipped(&[("readme.txt", b"hi"), ("GAME.NES", &clean())]),
        ),
    ] {
        sandbox.write(name, bytes);
        let output = sandbox.padlab(&format!("run '{name}' --json"));
        assert_eq!(output.json()["message"], "fine", "{name}");
    }
}

#[test]
fn unusable_files_are_refused_by_name_and_cause() {
    let sandbox = Sandbox::new();
    let oversized = vec![0; (16 << 20) + 1];
    for (bytes, cause) in [
        (vec![], "empty"),
        (clean()[..10].to_vec(), "header"),
        (clean()[16..].to_vec(), "header"),
        (patched(4, &[9]), "header"),
        (patched(6, &[0x50]), "mapper 5"),
        (patched(0, b"FDS\x1A"), "FDS"),
        (patched(0, b"NESM\x1A"), "NSF"),
        (patched(0, b"UNIF"), "UNIF"),
        (
            zipped(&[("a.nes", &clean()), ("b.nes", &clean())]),
            "2 ROMs",
        ),
        (zipped(&[("a.nes", &oversized)]), "16 MiB"),
        (oversized, "16 MiB"),
    ] {
        sandbox.write("bad.nes", bytes);
        sandbox
            .padlab("run bad.nes")
            .assert_refused(&["bad.nes", cause]);
    }
}
