//! The TOML form of a counterexample.

use std::path::{Path, PathBuf};

use nes_emu::{Alignment, Sample};
use toml::{Table, Value as Toml};

use super::Counterexample;
use crate::{
    Address,
    check::{Held, MOST_RESULTS, Routine, search::Disturbance, trial::MOST_CALLS},
    input::{
        FileError,
        document::{self, Problem, Value, entries, list, parse, parse_each},
    },
    run::{Hold, Named, Options},
    scenario::RomSource,
    verify::Cartridges,
};

const FORMAT_VERSION: u32 = 1;
const KEYS: &str = "version, rom, builtin, symbols, boot, entry, exit, result, call-it, set, \
                    after-cycle, before, held, call";
const CALL_KEYS: &str = "starts-on, rate, delay, address, byte, fetches";

/// A counterexample with the files that it is about.
#[derive(Debug, Clone)]
pub struct Saved {
    /// The ROM.
    pub rom: RomSource,
    /// Symbol files, for the timeline.
    pub symbols: Vec<PathBuf>,
    /// The counterexample.
    pub counterexample: Counterexample,
}

fn texts(items: impl IntoIterator<Item: ToString>) -> Toml {
    Toml::Array(
        items
            .into_iter()
            .map(|item| item.to_string().into())
            .collect(),
    )
}

/// The way from `folder` to `path`, with `/` on every system.
fn relative(path: &Path, folder: &Path) -> String {
    let whole = |path: &Path| {
        path.canonicalize()
            .or_else(|_| std::path::absolute(path))
            .unwrap_or(path.to_owned())
    };
    let path = whole(path);
    let relative = pathdiff::diff_paths(&path, whole(&folder.join("."))).unwrap_or(path);
    relative
        .display()
        .to_string()
        .replace(std::path::MAIN_SEPARATOR, "/")
}

impl Saved {
    /// The text to write to `path`. The files are named relative to it.
    pub fn text(&self, path: &Path) -> String {
        let folder = path.parent().unwrap_or(Path::new(""));
        let Counterexample {
            plan,
            after,
            routine,
            before,
            held,
            calls,
        } = &self.counterexample;
        let mut file = Table::new();
        let mut put = |key: &str, value: Toml| _ = file.insert(key.to_owned(), value);
        put("version", FORMAT_VERSION.into());
        match self.rom.name() {
            Ok(name) => put("builtin", name.into()),
            Err(rom) => put("rom", relative(rom, folder).into()),
        }
        put(
            "symbols",
            texts(self.symbols.iter().map(|symbols| relative(symbols, folder))),
        );
        put("entry", routine.entry.to_string().into());
        routine
            .exit
            .inspect(|exit| put("exit", exit.to_string().into()));
        put("result", texts(&routine.results));
        put("call-it", routine.call.into());
        put("set", texts(&routine.settings));
        put("after-cycle", (*after as i64).into());
        put("before", texts(before.words()));
        put("held", texts(held.words()));
        put("boot", plan.table().into());
        let call = |disturbance: &Option<Disturbance>| {
            let fields = disturbance.map(
                |Disturbance {
                     starts_on_get,
                     sample,
                 }| {
                    [
                        (
                            "starts-on",
                            Toml::from(if starts_on_get { "get" } else { "put" }),
                        ),
                        ("rate", sample.rate.into()),
                        ("delay", u32::from(sample.delay).into()),
                        ("address", Address(sample.address).to_string().into()),
                        ("byte", sample.byte.into()),
                        ("fetches", u32::from(sample.fetches).into()),
                    ]
                },
            );
            Toml::Table(
                fields
                    .into_iter()
                    .flatten()
                    .map(|(key, value)| (key.to_owned(), value))
                    .collect(),
            )
        };
        put("call", Toml::Array(calls.iter().map(call).collect()));
        format!("# A wrong controller read. `padlab replay` with this file plays it again.\n{file}")
    }

    /// Reads a file, and loads its ROM.
    pub fn load(path: &Path, cartridges: &mut Cartridges) -> Result<Self, FileError> {
        let folder = path.parent().unwrap_or(Path::new(""));
        document::load(path, "counterexample", FORMAT_VERSION, |root| {
            read(root, folder, cartridges)
        })
    }
}

