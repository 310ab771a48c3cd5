//! An empty socket. The console's pull-ups make each of its lines read 0.

use crate::circuit::*;

#[derive(Debug, Clone, Default)]
pub(crate) struct Empty;

impl Circuit for Empty {
    const ABOUT: About = About {
        port: Some(0),
        expansion: Some([0, 0]),
        ..About::new("none")
    };

    #[inline]
    fn lines(&mut self, _: Pins, _: Screen) -> u8 {
        0
    }
}
