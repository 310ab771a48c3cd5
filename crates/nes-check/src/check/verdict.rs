//! Judges the paths of one routine, on several consoles at once.

use nes_port::Model;
use rayon::prelude::*;

use super::{
    Checker, Counterexample, Coverage, Finding, Followers, Misreads, Report, Safety, Warning,
    calls::{Calls, Path, add_new},
    conclude::{conclude, obstructed},
    fetches::Fetches,
    findings::{Case, Findings},
    interference,
    obstacle::Obstacle,
    series::{self, Depth, Series, glance},
    subject::Subject,
    warnings,
};
use crate::play::Play;

/// One routine on one console.
pub(crate) struct Watched<'a> {
    pub(crate) model: Model,
    /// There is none for a routine that padlab calls itself.
    pub(crate) play: Option<&'a Play>,
    pub(crate) calls: &'a Calls,
    pub(crate) scope: Scope,
}

/// Which samples a verdict is about.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Scope {
    /// Any, for a routine and results that the user named.
    Named,
    /// Any, in an audit, where a flaw is only a note.
    Supposed,
    /// The game's own, in the paths that they met.
    Played,
}

impl Watched<'_> {
    fn subjects(&self) -> Vec<(&Path, Subject)> {
        let paths = self.calls.paths.iter();
        let met = paths.filter(|path| self.scope != Scope::Played || path.around.meets_samples());
        met.map(|path| {
            let mut subject = path.subject.clone();
            if let (Scope::Played, Some(play)) = (self.scope, self.play) {
                subject.fetches = Fetches::played(&play.survey, subject.fetches);
                if !path.around.has_fetches_inside() {
                    subject.fetches.rates = 0;
                }
            }
            (path, subject)
        })
        .collect()
    }
}

