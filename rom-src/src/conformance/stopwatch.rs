//! Times whole samples against the CPU.
//!
//! A sample lasts a fixed time, so the cycles that the CPU gets meanwhile show what its fetches took.
//! One cycle for each fetch adds up to one turn of a polling loop, and every count is aimed at the
//! middle of a turn. That leaves dozens of cycles to spare on both sides.

use nes_asm::{Asm, Y, imm};

use super::{
    bench::Bench,
    fetch::{DMC_ACTIVE, NTSC_PERIOD, choose_sample},
};
use crate::hardware::*;

/// From the end of the lead-in's last fetch to the return from `play`, on average.
const SPENT: u32 = 20;

/// What the CPU does while the sample plays.
#[derive(Clone, Copy)]
pub(super) enum Work {
    Reads,
    Stores,
    OamDma,
}

impl Work {
    /// Leaves in A the cycles that each fetch takes from this work.
    pub(super) fn fetch_cost(self, a: &mut Asm, bench: &Bench) {
        const FETCHES: u32 = 129;
        const GREATEST_COST: u8 = 8;

        a.lda(imm(0x0F));
        play(a, FETCHES);
        let shortest = FETCHES * (NTSC_PERIOD - u32::from(GREATEST_COST));
        self.spend(a, bench, shortest + FETCHES / 2 - SPENT);
        count_turns(a, FETCHES);
        a.sty(bench.kept);
        a.lda(imm(GREATEST_COST));
        a.sec();
        a.sbc(bench.kept);
    }

    fn spend(self, a: &mut Asm, bench: &Bench, cycles: u32) {
        let worked = match self {
            Self::Reads => 0,
            Self::Stores => {
                // A fetch of 4 cycles moves the next one a cycle along this loop of 11. One of 3 leaves
                // it in place, so they settle on a write.
                const ROUND: u32 = 257 * 11;
                on_one_page(a, |a| {
                    a.repeat_y((cycles / ROUND) as u8, |a| {
                        a.ldx(imm(0));
                        a.counted_loop(256, Asm::bne, |a| {
                            a.sta(bench.kept);
                            a.sta(bench.kept);
                            a.dex();
                        });
                        a.delay_unrolled(5);
                    });
                });
                cycles / ROUND * ROUND
            }
            Self::OamDma => {
                const ROUND: u32 = 6 + 513 + 5 + 2;
                on_one_page(a, |a| {
                    a.repeat_y((cycles / ROUND) as u8, |a| {
                        oam_dma(a);
                        a.nop();
                    });
                });
                cycles / ROUND * ROUND
            }
        };
        a.delay(cycles - worked);
    }
}

/// Leaves in A how many of the 16 rates do not take these cycles for a bit.
pub(super) fn wrong_rates(a: &mut Asm, bench: &Bench, periods: [u16; 16]) {
    const FETCHES: u32 = 17;
    // Periods are even, so a turn stands for two cycles of each bit.
    const TURN: u32 = FETCHES * 8 * 2;

    let turns = a.inline_data("turns", |a| {
        a.bytes(periods.map(|period| (period / 2) as u8));
    });
    let rate = bench.trials_left;
    set(a, bench.kept, 0);
    set(a, rate, 0x0F);
    let next = a.here("next_rate");
    a.lda(rate);
    play(a, FETCHES);
    a.delay(TURN / 2 - FETCHES * 4 - SPENT);
    count_turns(a, TURN);
    a.tya();
    a.ldy(rate);
    a.cmp(turns + Y);
    a.skip_if(Asm::beq, |a| a.inc(bench.kept));
    a.dec(rate);
    a.bpl(next);
    a.lda(bench.kept);
}

/// Starts a sample at the rate in A, just after a reload.
fn play(a: &mut Asm, fetches: u32) {
    a.sta(DMC_CTRL);
    a.comment("A lead-in lets the new rate take hold.");
    choose_sample(a, 17);
    set(a, APU_STATUS, DMC_ACTIVE);
    let ended = a.label("ended");
    a.repeat_y(32, |a| {
        a.ldx(imm(0));
        a.counted_loop(256, Asm::bne, |a| {
            a.bit(APU_STATUS);
            a.beq(ended);
            a.dex();
        });
    });
    a.bind(ended);
    set(a, DMC_LENGTH, (fetches / 16) as u8);
    set(a, APU_STATUS, DMC_ACTIVE);
}

/// Leaves in Y how many turns of this many cycles pass until the sample ends, or 0 if it never does.
fn count_turns(a: &mut Asm, cycles: u32) {
    let ended = a.label("ended");
    a.lda(imm(DMC_ACTIVE));
    a.ldy(imm(0));
    on_one_page(a, |a| {
        let turn = a.here("turn");
        a.delay(cycles - 11);
        a.iny();
        a.beq(ended);
        a.bit(APU_STATUS);
        a.bne(turn);
    });
    a.bind(ended);
    set(a, APU_STATUS, 0);
}

/// Moves a short loop clear of a page's end, where each turn would take a cycle more.
fn on_one_page(a: &mut Asm, body: impl FnOnce(&mut Asm)) {
    a.inline_data("padding", |a| a.align(32));
    a.same_page(body);
}
