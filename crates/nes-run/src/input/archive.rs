//! One file out of a zip, gzip or 7z archive.

use std::io::{self, Cursor};

use flate2::read::MultiGzDecoder;
use zip::ZipArchive;

use super::{Limit, mistaken, seven_zip};

const NAMES_LISTED: usize = 10;

/// The kind of file to look for.
pub(crate) struct Wanted {
    pub(crate) noun: &'static str,
    /// These pick it out when the archive holds several files.
    pub(crate) extensions: &'static [&'static str],
    pub(crate) limit: Limit,
}

pub(crate) type Zip<'a> = ZipArchive<Cursor<&'a [u8]>>;

/// The file inside an archive, or the same bytes if they are no archive.
pub(crate) fn unpack(bytes: Vec<u8>, wanted: &Wanted) -> Result<Vec<u8>, String> {
    let (format, unpacked) = match bytes.as_slice() {
        [b'P', b'K', ..] => ("zip", from_zip(&bytes, wanted)),
        [0x1F, 0x8B, ..] => ("gzip", wanted.limit.read(MultiGzDecoder::new(&bytes[..]))),
        _ if bytes.starts_with(seven_zip::MARK) => ("7z", from_7z(&bytes, wanted)),
        _ => return Ok(bytes),
    };
    let unpacked = unpacked.map_err(|cause| format!("{format}: {cause}"))?;
    mistaken::check(&unpacked).map_err(|cause| format!("inside the {format} file, {cause}"))?;
    Ok(unpacked)
}

fn from_zip(bytes: &[u8], wanted: &Wanted) -> io::Result<Vec<u8>> {
    let mut zip = Zip::new(Cursor::new(bytes))?;
    let index = wanted.choose(zip.file_names())?;
    wanted.limit.read(zip.by_index(index)?)
}

fn from_7z(bytes: &[u8], wanted: &Wanted) -> io::Result<Vec<u8>> {
    let archive = seven_zip::Archive::new(bytes)?;
    archive.read(wanted.choose(archive.names())?, wanted.limit)
}

impl Wanted {
    fn choose<'a>(&self, names: impl Iterator<Item = &'a str>) -> io::Result<usize> {
        // macOS packs `._NAME` beside each file, for its metadata.
        let is_metadata = |name: &str| {
            name.starts_with("__MACOSX/") || name.starts_with("._") || name.contains("/._")
        };
        let files: Vec<(usize, &str)> = names
            .enumerate()
            .filter(|(_, name)| !name.ends_with('/') && !is_metadata(name))
            .collect();
        let mut fitting = files.clone();
        fitting.retain(|(_, name)| {
            let name = name.to_ascii_lowercase();
            files.len() == 1 || self.extensions.iter().any(|end| name.ends_with(end))
        });
        let noun = self.noun;
        Err(io::Error::other(match fitting.as_slice() {
            [(index, _)] => return Ok(*index),
            [] if files.is_empty() => format!("it holds no {noun}"),
            [] => format!("it holds no {noun}, only {}", list(&files)),
            several => format!(
                "it holds {} {noun}s: {}; unpack the one to use",
                several.len(),
                list(several)
            ),
        }))
    }
}

fn list(files: &[(usize, &str)]) -> String {
    let mut names: Vec<String> = (files.iter().take(NAMES_LISTED))
        .map(|(_, name)| format!("`{name:.200}`").replace('\n', "\\n"))
        .collect();
    if files.len() > NAMES_LISTED {
        names.push(format!("and {} more", files.len() - NAMES_LISTED));
    }
    names.join(", ")
}
