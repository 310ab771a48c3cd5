//! What a routine's result can depend on besides this call's buttons and fetches.

use crate::place::Place;

#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Traits {
    /// What one call leaves for the next to see.
    pub(super) carried: Vec<Place>,
    /// The bits that steer it and that its own reads do not change.
    pub(super) modes: Vec<(Place, u8)>,
    /// The same for bits that reach a result with no branch, as a mask does.
    pub(super) operands: Vec<(Place, u8)>,
    /// The RAM whose value at the entry matters.
    pub(super) inputs: Vec<Place>,
    /// Whether it leaves each register unread.
    pub(super) unread: [bool; 2],
    /// A line that may be open bus reaches a result or a branch.
    pub(super) uses_open_bus: bool,
    /// It could notice the delay of a fetch that hits nothing.
    pub(super) feels_time: bool,
    pub(super) has_oam_dma: bool,
    /// Before its last port read it writes the sample's registers, or reads $4015.
    pub(super) moves_sample: bool,
    pub(super) reads_status: bool,
    /// It does not end while a sample plays.
    pub(super) waits_for_sample: bool,
    /// The instructions that ran, as one number.
    pub(super) code: u64,
    /// How much longer hits can make a call that ends rightly, and whether one can end wrongly, as one
    /// number. The same instructions can reread in one mode and give up in another.
    pub(super) reactions: u64,
    /// For each access to $4000-$401F, the instructions before it: with no hit, and in the
    /// shortest call that a hit prolongs.
    pub(super) accesses: Vec<u32>,
}
