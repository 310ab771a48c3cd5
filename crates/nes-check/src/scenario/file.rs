//! The TOML form of scenarios.

use std::{
    collections::HashSet,
    fmt,
    ops::Range,
    path::{Path, PathBuf},
    str::FromStr,
};

use toml::{
    Spanned,
    de::{DeString, DeTable, DeValue},
};

use super::{Expectation, RomSource, Scenario};
use crate::{
    Address,
    input::{FileError, read_text},
    run::Options,
    verify::Cartridges,
};

const FORMAT_VERSION: u32 = 1;
const MAX_SCENARIOS: usize = 100_000;

const FILE_KEYS: &str = "version, scenario";
const SCENARIO_KEYS: &str = "name, rom, builtin, console, port1, port2, expansion, cart-bus, \
    alignment, ram-fill, work-ram, frames, hold, plug, reset, expect";
const EXPECT_KEYS: &str = "verdict, text, no-text, message, record, memory";

type Key<'a> = Spanned<DeString<'a>>;
type Value<'a> = Spanned<DeValue<'a>>;

/// A cause, and the bytes of the file that it is about.
struct Fault(Range<usize>, String);

impl Fault {
    fn at<T>(place: &Spanned<T>, cause: impl fmt::Display) -> Self {
        Self(place.span(), cause.to_string())
    }

    fn unknown(key: &Key, valid: &str) -> Self {
        Self::at(
            key,
            format!("unknown key `{}`; the keys here are {valid}", key.get_ref()),
        )
    }
}

/// The path itself, or for a folder the `.toml` files directly inside it, sorted by name.
pub fn files(path: &Path) -> Result<Vec<PathBuf>, FileError> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let entries = path
        .read_dir()
        .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut files: Vec<PathBuf> = entries.map_err(|cause| FileError::new(path, cause))?;
    files.retain(|file| {
        file.extension()
            .is_some_and(|end| end.eq_ignore_ascii_case("toml"))
    });
    files.sort();
    if files.is_empty() {
        return Err(FileError::new(path, "this folder holds no .toml file"));
    }
    Ok(files)
}

/// Reads a scenario file and checks everything in it that needs no run, its ROMs included.
pub fn load(path: &Path, cartridges: &mut Cartridges) -> Result<Vec<Scenario>, FileError> {
    let text = read_text(path)?;
    let folder = path.parent().unwrap_or(Path::new(""));
    scenarios(&text, folder, cartridges).map_err(|Fault(span, cause)| FileError {
        place: Some((text.clone(), span)),
        ..FileError::new(path, cause)
    })
}

fn scenarios(
    text: &str,
    folder: &Path,
    cartridges: &mut Cartridges,
) -> Result<Vec<Scenario>, Fault> {
    let root = DeTable::parse(text)
        .map_err(|error| Fault(error.span().unwrap_or(0..0), error.message().to_owned()))?;
    let root = Spanned::new(0..0, DeValue::Table(root.into_inner()));
    let fields = entries(&root)?;
    let find = |wanted: &str| {
        fields
            .iter()
            .find(|(name, ..)| name == wanted)
            .map(|field| field.2)
    };
    if let Some(version) = find("version").filter(|v| parse(v).ok() != Some(FORMAT_VERSION)) {
        return Err(Fault::at(
            version,
            format!("this padlab reads scenario format version {FORMAT_VERSION}"),
        ));
    }
    if let Some((_, key, _)) = fields
        .iter()
        .find(|(name, ..)| name != "version" && name != "scenario")
    {
        return Err(Fault::unknown(key, FILE_KEYS));
    }
    let tables = find("scenario").map_or(&[][..], list);
    if tables.is_empty() {
        return Err(Fault::at(&root, "there is no [[scenario]] in this file"));
    }
    if let Some(extra) = tables.get(MAX_SCENARIOS) {
        return Err(Fault::at(
            extra,
            format!("past the limit of {MAX_SCENARIOS} scenarios"),
        ));
    }
    let mut names = HashSet::new();
    let unique = |table: &Value| {
        let scenario = scenario(table, folder, cartridges)?;
        if !names.insert(scenario.name.to_lowercase()) {
            return Err(Fault::at(
                table,
                format!("another scenario is named `{}`", scenario.name),
            ));
        }
        Ok(scenario)
    };
    tables.iter().map(unique).collect()
}

fn scenario(table: &Value, folder: &Path, cartridges: &mut Cartridges) -> Result<Scenario, Fault> {
    let (mut name, mut rom) = (None, None);
    let mut options = Options::default();
    let mut expectations = Vec::new();
    for (field, key, value) in entries(table)? {
        match field.as_str() {
            "name" => name = Some(parse::<String>(value)?),
            "rom" | "builtin" if rom.is_some() => {
                return Err(Fault::at(key, "give `rom` or `builtin`, not both"));
            }
            "rom" => {
                let path = parse::<String>(value)?.replace('\\', "/");
                rom = Some((RomSource::File(folder.join(path)), value));
            }
            "builtin" => {
                let source = RomSource::built_in(&parse::<String>(value)?);
                rom = Some((source.map_err(|cause| Fault::at(value, cause))?, value));
            }
            "console" => options.console = Some(parse(value)?),
            "port1" => options.port1 = Some(parse(value)?),
            "port2" => options.port2 = Some(parse(value)?),
            "expansion" => options.expansion = Some(parse(value)?),
            "cart-bus" => options.cart_bus = Some(parse(value)?),
            "alignment" => options.alignment = Some(parse(value)?),
            "ram-fill" => options.ram_fill = Some(parse(hex_text(value)?)?),
            "work-ram" => {
                options.no_work_ram =
                    !parse::<bool>(value).map_err(|_| Fault::at(value, "expected true or false"))?
            }
            "frames" => options.frames = Some(frame(value)?),
            "hold" => options.holds = parse_each(value)?,
            "plug" => options.plugs = parse_each(value)?,
            "reset" => options.resets = list(value).iter().map(frame).collect::<Result<_, _>>()?,
            "expect" => expectations = expect(value)?,
            _ => return Err(Fault::unknown(key, SCENARIO_KEYS)),
        }
    }
    let lacks = |what: &str| Fault::at(table, format!("this scenario has no {what}"));
    let name = name
        .filter(|name| !name.is_empty())
        .ok_or_else(|| lacks("`name`"))?;
    let (rom, rom_place) = rom.ok_or_else(|| lacks("`rom` or `builtin`"))?;
    if expectations.is_empty() {
        return Err(lacks("`expect`, so it could never fail"));
    }
    let cartridge = cartridges
        .load(&rom)
        .map_err(|cause| Fault::at(rom_place, cause))?;
    let plan = options.plan(cartridge);
    plan.validate().map_err(|cause| Fault::at(table, cause))?;
    Ok(Scenario {
        name,
        rom,
        plan,
        expectations,
    })
}

