//! Makes assertions on cycles and pages, and checks them once addresses are known.

use std::{collections::BTreeMap, ops::Range, panic::Location};

use crate::{
    Abs, Asm, Error, Label,
    asm::{Content, Item},
    assertion::{Assertion, Claim},
    operand::Mode,
};

/// Deeper than any real program nests its calls and loops, so it is recursion.
const MAX_DEPTH: u32 = 32;

/// The fewest and the most cycles over all paths.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Cost(pub(crate) u64, pub(crate) u64);

impl Cost {
    const NONE: Self = Self(0, 0);

    fn then(self, next: Self) -> Self {
        Self(self.0.saturating_add(next.0), self.1.saturating_add(next.1))
    }

    fn or(self, other: Option<Self>) -> Self {
        other.map_or(self, |other| Self(self.0.min(other.0), self.1.max(other.1)))
    }
}

impl Asm {
    #[track_caller]
    fn assert(&mut self, claim: Claim, body: impl FnOnce(&mut Self)) {
        let start = self.next;
        body(self);
        self.assertions.push(Assertion {
            claim,
            span: start..self.next,
            location: Location::caller(),
        });
    }

    /// Asserts that every path through `body` takes `cycles`.
    #[track_caller]
    pub fn exact_cycles(&mut self, cycles: u32, body: impl FnOnce(&mut Self)) {
        self.assert(Claim::Exact(cycles), body);
    }

    /// Asserts that no path through `body` takes more than `cycles`.
    #[track_caller]
    pub fn max_cycles(&mut self, cycles: u32, body: impl FnOnce(&mut Self)) {
        self.assert(Claim::AtMost(cycles), body);
    }

    /// Asserts that `body` takes a fixed, even number of cycles.
    #[track_caller]
    pub fn even_cycles(&mut self, body: impl FnOnce(&mut Self)) {
        self.assert(Claim::Parity(0), body);
    }

    /// Asserts that `body` takes a fixed, odd number of cycles.
    #[track_caller]
    pub fn odd_cycles(&mut self, body: impl FnOnce(&mut Self)) {
        self.assert(Claim::Parity(1), body);
    }

    /// Asserts that `body` lies in one page, and so does the byte after a closing branch.
    #[track_caller]
    pub fn same_page(&mut self, body: impl FnOnce(&mut Self)) {
        self.assert(Claim::SamePage, body);
    }

    /// Asserts that `base` plus `index` crosses a page, as a deliberate dummy read needs.
    #[track_caller]
    pub fn crosses_page(&mut self, base: Abs, index: u8) {
        self.assert(Claim::Crosses(base, index), |_| {});
    }

    /// Declares the greatest index of the last instruction, so that its cost can be known.
    pub fn index_at_most(&mut self, index: u8) {
        if let Some(item) = self.items.last_mut() {
            item.max_index = index;
        }
    }

    pub(crate) fn check(&self, assertion: &Assertion) -> Result<(), Error> {
        let Assertion {
            claim,
            span,
            location,
        } = assertion;
        let cost = || self.cost(span.start, Some(span.end), 0);
        let took = |Cost(min, max): Cost| {
            if min == max {
                format!("takes {min} cycles")
            } else {
                format!("takes {min} to {max} cycles")
            }
        };
        let fault = match *claim {
            Claim::Exact(cycles) => Some(cost()?)
                .filter(|cost| (cost.0, cost.1) != (cycles.into(), cycles.into()))
                .map(|cost| format!("{}, not {cycles}", took(cost))),
            Claim::AtMost(cycles) => Some(cost()?)
                .filter(|cost| cost.1 > cycles.into())
                .map(|cost| format!("{}, more than {cycles}", took(cost))),
            Claim::Parity(parity) => Some(cost()?)
                .filter(|cost| cost.0 != cost.1 || cost.0 % 2 != parity)
                .map(|cost| {
                    format!(
                        "{}, not a fixed {} number",
                        took(cost),
                        ["even", "odd"][parity as usize]
                    )
                }),
            Claim::SamePage => {
                let last = self.last_in_page(span);
                (span.start >> 8 != last >> 8)
                    .then(|| format!("${:04X}-${last:04X} crosses a page", span.start))
            }
            Claim::Crosses(base, index) => self
                .resolve(base)
                .is_none_or(|base| (base as u8).checked_add(index).is_some())
                .then(|| format!("an index of {index} does not cross a page here")),
        };
        fault.map_or(Ok(()), |message| Err(Error { location, message }))
    }

