//! `padlab sweep`

use std::io::Write;

use nes_check::check::Progress;
use rom_suite::sweep::{conformance, detect};

use crate::{output, status::Status};

/// Run detect.nes or conformance.nes over the states of every device, on every console
#[derive(clap::Args)]
#[command(after_help = "Example:\n  padlab sweep --sample 1000")]
pub(crate) struct Args {
    /// The ROM to sweep
    #[arg(long, value_enum, default_value_t = Swept::Detect)]
    rom: Swept,
    /// Try only about this many states
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(10..))]
    sample: Option<u32>,
    /// Chooses the sample
    #[arg(long, default_value_t = 0, requires = "sample")]
    seed: u64,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Swept {
    Detect,
    Conformance,
}

pub(crate) fn run(args: Args) -> anyhow::Result<Status> {
    match args.rom {
        Swept::Detect => detect(args.sample.map_or_else(detect::Sweep::full, |count| {
            detect::Sweep::sample(count, args.seed)
        })),
        Swept::Conformance => {
            conformance(args.sample.map_or_else(conformance::Sweep::full, |count| {
                conformance::Sweep::sample(count, args.seed)
            }))
        }
    }
}

fn detect(sweep: detect::Sweep) -> anyhow::Result<Status> {
    let bar = output::progress(sweep.count());
    let tally = sweep.run(|| bar.advance(1))?;
    drop(bar);
    let counts = [
        (tally.states, "states tried"),
        (tally.right, "named rightly"),
        (
            tally.identical,
            "named as a set-up that is identical on the wires",
        ),
        (tally.unknown, "strangers and dead wires called unknown"),
        (tally.explained, "of those with a likely cause"),
        (tally.undecided, "undecided, with what to do on screen"),
        (tally.wrong, "wrong"),
        (
            tally.wiki_states,
            "states with sound devices on a true console",
        ),
        (
            tally.wiki_wrong,
            "of those named wrongly by the NESdev wiki's procedure, followed literally",
        ),
        (
            tally.wiki_silent,
            "not named by it for as long as they last",
        ),
    ];
    print(&tally.faults, &counts)
}

fn conformance(sweep: conformance::Sweep) -> anyhow::Result<Status> {
    let bar = output::progress(sweep.count());
    let tally = sweep.run(|| bar.advance(1))?;
    drop(bar);
    let counts = [
        (tally.runs, "runs made"),
        (tally.passed, "passed"),
        (tally.undecided, "had nothing to test with"),
        (
            tally.device_blamed,
            "blamed a device that is not as documented",
        ),
        (tally.wrong, "wrong"),
    ];
    print(&tally.faults, &counts)
}

fn print(faults: &[String], counts: &[(u64, &str)]) -> anyhow::Result<Status> {
    let mut out = anstream::stdout();
    for fault in faults {
        writeln!(out, "{fault}")?;
    }
    for (count, what) in counts {
        writeln!(out, "{count:8} {what}")?;
    }
    Ok(if faults.is_empty() {
        Status::Pass
    } else {
        Status::Fail
    })
}
