#![no_main]

use nes_asm::Syntax;
use rom_src::Export;

// The first line is `export`'s prefix, and each later one is OLD=NEW.
libfuzzer_sys::fuzz_target!(|text: &str| {
    let (mut lines, mut settings) = (text.lines(), Export::settings());
    settings.prefix = lines.next().unwrap_or("").to_owned();
    let pairs = lines.filter_map(|line| line.split_once('='));
    settings.renames = pairs.map(|(old, new)| (old.into(), new.into())).collect();
    _ = settings.assembly(&[Export::Gun], Syntax::Nesasm);
    _ = settings.c(&[Export::Gun]);
});
