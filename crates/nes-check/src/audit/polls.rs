//! Finds the routine and the results behind every burst of a play.

use rustc_hash::FxHashMap;

use super::{
    bursts::{self, Burst},
    cuts::{Cut, Window},
};
use crate::{
    check::{
        Followers, MOST_RESULTS, Routine,
        calls::{self, Calls},
        subject::Subject,
        uses::{self, Question, Uses},
        verdict::Strength,
    },
    play::Play,
    symbols::Location,
};

/// Kinds of burst beyond this are left out, and the audit says so.
const MOST_KINDS: usize = 200;
/// A burst that no routine's calls turn out to contain gets a routine of its own, this often.
const ROUNDS: usize = 3;
/// The cuts after the likeliest that are followed through the play.
const MOST_LATER_CUTS: usize = 4;

/// A routine of a game.
pub(super) struct Found {
    pub(super) routine: Routine,
    pub(super) uses: Uses,
    pub(super) calls: Calls,
    /// Its passes are compared only after its exit, so a wrong one may yet be thrown away.
    pub(super) is_unfinished: bool,
    /// See [`Cut::is_partial`].
    pub(super) is_partial: bool,
}

/// Bursts that no routine was found for.
pub(super) struct Unclear {
    pub(super) entry: Location,
    pub(super) cycle: u64,
    /// How many there are, and how many a sample played during.
    pub(super) counts: (u64, u64),
}

#[derive(Default)]
pub(super) struct Polls {
    pub(super) found: Vec<Found>,
    pub(super) unclear: Vec<Unclear>,
    pub(super) left_out: bool,
}

/// A routine that some kinds of burst might have.
struct Candidate {
    routine: Routine,
    followers: Followers,
    starts: Vec<u64>,
}

/// Bursts of one kind, with each of their candidates and how it lay in the first of them.
struct Kind {
    bursts: Vec<Burst>,
    cuts: Vec<(usize, Cut)>,
}

/// A candidate, with the bursts of all the kinds that it was chosen for.
struct Choice {
    number: usize,
    bursts: Vec<Burst>,
    is_unfinished: bool,
    is_partial: bool,
}

struct Finder<'a> {
    play: &'a Play,
    is_banked: bool,
    candidates: Vec<Candidate>,
    /// For each routine and the reads that it makes, its followers, if it always ends.
    tried: FxHashMap<(Routine, [bool; 2]), Option<Followers>>,
    /// Routines that have had their turn, in earlier rounds.
    spent: Vec<Routine>,
    polls: Polls,
}

