//! `padlab run`

use std::{
    io::{self, Write},
    path::PathBuf,
    str::FromStr,
};

use nes_check::{
    Address,
    run::{Observation, Plan, Verdict},
};
use nes_emu::{Cartridge, Console};
use nes_port::Model;

use super::console::{PlanArgs, RomArg};
use crate::{
    output,
    report::{self, waveform::Waveform},
    status::Status,
};

/// Run any ROM headlessly and show what it reports
#[derive(clap::Args)]
#[command(after_help = "Examples:
  padlab run test-roms/detect.nes --port2 zapper --text
  padlab run game.nes --hold port1:start@60..65 --frames 300 --screenshot game.png")]
pub(crate) struct Args {
    #[command(flatten)]
    rom: RomArg,
    /// Write the port wires and DMA activity as a waveform, for PulseView or GTKWave
    #[arg(long, value_name = "FILE.vcd")]
    vcd: Option<PathBuf>,
    /// Write the final picture as a PNG
    #[arg(long, value_name = "FILE.png")]
    screenshot: Option<PathBuf>,
    /// Print the first nametable as text
    #[arg(long)]
    text: bool,
    /// Print memory; both numbers are hex
    #[arg(long, value_name = "ADDR:LEN")]
    dump: Option<Dump>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// nes-001, nes-101, famicom, av-famicom, pal or dendy [default: by the ROM's header]
    #[arg(long, help_heading = "The console")]
    console: Option<Model>,
    #[command(flatten)]
    plan: PlanArgs,
}

#[derive(Clone, Copy)]
struct Dump {
    start: u16,
    length: u16,
}

impl FromStr for Dump {
    type Err = anyhow::Error;

    fn from_str(text: &str) -> anyhow::Result<Self> {
        let Some((start, length)) = text.split_once(':') else {
            anyhow::bail!("expected ADDR:LEN in hex, such as 0300:10");
        };
        let (Address(start), Address(length)) = (start.parse()?, length.parse()?);
        anyhow::ensure!(
            start.checked_add(length.saturating_sub(1)).is_some(),
            "the range runs past $FFFF"
        );
        Ok(Self { start, length })
    }
}

impl Dump {
    fn hex(self, seen: &Observation) -> String {
        let byte = |offset: u16| format!("{:02X}", seen.console.peek(self.start + offset));
        (0..self.length).map(byte).collect()
    }
}

pub(crate) fn run(args: Args) -> anyhow::Result<Status> {
    let (_, cartridge) = args.rom.load()?;
    let plan = args.plan.plan(args.console, &cartridge)?;
    let seen = match &args.vcd {
        Some(path) => output::write_stream(path, |out| run_recorded(&plan, &cartridge, out))?,
        None => plan.run(&cartridge)?,
    };
    if let Some(path) = &args.screenshot {
        output::write_png(path, &seen.picture())?;
    }
    let dump = args.dump.map(|dump| dump.hex(&seen));
    if args.json {
        output::print_json(&report::run::json(&seen, dump))?;
    } else {
        write!(
            anstream::stdout(),
            "{}",
            report::run::text(&seen, args.text, dump)
        )?;
    }
    Ok(match seen.verdict {
        Verdict::Pass | Verdict::None => Status::Pass,
        Verdict::Fail => Status::Fail,
        Verdict::Undecided => Status::Undecided,
    })
}

fn run_recorded(
    plan: &Plan,
    cartridge: &Cartridge,
    out: &mut dyn Write,
) -> io::Result<Observation> {
    let mut waveform = Waveform::new(out, plan.config.setup.model)?;
    let mut written = Ok(());
    let run_frame = |console: &mut Console| {
        console.probe().record();
        console.run_frame();
        if written.is_ok() {
            written = waveform.add(console.events());
        }
    };
    let seen = plan
        .start(cartridge)
        .and_then(|console| plan.run_with(console, run_frame))
        .map_err(io::Error::other)?;
    written.and(waveform.finish()).map(|()| seen)
}
