#![no_main]

use nes_run::run::reported_at_6000;
use rom_src::record::Record;

// The input is the RAM that a ROM leaves, which another emulator may give at any size.
libfuzzer_sys::fuzz_target!(|ram: &[u8]| {
    if Record::decode(ram).is_some() {
        Record::screen(ram);
    }
    reported_at_6000(ram);
});
