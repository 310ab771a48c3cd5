//! Builds a recipe's game, on UxROM.

use nes_asm::{A, Abs, Asm, Label, X, Zp, imm};
use nes_emu::Sample;

use crate::{
    readers::{HELD, HELD_2, PRESSED, Poller, START},
    recipe::{Edges, Modes, Placement, Reader, Recipe, Samples},
};

const FRAMES: Zp = Zp(0x30);
const RANDOM: Zp = Zp(0x32);
const MODE: Zp = Zp(0x34);
const BANKED_POLL: Abs = Abs::at(0x8000);
const STATUS: Abs = Abs::at(0x4015);
const BANK: usize = 0x4000;

pub(crate) struct Game {
    pub(crate) rom: Vec<u8>,
    /// Where it acts on the buttons, once for each poll.
    pub(crate) acts_at: u16,
    /// Where its main loop begins a poll, if it does.
    pub(crate) polls_at: u16,
    pub(crate) has_presses: bool,
}

fn store(a: &mut Asm, address: u16, value: u8) {
    a.lda(imm(value));
    a.sta(Abs::at(address));
}

/// Waits for up to 1,300 cycles, so that fetches meet a poll at every phase.
fn dawdle(a: &mut Asm) {
    a.lda(RANDOM);
    a.repeat_x(7, |a| {
        a.asl(A);
        a.rol(RANDOM + 1);
        a.skip_if(Asm::bcc, |a| a.eor(imm(0x2D)));
    });
    a.sta(RANDOM);
    a.tax();
    a.counted_loop(1, Asm::bne, Asm::dex);
}

fn start_sample(a: &mut Asm, recipe: &Recipe) {
    let (flags, length) = match recipe.samples {
        _ if recipe.placement == Placement::SampleIrq => (0x80, 0),
        Samples::Chained => (0x80, 1),
        Samples::EachFrame | Samples::Awaited => (0, 1),
        Samples::Paused => (0x40, 1),
        _ => (0x40, 0xFF),
    };
    store(a, 0x4010, flags | recipe.rate);
    store(a, 0x4013, length);
    store(a, 0x4015, 0x10);
}

fn handler(a: &mut Asm, name: &str, body: impl FnOnce(&mut Asm)) -> Label {
    let label = a.here(name);
    a.pha();
    for save in [Asm::txa, Asm::tya] {
        save(a);
        a.pha();
    }
    body(a);
    for restore in [Asm::tay, Asm::tax] {
        a.pla();
        restore(a);
    }
    a.pla();
    a.rti();
    label
}

fn act(a: &mut Asm, recipe: &Recipe) {
    for (value, register) in [(HELD, 0x4000), (PRESSED, 0x4004), (HELD_2, 0x4008)] {
        a.lda(value);
        a.sta(Abs::at(register));
    }
    if recipe.edges == Edges::Cleared {
        a.lda(imm(0));
        a.sta(PRESSED);
    }
    match recipe.modes {
        Modes::One => {}
        Modes::ByTime => {
            a.lda(FRAMES);
            a.and(imm(0x20));
            a.sta(MODE);
        }
        Modes::ByStart => {
            a.lda(HELD);
            a.and(imm(START));
            a.skip_if(Asm::beq, |a| a.sta(MODE));
            // The title comes back now and then, so that long play tries both.
            a.lda(FRAMES);
            a.and(imm(0x0F));
            a.skip_if(Asm::bne, |a| a.sta(MODE));
        }
    }
}

/// Each mode's poll at $8000.
fn bank(recipe: &Recipe, reader: Reader) -> Vec<u8> {
    let mut a = Asm::new(0x8000);
    let poll = a.label("poll");
    a.jmp(poll);
    let poller = Poller::new(&mut a, recipe);
    a.bind(poll);
    poller.poll(&mut a, reader);
    a.rts();
    let mut bytes = a.link().unwrap().bytes().to_vec();
    bytes.resize(BANK, 0);
    bytes
}

