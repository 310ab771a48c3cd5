//! Measurements that need a player. Each is made once, for two tests, and given up after four seconds.

use nes_asm::{Asm, Label, X, Zp, imm};

use super::{bench::*, test::Outcome};
use crate::{
    beam::{Beam, DARK, NO_LIGHT},
    hardware::*,
    shell::{Glyph, Ink},
};

const PATIENCE: u8 = 240;
/// Neither a byte of a pressed button nor one of a released button.
const NEITHER: u8 = 1;

/// A routine, and the three bytes that it fills in: whether it has run, and two results.
#[derive(Clone, Copy)]
pub(super) struct Prompt {
    routine: Label,
    /// 0 before it has run, $80 once answered, and 1 if it never was.
    state: Zp,
}

#[derive(Clone, Copy)]
pub(super) struct Prompts {
    /// Whether a read with the strobe high, and the first after its fall, showed a change of A.
    pub(super) button: Prompt,
    /// The line on which a gun first saw light, and for how many lines.
    pub(super) shot: Prompt,
}

impl Prompt {
    /// Leaves one of the two results in A.
    pub(super) fn result(self, a: &mut Asm, bench: &Bench, index: u8) {
        a.lda(self.state);
        a.skip_if(Asm::bne, |a| {
            a.inc(self.state);
            a.jsr(self.routine);
        });
        a.inc(bench.was_prompted);
        a.lda(self.state);
        a.skip_if(Asm::bmi, |a| set(a, bench.excuse, Outcome::NoInput as u8));
        a.lda(self.state + 1 + index);
    }
}

impl Prompts {
    pub(super) fn declare(a: &mut Asm) -> Self {
        let [button, shot] = ["watch_button", "watch_shot"].map(|name| Prompt {
            routine: a.label(name),
            state: a.zp(name, 3),
        });
        Self { button, shot }
    }

    pub(super) fn emit(self, a: &mut Asm, bench: &Bench) {
        let patience = a.zp("patience", 1);
        watch_button(a, bench, self.button, patience);
        watch_shot(a, bench, self.shot, patience);
    }
}

fn ask(a: &mut Asm, bench: &Bench, patience: Zp, text: &str) {
    bench.shell.text.put(a, 24, 0, text);
    bench.shell.screen.ink(a, 24, Ink::Attention);
    set(a, patience, PATIENCE);
}

/// Holds the strobe high through each frame. A button can change in the moment between two reads,
/// so either of two changes may show that all is well.
fn watch_button(a: &mut Asm, bench: &Bench, prompt: Prompt, patience: Zp) {
    let [last, changes] = ["last_a", "changes"].map(|name| a.zp(name, 1));
    let early = a.zp("early_reads", 2);
    let done = a.label("button_watched");
    // Leaves $FF in A for a pressed button, as a byte of such reads would be.
    let read_a = |a: &mut Asm| {
        a.lda(JOY1);
        a.and(imm(D0));
        a.skip_if(Asm::beq, |a| a.lda(imm(0xFF)));
    };
    a.bind(prompt.routine);
    ask(a, bench, patience, "PRESS AND RELEASE A ON PAD 1");
    let next = a.here("next_frame");
    set(a, JOY1, 1);
    a.jsr(bench.shell.frame);
    a.comment("Sixteen reads that agree cannot be a report being shifted out.");
    a.ldx(imm(0));
    a.jsr(bench.read_byte);
    a.sta(early);
    a.jsr(bench.read_byte);
    a.cmp(early);
    a.skip_if(Asm::beq, |a| set(a, early, NEITHER));
    set(a, JOY1, 0);
    read_a(a);
    a.sta(early + 1);
    strobe(a);
    read_a(a);
    a.cmp(last);
    a.sta(last);
    a.skip_if(Asm::beq, |a| {
        for index in 0..2 {
            a.lda(early + index);
            a.cmp(last);
            a.skip_if(Asm::bne, |a| set(a, prompt.state + 1 + index, 1));
        }
        a.inc(changes);
        a.lda(changes);
        a.cmp(imm(2));
        a.skip_if(Asm::bne, |a| {
            set(a, prompt.state, 0x80);
            a.bne(done);
        });
    });
    a.dec(patience);
    a.far(Asm::bne, next);
    a.bind(done);
    a.jmp(bench.shell.screen.clear);
}

/// Keeps the latest start and the shortest length of four frames, since a stray light only makes
/// them earlier and longer.
fn watch_shot(a: &mut Asm, bench: &Bench, prompt: Prompt, patience: Zp) {
    let (shell, start, length) = (bench.shell, prompt.state + 1, prompt.state + 2);
    let beam = Beam::new(a, shell);
    let [pulled, done] = ["pulled", "shot_watched"].map(|name| a.label(name));
    let first_light = a.subroutine("first_light", |a| {
        a.jsr(shell.frame);
        a.ldx(bench.port);
        a.jsr(beam.lines_to_light);
    });
    let put_away = a.subroutine("put_box_away", |a| {
        [shell.screen.clear, shell.reveal]
            .into_iter()
            .for_each(|step| a.jsr(step))
    });

    a.bind(prompt.routine);
    a.jsr(shell.screen.clear);
    (8..22).for_each(|row| shell.text.put(a, row, 2, [Glyph::Square as u8; 24]));
    ask(a, bench, patience, "SHOOT THE WHITE BOX");
    a.jsr(shell.reveal);
    let waiting = a.here("waiting");
    a.jsr(shell.frame);
    a.ldx(bench.port);
    a.lda(JOY1 + X);
    a.and(imm(D4));
    a.bne(pulled);
    a.dec(patience);
    a.bne(waiting);
    a.jmp(put_away);

    a.bind(pulled);
    set(a, patience, 4);
    set(a, length, 0xFF);
    let each_frame = a.here("each_frame");
    a.jsr(first_light);
    a.cpy(imm(NO_LIGHT));
    a.skip_if(Asm::bcs, |a| {
        a.cpy(start);
        a.skip_if(Asm::bcc, |a| a.sty(start));
        a.lda(imm(DARK));
        a.jsr(beam.count_lines);
        a.cpy(length);
        a.skip_if(Asm::bcs, |a| a.sty(length));
    });
    a.dec(patience);
    a.bne(each_frame);

    a.comment("Light above the title, with the box gone, is a lamp. No light at all is a miss.");
    a.jsr(put_away);
    a.jsr(first_light);
    a.cpy(imm(16));
    a.bcc(done);
    a.ldx(length);
    a.inx();
    a.beq(done);
    set(a, prompt.state, 0x80);
    a.bind(done);
    a.rts();
}
