//! The counts that the manual gives of the tests, the faults and the sweeps.

use nes_emu::Fault;
use rom_src::conformance::tests;
use rom_suite::sweep::{conformance, detect};

#[track_caller]
fn assert_says(page: &str, phrase: &str) {
    // Lines are wrapped, and numbers have commas.
    let words = Vec::from_iter(page.split_whitespace()).join(" ");
    assert!(words.replace(',', "").contains(phrase), "{phrase}");
}

#[test]
fn the_counts_are_current() {
    let emulators = include_str!("../../../docs/emulators.md");
    let judged = tests().filter(|test| test.is_judged()).count();
    assert_says(emulators, &format!("has {} faults", Fault::all().count()));
    assert_says(emulators, &format!("the {judged} tests"));
    assert_says(
        emulators,
        &format!("its {} runs", conformance::Sweep::full().count()),
    );
    let states = detect::Sweep::full().count();
    assert_says(
        include_str!("../../../docs/detect.md"),
        &format!("| Tried | {states} |"),
    );
}
