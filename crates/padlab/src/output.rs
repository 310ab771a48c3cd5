//! Safe ways out: whole files, inert text, JSON and progress.

use std::{
    fs,
    io::{self, Cursor, Write},
    path::Path,
};

use anstyle::{AnsiColor, Style};
use image::{ExtendedColorType, ImageFormat};
use indicatif::ProgressBar;
use nes_check::input::FileError;
use nes_emu::Picture;

pub(crate) const GOOD: Style = AnsiColor::Green.on_default();
pub(crate) const BAD: Style = AnsiColor::Red.on_default().bold();
pub(crate) const HEADING: Style = Style::new().bold();

/// Replaces the file in one step, so that a failure or interruption leaves the old one whole.
pub(crate) fn write_file(path: &Path, bytes: impl AsRef<[u8]>) -> Result<(), FileError> {
    let write = || -> io::Result<()> {
        // A link's target is what the user means, and a pipe or device must not be renamed over.
        let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        if path.exists() && !path.is_file() {
            return fs::write(path, bytes);
        }
        let folder = path.parent().unwrap_or(Path::new(""));
        fs::create_dir_all(folder)?;
        // `create_new` gives ordinary permissions, where a temporary file's are private.
        let mut file =
            tempfile::Builder::new().make_in(folder, |path| fs::File::create_new(path))?;
        file.write_all(bytes.as_ref())?;
        file.persist(&path)?;
        Ok(())
    };
    write().map_err(|cause| FileError::new(path, cause))
}

pub(crate) fn write_png(path: &Path, picture: &Picture) -> Result<(), FileError> {
    let mut png = Cursor::new(Vec::new());
    image::write_buffer_with_format(
        &mut png,
        &picture.rgb(),
        256,
        240,
        ExtendedColorType::Rgb8,
        ImageFormat::Png,
    )
    .map_err(|cause| FileError::new(path, cause))?;
    write_file(path, png.into_inner())
}

/// Spells out every character, newline aside, that a terminal would obey or XML would refuse.
pub(crate) fn plain(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    for c in text.chars() {
        let reorders = matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
        if c != '\n' && (c.is_control() || reorders || matches!(c, '\u{FFFE}' | '\u{FFFF}')) {
            plain.extend(c.escape_default());
        } else {
            plain.push(c);
        }
    }
    plain
}

pub(crate) fn print_json(value: &serde_json::Value) -> io::Result<()> {
    // JSON may hold DEL and the C1 controls raw, but some terminals act on them.
    let mut text = String::new();
    for c in format!("{value:#}").chars() {
        match c {
            '\u{7F}'..='\u{9F}' => text.push_str(&format!("\\u{:04x}", u32::from(c))),
            _ => text.push(c),
        }
    }
    writeln!(io::stdout(), "{text}")
}

/// A bar on standard error, drawn only if that is a terminal.
pub(crate) fn progress(length: u64) -> ProgressBar {
    ProgressBar::new(length).with_finish(indicatif::ProgressFinish::AndClear)
}
