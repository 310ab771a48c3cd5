//! `timing.nes`: finds how quickly the device in port 1 can be read, and then soaks both ports with
//! the habits of real games.

mod pass;
mod soak;
mod sweep;
mod trial;

use nes_asm::{Asm, Label, X, Zp, imm};
use pass::{Passes, REPORT_BYTES};

use crate::{
    hardware::{increment_word, set},
    record::{Field, Kind::*, Named, VERDICT, Verdict, answers},
    shell::{Ink, Shell},
};

answers!(Stage {
    Learning "learning" "HOLD SOME BUTTONS STEADY",
    NoPattern "no-pattern" "PORT 1 SHOWS NO PATTERN",
    Sweeping "sweeping" "SWEEPING; KEEP HOLDING",
    Soaking "soaking" "SOAKING: NO ERRORS",
    Errors "errors" "SOAKING: ERRORS",
    Stopped "stopped" "STOPPED; HOLD TO RUN AGAIN",
});

const STAGE: Field = Field("stage", 0, Names(Stage::KEYS));
/// Everything after the stage starts again at 0 with each pattern.
const RESULT_BYTES: u8 = 0x4F;
const ROUNDS: Field = Field("rounds", 2, Word);

/// A hand takes a while to settle on a pattern, and a stray press is over sooner.
const FRAMES_STEADY: u8 = 30;
const FRAMES_OF_PATIENCE: u8 = 250;
const ROUNDS_FOR_VERDICT: u8 = 64;
const STAGE_ROW: u16 = 26;

pub(crate) fn fields() -> Vec<Named> {
    [STAGE, ROUNDS]
        .map(Named::from)
        .into_iter()
        .chain(sweep::fields())
        .chain(soak::fields())
        .collect()
}

pub(crate) fn program(a: &mut Asm, shell: &Shell) -> Label {
    let passes = Passes::new(a);
    let [steady, patience] = ["steady", "patience"].map(|name| a.zp(name, 1));
    let sweep = sweep::Sweep::new(a, shell, &passes);
    let soak = soak::Soak::new(a, shell, &passes);
    let enter = a.subroutine("enter_stage", |a| {
        a.sta(STAGE.at());
        shell.text.at(a, STAGE_ROW, 0);
        shell.screen.ink(a, STAGE_ROW, Ink::Attention);
        a.lda(STAGE.at());
        a.cmp(Stage::Soaking.imm());
        a.skip_if(Asm::bne, |a| shell.screen.ink(a, STAGE_ROW, Ink::Good));
        a.lda(STAGE.at());
        shell.text.choice(a, Stage::SHOWN);
    });
    let stage = |a: &mut Asm, stage: Stage| {
        a.lda(stage.imm());
        a.jsr(enter);
    };
    let learn = learn(a, shell, &passes, steady, patience);
    let [restart, no_pattern, changed] =
        ["restart", "no_pattern", "changed"].map(|name| a.label(name));

    let main = a.here("main");
    stage(a, Stage::Learning);
    let learning = a.here("learning");
    a.jsr(learn);
    a.bcc(no_pattern);
    a.comment("Bits that are all alike read the same whatever goes wrong.");
    a.lda(passes.pattern);
    for byte in 1..REPORT_BYTES {
        a.cmp(passes.pattern + byte);
        a.bne(restart);
    }
    a.tax();
    a.beq(no_pattern);
    a.inx();
    a.bne(restart);
    a.bind(no_pattern);
    stage(a, Stage::NoPattern);
    shell.verdict(a, Verdict::Undecided);
    a.jmp(learning);

    a.bind(restart);
    a.lda(imm(0));
    a.repeat_x(RESULT_BYTES, |a| a.sta(STAGE.at() + X));
    for step in [shell.screen.clear, sweep.labels, soak.reset] {
        a.jsr(step);
    }
    stage(a, Stage::Sweeping);
    shell.verdict(a, Verdict::Running);
    a.jsr(sweep.run);
    a.bcc(main);

    let round = a.here("round");
    a.jsr(shell.frame);
    a.jsr(soak.round);
    a.comment(
        "Errors count once the pattern is seen again; until then they may be a hand letting go.",
    );
    set(a, steady, FRAMES_STEADY);
    let look = a.here("look");
    a.jsr(passes.is_held);
    a.skip_if(Asm::beq, |a| {
        a.jsr(soak.tally_slow_pass);
        a.dec(steady);
        a.beq(changed);
        a.jsr(shell.frame);
        a.jmp(look);
    });
    increment_word(a, ROUNDS.at());
    a.jsr(soak.commit);
    a.ldx(imm(Verdict::Fail as u8));
    a.lda(Stage::Errors.imm());
    a.skip_if(Asm::bcs, |a| {
        a.ldx(VERDICT);
        a.ldy(ROUNDS.at());
        a.cpy(imm(ROUNDS_FOR_VERDICT));
        a.skip_if(Asm::bne, |a| a.ldx(imm(Verdict::Pass as u8)));
        a.lda(Stage::Soaking.imm());
    });
    a.jsr(enter);
    a.txa();
    a.cmp(VERDICT);
    a.skip_if(Asm::beq, |a| a.jsr(shell.conclude));
    a.jmp(round);

    a.bind(changed);
    a.comment("The results stay while the hands are on a camera.");
    stage(a, Stage::Stopped);
    a.lda(VERDICT);
    a.skip_if(Asm::bne, |a| shell.verdict(a, Verdict::Undecided));
    let stopped = a.here("stopped");
    a.jsr(learn);
    a.bcc(stopped);
    a.lda(passes.pattern);
    a.beq(stopped);
    a.jmp(learning);
    main
}

/// Returns carry set once both ports have read the same for a while, or clear if they will not.
fn learn(a: &mut Asm, shell: &Shell, passes: &Passes, steady: Zp, patience: Zp) -> Label {
    a.subroutine("learn_pattern", |a| {
        let gave_up = a.label("gave_up");
        set(a, patience, FRAMES_OF_PATIENCE);
        let differs = a.here("differs");
        a.repeat_x(2 * REPORT_BYTES, |a| {
            a.lda(passes.got + 0xFF + X);
            a.sta(passes.pattern + 0xFF + X);
        });
        set(a, steady, FRAMES_STEADY);
        let next = a.here("next_frame");
        a.clc();
        a.dec(patience);
        a.beq(gave_up);
        a.jsr(shell.frame);
        a.jsr(passes.is_held);
        a.bne(differs);
        a.dec(steady);
        a.bne(next);
        a.sec();
        a.bind(gave_up);
    })
}
