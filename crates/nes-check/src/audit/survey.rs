//! Plays a game through once, and notes each place where it strobes.

use super::{
    Seen,
    player::{Player, Step},
};
use crate::{
    check::Checker,
    run::{Plan, PlanError},
};

const MOST_SITES: usize = 64;
/// An OAM DMA further back than this is not what a poll is timed from.
const OAM_REACH: u64 = 1_500;

/// A strobe, with its callers.
pub(super) struct Site<'a> {
    pub(super) context: u64,
    /// Its first run, and the game at least a frame before that.
    pub(super) first: Step,
    pub(super) earlier: Player<'a>,
    pub(super) frame: u32,
    pub(super) count: u64,
    pub(super) count_with_sample: u64,
    /// The parity of the cycles since OAM DMA, if one always came shortly before and it was always the same.
    pub(super) parity: Option<u64>,
}

pub(super) fn survey<'a>(
    checker: &Checker,
    plan: &'a Plan,
) -> Result<(Vec<Site<'a>>, Seen), PlanError> {
    let cartridge = checker.cartridge();
    let mut player = Player::new(plan.start(cartridge)?, plan, cartridge.prg_size() > 0x8000);
    let mut snapshots = [player.clone(), player.clone()];
    let mut sites: Vec<Site> = Vec::new();
    let mut ran = vec![false; cartridge.prg_size()];
    let mut seen = Seen {
        prg_bytes: ran.len(),
        ..Seen::default()
    };
    // The thread of the latest OAM DMA, and its cycles since.
    let (mut oam_thread, mut since_oam_dma, mut played) = (0, u64::MAX, false);
    loop {
        if player.is_between_frames() {
            seen.frames_with_sample += u32::from(std::mem::take(&mut played));
            seen.jammed = player.console.jammed();
            if Some(player.frames) >= plan.frames || seen.jammed.is_some() {
                break;
            }
            checker.progress().advance(1);
            snapshots.swap(0, 1);
            snapshots[1] = player.clone();
        }
        let console = &player.console;
        let pc = console.registers().pc;
        if let Some(offset) = console.prg_offset(pc).filter(|&offset| !ran[offset]) {
            let (_, length) = nes_asm::disassemble(pc, [console.peek(pc), 0, 0], |_| None);
            ran[offset..]
                .iter_mut()
                .take(length.into())
                .for_each(|byte| *byte = true);
        }
        let is_playing = console.sample_is_playing();
        played |= is_playing;
        let step = player.step()?;
        if step.starts_oam_dma {
            (oam_thread, since_oam_dma) = (step.thread, 0);
        } else if step.thread == oam_thread {
            since_oam_dma = since_oam_dma.saturating_add(step.cycles);
        }
        let Some(context) = step.strobe else { continue };
        let parity =
            (step.thread == oam_thread && since_oam_dma <= OAM_REACH).then_some(since_oam_dma % 2);
        if sites.iter().all(|site| site.context != context) {
            if sites.len() == MOST_SITES {
                seen.left_out_polls = true;
                continue;
            }
            let (earlier, frame) = (snapshots[0].clone(), player.frames);
            sites.push(Site {
                context,
                first: step,
                earlier,
                frame,
                count: 0,
                count_with_sample: 0,
                parity,
            });
        }
        for site in sites.iter_mut().filter(|site| site.context == context) {
            site.count += 1;
            site.count_with_sample += u64::from(is_playing);
            site.parity = site.parity.filter(|_| site.parity == parity);
        }
    }
    seen.frames = player.frames;
    seen.prg_bytes_run = ran.iter().filter(|&&byte| byte).count();
    Ok((sites, seen))
}