impl Finder<'_> {
    fn subject(&self, routine: &Routine, cycle: u64, end: u64) -> Subject {
        let mut cursor = self.play.at(cycle);
        let frame = cursor.begin_frame(&self.play.plan);
        let mut routine = routine.clone();
        routine.between.strobe = self.play.survey.lead_in(cycle, end).strobe;
        Subject::new(&routine, self.play.plan_through(frame), cursor.console)
    }

    fn registers(&self, burst: &Burst) -> [bool; 2] {
        [0, 1].map(|own| {
            burst
                .passes(&self.play.survey)
                .any(|pass| pass.reads[own] > 0)
        })
    }

    fn followers(&mut self, cut: &Cut, burst: &Burst) -> Option<Followers> {
        if self.spent.contains(&cut.routine) {
            return None;
        }
        let key = (cut.routine.clone(), self.registers(burst));
        if !self.tried.contains_key(&key) {
            let subject = self.subject(&cut.routine, cut.began, cut.ended);
            self.tried.insert(key.clone(), Followers::of(&subject).ok());
        }
        self.tried[&key].clone()
    }

    /// The likeliest cut that always ends, and the later ones that may be safe where it is not.
    fn cuts(&mut self, kind: &[Burst]) -> Vec<(Cut, Followers)> {
        let (survey, burst) = (&self.play.survey, &kind[0]);
        let rows = Window::new(self.play, burst, self.is_banked).map(|window| window.cuts());
        // A game's first pass has none before it to be compared with.
        let mut passes = kind.iter().take(2).flat_map(|own| own.passes(survey));
        let is_checked = passes.any(|pass| pass.compared.is_some())
            || burst.passes(survey).count() > 1
            || burst.first(survey).since_oam_dma <= bursts::OAM_REACH;
        let mut cuts: Vec<(Cut, Followers)> = Vec::new();
        for row in rows.into_iter().flatten() {
            let is_sound = cuts
                .first()
                .is_some_and(|(_, own)| own.0.values().all(|own| !own.can_be_hit));
            if cuts.len() > MOST_LATER_CUTS || is_sound || !cuts.is_empty() && !is_checked {
                break;
            }
            let usable = row
                .into_iter()
                .find_map(|cut| Some((self.followers(&cut, burst)?, cut)));
            if let Some((followers, cut)) = usable
                && !(cut.is_partial && followers.0.is_empty())
                && cuts
                    .first()
                    .is_none_or(|(_, first)| followers.may_do_better_than(first))
                && cuts.iter().all(|(own, _)| own.routine != cut.routine)
            {
                cuts.push((cut, followers));
            }
        }
        cuts
    }

    fn give_up(&mut self, bursts: &[Burst]) {
        let survey = &self.play.survey;
        let cycle = bursts[0].first(survey).start;
        let console = self.play.at(cycle).console;
        let offset = console.prg_offset(console.pc()).filter(|_| self.is_banked);
        let with_sample = bursts
            .iter()
            .filter(|own| own.passes(survey).any(|pass| pass.with_sample));
        self.polls.unclear.push(Unclear {
            entry: offset.map_or(Location::Cpu(console.pc()), |own| Location::Prg(own as u32)),
            cycle,
            counts: (bursts.len() as u64, with_sample.count() as u64),
        });
    }

    fn by_kind(&mut self, bursts: Vec<Burst>) -> Vec<Vec<Burst>> {
        let (mut kinds, mut numbers) = (Vec::<Vec<Burst>>::new(), FxHashMap::default());
        for burst in bursts {
            let number = *numbers
                .entry(burst.kind(&self.play.survey))
                .or_insert(kinds.len());
            kinds.resize(kinds.len().max(number + 1), Vec::new());
            kinds[number].push(burst);
        }
        kinds
    }

    fn kinds(&mut self, mut bursts: Vec<Burst>) -> Vec<Kind> {
        let (survey, mut kinds, mut looked_at) = (&self.play.survey, Vec::new(), 0);
        while !bursts.is_empty() {
            for own in self.by_kind(std::mem::take(&mut bursts)) {
                looked_at += 1;
                if looked_at > MOST_KINDS {
                    self.polls.left_out = true;
                    continue;
                }
                let cuts = self.cuts(&own);
                if !cuts.is_empty() {
                    let cuts = cuts
                        .into_iter()
                        .map(|(cut, followers)| (self.enter(&cut, followers, &own), cut));
                    kinds.push(Kind {
                        cuts: cuts.collect(),
                        bursts: own,
                    });
                } else if let Some(laps) = Burst::laps(&own, survey) {
                    // It may be a loop that waits for a button, and so does not end as a whole.
                    bursts.extend(laps);
                } else {
                    self.give_up(&own);
                }
            }
            bursts.sort_by_key(|burst| burst.first(survey).start);
        }
        kinds
    }

    fn enter(&mut self, cut: &Cut, followers: Followers, bursts: &[Burst]) -> usize {
        let known = self
            .candidates
            .iter()
            .position(|own| own.routine == cut.routine);
        let number = known.unwrap_or_else(|| {
            self.candidates.push(Candidate {
                routine: cut.routine.clone(),
                followers: Followers::default(),
                starts: Vec::new(),
            });
            self.candidates.len() - 1
        });
        let candidate = &mut self.candidates[number];
        candidate.followers.merge(followers);
        candidate
            .starts
            .extend(bursts.iter().map(|own| own.first(&self.play.survey).start));
        candidate.starts.sort_unstable();
        number
    }

    fn uses(&self, candidates: &[&Candidate]) -> Vec<Uses> {
        let questions = candidates.iter().map(|own| Question {
            routine: &own.routine,
            followers: &own.followers,
            starts: &own.starts,
        });
        uses::find(self.play, &questions.collect::<Vec<_>>())
    }

    /// The first cut that nothing fools, or else the one that is hardest to fool.
    fn choose<'k>(
        &self,
        kind: &'k Kind,
        uses: &[Uses],
        known: &mut FxHashMap<(usize, [bool; 2]), Strength>,
    ) -> &'k (usize, Cut) {
        let mut best = (Strength::Unknown, &kind.cuts[0]);
        for own @ (number, cut) in kind.cuts.iter().filter(|_| kind.cuts.len() > 1) {
            // An exit after which nothing is used has passed the use, and would prove nothing.
            if uses[*number].results.is_empty() && !uses[kind.cuts[0].0].results.is_empty() {
                continue;
            }
            let routine = uses[*number].give(&cut.routine);
            let strength = *known
                .entry((*number, self.registers(&kind.bursts[0])))
                .or_insert_with(|| match routine.results.len() <= MOST_RESULTS {
                    true => Strength::of(self.subject(&routine, cut.began, cut.ended)),
                    false => Strength::Unknown,
                });
            if strength == Strength::Sound && uses[*number].signals.is_empty() {
                return own;
            }
            // A routine that tells its caller of a hit is only as good as what the caller does then.
            if strength > best.0 || best.0 == Strength::Sound && strength != Strength::Unknown {
                best = (strength, own);
            }
        }
        best.1
    }

    /// Returns the bursts that turned out to be in no call.
    fn round(&mut self, bursts: Vec<Burst>) -> Vec<Burst> {
        let (play, survey) = (self.play, &self.play.survey);
        self.candidates.clear();
        let kinds = self.kinds(bursts);
        let uses = self.uses(&self.candidates.iter().collect::<Vec<_>>());
        let mut strengths = FxHashMap::default();
        let mut chosen: Vec<Choice> = Vec::new();
        for kind in kinds {
            let (number, cut) = self.choose(&kind, &uses, &mut strengths).clone();
            // What the next call compares is part of the search.
            let next = kind
                .bursts
                .get(1)
                .map_or(u64::MAX, |own| own.first(survey).start);
            let compared = kind.bursts[0].compared_at(survey);
            let is_unfinished = compared.is_some_and(|at| (cut.ended..next).contains(&at));
            match chosen.iter_mut().find(|own| own.number == number) {
                Some(own) => {
                    own.bursts.extend(kind.bursts);
                    own.is_unfinished |= is_unfinished;
                }
                None => chosen.push(Choice {
                    number,
                    bursts: kind.bursts,
                    is_unfinished,
                    is_partial: cut.is_partial,
                }),
            }
        }
        let mut missed = Vec::new();
        for Choice {
            number,
            mut bursts,
            is_unfinished,
            is_partial,
        } in chosen
        {
            bursts.sort_by_key(|burst| burst.first(survey).start);
            let starts: Vec<u64> = bursts.iter().map(|own| own.first(survey).start).collect();
            let mut uses = uses[number].clone();
            let bare = self.candidates[number].routine.clone();
            self.spent.push(bare.clone());
            let mut calls = calls::watch(play, &uses.give(&bare), Some(&starts));
            // Another path may leave the buttons somewhere else.
            if calls.paths.len() > 1 && self.candidates[number].followers.merge(calls.followers()) {
                let again = self.uses(&[&self.candidates[number]]).remove(0);
                if std::mem::replace(&mut uses, again).results != uses.results {
                    calls = calls::watch(play, &uses.give(&bare), Some(&starts));
                }
            }
            // Where a call takes a path that does not end, its burst needs another cut.
            calls.drop_hung();
            let is_missed = |burst: &Burst| {
                let start = burst.first(survey).start;
                let span = calls
                    .spans
                    .get(calls.spans.partition_point(|span| span.cycles.end <= start));
                span.is_none_or(|span| span.cycles.start > start)
            };
            if uses.results.len() > MOST_RESULTS {
                self.give_up(&bursts);
                continue;
            }
            missed.extend(bursts.into_iter().filter(is_missed));
            if !calls.paths.is_empty() {
                self.polls.found.push(Found {
                    routine: uses.give(&bare),
                    uses,
                    calls,
                    is_unfinished,
                    is_partial,
                });
            }
        }
        missed.sort_by_key(|burst| burst.first(survey).start);
        missed
    }
}

/// With `is_banked`, code is told apart by its place in PRG ROM.
pub(super) fn find(play: &Play, is_banked: bool) -> Polls {
    let mut finder = Finder {
        play,
        is_banked,
        candidates: Vec::new(),
        tried: FxHashMap::default(),
        spent: Vec::new(),
        polls: Polls::default(),
    };
    let mut bursts = bursts::find(&play.survey);
    // A read that follows no strobe gives no button, and the play may end in the middle of a poll.
    let first_strobe = play.survey.passes.iter().find(|pass| pass.strobes);
    let first_strobe = first_strobe.map_or(u64::MAX, |pass| pass.start);
    bursts.retain(|burst| {
        (first_strobe..play.end.saturating_sub(2_000)).contains(&burst.end(&play.survey))
    });
    for _ in 0..ROUNDS {
        if !bursts.is_empty() {
            bursts = finder.round(bursts);
        }
    }
    for kind in finder.by_kind(bursts) {
        finder.give_up(&kind);
    }
    finder.polls
}