impl Checker<'_> {
    fn depth(&self, watched: &Watched, path: &Path, flaw: Option<&Case>) -> Depth {
        match watched.scope {
            Scope::Named if flaw.is_some_and(|case| case.calls.len() > 1) => Depth::Sketch,
            Scope::Supposed | Scope::Played if flaw.is_some() => Depth::Sketch,
            _ if self.exhaustive => Depth::Exhaustive,
            Scope::Supposed if !path.around.meets_samples() => Depth::Players,
            _ => Depth::Mixed,
        }
    }

    /// The paths that are worth a series of trials, after a glance at each.
    fn choose<'a>(&self, watched: &'a Watched) -> Vec<(&'a Path, Subject, Depth)> {
        let mut subjects = watched.subjects();
        subjects.retain(|(path, _)| path.obstacle.is_none());
        // One flaw settles the verdict, and the best to show is one that the play did.
        subjects.sort_by_key(|(path, _)| path.misreads.frames.is_empty());
        let mut too_large = None;
        for (index, (path, subject)) in subjects.iter().enumerate() {
            let findings = glance(subject);
            if let Some(flaw) = &findings.simplest {
                return vec![(path, subject.clone(), self.depth(watched, path, Some(flaw)))];
            }
            let obstacle = findings.obstacle.map(|(_, obstacle)| obstacle);
            too_large = too_large.or((obstacle == Some(Obstacle::TooLarge)).then_some(index));
        }
        // It cannot be shown safe, and looking further for a flaw would take minutes.
        let too_large = too_large.or(watched.calls.has_too_many_paths.then_some(0));
        if let Some((path, subject)) = too_large.and_then(|index| subjects.get(index))
            && !self.exhaustive
        {
            return vec![(path, subject.clone(), Depth::Sketch)];
        }
        let with_depth = |(path, subject)| (path, subject, self.depth(watched, path, None));
        subjects.into_iter().map(with_depth).collect()
    }

    /// A finding for each.
    pub(crate) fn judge(&self, watched: &[Watched]) -> Vec<Finding> {
        let chosen: Vec<_> = watched.par_iter().map(|own| self.choose(own)).collect();
        let all: Vec<_> = chosen
            .iter()
            .flatten()
            .map(|(_, subject, depth)| (subject, *depth))
            .collect();
        let mut in_order = series::run_all(&all, self.progress).into_iter();
        let with_series =
            |own: &'_ Vec<_>| in_order.by_ref().take(own.len()).collect::<Vec<Series>>();
        let series: Vec<Vec<Series>> = chosen.iter().map(with_series).collect();
        (watched, &chosen, &series)
            .into_par_iter()
            .map(|(watched, chosen, series)| self.sum_up(watched, chosen, series))
            .collect()
    }

    fn sum_up(
        &self,
        watched: &Watched,
        chosen: &[(&Path, Subject, Depth)],
        series: &[Series],
    ) -> Finding {
        let mut findings: Vec<Finding> = Vec::new();
        let is_unsafe =
            |findings: &[Finding]| findings.iter().any(|own| own.safety() == Safety::Unsafe);
        let mut follows = false;
        for ((_, subject, _), series) in chosen.iter().zip(series) {
            if !is_unsafe(&findings) {
                let (finding, own) = conclude(subject, series, self.symbols);
                findings.push(finding);
                follows |= own;
            }
        }
        for ((path, subject, _), series) in chosen.iter().zip(series) {
            let play = watched.play.filter(|_| !is_unsafe(&findings));
            if let Some((subject, found)) =
                play.and_then(|play| interference::search(&path.around, subject, play))
            {
                let series = Series {
                    findings: found,
                    ..series.clone()
                };
                findings.push(conclude(&subject, &series, self.symbols).0);
            }
        }
        let paths = watched.subjects();
        let certain = paths
            .iter()
            .find_map(|(path, _)| Some((path, path.misreads.certain?)));
        // The search has missed what the game was seen to do, so the play is the counterexample.
        if let (Some((path, cycle)), Some(play), false) =
            (certain, watched.play, is_unsafe(&findings))
        {
            findings.push(Counterexample::as_played(
                &path.subject,
                play,
                cycle,
                self.symbols,
            ));
        }
        for (path, subject) in &paths {
            let obstacle = path
                .obstacle
                .map(|obstacle| obstructed(subject, None, obstacle));
            findings.extend(obstacle.map(Finding::Undecided));
        }
        if watched.calls.has_too_many_paths {
            let reason = "its calls take too many different paths to follow; check a smaller part";
            findings.push(Finding::Undecided(reason.to_owned()));
        }
        if let Some((_, subject, _)) = chosen
            .first()
            .filter(|_| !follows && watched.scope == Scope::Named)
        {
            findings.push(Finding::Undecided(follows_nothing(subject)));
        }
        findings.sort_by_key(|finding| std::cmp::Reverse(finding.safety()));
        let mut findings = findings.into_iter();
        match findings.next() {
            Some(Finding::Unsafe(mut flaw)) => {
                let frames = || paths.iter().flat_map(|(path, _)| &path.misreads.frames);
                flaw.misreads = frames().min().map(|&first_frame| Misreads {
                    first_frame,
                    count: frames().count(),
                });
                Finding::Unsafe(flaw)
            }
            Some(Finding::Safe(mut coverage)) => {
                for finding in findings {
                    if let Finding::Safe(other) = finding {
                        coverage.merge(other);
                    }
                }
                coverage.describe(watched.play, &paths);
                Finding::Safe(coverage)
            }
            Some(undecided) => undecided,
            None => Finding::Undecided("no call of it was seen".to_owned()),
        }
    }

    /// Puts findings together with the warnings. `famicom` is the routine on a console with an
    /// expansion port, where those that were watched have none.
    pub(crate) fn report(
        &self,
        watched: &[Watched],
        findings: Vec<Finding>,
        famicom: Option<&Subject>,
    ) -> Report {
        let paths = || watched.iter().flat_map(|own| &own.calls.paths);
        let studied = |own: &'_ Watched<'_>| {
            own.calls
                .paths
                .iter()
                .position(|path| path.obstacle.is_none())
        };
        let firsts: Vec<(&Subject, Safety)> = watched
            .iter()
            .zip(&findings)
            .filter_map(|(own, finding)| {
                Some((&own.calls.paths[studied(own)?].subject, finding.safety()))
            })
            .collect();
        let mut warnings = warnings::find(&firsts, famicom);
        let safe = watched
            .iter()
            .zip(&findings)
            .filter(|(_, own)| own.safety() == Safety::Safe);
        let exposed = safe
            .flat_map(|(own, _)| &own.calls.paths)
            .filter(|own| !own.subject.is_immune());
        let margin = exposed.filter_map(|path| path.around.margin()).min();
        warnings.extend(margin.map(|margin| Warning::LagFrame(margin as u32)));
        let offset = |path: &Path| path.subject.console.prg_offset(path.subject.console.pc());
        let mut prg_offsets: Vec<usize> = paths().filter_map(offset).collect();
        prg_offsets.sort_unstable();
        prg_offsets.dedup();
        Report {
            consoles: watched.iter().map(|own| own.model).zip(findings).collect(),
            warnings,
            prg_offsets,
            results: paths()
                .next()
                .map_or(Vec::new(), |path| path.subject.routine.results.clone()),
        }
    }
}

