//! Tests that ask for input, and are skipped if none comes.

use super::prelude::*;

const GUN: &str = "NESdev wiki: Zapper";
const NO_BEAM: &str = "The gun looks at the finished picture, and ignores where the beam is.";

pub(super) const TESTS: &[Test] = &[
    Test {
        code: 80,
        name: "live-a",
        claim: "While the strobe is high, a read gives the A button as it is now.",
        found: "1 if a press or release of A showed",
        need: Need::Pad1,
        expect: everywhere(exactly(1)),
        source: "NESdev wiki: Standard controller",
        evidence: Evidence::Documented,
        cause: "The pad is loaded only on an edge of the strobe.",
        catches: &["pad-ignores-strobe", "latch-on-rise"],
        measure: |a, bench| bench.prompts.button.result(a, bench, 0),
    },
    Test {
        code: 81,
        name: "latch-on-fall",
        claim: "A pad keeps the buttons from when the strobe fell, not from when it rose.",
        found: "1 if a press or release of A during the strobe showed",
        need: Need::Pad1,
        expect: everywhere(exactly(1)),
        source: "NESdev wiki: Standard controller",
        evidence: Evidence::Documented,
        cause: "The buttons are copied when 1 is written.",
        catches: &["latch-on-rise"],
        measure: |a, bench| bench.prompts.button.result(a, bench, 1),
    },
    Test {
        code: 82,
        name: "gun-light-start",
        claim: "A gun sees no light before the beam has drawn something bright.",
        found: "the line on which light began; the first bright one is $18",
        need: Need::Gun,
        expect: everywhere(Expect::Between(0x10, 0xF1)),
        source: GUN,
        evidence: Evidence::Documented,
        cause: NO_BEAM,
        catches: &["gun-ignores-beam"],
        measure: |a, bench| bench.prompts.shot.result(a, bench, 0),
    },
    Test {
        code: 83,
        name: "gun-light-lines",
        claim: "The light fades about 26 lines after the beam leaves the gun's view, however wide \
                that is.",
        found: "the lines that it lasted",
        need: Need::Gun,
        expect: everywhere(Expect::Between(0x00, 0xEB)),
        source: GUN,
        evidence: Evidence::Documented,
        cause: NO_BEAM,
        catches: &["gun-ignores-beam"],
        measure: |a, bench| bench.prompts.shot.result(a, bench, 1),
    },
];
