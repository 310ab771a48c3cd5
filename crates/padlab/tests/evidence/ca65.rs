//! The exported routines, assembled by ca65.

use std::{fs, process::Command};

use nes_asm::{Abs, Asm, Header, Syntax};
use nes_emu::{Cartridge, Config, Console};
use nes_port::{Device, Model, Setup, Socket};
use rom_src::Export;

use crate::skipped;

/// The bytes, or the linker's complaint, with the code placed at `origin`.
fn assemble(export: Export, origin: u16) -> Option<Result<Vec<u8>, String>> {
    let folder = tempfile::tempdir().unwrap();
    let layout = format!(
        "MEMORY {{ Z: start = 0, size = $100, file = \"\"; R: start = $200, size = $600, file = \
         \"\"; P: start = {origin}, size = $2000; }}
         SEGMENTS {{ ZEROPAGE: load = Z, type = zp; BSS: load = R, type = bss; CODE: load = P; }}"
    );
    fs::write(folder.path().join("layout.cfg"), layout).unwrap();
    fs::write(
        folder.path().join("a.s"),
        export.source(Syntax::Ca65).unwrap(),
    )
    .unwrap();
    for line in [
        &["ca65", "a.s"][..],
        &["ld65", "-C", "layout.cfg", "-o", "a.bin", "a.o"],
    ] {
        let output = Command::new(line[0])
            .args(&line[1..])
            .current_dir(&folder)
            .output()
            .ok()?;
        if !output.status.success() || !output.stderr.is_empty() {
            return Some(Err(String::from_utf8_lossy(&output.stderr).into_owned()));
        }
    }
    Some(Ok(fs::read(folder.path().join("a.bin")).unwrap()))
}

#[test]
fn the_export_assembles_to_our_bytes_and_refuses_to_cross_a_page() {
    for &export in Export::ALL {
        let Some(bytes) = assemble(export, 0xC000) else {
            return skipped("the ca65 test: cc65 is not installed");
        };
        assert_eq!(
            bytes.unwrap(),
            export.program().unwrap().bytes(),
            "{}",
            export.name()
        );
    }
    let program = Export::ReadPads.program().unwrap();
    let straddling = 0xC100 - (program.bytes().len() as u16 - 8);
    assert!(
        assemble(Export::ReadPads, straddling)
            .unwrap()
            .unwrap_err()
            .contains("crosses a page")
    );
}

#[test]
fn the_exported_detection_routine_names_the_devices() {
    let program = Export::DetectDevices.program().unwrap();
    let symbol = |name| program.symbol(name).unwrap();
    let mut a = Asm::new(0xC000);
    a.bytes(program.bytes());
    let reset = a.here("reset");
    a.jsr(Abs::at(symbol("start_detection")));
    let each_frame = a.here("each_frame");
    a.delay(20_000);
    a.jsr(Abs::at(symbol("detect_devices")));
    a.bcc(each_frame);
    a.bytes([0x02]); // Jams, to mark the end.
    a.vectors(reset, reset, reset);
    let cartridge =
        Cartridge::from_ines(&a.link().unwrap().ines(Header::Ines, &[]).unwrap()).unwrap();

    let source = Export::DetectDevices.source(Syntax::Asm6).unwrap();
    for (model, socket, device) in [
        (Model::Nes001, Socket::Port1, Device::HyperkinMouse),
        (Model::Nes101, Socket::Port2, Device::Arkanoid),
        (Model::Famicom, Socket::Expansion, Device::FamilyTrainer),
        (Model::Famicom, Socket::Expansion, Device::Zapper),
    ] {
        let mut console = Console::new(
            &cartridge,
            &Config::new(Setup::new(model).with(socket, device)),
        )
        .unwrap();
        (0..15).for_each(|_| console.run_frame());
        assert!(console.jammed().is_some(), "{device}");
        let number = console.peek(symbol("devices") + socket as u16);
        assert!(
            source.contains(&format!(" {number} {device}\n")),
            "{device} is {number}"
        );
    }
}