fn read(root: &Value, folder: &Path, cartridges: &mut Cartridges) -> Result<Saved, Problem> {
    let (mut rom, mut entry) = (None, None);
    let (mut symbols, mut calls, mut after) = (Vec::new(), Vec::new(), 0);
    let (mut before, mut held) = (Held::default(), Held::default());
    let mut options = Options::default();
    let mut routine = Routine::new(crate::symbols::Location::Cpu(0), Vec::new());
    let holds = |value: &Value| {
        parse_each(value).map(|holds: Vec<Hold>| {
            Held(
                holds
                    .into_iter()
                    .map(|hold| (hold.slot, hold.inputs))
                    .collect(),
            )
        })
    };
    for (field, key, value) in entries(root)? {
        match field.as_str() {
            "version" => {}
            "rom" | "builtin" => rom = Some((RomSource::from_key(&field, value, folder)?, value)),
            "symbols" => {
                symbols = list(value)
                    .iter()
                    .map(|value| document::path(value, folder))
                    .collect::<Result<_, _>>()?
            }
            "boot" => {
                for (field, key, value) in entries(value)? {
                    options
                        .set(&field, value)?
                        .then_some(())
                        .ok_or_else(|| Problem::unknown(key, Options::KEYS))?;
                }
            }
            "entry" => entry = Some(parse(value)?),
            "exit" => routine.exit = Some(parse(value)?),
            "result" => routine.results = parse_each(value)?,
            "call-it" => routine.call = parse(value)?,
            "set" => routine.settings = parse_each(value)?,
            "after-cycle" => after = parse(value)?,
            "before" => before = holds(value)?,
            "held" => held = holds(value)?,
            "call" => calls = list(value).iter().map(call).collect::<Result<_, _>>()?,
            _ => return Err(Problem::unknown(key, KEYS)),
        }
    }
    let lacks = |what: &str| Problem::at(root, format!("this counterexample needs {what}"));
    let (rom, rom_place) = rom.ok_or_else(|| lacks("a `rom`"))?;
    routine.entry = entry.ok_or_else(|| lacks("an `entry`"))?;
    for (count, most, what) in [
        (routine.results.len(), MOST_RESULTS, "`result` places"),
        (calls.len(), MOST_CALLS, "[[call]] tables"),
    ] {
        if !(1..=most).contains(&count) {
            return Err(lacks(&format!("1 to {most} {what}")));
        }
    }
    let plan = options.plan(
        cartridges
            .load(&rom)
            .map_err(|cause| Problem::at(rom_place, cause))?,
    );
    plan.validate().map_err(|cause| Problem::at(root, cause))?;
    Ok(Saved {
        rom,
        symbols,
        counterexample: Counterexample {
            plan,
            after,
            routine,
            before,
            held,
            calls,
        },
    })
}

/// An empty table is a call with no sample.
fn call(table: &Value) -> Result<Option<Disturbance>, Problem> {
    let mut starts_on_get = true;
    let mut sample = Sample {
        rate: 15,
        delay: 0,
        address: 0xC000,
        byte: 0,
        fetches: 0,
    };
    for (field, key, value) in entries(table)? {
        match field.as_str() {
            "starts-on" => starts_on_get = parse::<Named<Alignment>>(value)?.0 == Alignment::Get,
            "rate" => {
                sample.rate = Some(parse(value)?)
                    .filter(|&rate| rate < 16)
                    .ok_or_else(|| Problem::at(value, "a rate is 0 to 15"))?
            }
            "delay" => sample.delay = parse(value)?,
            "address" => sample.address = parse::<Address>(value)?.0,
            "byte" => sample.byte = parse(value)?,
            "fetches" => sample.fetches = parse(value)?,
            _ => return Err(Problem::unknown(key, CALL_KEYS)),
        }
    }
    Ok((sample.fetches > 0).then_some(Disturbance {
        starts_on_get,
        sample,
    }))
}
