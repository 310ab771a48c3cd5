//! The release archive: the program, the ROMs, a guide, the licences and their checksums.

use std::{
    env::consts::{ARCH, EXE_SUFFIX, OS},
    fs::{self, File},
    io::Write,
    path::PathBuf,
    process::Command,
};

use anyhow::Context;
use sha2::{Digest, Sha256};
use zip::{ZipWriter, write::SimpleFileOptions};

use crate::{cargo, succeed, workspace};

const DOCUMENTS: [(&str, &str); 3] = [
    ("GUIDE.md", "docs/flash-cart.md"),
    ("LICENSE-APACHE", "LICENSE-APACHE"),
    ("LICENSE-MIT", "LICENSE-MIT"),
];

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Pack the dev build, to try the packing quickly
    #[arg(long)]
    debug: bool,
}

pub(crate) fn run(args: Args) -> anyhow::Result<()> {
    let (profile, profile_folder) = if args.debug {
        ("dev", "debug")
    } else {
        ("release", "release")
    };
    let target = workspace().join("target");
    succeed(
        cargo()
            .args([
                "build",
                "--locked",
                "--package",
                "padlab",
                "--profile",
                profile,
                "--target-dir",
            ])
            .arg(&target),
    )?;
    let program_name = format!("padlab{EXE_SUFFIX}");
    let program = target.join(profile_folder).join(&program_name);

    let roms = tempfile::tempdir()?;
    succeed(
        Command::new(&program)
            .args(["build-roms", "--out"])
            .arg(roms.path()),
    )?;
    let mut files: Vec<(String, PathBuf)> = vec![(program_name.clone(), program)];
    files.extend(DOCUMENTS.map(|(name, path)| (name.to_owned(), workspace().join(path))));
    for rom in roms.path().read_dir()? {
        let rom = rom?;
        files.push((
            format!("test-roms/{}", rom.file_name().display()),
            rom.path(),
        ));
    }
    files.sort();

    let name = format!("padlab-{}-{ARCH}-{OS}", env!("CARGO_PKG_VERSION"));
    let folder = target.join("dist");
    fs::create_dir_all(&folder)?;
    let mut zip =
        ZipWriter::new(tempfile::Builder::new().make_in(&folder, |path| File::create_new(path))?);
    let mut add = |file: &str, bytes: &[u8]| -> anyhow::Result<()> {
        let mode = if file == program_name { 0o755 } else { 0o644 };
        zip.start_file(
            format!("{name}/{file}"),
            SimpleFileOptions::default().unix_permissions(mode),
        )?;
        Ok(zip.write_all(bytes)?)
    };
    let mut checksums = String::new();
    for (file, source) in &files {
        let bytes = fs::read(source).with_context(|| source.display().to_string())?;
        checksums += &format!("{:x}  {file}\n", Sha256::digest(&bytes));
        add(file, &bytes)?;
    }
    add("SHA256SUMS", checksums.as_bytes())?;
    let archive = folder.join(format!("{name}.zip"));
    zip.finish()?.persist(&archive)?;
    println!("{}: written", archive.display());
    Ok(())
}
