//! Chooses, of the regions and exits around a strobe, the one that is its routine.

use nes_emu::Console;

use super::{
    region::{self, Region},
    results::{Judgement, judge},
    survey::Site,
};
use crate::{
    check::{Place, Routine, subject::Subject},
    run::{Plan, PlanError},
};

/// A caller may still throw a wrong result away, but not this many exits later.
const MOST_WRONG_EXITS: u32 = 4;

/// One poll on one console.
pub(super) struct Sighting {
    pub(super) subject: Subject,
    /// Why it cannot be checked.
    pub(super) doubt: Option<&'static str>,
    pub(super) contexts: Vec<u64>,
    pub(super) frame: u32,
    pub(super) calls: (u64, u64),
}

/// The routine that is never wrong, or else the widest that says most. `known` are the polls of
/// other consoles, which save the search.
pub(super) fn sight(
    site: &Site,
    plan: &Plan,
    known: &[Vec<Sighting>],
) -> Result<Option<Sighting>, PlanError> {
    let regions = region::regions(site)?;
    let sighting = |region: &Region,
                    real: &Console,
                    routine: &Routine,
                    doubt: Option<&'static str>| Sighting {
        subject: Subject::new(routine, plan, region.entry.cycle, real.clone()),
        doubt,
        contexts: region.contexts.clone(),
        frame: site.frame,
        calls: (site.count, site.count_with_sample),
    };
    for other in known
        .iter()
        .map(|poll| &poll[0])
        .filter(|other| other.contexts.contains(&site.context))
    {
        let routine = &other.subject.routine;
        if let Some(region) = regions
            .iter()
            .find(|region| region.entry.location == routine.entry)
        {
            return Ok(Some(sighting(
                region,
                &at_entry(site, region)?,
                routine,
                other.doubt,
            )));
        }
    }
    let mut best: Option<(Judgement, Sighting)> = None;
    for region in &regions {
        let real = at_entry(site, region)?;
        let (judgement, routine) = choose_exit(region, |routine| {
            judge(&sighting(region, &real, routine, None).subject, &real)
        });
        let doubt = match judgement {
            Judgement::Unusable => {
                Some("it is not clear where it ends, or where the buttons end up")
            }
            Judgement::Unfinished => {
                Some("it leaves several passes, which code further on may compare")
            }
            Judgement::Wrong | Judgement::Right => None,
        };
        if best.as_ref().is_none_or(|(so_far, _)| judgement >= *so_far) {
            best = Some((judgement, sighting(region, &real, &routine, doubt)));
        }
        if judgement == Judgement::Right {
            break;
        }
    }
    Ok(best.map(|(_, sighting)| sighting))
}

/// The first exit with the best judgement.
fn choose_exit(
    region: &Region,
    judge: impl Fn(&Routine) -> (Judgement, Vec<Place>),
) -> (Judgement, Routine) {
    let mut best = (
        Judgement::Unusable,
        Routine::new(region.entry.location, Vec::new()),
    );
    let mut wrong_exits = 0;
    for (exits, most_wrong) in [(&region.exits, MOST_WRONG_EXITS), (&region.hasty_exits, 0)] {
        for &exit in exits {
            if wrong_exits > most_wrong || best.0 == Judgement::Right {
                break;
            }
            let routine = Routine {
                exit,
                ..Routine::new(region.entry.location, Vec::new())
            };
            let (judgement, results) = judge(&routine);
            wrong_exits += u32::from(judgement == Judgement::Wrong);
            if judgement > best.0 {
                best = (judgement, Routine { results, ..routine });
            }
        }
    }
    best
}

fn at_entry(site: &Site, region: &Region) -> Result<Console, PlanError> {
    let mut player = site.earlier.clone();
    while player.console.cycle() < region.entry.cycle {
        player.step()?;
    }
    Ok(player.console)
}
