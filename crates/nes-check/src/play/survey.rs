//! What a game does at the ports: each pass over them, the bits that it goes on to use, and the
//! interrupts and samples around it.

use nes_emu::Interrupt;

/// The number given to every read from the 64th after a strobe, and to those after none.
pub(super) const LATE_READ: u8 = 63;

/// A read of $4000 to $401F that is not meant for a port. A fetch that halts it can clock one.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Stray {
    /// The instruction's address.
    pub(crate) by: u16,
    pub(crate) address: u16,
    /// Cycles since the strobe.
    pub(crate) after: u32,
}

/// The stray reads between a strobe and a pass.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Strays {
    pub(crate) latest: Stray,
    pub(crate) with_sample: bool,
    /// The cycle of the first at which a fetch had a port's address.
    pub(crate) hit_at: Option<u64>,
}

/// A strobe and the reads that follow it, or reads that follow none closely.
#[derive(Debug, Clone)]
pub(crate) struct Pass {
    /// The cycles at which its first and last instruction began.
    pub(crate) start: u64,
    pub(crate) end: u64,
    pub(crate) thread: u64,
    /// Its first instruction and that one's callers, as one number.
    pub(crate) context: u64,
    pub(crate) strobes: bool,
    /// Each register's reads between the strobe and this pass, and in it.
    pub(crate) earlier_reads: [u8; 2],
    pub(crate) reads: [u8; 2],
    /// The first and last [`Site`] that read.
    pub(crate) sites: Option<[u16; 2]>,
    /// The thread's own cycles since its last pass, and since its last OAM DMA.
    pub(crate) gap: u32,
    pub(crate) since_oam_dma: u32,
    /// How far out the code went in that gap: its least depth of calls, and the lowest address that
    /// it jumped back to there.
    pub(crate) seam: (u8, u16),
    /// Those since the strobe, if that was not this pass's own.
    pub(crate) strays: Option<Strays>,
    /// Whether a sample played at one of those, or during the pass.
    pub(crate) with_sample: bool,
    /// The nearest earlier pass whose bits were matched against this one's, and the cycle.
    pub(crate) compared: Option<(u32, u64)>,
}

impl Pass {
    /// Port accesses no further apart, in a thread's own cycles, belong together.
    pub(crate) const GAP: u32 = 700;
}

/// What came between the strobe and the first read of a call.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct LeadIn {
    /// If the call has no strobe of its own: each register's reads since the one that it relies on.
    pub(crate) strobe: Option<[u8; 2]>,
    pub(crate) strays: Option<Strays>,
}

/// An instruction that reads a port.
#[derive(Debug, Clone)]
pub(crate) struct Site {
    pub(crate) address: u16,
    pub(crate) register: usize,
    /// For each data line, a bit for each read since the strobe whose value the game used.
    pub(crate) used: [u64; 8],
}

/// One run of a handler.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Handled {
    pub(crate) interrupt: Interrupt,
    pub(crate) start: u64,
    pub(crate) end: u64,
    pub(crate) instructions: u32,
    /// It is the IRQ of a sample that has just ended.
    pub(crate) follows_fetch: bool,
    pub(crate) starts_sample: bool,
}

#[derive(Default)]
pub(crate) struct Survey {
    /// In the order of their starts.
    pub(crate) passes: Vec<Pass>,
    pub(crate) sites: Vec<Site>,
    pub(crate) interrupts: Vec<Handled>,
    pub(crate) frames: u32,
    pub(crate) frames_with_sample: u32,
    /// A bit for each rate that a sample played at.
    pub(crate) rates: u16,
    pub(crate) longest_sample: u16,
    /// The cycle of the write that started the first sample.
    pub(crate) first_sample_at: Option<u64>,
    /// Other code than NMI's handler started a sample, or one played on until shortly before an NMI.
    pub(crate) sample_may_precede_nmi: bool,
    /// For each byte of PRG ROM, whether it ran.
    pub(crate) ran: Vec<bool>,
    /// The first write that the PPU ignored as it warmed up and that would have turned NMI or the
    /// picture on: the instruction's address, and the register's.
    pub(crate) lost_write: Option<(u16, u16)>,
    /// The first instruction that writes a 1 to bit 0 of $4017, as if that were a strobe.
    pub(crate) false_strobe: Option<u16>,
    pub(crate) jammed: Option<u16>,
    pub(crate) is_cut_short: bool,
}

impl Site {
    /// A bit for each data line that the game used.
    pub(crate) fn lines(&self) -> u8 {
        (0..8).fold(0, |lines, line| {
            lines | u8::from(self.used[line] != 0) << line
        })
    }
}

impl Survey {
    /// The passes that start within some cycles.
    pub(crate) fn passes_in(&self, from: u64, to: u64) -> &[Pass] {
        let index = |cycle: u64| self.passes.partition_point(|pass| pass.start < cycle);
        &self.passes[index(from)..index(to)]
    }

    pub(crate) fn lead_in(&self, from: u64, to: u64) -> LeadIn {
        let passes = self.passes_in(from, to);
        let is_latched = |pass: &&Pass| !pass.strobes && pass.earlier_reads != [LATE_READ; 2];
        let first = passes.first().filter(is_latched);
        first.map_or(LeadIn::default(), |first| LeadIn {
            strobe: passes
                .iter()
                .all(|pass| !pass.strobes)
                .then_some(first.earlier_reads),
            strays: first.strays,
        })
    }
}
