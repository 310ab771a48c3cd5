//! `padlab export`

use std::{
    fs::File,
    io::{Read, Write},
    path::{Path, PathBuf},
};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use nes_run::input::FileError;
use rom_src::Export;

use crate::{output, status::Status};

/// Write readers for pads, mouse, paddle, mat and gun, and the detector, as source for a game
#[derive(clap::Args)]
#[command(after_help = "Examples:
  padlab export --syntax cc65 --routine pads --out src
  padlab export --syntax nesasm --routine read_synced --oam-page 07 --rename buttons=joypad
  padlab export")]
pub(crate) struct Args {
    /// Where the files go
    #[arg(long, value_name = "FOLDER", default_value = "padlab-routines")]
    out: PathBuf,
    /// The language to write for [default: ca65 and asm6]
    #[arg(long, ignore_case = true)]
    syntax: Option<Syntax>,
    /// Write only these. If in doubt, take pads [default: all]
    #[arg(long, value_name = "NAME", value_delimiter = ',', value_parser = routine())]
    routine: Vec<Export>,
    /// The page of sprites, for the routines that do your OAM DMA
    #[arg(long, value_name = "HEX", default_value = "02", value_parser = oam_page)]
    oam_page: u8,
    /// Put this before every name
    #[arg(long, value_name = "TEXT")]
    prefix: Option<String>,
    /// Give a routine or a variable another name, as in pads_held=joy
    #[arg(long, value_name = "OLD=NEW", value_delimiter = ',', value_parser = rename)]
    rename: Vec<(String, String)>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Syntax {
    /// C: padlab.h and padlab.s
    Cc65,
    Ca65,
    Asm6,
    Nesasm,
}

fn every_routine() -> impl Iterator<Item = Export> {
    Export::ALL.iter().chain(Export::CLASSIC).copied()
}

fn routine() -> impl TypedValueParser<Value = Export> {
    PossibleValuesParser::new(every_routine().map(Export::name)).try_map(|name| {
        let found = every_routine().find(|export| export.name() == name);
        found.ok_or("there is no such routine")
    })
}

/// Takes a page, or the address at which it starts.
fn oam_page(text: &str) -> Result<u8, String> {
    let nes_run::Address(number) = text.parse().map_err(|error| format!("{error}"))?;
    match number.to_be_bytes() {
        [0, page @ (..0x08 | 0x60..0x80)] | [page @ (..0x08 | 0x60..0x80), 0] => Ok(page),
        _ => Err("a page of RAM is 00 to 07, or 60 to 7F on the cartridge".to_owned()),
    }
}

fn rename(text: &str) -> Result<(String, String), &'static str> {
    let (old, new) = text
        .split_once('=')
        .ok_or("it is not of the form OLD=NEW")?;
    Ok((old.to_owned(), new.to_owned()))
}

pub(crate) fn run(args: Args) -> anyhow::Result<Status> {
    let syntaxes = args
        .syntax
        .map_or(vec![Syntax::Ca65, Syntax::Asm6], |one| vec![one]);
    // Every text is made first, so that a refusal leaves no files behind.
    let mut files = Vec::new();
    for syntax in syntaxes {
        files.extend(args.files(syntax).map_err(anyhow::Error::from_boxed)?);
    }
    let (foreign, files): (Vec<_>, Vec<_>) = (files.into_iter())
        .map(|(name, text)| (args.out.join(name), text))
        .partition(|(path, _)| is_someone_elses(path));
    let is_chosen = !args.routine.is_empty() || matches!(args.syntax, Some(Syntax::Cc65));
    for (path, _) in foreign {
        let cause = "padlab did not write this file, so it is kept; choose another --out";
        let kept = FileError::new(&path, cause);
        if is_chosen {
            return Err(kept.into());
        }
        output::notice(&kept.to_string());
    }
    for (path, text) in files {
        output::write_file(&path, text)?;
        writeln!(
            anstream::stdout(),
            "{}: written",
            output::one_line(&path.display().to_string())
        )?;
    }
    Ok(Status::Pass)
}

/// Many games have a `pads.s` of their own. Each file of ours names padlab in its first words.
fn is_someone_elses(path: &Path) -> bool {
    let mut start = Vec::new();
    let mut read = || File::open(path)?.take(32).read_to_end(&mut start);
    path.is_file()
        && read().is_ok_and(|size| size > 0)
        && !String::from_utf8_lossy(&start).contains("Written by padlab")
}

impl Args {
    /// Each file's name and text.
    fn files(
        &self,
        syntax: Syntax,
    ) -> Result<Vec<(String, String)>, Box<dyn std::error::Error + Send + Sync>> {
        let mut settings = Export::settings();
        settings.oam_page = self.oam_page;
        settings.prefix = self.prefix.clone().unwrap_or_default();
        settings.renames.clone_from(&self.rename);
        let is_wanted = |export: &Export| match (&self.routine[..], syntax) {
            ([], Syntax::Cc65) => export.suits_c(),
            ([], _) => Export::ALL.contains(export),
            (chosen, _) => chosen.contains(export),
        };
        let exports: Vec<Export> = every_routine().filter(is_wanted).collect();
        let (syntax, ending) = match syntax {
            Syntax::Cc65 => {
                let names = ["padlab.h", "padlab.s"].map(str::to_owned);
                return Ok(names.into_iter().zip(settings.c(&exports)?).collect());
            }
            Syntax::Ca65 => (nes_asm::Syntax::Ca65, "s"),
            Syntax::Asm6 => (nes_asm::Syntax::Asm6, "asm"),
            Syntax::Nesasm => (nes_asm::Syntax::Nesasm, "asm"),
        };
        let names = exports
            .iter()
            .map(|export| format!("{}.{ending}", export.name()));
        Ok(names.zip(settings.assembly(&exports, syntax)?).collect())
    }
}
