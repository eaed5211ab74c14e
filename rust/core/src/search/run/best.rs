//! The steps of method "best", for each search that a route can name.

use super::task::{Found, Journey, Task};
use crate::criterion::{Criterion, EXACT, NOISE};
use crate::runtime::error::Result;
use crate::runtime::parallel;
use crate::search::anneal::SCHEDULE;
use crate::search::context::{CHAINS, Context};
use crate::search::coreset::Level;
use crate::search::feasibility::random_start;
use crate::search::local::{enumeration, swap};
use crate::search::plan::{Method, Search};
use crate::search::{dispersion, pcenter};

/// The shares of the time that go to finding a start for the set cover, and to all else before the
/// last swaps; and the most effort for that start.
const BEFORE_SET_COVER: f64 = 0.2;
const BEFORE_SETTLING: f64 = 0.95;
const EFFORT_BEFORE_SET_COVER: f64 = 4.0;
/// The tolerance of a quick rating, and a gap in loss that its errors cannot close.
const ROUGH: f64 = 1e-6;
const CLEAR_GAP: f64 = 0.01;

/// The design for a `task` that is one step of a larger search. `levels` keeps its coresets for the next.
pub(super) fn best_design(
    levels: &mut Vec<Level>,
    task: &Task,
    given: Option<&[usize]>,
    context: Context,
) -> Result<Vec<usize>> {
    let journey = Journey::new(levels, task, (given.is_some(), false), context.clock.work_left())?;
    Ok(journey.search(given, context)?.design)
}

/// A design near `start` that is no worse, for a `task` whose method is to polish.
pub fn polish(level: Level, task: &Task, start: &[usize], context: Context) -> Result<Vec<usize>> {
    best_design(&mut vec![level], task, Some(start), context)
}

impl Journey<'_> {
    /// `given` is a start to try.
    pub fn search(self, given: Option<&[usize]>, mut context: Context) -> Result<Found> {
        let (Self { levels, route, .. }, &Task { ref objective, method, size, effort, .. }) =
            (self, self.task);
        let (level, problem) = (&levels[0], &levels[0].problem);
        let (criterion, is_polishing) =
            (&*objective.bind(problem, &level.targets), method == Method::Polish);
        let start = given.unwrap_or_default().to_vec();
        let mut found = Found { design: start.clone(), start, lacks_lists: false };
        match route.search {
            Search::Enumeration => {
                found.design = enumeration::search(problem, criterion, size)?;
                return Ok(Found { start: random_start(problem, size, context.random)?, ..found });
            }
            Search::Packing => {
                found.design =
                    context.part(BEFORE_SETTLING).best_of_chains(CHAINS, |chain, context| {
                        let start = given.filter(|_| chain == 0 || is_polishing);
                        dispersion::search(levels, (start, size), route.farthest, effort, context)
                    })?;
            }
            Search::SetCover(first) => {
                if let Some(first) = first {
                    let effort = effort.min(EFFORT_BEFORE_SET_COVER);
                    found = self.annealed(first, effort, given, context.part(BEFORE_SET_COVER))?;
                }
                let cover = |_, context: Context| {
                    pcenter::search(level, criterion, &found.design, effort, context)
                };
                found.design = context.part(BEFORE_SETTLING).best_of_chains(CHAINS, cover)?;
            }
            Search::Annealing(first) => {
                found = self.annealed(first, effort, given, context.part(BEFORE_SETTLING))?
            }
            Search::Descent | Search::Greedy | Search::Swap { .. } => {
                return Ok(Found {
                    design: self.improved(criterion, &found.start, context)?,
                    ..found
                });
            }
        }
        if !is_polishing {
            found.design = self.settled(criterion, found.design, context)?;
        }
        Ok(found)
    }

    /// The design once no single swap helps, if the route looks at every swap and time is left for that.
    fn settled(
        self,
        criterion: &dyn Criterion,
        design: Vec<usize>,
        context: Context,
    ) -> Result<Vec<usize>> {
        let problem = &self.levels[0].problem;
        let work = criterion.sweep_work(design.len() + problem.fixed.len());
        match self.route.settles && work <= context.clock.work_left() {
            true => {
                swap::settle(problem, criterion, (&design, self.route.settling_tolerance), context)
            }
            false => Ok(design),
        }
    }

    /// A design that was found another way, after plain descent.
    fn improved(
        self,
        criterion: &dyn Criterion,
        design: &[usize],
        context: Context,
    ) -> Result<Vec<usize>> {
        let sweeps = SCHEDULE.last_descents.most as usize;
        let (_, design) =
            self.route.heat_bath.descended(&self.levels[0], criterion, design, sweeps, &context)?;
        self.settled(criterion, design, context)
    }

    /// `design`, unless its `start` or the `floor` is better: then that one, improved.
    pub fn no_worse_than(
        self,
        criterion: &dyn Criterion,
        start: &[usize],
        floor: Option<Vec<usize>>,
        design: Vec<usize>,
        context: Context,
    ) -> Result<Vec<usize>> {
        let level = &self.levels[0];
        let loss = |free: &[usize], tolerance| {
            criterion.track(&level.problem.with_fixed(free), tolerance).loss()
        };
        let rated = |free: Vec<usize>| (loss(&free, EXACT), free);
        let designs: Vec<_> = [design, start.to_vec()].into_iter().chain(floor).collect();
        if criterion.is_local() {
            let losses = parallel::map(&designs, level.breadth(), |free| loss(free, ROUGH));
            if losses[1..].iter().all(|&rival| rival > losses[0] + CLEAR_GAP) {
                return Ok(designs[0].clone());
            }
        }
        let mut rivals = parallel::map(designs, level.breadth(), rated);
        let found = rivals.remove(0);
        match rivals.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)) {
            Some(rival) if rival.0 < found.0 - NOISE => {
                let improved = rated(self.improved(criterion, &rival.1, context)?);
                Ok(if improved.0 <= rival.0 { improved.1 } else { rival.1 })
            }
            _ => Ok(found.1),
        }
    }
}
