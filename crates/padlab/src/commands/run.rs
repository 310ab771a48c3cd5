//! `padlab run`

use std::{io::Write, path::PathBuf, str::FromStr};

use nes_check::{
    Address,
    run::{Hold, Named, Observation, Options, Plan, Plug, Verdict},
    scenario::RomSource,
    verify::Cartridges,
};
use nes_emu::{Alignment, Cartridge, RamFill};
use nes_port::{CartBus, Device, Model};

use crate::{output, report, status::Status};

/// Run any ROM headlessly and show what it reports
#[derive(clap::Args)]
#[command(after_help = "Examples:
  padlab run test-roms/detect.nes --port2 zapper --text
  padlab run game.nes --hold port1:start@60..65 --frames 300 --screenshot game.png")]
pub(crate) struct Args {
    /// An iNES or NES 2.0 file, a zip holding one, or builtin:NAME for a ROM of padlab's own
    rom: PathBuf,
    #[command(flatten)]
    plan: PlanArgs,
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
}

/// The console, its devices and their input.
#[derive(clap::Args)]
pub(crate) struct PlanArgs {
    /// nes-001, nes-101, famicom, av-famicom, pal or dendy [default: by the ROM's header]
    #[arg(long)]
    console: Option<Model>,
    /// The device in port 1, such as none, mouse or four-score [default: pad]
    #[arg(long, value_name = "DEVICE")]
    port1: Option<Device>,
    /// The device in port 2, such as zapper, arkanoid or power-pad [default: pad]
    #[arg(long, value_name = "DEVICE")]
    port2: Option<Device>,
    /// The device on the expansion port, such as pads, hori-4p or keyboard [default: none]
    #[arg(long, value_name = "DEVICE")]
    expansion: Option<Device>,
    /// open, or pull-up for a cart that reads undriven lines as 1 [default: open]
    #[arg(long)]
    cart_bus: Option<CartBus>,
    /// get or put: the kind of the first cycle after power-on
    #[arg(long)]
    alignment: Option<Named<Alignment>>,
    /// RAM at power-on: a hex byte, random or random=SEED
    #[arg(long, value_name = "FILL")]
    ram_fill: Option<Named<RamFill>>,
    /// Leave out the RAM at $6000, as a real NROM board does
    #[arg(long)]
    no_work_ram: bool,
    /// Hold inputs from frame FROM until frame TO, as in port1:a+right@10..20
    #[arg(long, value_name = "SLOT:INPUT[+INPUT...][@FROM..TO]")]
    hold: Vec<Hold>,
    /// Swap a device during the run
    #[arg(long, value_name = "SOCKET:DEVICE@FRAME")]
    plug: Vec<Plug>,
    /// Press Reset at this frame
    #[arg(long, value_name = "FRAME")]
    reset: Vec<u32>,
    /// Run exactly this many frames, and do not wait for a result at $6000
    #[arg(long, value_name = "N")]
    frames: Option<u32>,
}

impl PlanArgs {
    pub(crate) fn plan(self, cartridge: &Cartridge) -> anyhow::Result<Plan> {
        let mut options = Options::default();
        options.console = self.console;
        options.port1 = self.port1;
        options.port2 = self.port2;
        options.expansion = self.expansion;
        options.cart_bus = self.cart_bus;
        options.alignment = self.alignment;
        options.ram_fill = self.ram_fill;
        options.no_work_ram = self.no_work_ram;
        options.holds = self.hold;
        options.plugs = self.plug;
        options.resets = self.reset;
        options.frames = self.frames;
        let plan = options.plan(cartridge);
        plan.validate()?;
        Ok(plan)
    }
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
    let mut cartridges = Cartridges::default();
    let cartridge = cartridges.load(&RomSource::from_argument(&args.rom)?)?;
    let seen = args.plan.plan(cartridge)?.run(cartridge)?;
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
