//! Watches every call of a routine in a play, and sorts the calls by the path that they take.

use std::{
    hash::{Hash, Hasher},
    ops::{ControlFlow, Range},
};

use nes_emu::{Console, Step};
use rustc_hash::{FxHashMap, FxHashSet, FxHasher};

use super::{
    Followers, Routine,
    habits::Habits,
    misreads::{Call, Watch},
    obstacle::Obstacle,
    series::glance,
    study::{digest, identity},
    subject::{CALL_LIMIT, Subject, port_reads, trace_call},
    surroundings::{Exposure, Surroundings, Timing},
};
use crate::{
    buttons::State,
    place::Place,
    play::{Cursor, Play},
    registers::{OAM_DMA, is_exposed},
};

/// A routine is undecided, unless one of its paths is unsafe, if it has more paths than this, or if
/// its calls differ in what steers them so often that studying them takes more cycles than this.
const MOST_PATHS: usize = 96;
const STUDY_BUDGET: u64 = 400_000_000;
/// What a study costs besides the calls that it searches and follows.
const LEAST_COST_OF_STUDY: u64 = 300_000;
/// Each costs three frames to find out.
const MOST_HANGS: usize = 32;

/// The calls that run the same code, with the same timing.
#[derive(Clone)]
pub(crate) struct Path {
    /// The first of them.
    pub(crate) subject: Subject,
    pub(crate) frame: u32,
    /// Why it could not be studied.
    pub(super) obstacle: Option<Obstacle>,
    pub(crate) around: Surroundings,
    pub(super) misreads: Watch,
}

impl Path {
    pub(crate) fn new(mut subject: Subject, frame: u32) -> Self {
        Self {
            obstacle: subject.study().err(),
            subject,
            frame,
            around: Surroundings::default(),
            misreads: Watch::default(),
        }
    }

    /// What two paths have in common if either can stand for the other.
    fn signature(&self) -> u64 {
        let (subject, mut hasher) = (&self.subject, FxHasher::default());
        let idle = subject.settled(&subject.players().held(State::IDLE));
        let timing = idle.map(|(mut idle, _)| Rehearsal::of(&subject.routine, &mut idle).timing);
        let traits = &subject.traits;
        (
            timing,
            (traits.code, traits.reactions),
            &traits.carried,
            subject.routine.between.strobe,
        )
            .hash(&mut hasher);
        hasher.finish()
    }
}

/// One call.
#[derive(Clone)]
pub(crate) struct Span {
    pub(crate) cycles: Range<u64>,
    /// The first cycle of the first call on its path.
    path: u64,
}

/// All the calls of a routine in one play.
#[derive(Clone, Default)]
pub(crate) struct Calls {
    pub(crate) paths: Vec<Path>,
    pub(crate) spans: Vec<Span>,
    /// Some were left out.
    pub(super) has_too_many_paths: bool,
    /// It was reached, even if it read no port.
    pub(super) was_reached: bool,
}

impl Calls {
    pub(super) fn of(path: Path) -> Self {
        Self {
            paths: vec![path],
            ..Self::default()
        }
    }

    /// Forgets the calls that do not always end.
    pub(crate) fn drop_hung(&mut self) {
        self.paths
            .retain(|path| path.obstacle != Some(Obstacle::Hang));
        let is_kept = |span: &Span| {
            self.paths
                .iter()
                .any(|path| path.subject.after == span.path)
        };
        self.spans.retain(is_kept);
    }

    /// Those of any path.
    pub(crate) fn followers(&self) -> Followers {
        let mut all = Followers::default();
        for path in self.paths.iter().filter(|path| path.obstacle.is_none()) {
            all.merge(Followers::of(&path.subject).unwrap_or_default());
        }
        all
    }
}

/// A call made alone, with no sample and no interrupt.
struct Rehearsal {
    ended: bool,
    code: u64,
    /// Each access to $4000-$401F, with its time since the first, and its parity after an OAM DMA.
    timing: u64,
}

