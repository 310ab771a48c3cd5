//! The same ROMs on tetanes-core, which shares no code with our emulator.

use nes_check::run::Plan;
use nes_emu::{Cartridge, Config};
use nes_port::{Device, Model, Setup, Socket};
use rom_src::{Rom, record::Record};
use tetanes_core::{
    control_deck::{self, ControlDeck},
    input::{FourPlayer, JoypadBtn, Player},
};

use crate::field;

const FRAMES: u32 = 50;

/// Both emulators' records, with A held on pad 1.
fn records(rom: Rom, socket: Socket, device: Device) -> [Record; 2] {
    let built = rom.build().unwrap();
    let mut plan = Plan::new(Config::new(Setup::new(Model::Nes001).with(socket, device)));
    plan.holds.push("player1:a".parse().unwrap());
    plan.frames = Some(FRAMES);
    let ours = plan
        .run(&Cartridge::from_ines(built.bytes()).unwrap())
        .unwrap()
        .record
        .unwrap();

    let mut deck = ControlDeck::with_config(control_deck::Config::default().with_sram_dir(None));
    deck.load_rom(rom.name(), &mut built.bytes()).unwrap();
    deck.connect_zapper(device == Device::Zapper);
    if device == Device::FourScore {
        deck.set_four_player(FourPlayer::FourScore);
    }
    deck.joypad_mut(Player::One).set_button(JoypadBtn::A, true);
    for _ in 0..FRAMES {
        let _ = deck.clock_frame().unwrap();
    }
    [ours, Record::decode(deck.wram()).unwrap()]
}

const SETUPS: [(Socket, Device); 3] = [
    (Socket::Port2, Device::Pad),
    (Socket::Port1, Device::FourScore),
    (Socket::Port2, Device::Zapper),
];

#[test]
fn detect_names_the_same_devices() {
    for (socket, device) in SETUPS {
        let [ours, theirs] = records(Rom::Detect, socket, device);
        assert_eq!(field(&theirs, "port2"), device.to_string());
        for name in ["port1", "port2", "expansion"] {
            assert_eq!(field(&ours, name), field(&theirs, name), "{device}: {name}");
        }
        assert_eq!(ours.verdict, theirs.verdict);
    }
}

#[test]
fn read_routines_give_the_same_buttons() {
    for (socket, device) in SETUPS {
        let [ours, theirs] = records(Rom::ReadRoutines, socket, device);
        assert_eq!(field(&theirs, "synced"), "128");
        assert_eq!(ours, theirs, "{device}");
    }
}
