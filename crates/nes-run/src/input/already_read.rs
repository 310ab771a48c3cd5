//! The files that this process has read, so that no output replaces one.

use std::{
    collections::BTreeMap,
    path::{Path, PathBuf},
    sync::{Mutex, PoisonError},
};

static INPUTS: Mutex<BTreeMap<Identity, PathBuf>> = Mutex::new(BTreeMap::new());

/// What all of a file's names and links share.
#[cfg(unix)]
type Identity = (u64, u64);
#[cfg(not(unix))]
type Identity = PathBuf;

/// A terminal or a pipe has none, since it may be both read and written.
fn identity(path: &Path) -> Option<Identity> {
    let _metadata = path.metadata().ok().filter(|data| data.is_file())?;
    #[cfg(unix)]
    return {
        use std::os::unix::fs::MetadataExt;
        Some((_metadata.dev(), _metadata.ino()))
    };
    #[cfg(not(unix))]
    path.canonicalize().ok()
}

/// Counts a file as an input. This crate does so for each one that it reads.
pub fn note_input(path: &Path) {
    if let Some(identity) = identity(path) {
        let mut inputs = INPUTS.lock().unwrap_or_else(PoisonError::into_inner);
        inputs.insert(identity, path.to_owned());
    }
}

/// If the file at `path` is an input, the name that it was read by.
pub fn input_at(path: &Path) -> Option<PathBuf> {
    let inputs = INPUTS.lock().unwrap_or_else(PoisonError::into_inner);
    inputs.get(&identity(path)?).cloned()
}