impl Rehearsal {
    fn of(routine: &Routine, console: &mut Console) -> Self {
        let (mut code, mut timing) = (FxHashSet::default(), FxHasher::default());
        let (mut origin, mut is_synced) = (None, false);
        let ended = trace_call(routine, console, &mut |console, _| {
            let instruction = console.instruction();
            code.insert(identity(console));
            if instruction.writes() == Some(OAM_DMA) {
                (origin, is_synced) = (Some(console.cycle()), true);
            } else if instruction
                .reads()
                .or(instruction.dummy)
                .is_some_and(is_exposed)
            {
                let since = console.cycle() - *origin.get_or_insert(console.cycle());
                // The DMA takes a cycle more if it starts on the other parity.
                let time = match is_synced {
                    true => (since + u64::from((since % 2 == 1) != console.is_get_cycle())) / 2,
                    false => since,
                };
                (
                    time,
                    is_synced && console.is_get_cycle(),
                    instruction.address,
                )
                    .hash(&mut timing);
            }
        });
        Self {
            ended,
            code: digest(&code),
            timing: timing.finish(),
        }
    }
}

/// A call as the game made it.
#[derive(Default)]
struct Performance {
    ended: bool,
    /// That of its most exposed read.
    exposure: Exposure,
    /// A fetch came during such a read.
    was_hit: bool,
    /// A handler wrote to the result.
    was_changed: bool,
}

impl Performance {
    fn of(play: &Play, routine: &Routine, cursor: &mut Cursor) -> Self {
        let (began, stack) = (cursor.console.cycle(), cursor.console.registers().s);
        let (mut seen, mut exposed_at, mut handler) = (Self::default(), None, None);
        let ended = cursor.trace(&play.plan, began + CALL_LIMIT, &mut |console, step| {
            let inner = console.registers().s;
            if let Some(cycle) = exposed_at.take() {
                seen.was_hit |= console.playback().fetched >= Some(cycle);
            }
            handler = handler.filter(|&own| inner <= own);
            if step != Step::Instruction {
                handler.get_or_insert(inner);
                return ControlFlow::Continue(());
            }
            if handler.is_none() && console.cycle() > began && routine.has_left(stack, console) {
                return ControlFlow::Break(());
            }
            let instruction = console.instruction();
            if instruction
                .reads()
                .into_iter()
                .chain(instruction.dummy)
                .any(is_exposed)
            {
                seen.exposure = seen.exposure.max(Exposure::of(console, play));
                exposed_at = Some(console.cycle());
            }
            if let Some(place) = handler.and(instruction.writes()).and_then(Place::in_ram) {
                seen.was_changed |= routine.results.contains(&place);
            }
            ControlFlow::Continue(())
        });
        if seen.was_hit {
            seen.exposure = Exposure::Playing;
        }
        Self { ended, ..seen }
    }
}

/// Adds those of `more` that `items` lacks.
pub(super) fn add_new<T: PartialEq>(items: &mut Vec<T>, more: impl IntoIterator<Item = T>) {
    for item in more {
        if !items.contains(&item) {
            items.push(item);
        }
    }
}

struct Watcher<'a> {
    play: &'a Play,
    routine: &'a Routine,
    calls: Calls,
    by_signature: FxHashMap<u64, usize>,
    by_mode: FxHashMap<(u64, Vec<u8>), usize>,
    /// The first path with each key, and whether one hit fools it, once that has been asked.
    by_key: FxHashMap<u64, (usize, Option<bool>)>,
    spent: u64,
    modes: Vec<(Place, u8)>,
    operands: Vec<(Place, u8)>,
    /// For each key and operand, the bits that have been 0, and those that have been 1.
    operand_values: FxHashMap<(u64, Place), (u8, u8)>,
    habits: Habits,
    timing: Timing,
}