fn follows_nothing(subject: &Subject) -> String {
    let followers = Followers::of(subject).unwrap_or_default();
    let shown = followers.0.iter().filter(|(_, own)| own.follows_input);
    let places: Vec<String> = shown.take(12).map(|(place, _)| place.to_string()).collect();
    match places.is_empty() {
        true => "the result does not follow any button, and nor does anything else".to_owned(),
        false => format!(
            "the result does not follow any button; these do: {}",
            places.join(", ")
        ),
    }
}

impl Coverage {
    /// Adds another path's.
    fn merge(&mut self, other: Self) {
        self.states = self.states.max(other.states);
        self.cycles = (
            self.cycles.0.min(other.cycles.0),
            self.cycles.1.max(other.cycles.1),
        );
        self.lags |= other.lags;
        // That a player does not matter holds only if it holds on every path.
        let is_about_a_player = |line: &str| line.contains("does not matter");
        self.assumed
            .retain(|line| !is_about_a_player(line) || other.assumed.contains(line));
        let assumed = other
            .assumed
            .into_iter()
            .filter(|line| !is_about_a_player(line));
        add_new(&mut self.assumed, assumed);
        add_new(&mut self.covered, other.covered);
    }

    /// Adds what comes from watching the game.
    fn describe(&mut self, play: Option<&Play>, paths: &[(&Path, Subject)]) {
        let Some(play) = play else {
            let lines = [
                "no NMI or IRQ during a call",
                "banks, registers and RAM are as they were when it was called",
            ];
            return add_new(&mut self.assumed, lines.map(str::to_owned));
        };
        let calls: u64 = paths.iter().map(|(path, _)| path.around.calls).sum();
        let taken = match paths.len() {
            1 => "the one path".to_owned(),
            count => format!("the {count} paths"),
        };
        let frames = play.survey.frames;
        self.covered.push(format!(
            "{taken} taken by its {calls} calls in {frames} frames"
        ));
        self.assumed
            .push("it takes no other path later in the game".to_owned());
        let mut landing = paths
            .iter()
            .flat_map(|(path, _)| path.around.landing())
            .peekable();
        if landing.peek().is_none() {
            self.assumed
                .push("no NMI or IRQ during a call, since none came near one".to_owned());
        }
        let line = |interrupt| {
            format!(
                "the game's own {interrupt} handler inside a call, for four steady states of the buttons"
            )
        };
        add_new(&mut self.covered, landing.map(line));
        let has_stray = paths.iter().any(|(path, _)| path.around.has_stray());
        self.covered.extend(
            has_stray.then(|| {
                "fetches that halt other code between the strobe and the reads".to_owned()
            }),
        );
    }
}

/// How hard a routine is to fool, from a quick look.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Strength {
    Unknown,
    /// The calls and the hits of the simplest way.
    Fooled(usize, usize),
    Sound,
}

impl Strength {
    pub(crate) fn of(mut subject: Subject) -> Self {
        match subject.study().map(|()| glance(&subject)) {
            Ok(Findings {
                simplest: Some(case),
                ..
            }) => Self::Fooled(case.calls.len(), case.hits + usize::from(case.slipped)),
            Ok(Findings { obstacle: None, .. }) => Self::Sound,
            _ => Self::Unknown,
        }
    }
}
