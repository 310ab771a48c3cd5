//! Wrong results in 16,384 calls under DPCM, against counts measured on MesenCE 091ff784.

use nes_emu::{Cartridge, Config};
use nes_port::{Model, Setup};
use nes_run::run::Plan;
use rom_src::Rom;

use crate::field;

const ROUTINES: [(&str, &str); 6] = [
    ("basic", "Basic"),
    ("two-pads", "Two pads"),
    ("combined", "One loop"),
    ("reread", "Reread"),
    ("synced", "Synchronised"),
    ("wrong-parity", "Wrong parity"),
];

#[test]
fn zeros_are_exact_the_rest_are_within_a_quarter_and_the_manual_has_them() {
    let cartridge = Cartridge::from_ines(Rom::DpcmStress.build().unwrap().bytes()).unwrap();
    let mut rows = ROUTINES.map(|(_, name)| format!("| {name} |"));
    for (model, reference) in [
        (Model::Nes001, [294, 592, 597, 0, 0, 1_173]),
        (Model::Famicom, [294, 638, 612, 0, 0, 1_231]),
        (Model::Dendy, [286, 614, 600, 0, 0, 1_156]),
        (Model::Pal, [0; 6]),
    ] {
        let mut plan = Plan::new(Config::new(Setup::new(model)));
        plan.frames = Some(4_500);
        let record = plan.run(&cartridge).unwrap().record.unwrap();
        assert_eq!(field(&record, "calls"), "16384");
        let counts = ROUTINES.map(|(routine, _)| field(&record, routine).parse::<u32>().unwrap());
        for ((count, expected), row) in counts.into_iter().zip(reference).zip(&mut rows) {
            assert!(
                count.abs_diff(expected) * 4 <= expected,
                "{model}: {counts:?} against {reference:?}"
            );
            *row += &format!(" {count} ({expected}) |");
        }
    }
    let (page, table) = (
        include_str!("../../../../docs/accuracy.md"),
        rows.join("\n"),
    );
    assert!(page.replace(',', "").contains(&table), "\n{table}");
}
