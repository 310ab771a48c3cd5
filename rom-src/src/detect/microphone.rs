//! The Famicom's microphone. Its resting level varies between consoles, so only a change counts.

use nes_asm::{Asm, Label, imm};

use super::{
    answers::Wiring,
    poll::{Line, Poll},
    result::{MICROPHONE, WIRING},
};
use crate::hardware::set;

/// A poll that hears a change scores two, and one that does not loses one. This score is a sound.
const LASTING_SCORE: u8 = 40;

/// Looks at the latest poll, and returns carry set once a sound has lasted.
pub(super) fn routine(a: &mut Asm, poll: Poll) -> Label {
    let [level, sound] = ["microphone_level", "sound"].map(|name| a.zp(name, 1));
    a.subroutine("listen", |a| {
        let [heard, done] = ["heard", "done"].map(|name| a.label(name));
        a.lda(WIRING.at());
        a.cmp(Wiring::Famicom.imm());
        a.bne(done);
        a.lda(level);
        for byte in 0..4 {
            a.cmp(poll.report(Line::d2(0), byte));
            a.bne(heard);
        }
        a.lda(sound);
        a.beq(done);
        a.dec(sound);
        a.bpl(done);
        a.bind(heard);
        a.lda(poll.report(Line::d2(0), 3));
        a.sta(level);
        a.inc(sound);
        a.inc(sound);
        a.comment("The first poll may only be learning the level.");
        a.lda(sound);
        a.cmp(imm(5));
        a.skip_if(Asm::bcc, |a| set(a, MICROPHONE.at(), 1));
        a.bind(done);
        a.lda(sound);
        a.cmp(imm(LASTING_SCORE));
        a.skip_if(Asm::bcc, |a| set(a, sound, 0));
    })
}