impl Watcher<'_> {
    /// Returns whether some bit of an operand has a value that it has not had with this key.
    fn note_operands(&mut self, entry: &Console, key: u64) -> bool {
        let mut is_new = false;
        for &(place, bits) in &self.operands {
            let (value, seen) = (
                place.read(entry),
                self.operand_values.entry((key, place)).or_default(),
            );
            let now = (seen.0 | !value & bits, seen.1 | value & bits);
            is_new |= std::mem::replace(seen, now) != now;
        }
        is_new
    }

    /// A path with this key that one call's hits can fool. In a game with no samples that settles
    /// the verdict, whatever steers its other calls.
    fn flawed_alike(&mut self, key: u64) -> Option<usize> {
        (self.play.survey.first_sample_at.is_none()).then_some(())?;
        let (index, is_fooled) = self.by_key.get_mut(&key)?;
        let path = &self.calls.paths[*index];
        let look = || {
            let flaw = path
                .obstacle
                .is_none()
                .then(|| glance(&path.subject).simplest);
            flaw.flatten()
                .is_some_and(|case| case.calls.len() == 1 && case.before == case.held)
        };
        is_fooled.get_or_insert_with(look).then_some(*index)
    }

    /// The path of a call that begins at `entry`. It is none if there are too many.
    fn sort(
        &mut self,
        entry: &Console,
        frame: u32,
        key: u64,
        strobe: Option<[u8; 2]>,
    ) -> Option<usize> {
        let mode = |modes: &[(Place, u8)]| {
            let values = modes.iter().map(|(place, bits)| place.read(entry) & bits);
            (key, values.collect::<Vec<u8>>())
        };
        let known = self.by_mode.get(&mode(&self.modes)).copied();
        if !self.note_operands(entry, key) && known.is_some() {
            return known;
        }
        if let Some(known) = self.flawed_alike(key) {
            return Some(known);
        }
        self.calls.has_too_many_paths |= self.spent > STUDY_BUDGET;
        if self.calls.has_too_many_paths {
            return None;
        }
        let mut routine = self.routine.clone();
        routine.between.strobe = strobe;
        let path = Path::new(
            Subject::new(&routine, self.play.plan_through(frame), entry.clone()),
            frame,
        );
        self.spent += LEAST_COST_OF_STUDY + path.subject.cost_of_study;
        let traits = &path.subject.traits;
        add_new(&mut self.modes, traits.modes.iter().copied());
        add_new(&mut self.operands, traits.operands.iter().copied());
        self.habits.watch(&traits.inputs, &routine, entry);
        let paths = &mut self.calls.paths;
        let index = *self
            .by_signature
            .entry(path.signature())
            .or_insert(paths.len());
        if index == paths.len() {
            paths.push(path);
            self.calls.has_too_many_paths = paths.len() > MOST_PATHS;
        }
        if known.is_some_and(|known| known != index) {
            // An operand has made another path, so all their values must be told apart.
            add_new(&mut self.modes, self.operands.iter().copied());
        }
        self.note_operands(entry, key);
        self.by_mode.insert(mode(&self.modes), index);
        self.by_key.entry(key).or_insert((index, None));
        Some(index)
    }

    /// Has each path's calls be followed by what the game always does between them.
    fn finish(mut self) -> Calls {
        let ends: Vec<u64> = self
            .calls
            .spans
            .iter()
            .map(|span| span.cycles.end)
            .collect();
        for path in &self.calls.paths {
            let carried = &path.subject.traits.carried;
            self.habits.try_out(carried, self.play, self.routine, &ends);
        }
        for path in &mut self.calls.paths {
            let Subject {
                routine, traits, ..
            } = &mut path.subject;
            if self.habits.teach(routine, &traits.inputs) {
                path.obstacle = path.subject.study().err();
            }
            path.subject.fetches = path.around.settle(&self.timing);
        }
        self.calls
    }
}

