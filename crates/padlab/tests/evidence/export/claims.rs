//! Holds each line of a file's header to what is measured.

use std::{fmt::Debug, str::FromStr};

use nes_port::{Setup, Socket};
use rom_src::Export;
use serde_json::Value;

use super::project::{Project, Rom};

/// Time for the game to start, and for each routine to take each of its paths.
const FRAMES: u32 = 12;

/// A `check` line of a header.
struct Claim {
    file: &'static str,
    entry: String,
    /// Each result's name and size.
    results: Vec<(String, u16)>,
    options: String,
    verdict: String,
    cycles: Option<u64>,
}

fn claims(export: Export) -> Vec<Claim> {
    let text = export.source(nes_asm::Syntax::Ca65).unwrap();
    let (mut claims, mut entry, mut results) = (Vec::new(), "", Vec::new());
    for line in text.lines().take_while(|line| line.starts_with(';')) {
        if let Some(title) = line.strip_prefix("; `") {
            entry = title.split('`').next().unwrap();
        } else if let Some(list) = line.strip_prefix(";     result ") {
            let result = |word: &str| {
                let (name, size) = word.split_once(':').unwrap_or((word, "1"));
                (name.replace('`', ""), size.parse().unwrap())
            };
            results = list.split(", ").map(result).collect();
        } else if let Some(claim) = line.strip_prefix(";     check ") {
            let (options, stated) = claim.split_once(": ").unwrap();
            let (verdict, cycles) = stated.split_once(", ").unwrap_or((stated, ""));
            claims.push(Claim {
                file: export.name(),
                entry: entry.to_owned(),
                results: results.clone(),
                options: options.to_owned(),
                verdict: verdict.to_lowercase(),
                cycles: (cycles.strip_suffix(" cycles")).map(|count| count.parse().unwrap()),
            });
        }
    }
    assert!(!claims.is_empty(), "{export:?} states no verdict");
    claims
}

impl Claim {
    fn option<T: FromStr<Err: Debug>>(&self, name: &str) -> Option<T> {
        let mut words = self.options.split(' ').skip_while(|&word| word != name);
        Some(words.nth(1)?.trim_start_matches("a=").parse().unwrap())
    }

    fn setup(&self) -> Setup {
        let plug = |setup: Setup, (name, socket)| match self.option(name) {
            Some(device) => setup.with(socket, device),
            None => setup,
        };
        let sockets = [
            ("--port1", Socket::Port1),
            ("--port2", Socket::Port2),
            ("--expansion", Socket::Expansion),
        ];
        sockets
            .into_iter()
            .fold(Setup::new(self.option("--console").unwrap()), plug)
    }

    fn measured_cycles(&self) -> u64 {
        let rom = Rom::calling(self.file, &self.entry).unwrap();
        let mut game = rom.start(self.setup(), &self.entry);
        game.set_socket(self.option("--set").unwrap_or(0));
        (0..3).for_each(|_| _ = game.call());
        // An OAM DMA is a cycle longer from one kind of cycle than from the other.
        let cycles = |wait| {
            let mut game = game.clone();
            game.console.probe().wait(wait);
            game.finish_call()
        };
        cycles(0).max(cycles(1))
    }

    fn assert_verdict(&self) {
        let project = Project::new();
        project.assemble(self.file, &self.entry);
        let rom = project.link(0x8000);
        let bytes = |(name, size): &(String, u16)| {
            let start = rom.symbol(name);
            (start..start + size).map(|address| format!("{address:04X}"))
        };
        let results: Vec<_> = self.results.iter().flat_map(bytes).collect();
        let output = project.output(&format!(
            "padlab check game.nes --json --no-save --frames {FRAMES} --entry {:04X} --result {} {}",
            rom.symbol(&self.entry),
            results.join(","),
            self.options
        ));
        let report: Value = serde_json::from_slice(&output.stdout).unwrap();
        let Self { entry, options, .. } = self;
        assert_eq!(
            report["verdict"], self.verdict,
            "{entry} {options}: {report}"
        );
    }
}

/// A test for each file, so that they run side by side.
macro_rules! verdict_tests {
    ($($test:ident: $export:ident,)*) => {
        mod each_verdict_is_what_check_says {
            use super::*;

            $(#[test]
            fn $test() {
                if Project::with_cc65("a header's verdicts").is_some() {
                    claims(Export::$export).iter().for_each(Claim::assert_verdict);
                }
            })*

            #[test]
            fn and_no_file_is_left_out() {
                assert_eq!([$(Export::$export),*], Export::ALL);
            }
        }
    };
}

verdict_tests! {
    pads: Pads,
    mouse: Mouse,
    paddle: Paddle,
    mat: Mat,
    gun: Gun,
    read_pads: ReadPads,
    detect_devices: DetectDevices,
}

#[test]
fn each_cost_in_cycles_is_what_a_call_takes() {
    if Project::with_cc65("the headers' cycles").is_none() {
        return;
    }
    let correction = |claim: &Claim| {
        let (Claim { entry, options, .. }, cycles) = (claim, claim.measured_cycles());
        (Some(cycles) != claim.cycles).then(|| format!("{entry} {options}: {cycles}\n"))
    };
    // The detector's calls differ, and `detector.rs` measures the longest.
    let wrong: String = (Export::ALL.iter().flat_map(|&export| claims(export)))
        .filter(|claim| claim.entry != "detect_devices")
        .filter_map(|claim| correction(&claim))
        .collect();
    assert!(wrong.is_empty(), "the headers should say:\n{wrong}");
}

#[test]
fn each_size_is_what_the_linker_gives() {
    let Some(project) = Project::with_cc65("the headers' sizes") else {
        return;
    };
    for export in Export::ALL.iter().chain(Export::CLASSIC) {
        project.assemble(export.name(), "argument");
        let rom = project.link(0x8000);
        let [code, zero_page, other] =
            ["CODE", "ZEROPAGE", "BSS"].map(|segment| rom.symbol(&format!("__{segment}_SIZE__")));
        let line = format!(
            "; Size: {code} bytes of ROM, at any address, and {} bytes of RAM.\n",
            zero_page + other
        );
        assert!(
            project
                .text(&format!("{}.s", export.name()))
                .contains(&line),
            "{line}"
        );
    }
}
