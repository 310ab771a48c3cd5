//! The devices. Each sees only wires, and gives its lines as the CPU reads them.

mod arkanoid;
mod mouse;
mod pad;
mod power_pad;
mod shift_register;
mod zapper;

use arkanoid::Paddle;
use mouse::Mouse;
use pad::{Pad, Report};
use power_pad::PowerPad;

use crate::{Aim, Button, Input, Light, Register, Socket, input::Held, names::named};

named! {
    /// A kind of device.
    #[non_exhaustive]
    Device "device" {
        None = "none",
        /// An official pad: 1s follow its report.
        Pad = "pad",
        /// 0s follow its report.
        ClonePad = "clone-pad",
        /// An oscillator gates A and B.
        TurboPad = "turbo-pad",
        /// The faulty kind of turbo, which toggles A and B at each strobe.
        StrobeTurboPad = "strobe-turbo-pad",
        SnesPad = "snes-pad",
        /// The Super NES mouse.
        Mouse = "mouse",
        Zapper = "zapper",
        /// The NES paddle in a port, the Famicom one on the expansion port.
        Arkanoid = "arkanoid",
        PowerPad = "power-pad",
        FourScore = "four-score",
        /// A Four Score switched to two players.
        FourScore2p = "four-score-2p",
        /// Two pads on the expansion port.
        Pads = "pads",
        /// The Hori 4 Players Adapter.
        Hori4p = "hori-4p",
        /// The same, switched to two players.
        Hori2p = "hori-2p",
    }
}

impl Device {
    pub(crate) fn takes_both_ports(self) -> bool {
        matches!(self, Self::FourScore | Self::FourScore2p)
    }

    pub(crate) fn has(self, input: Input) -> bool {
        match (self, input) {
            (Self::Mouse, Input::Move(..) | Input::Button(Button::Left | Button::Right))
            | (Self::Zapper, Input::Aim(_) | Input::Button(Button::Trigger))
            | (Self::Arkanoid, Input::Knob(_) | Input::Button(Button::Fire)) => true,
            (Self::None | Self::Mouse | Self::Zapper | Self::Arkanoid, _) => false,
            (Self::PowerPad, Input::Button(button)) => {
                (Button::Mat1..=Button::Mat12).contains(&button)
            }
            (Self::SnesPad, Input::Button(button)) => pad::SNES_ORDER.contains(&button),
            (_, Input::Button(button)) => pad::ORDER.contains(&button),
            _ => false,
        }
    }
}

/// What reaches a device besides its clock.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Pins {
    pub(crate) cycle: u64,
    /// OUT0.
    pub(crate) strobe: bool,
}

/// The part of a device that sits on one clock line.
#[derive(Debug, Clone)]
pub(crate) enum Circuit {
    None,
    Pad(Pad),
    Mouse(Mouse),
    Zapper,
    NesPaddle(Paddle),
    FamicomPaddleFire,
    FamicomPaddleKnob(Paddle),
    PowerPad(PowerPad),
}

impl Circuit {
    pub(crate) fn new(device: Device, socket: Socket, register: Register) -> Self {
        let first = register == Register::Joy1;
        let expansion = socket == Socket::Expansion;
        let pad = |report: Report| Self::Pad(Pad::new(report));
        match device {
            Device::None => Self::None,
            Device::Pad | Device::Pads | Device::FourScore2p | Device::Hori2p => {
                pad(Report::Official)
            }
            Device::ClonePad => pad(Report::Clone),
            Device::TurboPad => pad(Report::Turbo),
            Device::StrobeTurboPad => pad(Report::StrobeTurbo),
            Device::SnesPad => pad(Report::Snes),
            Device::FourScore => pad(Report::TwoPads {
                signature: if first { 0x10 } else { 0x20 },
            }),
            Device::Hori4p => pad(Report::TwoPads {
                signature: if first { 0x20 } else { 0x10 },
            }),
            Device::Mouse if expansion && !first => Self::None,
            Device::Mouse => Self::Mouse(Mouse::default()),
            Device::Zapper if expansion && first => Self::None,
            Device::Zapper => Self::Zapper,
            Device::Arkanoid if expansion && first => Self::FamicomPaddleFire,
            Device::Arkanoid if expansion => Self::FamicomPaddleKnob(Paddle::default()),
            Device::Arkanoid => Self::NesPaddle(Paddle::default()),
            Device::PowerPad => Self::PowerPad(PowerPad::default()),
        }
    }

    pub(crate) fn strobe_changed(&mut self, pins: Pins, held: &[Held; 2]) {
        match self {
            Self::Pad(pad) => pad.strobe_changed(pins, held),
            Self::Mouse(mouse) => mouse.strobe_changed(pins, &held[0]),
            Self::NesPaddle(paddle) | Self::FamicomPaddleKnob(paddle) => {
                paddle.strobe_changed(pins, &held[0])
            }
            Self::PowerPad(mat) => mat.load(&held[0]),
            Self::None | Self::Zapper | Self::FamicomPaddleFire => {}
        }
    }

    pub(crate) fn clock(&mut self, pins: Pins) {
        match self {
            Self::Pad(pad) => pad.clock(),
            Self::Mouse(mouse) => mouse.clock(pins),
            Self::NesPaddle(paddle) | Self::FamicomPaddleKnob(paddle) => paddle.clock(pins),
            Self::PowerPad(mat) => mat.clock(),
            Self::None | Self::Zapper | Self::FamicomPaddleFire => {}
        }
    }

    /// D3, D4 and, in bit 0, the serial line: D0 in a port, D1 on the expansion port.
    pub(crate) fn lines(
        &mut self,
        pins: Pins,
        held: &[Held; 2],
        light: &mut dyn FnMut(Aim) -> Option<Light>,
    ) -> u8 {
        let fire = u8::from(held[0].has(Button::Fire));
        match self {
            Self::None => 0,
            Self::Pad(pad) => pad.data(pins, held),
            Self::Mouse(mouse) => mouse.data(pins),
            Self::Zapper => zapper::lines(&held[0], light),
            Self::NesPaddle(paddle) => paddle.data(pins) << 4 | fire << 3,
            Self::FamicomPaddleFire => fire,
            Self::FamicomPaddleKnob(paddle) => paddle.data(pins),
            Self::PowerPad(mat) => mat.lines(pins, &held[0]),
        }
    }
}
