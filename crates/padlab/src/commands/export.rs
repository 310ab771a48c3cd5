//! `padlab export`

use std::{io::Write, path::PathBuf};

use rom_src::Export;

use crate::{output, status::Status};

/// Write the read routines and the detection routine as source for a game
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  padlab export\n  padlab export --syntax asm6 --out src")]
pub(crate) struct Args {
    /// Where the files go
    #[arg(long, value_name = "FOLDER", default_value = "padlab-routines")]
    out: PathBuf,
    /// The assembler to write for [default: both]
    #[arg(long, ignore_case = true)]
    syntax: Option<Syntax>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Syntax {
    Ca65,
    Asm6,
}

pub(crate) fn run(args: Args) -> anyhow::Result<Status> {
    let all = [
        (Syntax::Ca65, nes_asm::Syntax::Ca65, "s"),
        (Syntax::Asm6, nes_asm::Syntax::Asm6, "asm"),
    ];
    for (_, syntax, ending) in all
        .into_iter()
        .filter(|(name, ..)| args.syntax.is_none_or(|wanted| wanted == *name))
    {
        for export in Export::ALL {
            let path = args.out.join(format!("{}.{ending}", export.name()));
            output::write_file(&path, export.source(syntax)?)?;
            writeln!(
                anstream::stdout(),
                "{}: written",
                output::plain(&path.display().to_string())
            )?;
        }
    }
    Ok(Status::Pass)
}
