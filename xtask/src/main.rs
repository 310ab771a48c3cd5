//! Development tasks for padlab. Product logic stays in the `padlab` crate.

mod dist;

use std::{
    ffi::OsString,
    path::Path,
    process::{Command, ExitCode},
};

use clap::Parser;

/// Development tasks for padlab
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Build the ROMs into test-roms/ and verify them
    BuildRoms(Forwarded),
    /// Run scenarios
    Verify(Forwarded),
    /// Run detect.nes over every state of every device
    Sweep(Forwarded),
    /// Score the emulator on public test ROMs
    Accuracy(Forwarded),
    /// Compare the emulator's speed with tetanes-core's
    Bench(Forwarded),
    /// Write the manual's page of conformance tests
    Manual,
    /// Build the release archive
    Dist(dist::Args),
}

#[derive(clap::Args)]
#[command(disable_help_flag = true)]
struct Forwarded {
    #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
    words: Vec<OsString>,
}

fn main() -> anyhow::Result<ExitCode> {
    Ok(match Task::parse() {
        Task::BuildRoms(Forwarded { mut words }) => {
            if !words
                .iter()
                .any(|word| word.to_string_lossy().starts_with("--out"))
            {
                words.extend(["--out".into(), workspace().join("test-roms").into()]);
            }
            padlab("build-roms", words)
        }
        Task::Verify(Forwarded { words }) => padlab("verify", words),
        Task::Sweep(Forwarded { words }) => padlab("sweep", words),
        Task::Accuracy(Forwarded { words }) => padlab("accuracy", words),
        Task::Bench(Forwarded { words }) => {
            succeed(
                cargo()
                    .args(["bench", "--package", "padlab", "--bench", "speed", "--"])
                    .args(words),
            )?;
            ExitCode::SUCCESS
        }
        Task::Manual => {
            std::fs::write(
                workspace().join("docs/conformance-tests.md"),
                rom_src::conformance::manual(),
            )?;
            ExitCode::SUCCESS
        }
        Task::Dist(args) => {
            dist::run(args)?;
            ExitCode::SUCCESS
        }
    })
}

fn padlab(command: &str, words: Vec<OsString>) -> ExitCode {
    padlab::main(["padlab".into(), command.into()].into_iter().chain(words))
}

fn workspace() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .parent()
        .expect("xtask is a folder of the workspace")
}

fn cargo() -> Command {
    let mut cargo = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
    cargo.current_dir(workspace());
    cargo
}

fn succeed(command: &mut Command) -> anyhow::Result<()> {
    anyhow::ensure!(command.status()?.success(), "{command:?} failed");
    Ok(())
}
