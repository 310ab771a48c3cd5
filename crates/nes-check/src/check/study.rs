//! Finds a routine's [`Traits`], by following the data through calls that take each of its paths.

use std::{
    collections::{BTreeMap, BTreeSet},
    hash::BuildHasher,
};

use nes_emu::{Console, Operation};
use nes_port::Device;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::{
    fetches::{Disturbance, SAMPLE_BYTES},
    obstacle::Obstacle,
    search::Search,
    subject::{Subject, trace_call},
    traits::Traits,
};
use crate::{
    buttons::State,
    flow::{Flow, Source},
    place::Place,
    registers::{is_exposed, register},
};

/// A cycle that is followed takes as long as this many that are only emulated.
const COST_OF_FOLLOWING: u64 = 8;
/// The sources from here on are a port's eight lines. Those before are bits of [`Study::inputs`].
const PORT: Source = 1 << 24;
/// D0 and D1, which every console drives.
const SERIAL_LINES: Source = 2;

/// Tells an instruction from those at its address in other banks.
#[inline]
pub(super) fn identity(console: &Console) -> u64 {
    let pc = console.pc();
    (console.prg_offset(pc).unwrap_or(0) as u64) << 16 | u64::from(pc)
}

/// The same for any order.
pub(super) fn digest(code: &FxHashSet<u64>) -> u64 {
    let hashes = code.iter().map(|own| FxBuildHasher.hash_one((own, own)));
    hashes.fold(0, u64::wrapping_add)
}

struct Study<'a> {
    subject: &'a Subject,
    flow: Flow,
    /// Each place that a call has read before writing it, with its number.
    inputs: FxHashMap<Place, Source>,
    /// For each call, what it left in each byte that it wrote.
    written: Vec<BTreeMap<Place, u8>>,
    /// What each place has been left depending on.
    made_from: FxHashMap<Place, FxHashSet<Source>>,
    code: FxHashSet<u64>,
    read: [bool; 2],
    /// Some call with no sample did not end.
    hangs: bool,
    cycles: u64,
}

impl Study<'_> {
    fn tag_input(&mut self, place: Place) {
        let next = self.inputs.len() as Source;
        let number = *self.inputs.entry(place).or_insert(next);
        let bits = std::array::from_fn(|bit| self.flow.tags.of(number << 3 | bit as Source));
        self.flow.set(place, bits);
    }

    /// Returns the instructions before each access to $4000-$401F.
    fn follow(&mut self, start: &Console, disturbance: Option<Disturbance>) -> Vec<u32> {
        let (subject, mut console) = (self.subject, start.clone());
        disturbance.inspect(|disturbance| disturbance.apply(&mut console));
        self.flow.clear();
        Place::REGISTERS
            .into_iter()
            .for_each(|place| self.tag_input(place));
        let (mut touched, mut written) = (FxHashSet::default(), BTreeMap::new());
        let (mut accesses, mut count) = (Vec::new(), 0);
        let ended = trace_call(&subject.routine, &mut console, &mut |console, _| {
            let instruction = console.instruction();
            self.code.insert(identity(console));
            let top = |above: u8| 0x100 | u16::from(console.registers().s.wrapping_add(above));
            let (pulled, pushed) = match instruction.operation {
                Operation::Pla | Operation::Plp => (Some(top(1)), None),
                Operation::Pha | Operation::Php => (None, Some(top(0))),
                _ => (None, None),
            };
            let pointer = [0, 1].map(|half| instruction.pointer.wrapping_add(half));
            let pointer = pointer.into_iter().filter(|_| instruction.has_pointer());
            let read = pointer.chain(instruction.reads()).chain(pulled);
            for place in read.filter_map(Place::in_ram) {
                if touched.insert(place) {
                    self.tag_input(place);
                }
            }
            if let Some(place) = instruction.writes().or(pushed).and_then(Place::in_ram) {
                touched.insert(place);
                written.insert(place, 0);
            }
            if let Some(register) = instruction.reads().and_then(register) {
                self.read[register] = true;
                let lines = std::array::from_fn(|line| self.flow.tags.of(PORT + line as Source));
                self.flow.incoming = Some(lines);
            }
            let accessed = instruction.reads().or(instruction.writes());
            accesses.extend(accessed.is_some_and(is_exposed).then_some(count));
            count += 1;
            self.flow.step(console, &instruction);
        });
        self.cycles += console.cycle() - start.cycle();
        self.hangs |= !ended && disturbance.is_none();
        written.retain(|place, _| !place.is_litter(&console));
        for (place, value) in &mut written {
            *value = place.read(&console);
        }
        for &place in written.keys().chain(&subject.routine.results) {
            let sources = self.made_from.entry(place).or_default();
            for tag in self.flow.get(place) {
                sources.extend(self.flow.tags.sources(tag));
            }
        }
        self.written.push(written);
        accesses
    }

    /// The sources that steer the routine or reach a result, in this call or a later one.
    fn live(&self) -> FxHashSet<Source> {
        let mut live: FxHashSet<Source> = self.flow.tags.used().flatten().copied().collect();
        let mut before = None;
        while before.replace(live.len()) != Some(live.len()) {
            for (place, sources) in &self.made_from {
                if self.subject.routine.results.contains(place) || self.bits(*place, &live) != 0 {
                    live.extend(sources);
                }
            }
        }
        live
    }

    /// The bits of an input that are among some sources.
    fn bits(&self, place: Place, sources: &FxHashSet<Source>) -> u8 {
        self.inputs.get(&place).map_or(0, |number| {
            let has = |bit: Source| u8::from(sources.contains(&(number << 3 | bit)));
            (0..8).fold(0, |bits, bit| bits | has(bit) << bit)
        })
    }
}

