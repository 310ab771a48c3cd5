//! Finds the clones of the public test ROMs. The benchmark shares this file.

use std::{env, io::Write, path::PathBuf};

/// The given folder, or else `padlab` in the user's cache folder. Says so if that one is missing.
pub(crate) fn find(given: Option<PathBuf>) -> anyhow::Result<Option<PathBuf>> {
    if let Some(folder) = given {
        anyhow::ensure!(
            folder.is_dir(),
            "{}: there is no such folder",
            folder.display()
        );
        return Ok(Some(folder));
    }
    let set = ["XDG_CACHE_HOME", "LOCALAPPDATA"]
        .into_iter()
        .find_map(env::var_os);
    let usual = if cfg!(target_os = "macos") {
        "Library/Caches"
    } else {
        ".cache"
    };
    let cache = set.map_or_else(
        || env::home_dir().unwrap_or_default().join(usual),
        PathBuf::from,
    );
    let folder = cache.join("padlab");
    if !folder.is_dir() {
        writeln!(
            anstream::stdout(),
            "Skipped the public test ROMs: {} does not exist.",
            folder.display()
        )?;
        return Ok(None);
    }
    Ok(Some(folder))
}
