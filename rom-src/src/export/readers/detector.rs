//! The detector of `detect.nes`, which names the device for the other readers.

use nes_asm::Asm;

use crate::{
    detect,
    export::{
        library::Caller,
        manual::{Call, Claim, Kind, Manual, Routine, Verdict},
    },
};

const CLAIMS: &[Claim] = &[Claim {
    options: "--console nes-001 --port1 four-score",
    verdict: Verdict::Unsafe,
    cycles: None,
}];

pub(in crate::export) fn emit(a: &mut Asm, caller: Caller) -> Manual {
    let [devices, timing] =
        [("devices", 3), ("console_timing", 1)].map(|(name, size)| match caller {
            Caller::Assembly => a.zp(name, size).abs(),
            Caller::C => a.ram(name, size.into()),
        });
    let keys = detect::exported_routine(a, devices, timing);
    let numbered = || (0u8..).zip(keys);
    let legend: String = match caller {
        Caller::Assembly => numbered()
            .map(|(number, key)| format!("\n{number:4} {key}"))
            .collect(),
        Caller::C => String::new(),
    };
    let constant = |(number, key): (u8, &&str)| {
        let name = key.to_ascii_uppercase().replace('-', "_");
        (format!("DEVICE_{name}"), number)
    };
    Manual {
        about: format!(
            "Names the device in each socket. The rules start from the NESdev wiki's \
             \"Controller detection\" page. It is NOT SAFE while a sample plays, so run it before \
             your sound starts. Clear the variables at reset. It clobbers A, X and Y.{legend}"
        ),
        routines: vec![
            Routine {
                name: "start_detection",
                call: Call::Plain,
                about: "Call it once, when no interrupt is due.\nIt takes up to 500 cycles."
                    .to_owned(),
                result: "",
                claims: &[],
            },
            Routine {
                name: "detect_devices",
                call: Call::ReturnsFlag,
                about: "Call it once a frame, soon after your NMI and on a dark screen. It \
                        returns 1, with carry set, once `devices` has an answer for each socket.\n\
                        It takes up to 21000 cycles, and up to 32500 with an Oeka Kids tablet."
                    .to_owned(),
                result: "devices:3",
                claims: CLAIMS,
            },
        ],
        variables: vec![
            Kind::Bytes(3).named(
                "devices",
                "The number of the device in port 1, in port 2 and on the expansion port.",
            ),
            Kind::Byte.named(
                "console_timing",
                "Yours to set first, if you know it: 0 NTSC, 1 PAL, 2 Dendy.",
            ),
        ],
        constants: numbered().map(constant).collect(),
    }
}
