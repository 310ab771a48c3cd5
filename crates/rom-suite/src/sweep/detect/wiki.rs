//! The procedure of the NESdev wiki's "Controller detection" page, followed literally, to compare with.

use nes_port::{CartBus, Device, Register, Socket};

use super::state::State;

/// For each register, the 24 reads of each of D0 to D4.
type Lines = [[u32; 5]; 2];

fn poll(state: &State) -> Option<Lines> {
    let mut ports = state.ports()?;
    let floating = if state.config.cart_bus == CartBus::PullUp {
        0xFF
    } else {
        0x40
    };
    let mut lines = Lines::default();
    // The second frame's poll counts, so that a paddle has a count to send.
    for start in [30_000, 60_000] {
        ports.set_out(start, 1);
        ports.set_out(start + 6, 0);
        for read in 1..=24 {
            for register in [Register::Joy1, Register::Joy2] {
                let driven = ports.read(register, start + 32 * read, |_| None);
                let byte = floating & !driven.mask | driven.bits;
                for (line, bits) in lines[register as usize].iter_mut().enumerate() {
                    *bits = (*bits << 1 | u32::from(byte >> line & 1)) & 0xFF_FFFF;
                }
            }
        }
    }
    Some(lines)
}

/// What the procedure calls a register's device, if any rule fits.
fn name(lines: &Lines, register: usize) -> Option<Device> {
    let signed = |line: usize, signatures: [u32; 2]| {
        (0..2).all(|side| lines[side][line] & 0x1FF == signatures[side])
    };
    let [d0, d1, _, d3, d4] = lines[register];
    let constant = |line: u32| [0, 0x1FF].iter().position(|&nine| line >> 15 == nine);
    Some(match (constant(d3), constant(d4)) {
        _ if signed(0, [0x10, 0x20]) => Device::FourScore,
        _ if signed(1, [0x20, 0x10]) => Device::Hori4p,
        (Some(1), Some(0)) if register == 1 => Device::Zapper,
        (Some(0), None) => Device::Arkanoid,
        (None, None) if d4 >> 16 & 0x8F == 0x0F => Device::PowerPad,
        _ if [d0, d1].iter().any(|line| line >> 8 & 15 == 1) => Device::Mouse,
        (Some(0), Some(0)) => Device::Pad,
        _ => return None,
    })
}

/// Whether it names every device's kind. It is not asked to tell one pad, mouse or gun from
/// another, and a name on the expansion port excuses the pad that shares its register.
pub(super) fn is_right(state: &State) -> Option<bool> {
    use Device::*;
    let lines = poll(state)?;
    let names = [name(&lines, 0)?, name(&lines, 1)?];
    let kind = |socket: Socket| match state.config.setup.device(socket) {
        ClonePad | TurboPad | StrobeTurboPad | SlowPad | SnesPad | FourScore2p => Pad,
        Pads | Hori2p => None,
        HyperkinMouse => Mouse,
        InvertedZapper => Zapper,
        device => device,
    };
    let expansion = kind(Socket::Expansion);
    let port = |(&socket, name): (&Socket, Device)| {
        name == kind(socket) || (name == expansion && kind(socket) == Pad)
    };
    Some(
        Socket::ALL.iter().zip(names).all(port)
            && (expansion == None || names.contains(&expansion)),
    )
}
