//! Each test, in a ROM of its own, must catch the faults that it names.

use nes_run::{
    run::Verdict,
    scenario::{RomSource, Scenario},
};
use rom_src::{
    Rom::Conformance,
    conformance::{Test, tests},
};

use crate::matrix::{case, taps};

/// The set-up and input with which a test runs.
fn bench(test: &Test) -> String {
    match test.code() {
        50 | 51 | 57 => "pal".to_owned(),
        60 | 61 | 70 => "port1=four-score".to_owned(),
        62 | 63 => "famicom expansion=hori-4p".to_owned(),
        64..=66 | 69 => "port2=mouse".to_owned(),
        67 | 68 => "port2=power-pad port2:1".to_owned(),
        71 => "port1=snes-pad".to_owned(),
        72 => "port2=arkanoid".to_owned(),
        73 | 85 => "famicom expansion=keyboard expansion:key=return".to_owned(),
        74 => "famicom expansion=party-tap expansion:1".to_owned(),
        86 => "famicom expansion=family-trainer expansion:1".to_owned(),
        87 => "famicom port2:mic@80..160".to_owned(),
        88 => "port2=mouse port2:move=-3,0@40..50".to_owned(),
        80 | 81 => taps("port1:a"),
        82..=84 => taps("port2:trigger") + "port2=zapper port2:aim=128,120",
        _ => String::new(),
    }
}

fn alone(test: &Test, name: &str, words: &str) -> Scenario {
    let mut scenario = case(
        Conformance,
        &format!("{}/{name}", test.file_name()),
        &format!("{} {words}", bench(test)),
    );
    scenario.rom = RomSource::SingleTest(test.code());
    scenario
}

/// Each test's own ROM passes a true model, and fails by name under each of its faults.
pub fn single_tests() -> Vec<Scenario> {
    let mut all = Vec::new();
    for test in tests() {
        let outcome = if test.is_judged() { "pass" } else { "observed" };
        all.push(
            alone(test, "no-fault", "")
                .expect_verdict(Verdict::Pass)
                .expect_field(test.name(), outcome),
        );
        for fault in test.catches() {
            let faulty =
                alone(test, fault, &format!("fault={fault}")).expect_verdict(Verdict::Fail);
            all.push(
                faulty
                    .expect_field(test.name(), "fail")
                    .expect_text(test.name().to_uppercase()),
            );
        }
    }
    all
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use nes_emu::Fault;

    use super::*;
    use nes_run::verify::{Cartridges, verify};

    #[test]
    fn each_fault_is_named_by_a_test_and_each_test_names_a_fault() {
        let named: BTreeSet<String> = tests()
            .flat_map(Test::catches)
            .map(|name| name.to_string())
            .collect();
        assert_eq!(named, Fault::all().map(|fault| fault.to_string()).collect());
        assert!(named.len() >= 25);
        assert!(tests().all(|test| test.is_judged() != test.catches().is_empty()));
    }

    #[test]
    fn each_test_passes_the_model_and_catches_its_faults() {
        let scenarios = single_tests();
        let outcomes = verify(&scenarios, &mut Cartridges::default(), |_, _| Ok(())).unwrap();
        let failed: Vec<_> = scenarios
            .iter()
            .zip(outcomes)
            .filter(|(_, outcome)| !outcome.mismatches.is_empty())
            .collect();
        assert!(
            failed.is_empty(),
            "{:#?}",
            failed
                .iter()
                .map(|(scenario, outcome)| (&scenario.name, outcome))
                .collect::<Vec<_>>()
        );
    }
}