    /// The last byte of a span, or the byte after it if it ends with a branch.
    fn last_in_page(&self, span: &Range<usize>) -> usize {
        let branches = matches!(
            self.item_at(span.end.saturating_sub(2)),
            Some(Item { content: Content::Code(last, _), .. }) if last.mode == Mode::Relative
        );
        span.end
            .saturating_sub(usize::from(!branches))
            .max(span.start)
    }

    /// Each span that must lie in one page: its start, its end, and the last address that counts.
    pub(crate) fn same_page_spans(&self) -> impl Iterator<Item = [usize; 3]> {
        let spans = self
            .assertions
            .iter()
            .filter(|assertion| matches!(assertion.claim, Claim::SamePage));
        spans.map(|Assertion { span, .. }| [span.start, span.end, self.last_in_page(span)])
    }

    fn item_at(&self, address: usize) -> Option<&Item> {
        let index = self
            .items
            .binary_search_by_key(&address, |item| item.address.into());
        index.ok().map(|index| &self.items[index])
    }

    /// The cost of a subroutine from its first instruction through its `rts`.
    #[track_caller]
    pub(crate) fn subroutine_cost(&self, entry: Label) -> Result<Cost, Error> {
        let start = self
            .resolve(entry)
            .ok_or(Error::here("this label is not bound"))?;
        self.cost(start.into(), None, 0)
    }

    /// Follows every path from `start` until it reaches `end` or returns.
    #[track_caller]
    fn cost(&self, start: usize, end: Option<usize>, depth: u32) -> Result<Cost, Error> {
        let mut pending = BTreeMap::from([(start, Cost::NONE)]);
        let mut total = None;
        let mut location = Location::caller();
        while let Some((address, so_far)) = pending.pop_first() {
            if Some(address) == end {
                total = Some(so_far.or(total));
                continue;
            }
            let item = self
                .item_at(address)
                .filter(|_| end.is_none_or(|end| address < end));
            location = item.map_or(location, |item| item.location);
            let unknown = |why: &str| Error {
                location,
                message: format!("cannot count cycles: {why}"),
            };
            let Some(
                item @ Item {
                    content: Content::Code(instruction, value),
                    ..
                },
            ) = item
            else {
                return Err(unknown("this leads out of the counted code"));
            };
            if depth > MAX_DEPTH {
                return Err(unknown("this is recursive"));
            }
            let plus = |cycles: u32| so_far.then(Cost(cycles.into(), cycles.into()));
            let after = plus(instruction.cycles);
            let next = address + item.content.size();
            let target = value
                .address()
                .and_then(|at| self.resolve(at))
                .map_or(0, usize::from);
            let mut reach = |address: usize, cost: Cost| {
                pending.insert(address, cost.or(pending.get(&address).copied()));
            };
            match (instruction.mnemonic, instruction.mode) {
                ("rts" | "rti", _) => total = Some(after.or(total)),
                ("jsr", _) => reach(next, after.then(self.cost(target, None, depth + 1)?)),
                ("jmp", Mode::Abs) if target > address => reach(target, after),
                ("jmp" | "brk", _) => return Err(unknown("only a forward jump can be followed")),
                (_, Mode::Relative) => {
                    let taken = 3 + u32::from(target >> 8 != next >> 8);
                    if target > address {
                        reach(target, plus(taken));
                        reach(next, after);
                        continue;
                    }
                    let passes = item
                        .passes
                        .ok_or_else(|| unknown("this loop has no count"))?;
                    let pass = self
                        .cost(target, Some(address), depth + 1)?
                        .then(Cost(taken.into(), taken.into()));
                    let again = u64::from(passes.saturating_sub(1));
                    reach(
                        next,
                        after.then(Cost(
                            pass.0.saturating_mul(again),
                            pass.1.saturating_mul(again),
                        )),
                    );
                }
                (_, mode) => {
                    let worst_low = if mode == Mode::IndY {
                        u8::MAX
                    } else {
                        target as u8
                    };
                    if instruction.pays_for_crossing()
                        && worst_low.checked_add(item.max_index).is_none()
                    {
                        return Err(unknown("this index may cross a page; see `index_at_most`"));
                    }
                    reach(next, after);
                }
            }
        }
        Ok(total.unwrap_or(Cost::NONE))
    }
}
