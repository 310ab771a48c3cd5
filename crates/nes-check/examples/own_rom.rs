//! Builds a ROM of your own, runs it on every console, and checks its read routine.
//!
//! `cargo run --example own_rom`

use std::error::Error;

use nes_asm::{A, Abs, Asm, Header, imm};
use nes_check::{
    check::{Checker, Place, Routine, Safety},
    run::Plan,
    symbols::Symbols,
};
use nes_emu::{Cartridge, Config};
use nes_port::{Model, Setup};

const JOY1: Abs = Abs::at(0x4016);

fn main() -> Result<(), Box<dyn Error>> {
    let mut a = Asm::new(0xC000);
    let [pass, buttons] = ["pass", "buttons"].map(|name| a.zp(name, 1));
    let read_once = a.subroutine("read_once", |a| {
        for level in [1, 0] {
            a.lda(imm(level));
            a.sta(JOY1);
        }
        a.repeat_x(8, |a| {
            a.lda(JOY1);
            a.lsr(A);
            a.rol(pass);
        });
        a.lda(pass);
    });
    let read_pad = a.subroutine("read_pad", |a| {
        a.jsr(read_once);
        let again = a.here("again");
        a.sta(buttons);
        a.jsr(read_once);
        a.cmp(buttons);
        a.bne(again);
    });
    let reset = a.here("reset");
    a.jsr(read_pad);
    a.jmp(reset);
    a.vectors(reset, reset, reset);
    let program = a.link()?;

    // These bytes are the .nes file.
    let cartridge = Cartridge::from_ines(&program.ines(Header::Nes2, &[])?)?;
    let mut plans = Vec::new();
    for &model in Model::ALL {
        let mut plan = Plan::new(Config::new(Setup::new(model)));
        plan.holds.push("port1:a+right".parse()?);
        plan.frames = Some(2);
        assert_eq!(
            plan.run(&cartridge)?.console.peek(buttons.0.into()),
            0x81,
            "on {model}"
        );
        plans.push(plan);
    }

    let mut symbols = Symbols::default();
    symbols.add(&program.mesen_labels())?;
    for (entry, result, expected) in [
        ("read_once", "pass", Safety::Unsafe),
        ("read_pad", "buttons", Safety::Safe),
    ] {
        let routine = Routine::new(
            symbols.resolve(entry)?,
            vec![Place::resolve(result, &symbols)?],
        );
        let safety = Checker::new(&cartridge, &symbols, &())
            .check(&routine, &plans)?
            .safety();
        println!("{entry} is {safety} while a sample plays");
        assert_eq!(safety, expected);
    }
    Ok(())
}

#[test]
fn it_runs() {
    main().unwrap();
}
