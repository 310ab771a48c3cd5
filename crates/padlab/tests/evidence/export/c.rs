//! Games in C: with cc65's stock layout, and with one like neslib's.

use nes_port::{Device, Model, Setup, Slot, Socket};

use super::{
    pads::{PLAYERS, PORTS, play},
    project::Project,
};

#[test]
fn c_calls_the_detector_and_the_reader_of_the_device_that_it_names() {
    let Some(project) = Project::with_cc65("every reader in C") else {
        return;
    };
    project.export("--syntax cc65");
    project.write("game.c", include_str!("any_device.c"));
    project.run("cl65 -t nes -Oirs -Ln game.lbl -o game.nes game.c padlab.s");
    let rom = project.rom();
    let port2 = |device| {
        (
            Setup::new(Model::Nes001).with(Socket::Port2, device),
            Slot::Port2,
        )
    };
    let expansion = |device| {
        let setup = Setup::new(Model::Famicom).with(Socket::Expansion, device);
        (setup, Slot::Expansion)
    };
    for ((setup, slot), inputs, value) in [
        (port2(Device::HyperkinMouse), "move=-7,0", -7),
        (port2(Device::Arkanoid), "knob=200", 200),
        (port2(Device::PowerPad), "12", 0x800),
        (port2(Device::Zapper), "trigger", 1),
        (expansion(Device::Arkanoid), "knob=99", 99),
        (expansion(Device::FamilyTrainer), "2+9", 0x102),
    ] {
        let mut game = rom.start(setup, "read_device");
        game.hold(slot, inputs);
        (0..4).for_each(|_| _ = game.call());
        assert_eq!(i16::from_le_bytes(game.bytes("value")), value, "{setup:?}");
    }
}

#[test]
fn the_gun_sees_a_white_frame_and_not_a_black_one() {
    let Some(project) = Project::with_cc65("the gun in C") else {
        return;
    };
    project.export("--syntax cc65 --routine gun");
    project.write("game.c", include_str!("flash.c"));
    project.run("cl65 -t nes -Ln game.lbl -o game.nes game.c padlab.s");
    let rom = project.rom();
    let setup = Setup::new(Model::Nes001).with(Socket::Port2, Device::Zapper);
    let mut game = rom.start(setup, "main");
    game.hold(Slot::Port2, "aim=128,120");
    game.run_to("done");
    assert_eq!(game.bytes("seen"), [0, 1]);
}

#[test]
fn no_press_is_repeated_lost_or_invented_beside_a_library_with_a_sample_and_a_busy_nmi() {
    let Some(project) = Project::with_cc65("the C library") else {
        return;
    };
    project.export("--syntax cc65");
    project.write("library.s", include_str!("library.s"));
    project.write("library.cfg", include_str!("library.cfg"));
    project.write("game.c", include_str!("library_game.c"));
    project.run("cl65 -t nes -C library.cfg -Ln game.lbl -o game.nes library.s game.c padlab.s");
    let rom = project.rom();
    let with = |model, socket, device| Setup::new(model).with(socket, device);
    for (setup, slots) in [
        (Setup::new(Model::Nes001), PORTS),
        (Setup::new(Model::Dendy), PORTS),
        (
            with(Model::Nes001, Socket::Port1, Device::FourScore),
            PLAYERS,
        ),
        (
            with(Model::Famicom, Socket::Expansion, Device::Hori4p),
            PLAYERS,
        ),
    ] {
        let mut game = rom.start(setup, "pads_poll");
        play(&mut game, slots, 0, 3000);
        assert!(game.console.sample_is_playing());
        assert!(game.console.frame() > 150 && game.byte("frames") > 0);
    }
}
