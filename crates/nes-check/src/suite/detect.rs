//! `detect.nes` must name what is plugged in, or say that it cannot.

use nes_emu::Config;
use nes_port::{CartBus, Device, Model, Socket};
use rom_src::Rom::Detect;

use super::matrix::{case, on, power_ons, resets, setups};
use crate::{run::Verdict, scenario::Scenario};

/// A name, the set-up and its input, and the record's fields after 100 frames.
#[rustfmt::skip]
const CASES: &[(&str, &str, &str)] = &[
    ("player-3-holds-right", "port1=four-score player3:right", "port1=four-score port2=four-score"),
    ("player-4-holds-a-diagonal", "port1=four-score player4:right+up", "port1=four-score port2=four-score"),
    ("hori-player-3-holds-right", "famicom expansion=hori-4p player3:right", "expansion=hori-4p"),
    ("players-3-and-4-look-like-mice", "port1=four-score player3:right player4:right", "port1=undecided port2=undecided"),
    ("until-one-lets-go", "port1=four-score player3:right@0..60 player4:right", "port1=four-score"),
    ("two-mice-forge-the-signature", "port1=mouse port2=mouse port1:move=0,16 port2:move=0,32@0..60", "port1=mouse port2=mouse"),
    ("clone-pad-once-pressed", "port1=clone-pad port1:b@30..32", "port1=clone-pad"),
    ("every-button-held", "port1:a+b+select+start+up+down+left+right", "port1=pad"),
    ("mat-button-4-held", "port2=power-pad port2:4", "port2=power-pad port2-confirmed=no"),
    ("mat-d3-all-ones", "port2=power-pad port2:1+2+5+6+7+9+10+11", "port2=power-pad"),
    ("mat-all-twelve", "port2=power-pad port2:1+2+3+4+5+6+7+8+9+10+11+12", "port2=undecided"),
    ("trigger-held", "port2=zapper port2:trigger", "port2=undecided"),
    ("trigger-released", "port2=zapper port2:trigger@0..60", "port2=zapper"),
    ("gun-aimed-at-text", "port2=zapper port2:aim=17,25", "port2=zapper"),
    ("famicom-microphone", "famicom port2:mic", "console=famicom port2=pad"),
    ("confirm-with-other-buttons-down", "port1:left port1:start@40..45", "port1-confirmed=yes port2-confirmed=no"),
    ("b-does-not-confirm", "port1:b@40..45", "port1-confirmed=no"),
    ("confirm-player-4", "port1=four-score player4:a@40..45", "port1-confirmed=no port2-confirmed=yes"),
    ("confirm-hori", "famicom expansion=hori-4p player3:a@40..45", "expansion-confirmed=yes"),
    ("confirm-paddle", "port2=arkanoid port2:fire@40..45", "port2-confirmed=yes"),
    ("confirm-famicom-paddle", "famicom expansion=arkanoid expansion:fire@40..45", "expansion-confirmed=yes"),
    ("confirm-mat", "port2=power-pad port2:4@40..45", "port2-confirmed=yes"),
    ("click-on-nothing", "port1=mouse port1:left@40..45", "port1-confirmed=no mouse-speed=0"),
    ("click-on-start", "port1=mouse port1:move=0,2@40..49 port1:left@55..58", "port1-confirmed=yes"),
    ("click-on-speed", "port2=mouse port2:move=12,2@40..49 port2:left@55..58 port2:left@65..68", "mouse-speed=2 port2-confirmed=no"),
    ("shot-off-screen", "port2=zapper port2:trigger@40..46", "shot=miss port2-confirmed=no"),
];

pub(super) fn scenarios() -> Vec<Scenario> {
    let mut all: Vec<Scenario> = setups()
        .into_iter()
        .flat_map(power_ons)
        .map(at_rest)
        .collect();
    for (name, words, fields) in CASES {
        let fields = fields.split(' ').filter_map(|field| field.split_once('='));
        all.push(fields.fold(
            case(Detect, name, words).frames(100),
            |scenario, (field, value)| scenario.expect_field(field, value),
        ));
    }
    for (console, socket) in [
        ("nes-001", "port1"),
        ("pal", "port2"),
        ("famicom", "expansion"),
        ("dendy", "port2"),
    ] {
        for line in [20, 120, 230] {
            let words =
                format!("{console} {socket}=zapper {socket}:aim=10,{line} {socket}:trigger@40..46");
            let shot = case(Detect, &format!("{console}/shot-at-line-{line}"), &words).frames(70);
            all.push(
                shot.expect_field("shot-line", line)
                    .expect_field(socket, "zapper"),
            );
        }
        for knob in (0..=255).step_by(15).chain([0x80, 0x90]) {
            for fire in ["", "+fire"] {
                let words = format!("{console} {socket}=arkanoid {socket}:knob={knob}{fire}");
                let paddle = case(Detect, &format!("{console}/knob-{knob}{fire}"), &words);
                all.push(paddle.expect_field(socket, "arkanoid"));
            }
        }
    }
    all.extend(
        resets(Detect, 100)
            .into_iter()
            .map(|scenario| scenario.expect_text("PORT 2     STANDARD PAD")),
    );
    all
}

fn at_rest(config: Config) -> Scenario {
    let (setup, cart_bus) = (config.setup, config.cart_bus);
    let scenario = on(Detect, config).expect_field("cart-bus", cart_bus);
    let silent = matches!(setup.port1, Device::None | Device::ClonePad);
    if setup.model == Model::AvFamicom && cart_bus == CartBus::PullUp && silent {
        // On the wires this is an NES with a pulled trigger in port 1.
        return scenario
            .expect_verdict(Verdict::Undecided)
            .expect_field("port1", "undecided");
    }
    let scenario = scenario
        .expect_verdict(Verdict::Pass)
        .expect_field("console", setup.model);
    Socket::ALL.iter().fold(scenario, |scenario, &socket| {
        let identical_at_rest = match setup.device(socket) {
            Device::ClonePad => Device::None,
            Device::TurboPad | Device::StrobeTurboPad | Device::FourScore2p => Device::Pad,
            Device::Hori2p => Device::Pads,
            device => device,
        };
        scenario.expect_field(socket.to_string(), identical_at_rest)
    })
}
