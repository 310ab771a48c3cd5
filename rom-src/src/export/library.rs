//! One exported file: its code, and the manual at its head.

use nes_asm::{Program, Syntax};

use super::manual::{self, Manual};

/// The language of the game.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Caller {
    Assembly,
    C,
}

/// The code of one file, and the manual of each part of it.
pub(super) struct Library {
    pub(super) program: Program,
    pub(super) manuals: Vec<Manual>,
}

impl Library {
    /// The names that a game uses.
    pub(super) fn public(&self) -> Vec<&'static str> {
        self.manuals.iter().flat_map(Manual::names).collect()
    }

    /// The first lines of each file.
    pub(super) fn credits(&self) -> Vec<String> {
        let text = format!(
            "Written by padlab {}, under the MIT or Apache-2.0 licence. Checked on emulators \
             only.\nSize: {} bytes of ROM, at any address, and {} bytes of RAM.\nA `check` line \
             gives options of `padlab check`, and its verdict on whether a DPCM sample can make \
             the result wrong. The cycles are those of a call with nothing held and no sample. \
             A branch that crosses a page adds one.",
            env!("CARGO_PKG_VERSION"),
            self.program.bytes().len(),
            self.program.variable_bytes()
        );
        manual::wrap("", &text)
    }

    pub(super) fn source(&self, syntax: Syntax, private_prefix: &str) -> String {
        let mut lines = self.credits();
        for manual in &self.manuals {
            lines.extend(manual.for_assembly());
        }
        let header: String = lines
            .iter()
            .map(|line| format!("; {line}").trim_end().to_owned() + "\n")
            .collect();
        header + "\n" + &self.program.source(syntax, private_prefix, &self.public())
    }
}
