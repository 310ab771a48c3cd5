//! The manual's page of tests.

use super::{
    test::{Console, Expect, Test},
    tests,
};

/// The page, in Markdown.
pub fn manual() -> String {
    let preface = "# The tests of conformance.nes\n\n`cargo xtask manual` writes this page from \
                   the same data as the ROM. [The emulator author's guide](emulators.md)\nsays \
                   how to run it. An observation is shown and never fails. Each fault is one \
                   that\n`padlab run --fault` injects, and that the test is seen to catch.\n";
    tests()
        .map(section)
        .fold(preface.to_owned(), |page, section| page + &section)
}

fn section(test: &Test) -> String {
    let faults: Vec<String> = test
        .catches
        .iter()
        .map(|fault| format!("`{fault}`"))
        .collect();
    let rows = [
        ("Needs", test.need.description().to_owned()),
        ("Measures", test.found.to_owned()),
        ("Expects", expectations(test)),
        ("Source", format!("{} ({})", test.source, test.evidence)),
        ("Likely cause of a failure", test.cause.to_owned()),
        ("Faults", faults.join(", ")),
    ];
    let rows: String = rows
        .iter()
        .filter(|(_, text)| !text.is_empty())
        .map(|(name, text)| format!("- {name}: {text}\n"))
        .collect();
    format!(
        "\n## {} {}\n\n{}\n\n{rows}",
        test.code, test.name, test.claim
    )
}

/// The exceptions by console, and then what the most consoles share.
fn expectations(test: &Test) -> String {
    let all = test.expect.0;
    let consoles = |expect: Expect| -> Vec<String> {
        all.iter()
            .zip(Console::KEYS)
            .filter(|(own, _)| **own == expect)
            .map(|(_, name)| format!("`{name}`"))
            .collect()
    };
    let usual = all
        .into_iter()
        .max_by_key(|&expect| consoles(expect).len())
        .unwrap_or(Expect::Observe);
    let mut parts = Vec::new();
    for (index, expect) in all.into_iter().enumerate() {
        if expect != usual && !all[..index].contains(&expect) {
            parts.push(format!("{expect} on {}", consoles(expect).join(", ")));
        }
    }
    parts.push(format!(
        "{usual} on {}",
        if parts.is_empty() {
            "every console"
        } else {
            "the others"
        }
    ));
    parts.join("; ")
}