pub(crate) fn build(recipe: &Recipe) -> Game {
    let mut a = Asm::new(0xC000);
    let banks = a.here("banks");
    a.bytes([0, 1]);
    let poller = Poller::new(&mut a, recipe);
    let either_mode = |a: &mut Asm| {
        if recipe.is_banked {
            a.ldx(MODE);
            a.skip_if(Asm::beq, |a| a.ldx(imm(1)));
            a.txa();
            a.sta(banks + X);
            return a.jsr(BANKED_POLL);
        }
        let (second, done) = (a.label("second"), a.label("done"));
        if recipe.modes != Modes::One {
            a.lda(MODE);
            a.far(Asm::bne, second);
        }
        a.scope("first", |a| poller.poll(a, recipe.readers[0]));
        if recipe.modes != Modes::One {
            a.jmp(done);
        }
        a.bind(second);
        if recipe.modes != Modes::One {
            a.scope("second", |a| poller.poll(a, recipe.readers[1]));
        }
        a.bind(done);
    };
    let subroutine = (!recipe.is_inline).then(|| a.subroutine("poll", either_mode));
    let acts = a.subroutine("act", |a| act(a, recipe));
    let poll = |a: &mut Asm| {
        match recipe.samples {
            Samples::Awaited => a.counted_loop(1, Asm::bne, |a| {
                a.lda(STATUS);
                a.and(imm(0x10));
            }),
            Samples::Paused => store(a, 0x4015, 0),
            _ => {}
        }
        match subroutine {
            Some(poll) => a.jsr(poll),
            None => either_mode(a),
        }
        if recipe.samples == Samples::Paused {
            store(a, 0x4015, 0x10);
        }
    };

    let nmi = handler(&mut a, "nmi", |a| {
        a.inc(FRAMES);
        match recipe.samples {
            Samples::EachFrame | Samples::Awaited => start_sample(a, recipe),
            Samples::Later => {
                a.lda(FRAMES);
                a.cmp(imm(70));
                a.skip_if(Asm::bne, |a| start_sample(a, recipe));
            }
            _ => {}
        }
        a.delay(recipe.nmi_work);
        if recipe.has_sound_engine {
            a.repeat_x(12, |a| a.sta(Abs::at(0x4000) + X));
        }
        if recipe.placement == Placement::Nmi {
            dawdle(a);
            poll(a);
        }
    });
    let irq = handler(&mut a, "irq", |a| {
        store(a, 0x4015, 0x10);
        if recipe.placement == Placement::SampleIrq {
            if recipe.is_late {
                a.delay(u32::from(Sample::spacing(recipe.model.region(), recipe.rate)) - 1_300);
                dawdle(a);
            }
            poll(a);
            a.jsr(acts);
        }
    });

    let reset = a.here("reset");
    a.sei();
    a.inc(RANDOM);
    store(&mut a, 0x4017, 0x40);
    a.delay(70_000);
    if matches!(
        recipe.samples,
        Samples::Looping | Samples::Chained | Samples::Paused
    ) {
        start_sample(&mut a, recipe);
    }
    store(&mut a, 0x2000, 0x80);
    a.cli();
    let main = a.here("main");
    if recipe.placement != Placement::Free {
        a.lda(FRAMES);
        a.counted_loop(1, Asm::beq, |a| a.cmp(FRAMES));
    }
    let mut polls = main;
    if matches!(recipe.placement, Placement::Main | Placement::Free) {
        a.delay(if recipe.is_late && recipe.placement == Placement::Main {
            7_500
        } else {
            0
        });
        dawdle(&mut a);
        polls = a.here("polls");
        poll(&mut a);
    }
    if recipe.placement != Placement::SampleIrq {
        a.jsr(acts);
    }
    a.jmp(main);
    a.vectors(nmi, reset, irq);

    let program = a.link().unwrap();
    let [first, second] = recipe.readers.map(|reader| bank(recipe, reader));
    let header = b"NES\x1A\x04\0\x20\0\0\0\0\0\0\0\0\0";
    Game {
        rom: [&header[..], &first, &second, &[0; BANK], program.bytes()].concat(),
        acts_at: program.address(acts).unwrap(),
        polls_at: program.address(polls).unwrap(),
        has_presses: recipe.edges != Edges::None,
    }
}
