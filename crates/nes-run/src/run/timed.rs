//! Timed input, in the syntax that the command line and scenario files share.

use std::{fmt, ops::Range, str::FromStr};

use nes_port::{Device, Input, Slot, Socket};

use crate::SyntaxError;

/// Inputs held over some frames: `SLOT:INPUT[+INPUT...][@FROM..TO]`.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Hold {
    /// Whose inputs they are.
    pub slot: Slot,
    /// The buttons and settings.
    pub inputs: Vec<Input>,
    /// The frames, counted from 0. The end is not included.
    pub frames: Range<u32>,
}

impl Hold {
    #[doc(hidden)]
    pub fn throughout(slot: Slot, inputs: &[Input]) -> Self {
        Self {
            slot,
            inputs: inputs.to_vec(),
            frames: 0..u32::MAX,
        }
    }
}

impl FromStr for Hold {
    type Err = SyntaxError;

    fn from_str(text: &str) -> Result<Self, SyntaxError> {
        let (slot, rest) = split(text, ":", "SLOT:INPUT[+INPUT...][@FROM..TO]")?;
        let (inputs, frames) = rest.split_once('@').unwrap_or((rest, ".."));
        let (from, to) = split(frames, "..", "FROM..TO")?;
        let bound = |text: &str, open: u32| match text.trim() {
            "" => Ok(open),
            number => frame(number),
        };
        let frames = bound(from, 0)?..bound(to, u32::MAX)?;
        if frames.is_empty() {
            return Err(SyntaxError(format!(
                "`{from}..{to}` holds no frame: TO is the first frame after the hold"
            )));
        }
        Ok(Self {
            slot: name(slot)?,
            inputs: inputs.split('+').map(name).collect::<Result<_, _>>()?,
            frames,
        })
    }
}

impl fmt::Display for Hold {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let inputs: Vec<String> = self.inputs.iter().map(Input::to_string).collect();
        write!(f, "{}:{}", self.slot, inputs.join("+"))?;
        match (self.frames.start, self.frames.end) {
            (0, u32::MAX) => Ok(()),
            (from, u32::MAX) => write!(f, "@{from}.."),
            (from, to) => write!(f, "@{from}..{to}"),
        }
    }
}

/// A device swapped while the console runs: `SOCKET:DEVICE@FRAME`.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Plug {
    /// Where it goes.
    pub socket: Socket,
    /// The new device.
    pub device: Device,
    /// The first frame that has it.
    pub frame: u32,
}

impl FromStr for Plug {
    type Err = SyntaxError;

    fn from_str(text: &str) -> Result<Self, SyntaxError> {
        let (socket, rest) = split(text, ":", "SOCKET:DEVICE@FRAME")?;
        let (device, when) = split(rest, "@", "DEVICE@FRAME")?;
        Ok(Self {
            socket: name(socket)?,
            device: name(device)?,
            frame: frame(when.trim())?,
        })
    }
}

impl fmt::Display for Plug {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}@{}", self.socket, self.device, self.frame)
    }
}

fn split<'a>(text: &'a str, at: &str, form: &str) -> Result<(&'a str, &'a str), SyntaxError> {
    text.split_once(at)
        .ok_or_else(|| SyntaxError(format!("`{text}` is not of the form {form}")))
}

fn name<T: FromStr<Err: fmt::Display>>(text: &str) -> Result<T, SyntaxError> {
    text.trim().parse().map_err(SyntaxError::new)
}

fn frame(text: &str) -> Result<u32, SyntaxError> {
    text.parse()
        .map_err(|_| SyntaxError(format!("`{text}` is not a frame number")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_hold_prints_as_it_parses() {
        for text in [
            "port1:a+start",
            "port2:aim=128,120+trigger@5..",
            "player3:right@2..9",
        ] {
            assert_eq!(text.parse::<Hold>().unwrap().to_string(), text);
        }
    }

    #[test]
    fn a_malformed_hold_is_refused() {
        for text in [
            "a",
            "port1:",
            "port9:a",
            "port1:a@5",
            "port1:a@5..5",
            "port1:a@x..9",
        ] {
            assert!(text.parse::<Hold>().is_err(), "{text}");
        }
    }
}