/// With `starts`, only the calls count that contain one of those cycles.
pub(crate) fn watch(play: &Play, routine: &Routine, starts: Option<&[u64]>) -> Calls {
    let mut watcher = Watcher {
        play,
        routine,
        calls: Calls::default(),
        by_signature: FxHashMap::default(),
        by_mode: FxHashMap::default(),
        by_key: FxHashMap::default(),
        spent: 0,
        modes: Vec::new(),
        operands: Vec::new(),
        operand_values: FxHashMap::default(),
        habits: Habits::default(),
        timing: Timing::default(),
    };
    let mut cursor = play.before(0).0.clone();
    let [mut entry, mut quiet] = [cursor.console.clone(), cursor.console.clone()];
    let (mut hangs, mut may_be_there) = (0, true);
    while hangs < MOST_HANGS && cursor.console.cycle() < play.end {
        let now = cursor.console.cycle();
        let next = starts.map(|starts| starts.get(starts.partition_point(|&start| start < now)));
        let next = match next {
            Some(None) => break,
            next => next.flatten().copied(),
        };
        let (kept, _) = play.before(next.unwrap_or(0).saturating_sub(CALL_LIMIT));
        if kept.console.cycle() > now {
            (cursor, may_be_there) = (kept.clone(), true);
            continue;
        }
        if !std::mem::take(&mut may_be_there) {
            may_be_there = cursor.run(&play.plan, routine.entry.stop(), play.end);
            continue;
        }
        if !routine.entry.is_at(&cursor.console, cursor.console.pc()) {
            continue;
        }
        watcher.calls.was_reached = true;
        if next.is_some_and(|start| start > now + CALL_LIMIT) {
            continue;
        }
        let frame = cursor.begin_frame(&play.plan);
        entry.restore(&cursor.console);
        quiet.restore(&entry);
        routine.prepare(&mut quiet);
        let rehearsal = Rehearsal::of(routine, &mut quiet);
        let reads = port_reads(&quiet).next().is_some();
        // Inline code that skips its poll may skip its exit too, and a subroutine may wait for NMI.
        if !reads && (rehearsal.ended || routine.exit.is_some()) {
            continue;
        }
        watcher.timing.note(play, &entry);
        // The audit finds another routine for what this one does not see to the end.
        if starts.is_some() && !rehearsal.ended {
            let is_next_poll = |start: u64| play.survey.passes_in(now, start).is_empty();
            hangs += usize::from(next.is_some_and(is_next_poll));
            continue;
        }
        let performance = Performance::of(play, routine, &mut cursor);
        may_be_there = true;
        let span = now..cursor.console.cycle();
        let passes = play.survey.passes_in(span.start, span.end);
        let is_wanted = next.is_none_or(|start| span.contains(&start));
        if !is_wanted || !reads && passes.is_empty() {
            continue;
        }
        hangs += usize::from(!rehearsal.ended);
        let lead = play.survey.lead_in(span.start, span.end);
        let key = rehearsal.code ^ rehearsal.timing ^ u64::from(lead.strobe.is_some());
        let Some(index) = watcher.sort(&entry, frame, key, lead.strobe) else {
            continue;
        };
        let path = &mut watcher.calls.paths[index];
        let first = path.subject.after;
        path.around
            .note(play, &entry, span.end, lead, performance.exposure);
        // With settings, the call that was rehearsed is not the game's own.
        if performance.ended && rehearsal.ended && routine.settings.is_empty() {
            let is_steady = !play.input_may_change(frame + 1..=cursor.frame());
            let call = Call {
                frame,
                entry: &entry,
                quiet: &quiet,
                exit: &cursor.console,
                was_hit: performance.was_hit && !performance.was_changed && is_steady,
                stray_hit_at: lead.strays.and_then(|own| own.hit_at),
            };
            path.misreads.note(play, routine, &call);
            watcher.habits.note(play, routine, &entry, &cursor.console);
        }
        watcher.calls.spans.push(Span {
            cycles: span,
            path: first,
        });
    }
    watcher.finish()
}
