//! Each device's bits, as the NESdev wiki's page for it gives them.

use nes_port::{
    Device, Input, Light, Model, Ports,
    Register::{self, *},
    Setup, Socket,
};

fn wired(model: Model, socket: Socket, device: Device, slot: &str, held: &str) -> Ports {
    let mut ports = Ports::new(Setup::new(model).with(socket, device)).unwrap();
    let inputs: Vec<Input> = held
        .split_whitespace()
        .map(|input| input.parse().unwrap())
        .collect();
    ports.hold(slot.parse().unwrap(), &inputs).unwrap();
    ports
}

fn strobe(ports: &mut Ports, cycle: u64) {
    ports.set_out(cycle, 1);
    ports.set_out(cycle + 6, 0);
}

fn read_32(ports: &mut Ports, register: Register, line: u8, from: u64) -> u32 {
    (0..32).fold(0, |bits, n| {
        bits << 1 | u32::from(ports.read(register, from + n * 30, |_| None).bits >> line & 1)
    })
}

#[test]
fn serial_reports() {
    for (device, slot, held, register, line, expected) in [
        (Device::None, "port1", "", Joy1, 0, 0),
        (Device::Pad, "port1", "a right", Joy1, 0, 0x81FF_FFFF),
        (Device::ClonePad, "port1", "start", Joy1, 0, 0x1000_0000),
        (Device::SnesPad, "port1", "b a r", Joy1, 0, 0x8090_FFFF),
        (
            Device::Mouse,
            "port1",
            "left move=-3,5",
            Joy1,
            0,
            0x0041_0583,
        ),
        (Device::FourScore, "player3", "b", Joy1, 0, 0x0040_10FF),
        (Device::FourScore, "player2", "b", Joy2, 0, 0x4000_20FF),
        (Device::FourScore2p, "player3", "b", Joy1, 0, 0x00FF_FFFF),
        (Device::PowerPad, "port1", "1 7", Joy1, 3, 0x41FF_FFFF),
        (Device::PowerPad, "port1", "4 8", Joy1, 4, 0x9FFF_FFFF),
        (Device::Hori4p, "player1", "a", Joy1, 1, 0x8000_20FF),
        (Device::Hori4p, "player4", "a", Joy2, 1, 0x0080_10FF),
    ] {
        let (model, socket) = if line == 1 {
            (Model::Famicom, Socket::Expansion)
        } else {
            (Model::Nes001, Socket::Port1)
        };
        let mut ports = wired(model, socket, device, slot, held);
        strobe(&mut ports, 30_000);
        assert_eq!(
            read_32(&mut ports, register, line, 30_010),
            expected,
            "{device} {held}"
        );
    }
}

#[test]
fn reads_in_a_row_are_one_clock_except_on_the_famicom() {
    for &model in Model::ALL {
        let mut ports = wired(model, Socket::Port1, Device::Pad, "port1", "b");
        strobe(&mut ports, 0);
        let bits = [10, 11, 20].map(|cycle| ports.read(Joy1, cycle, |_| None).bits);
        assert_eq!(
            bits,
            if model == Model::Famicom {
                [0, 1, 0]
            } else {
                [0, 0, 1]
            },
            "{model}"
        );
    }
}

#[test]
fn a_paddle_answers_only_after_its_conversion() {
    let mut ports = wired(
        Model::Nes001,
        Socket::Port2,
        Device::Arkanoid,
        "port2",
        "knob=98",
    );
    strobe(&mut ports, 0);
    assert_ne!(!read_32(&mut ports, Joy2, 4, 10) >> 24, 98);
    assert_eq!(!read_32(&mut ports, Joy2, 4, 13_000) >> 24, 98);
}

#[test]
fn a_gun_sees_white_for_about_26_lines() {
    let mut ports = wired(
        Model::Nes001,
        Socket::Port2,
        Device::Zapper,
        "port2",
        "aim=1,1 trigger",
    );
    for (lines, brightness, bits) in [(25, 255, 0x10), (27, 255, 0x18), (1, 0, 0x18)] {
        assert_eq!(
            ports
                .read(Joy2, 0, |_| Some(Light {
                    cycles_ago: lines * 114,
                    brightness
                }))
                .bits,
            bits
        );
    }
}

#[test]
fn turbo_toggles_with_time_or_with_each_strobe() {
    for (device, expected) in [
        (Device::TurboPad, [1, 1, 0]),
        (Device::StrobeTurboPad, [1, 0, 1]),
    ] {
        let mut ports = wired(Model::Nes001, Socket::Port1, device, "port1", "a");
        let seen = [0, 500, 60_000].map(|cycle| {
            strobe(&mut ports, cycle);
            ports.read(Joy1, cycle + 10, |_| None).bits
        });
        assert_eq!(seen, expected, "{device}");
    }
}