fn expect(table: &Value) -> Result<Vec<Expectation>, Fault> {
    let mut all = Vec::new();
    for (field, key, value) in entries(table)? {
        match field.as_str() {
            "verdict" => all.push(Expectation::Verdict(parse(value)?)),
            "text" => all.extend(phrases(value)?.into_iter().map(Expectation::Text)),
            "no-text" => all.extend(phrases(value)?.into_iter().map(Expectation::NoText)),
            "message" => all.extend(phrases(value)?.into_iter().map(Expectation::Message)),
            "record" => {
                for (_, name, value) in entries(value)? {
                    all.push(Expectation::Field(
                        name.get_ref().trim().to_owned(),
                        parse(value)?,
                    ));
                }
            }
            "memory" => {
                for (address, key, bytes) in entries(value)? {
                    let start: Address = address.parse().map_err(|cause| Fault::at(key, cause))?;
                    all.push(Expectation::Memory(start, hex_bytes(bytes)?));
                }
            }
            _ => return Err(Fault::unknown(key, EXPECT_KEYS)),
        }
    }
    Ok(all)
}

fn frame(value: &Value) -> Result<u32, Fault> {
    parse(value).map_err(|_| Fault::at(value, "expected a whole number of frames"))
}

fn phrases(value: &Value) -> Result<Vec<String>, Fault> {
    let phrases: Vec<String> = parse_each(value)?;
    if phrases.iter().any(String::is_empty) {
        return Err(Fault::at(value, "every text contains the empty text"));
    }
    Ok(phrases)
}

/// A bare `10` could mean ten or sixteen.
fn hex_text<'a, 'b>(value: &'a Value<'b>) -> Result<&'a Value<'b>, Fault> {
    match value.get_ref() {
        DeValue::String(_) => Ok(value),
        _ => Err(Fault::at(
            value,
            "write hex digits in quotes, such as \"FF\"",
        )),
    }
}

fn hex_bytes(value: &Value) -> Result<Vec<u8>, Fault> {
    let text: String = parse(hex_text(value)?)?;
    let digits: Option<Vec<u8>> = text
        .chars()
        .filter(|c| !c.is_whitespace())
        .map(|c| c.to_digit(16).map(|digit| digit as u8))
        .collect();
    digits
        .filter(|digits| !digits.is_empty() && digits.len() % 2 == 0)
        .map(|digits| {
            digits
                .chunks(2)
                .map(|pair| pair[0] << 4 | pair[1])
                .collect()
        })
        .ok_or_else(|| Fault::at(value, "expected pairs of hex digits, such as \"80 01\""))
}

/// A table's entries, each under its key's lower-case, hyphenated spelling.
fn entries<'a, 'b>(
    table: &'a Value<'b>,
) -> Result<Vec<(String, &'a Key<'b>, &'a Value<'b>)>, Fault> {
    let DeValue::Table(table) = table.get_ref() else {
        return Err(Fault::at(table, "expected a table"));
    };
    let mut seen = HashSet::new();
    let mut entries = Vec::new();
    for (key, value) in table {
        let name = key.get_ref().trim().to_ascii_lowercase().replace('_', "-");
        if !seen.insert(name.clone()) {
            return Err(Fault::at(
                key,
                format!("`{name}` is given in two spellings"),
            ));
        }
        entries.push((name, key, value));
    }
    Ok(entries)
}

/// The items of an array, or a lone value as a list of one.
fn list<'a, 'b>(value: &'a Value<'b>) -> &'a [Value<'b>] {
    match value.get_ref() {
        DeValue::Array(items) => items,
        _ => std::slice::from_ref(value),
    }
}

fn parse_each<T: FromStr<Err: fmt::Display>>(value: &Value) -> Result<Vec<T>, Fault> {
    list(value).iter().map(parse).collect()
}

fn parse<T: FromStr<Err: fmt::Display>>(value: &Value) -> Result<T, Fault> {
    let text = match value.get_ref() {
        DeValue::String(text) => text.trim().to_owned(),
        DeValue::Boolean(flag) => flag.to_string(),
        DeValue::Integer(number) => i128::from_str_radix(number.as_str(), number.radix())
            .map_err(|cause| Fault::at(value, cause))?
            .to_string(),
        other => {
            return Err(Fault::at(
                value,
                format!("a value of type {} does not fit here", other.type_str()),
            ));
        }
    };
    text.parse().map_err(|cause| Fault::at(value, cause))
}