impl Subject {
    /// Fills in [`Subject::traits`], and the bytes that settling must not move on.
    pub(crate) fn study(&mut self) -> Result<(), Obstacle> {
        self.routine.between.rewound.clear();
        let (traits, rewound) = self.look()?;
        self.traits = traits;
        if !rewound.is_empty() {
            self.routine.between.rewound = rewound;
            self.traits = self.look()?.0;
        }
        Ok(())
    }

    fn look(&mut self) -> Result<(Traits, Vec<Place>), Obstacle> {
        self.traits = Traits::default();
        let players = self.players();
        let idle = self.settled(&players.held(State::IDLE))?.0;
        let shape = Search::new(self, SAMPLE_BYTES[0]).quiet(&idle)?.1;
        self.traits.reads_status = shape.reads_status;
        self.traits.waits_for_sample =
            shape.reads_status && Search::new(self, SAMPLE_BYTES[0]).waits(&idle);

        let mut study = Study {
            subject: self,
            flow: Flow::new(),
            inputs: FxHashMap::default(),
            written: Vec::new(),
            made_from: FxHashMap::default(),
            code: FxHashSet::default(),
            read: [false; 2],
            hangs: false,
            cycles: 0,
        };
        study.follow(&self.console, None);
        let mut accesses = study.follow(&idle, None);
        let mut search = Search::new(self, SAMPLE_BYTES[0]);
        let (mut shapes, mut prolonged) = (vec![shape], None::<Vec<u32>>);
        let (quiet_accesses, mut reactions) = (accesses.len(), BTreeSet::new());
        for state in players.corners() {
            let steady = self.settled(&players.held(state))?.0;
            let (quiet, shape) = search.quiet(&steady)?;
            let (right, usual): (Vec<u8>, _) = (self.results(quiet).collect(), shape.cycles);
            shapes.push(shape);
            study.follow(&steady, None);
            // One call is followed for each length that hits can give it.
            let mut endings = BTreeMap::new();
            // Whatever obstructs this search obstructs the trials too, which say so.
            let outcome = search.pruned(&steady, &mut |ending| {
                endings.entry(ending.cycles).or_insert(ending.disturbance);
                let is_right = !self.routine.differs(&right, self.results(ending.console));
                reactions.insert(is_right.then(|| ending.cycles.wrapping_sub(usual)));
            });
            for disturbance in endings.into_values() {
                let own = study.follow(&steady, Some(disturbance));
                if own.len() > quiet_accesses {
                    prolonged.get_or_insert(own);
                }
            }
            if outcome.is_err() {
                break;
            }
        }
        for state in players.probes() {
            let mut changed = idle.clone();
            players.held(state).apply(&mut changed);
            study.follow(&changed, None);
        }
        if study.hangs {
            return Err(Obstacle::Hang);
        }
        accesses.extend(prolonged.into_iter().flatten());
        accesses.sort_unstable();
        accesses.dedup();

        let live = study.live();
        let steering: FxHashSet<Source> = study.flow.tags.used().flatten().copied().collect();
        let (routine, calls) = (&self.routine, &study.written);
        let is_written = |place: &Place| calls.iter().any(|call| call.contains_key(place));
        let is_kept = |place: &&Place| {
            is_written(place) && calls.iter().any(|call| !call.contains_key(place))
        };
        // The first call was made before settling, and is no match for the others.
        let follows_ports = |place: &Place| {
            routine.results.contains(place)
                || calls[1..]
                    .iter()
                    .any(|call| call.get(place) != calls[1].get(place))
        };
        let mut inputs: Vec<Place> = study.inputs.keys().copied().collect();
        inputs.sort();
        let foreign = |sources: &FxHashSet<Source>| -> Vec<(Place, u8)> {
            let places = inputs
                .iter()
                .filter(|own| !is_written(own) || !follows_ports(own));
            let bits = places.map(|&place| (place, study.bits(place, sources)));
            bits.filter(|own| own.1 != 0).collect()
        };
        let (modes, operands) = (foreign(&steering), foreign(&(&live - &steering)));
        inputs.retain(|&place| matches!(place, Place::Memory(_)) && study.bits(place, &live) != 0);
        inputs.extend(routine.results.iter().filter(is_kept));
        inputs.sort();
        inputs.dedup();

        let is_set = |place: &Place| routine.settings.iter().any(|setting| setting.0 == *place);
        let remembered = inputs
            .iter()
            .filter(|place| is_written(place) && !is_set(place));
        let (mut carried, mut rewound): (Vec<Place>, Vec<Place>) =
            remembered.copied().partition(follows_ports);
        carried.extend(routine.between.copies.iter().map(|copy| copy.from));
        rewound.retain(|place| place.read(&idle) != place.read(&self.console));
        let setup = self.plan.config.setup;
        let is_timed = |device: &Device| {
            use Device::*;
            matches!(device, Arkanoid | HyperkinMouse | SlowPad | FamilyTrainer)
        };
        let traits = Traits {
            carried,
            modes,
            operands,
            inputs,
            unread: study.read.map(|is_read| !is_read),
            uses_open_bus: live.iter().any(|&source| source >= PORT + SERIAL_LINES),
            feels_time: shapes.iter().any(|shape| shape.feels_time)
                || [setup.port1, setup.port2, setup.expansion]
                    .iter()
                    .any(is_timed),
            has_oam_dma: shapes.iter().any(|shape| shape.has_oam_dma),
            moves_sample: shapes.iter().any(|shape| shape.moves_sample),
            code: digest(&study.code),
            reactions: FxBuildHasher.hash_one(reactions),
            accesses,
            ..self.traits.clone()
        };
        self.cost_of_study += search.spent + COST_OF_FOLLOWING * study.cycles;
        Ok((traits, rewound))
    }
}
