//! Multilevel annealing: from the coarsest level to the whole problem, and then from a smooth
//! surrogate to the true criterion.

use super::task::{Found, Journey};
use crate::criterion::{Criterion, Fit, Objective};
use crate::runtime::error::Result;
use crate::search::anneal::{Clamped, Heat, SCHEDULE, Stage};
use crate::search::construct::quick_start;
use crate::search::context::{CHAINS, Context};
use crate::search::coreset::lifted;
use crate::search::dispersion;
use crate::search::feasibility::projected;
use crate::search::local::{Rated, combined};
use crate::search::plan::{FirstStage, Search};
use crate::search::pmedian::Interchange;

/// The share of the time for the coarsest level, and the share of that for its first stage.
const COARSEST_SHARE: f64 = 0.7;
const FIRST_STAGE_SHARE: f64 = 0.75;
/// The share of the effort for a first stage that is only a loose guide.
const EFFORT_FOR_A_GUIDE: f64 = 0.4;
/// How many packings a chain starts from at effort one, by one over the points; and the effort that they share.
const PACKINGS: Clamped = Clamped { factor: 1200.0, least: 1.0, most: 6.0 };
const EFFORT_FOR_PACKINGS: f64 = 0.45;
/// The sweeps of descent for a design that needs no warming.
const LAST_DESCENTS: usize = 3;

impl<'a> Journey<'a> {
    pub fn annealed(
        self,
        first: FirstStage,
        effort: f64,
        given: Option<&[usize]>,
        mut context: Context,
    ) -> Result<Found> {
        let Self { levels, task, .. } = self;
        let (mut depth, (smoothest, mut later)) = (levels.len() - 1, self.stages());
        let mut found = Found { start: Vec::new(), design: Vec::new(), lacks_lists: false };
        let has_no_tree = matches!(
            first,
            FirstStage::Pools(_) | FirstStage::Interchange(Interchange { by_tree: false, .. })
        );
        if has_no_tree && matches!(self.route.search, Search::SetCover(_)) {
            // Set covering needs no sharper start, and each move of a heat bath would meet every target.
            later.retain(|stage| std::ptr::addr_eq(stage.1, smoothest));
        }
        if let FirstStage::Pools(pools) = first {
            later.retain(|stage| std::ptr::addr_eq(stage.1, &*task.objective) && pools.sharpens);
            let context = context.part(if later.is_empty() { 1.0 } else { COARSEST_SHARE });
            (found.start, found.design) =
                pools.search(&levels[0], &*task.objective, (given, task.size), effort, context)?;
            depth = 0;
        } else {
            let coarsest = context.part(if later.is_empty() { 0.97 } else { COARSEST_SHARE });
            let chains = coarsest.chains(CHAINS, |chain, context| {
                let given = given.filter(|_| chain == 0);
                self.on_coarsest(first, smoothest, effort, (chain, given), context)
            })?;
            found.start = lifted(levels, &chains[0].1.start, depth, 0);
            found.lacks_lists = chains.iter().all(|own| own.1.lacks_lists);
            let (level, rated) =
                (&levels[depth], chains.into_iter().map(|own| (own.0, own.1.design)));
            let best = combined(&level.problem, &*level.bind(smoothest), rated, &context)?;
            found.design = best.unwrap_or_default().1;
        }

        let mut design = std::mem::take(&mut found.design);
        for (k, &(next, objective)) in later.iter().enumerate() {
            (design, depth) = (lifted(levels, &design, depth, next), next);
            let (level, share) = (&levels[depth], 1.0 / (later.len() - k) as f64);
            if level.rating_work(design.len()) > share * context.clock.work_left() {
                continue;
            }
            // Chains on a large level would end alike; there the threads share each step instead.
            let chains = if depth == levels.len() - 1 { CHAINS } else { 1 };
            let found = context.part(share).chains(chains, |_, context| {
                self.cooled(depth, &*level.bind(objective), &design, (false, effort), context)
            })?;
            let best = combined(&level.problem, &*level.bind(objective), found, &context)?;
            design = best.unwrap_or_default().1;
        }
        Ok(Found { design, ..found })
    }

    /// The criterion for the coarsest level; and then each finer level, and each sharper criterion.
    pub(super) fn stages(self) -> (&'a dyn Objective, Vec<(usize, &'a dyn Objective)>) {
        let objectives = self.task.profile.surrogates.iter().chain([&self.task.objective]);
        let objectives: Vec<&dyn Objective> = objectives.map(|one| &**one).collect();
        let finer = (0..self.levels.len() - 1).rev().map(|depth| (depth, objectives[0]));
        (objectives[0], finer.chain(objectives[1..].iter().map(|&sharper| (0, sharper))).collect())
    }

    /// One chain's loss and design, as sites of the coarsest level. `given` is on the finest.
    fn on_coarsest(
        self,
        first: FirstStage,
        objective: &dyn Objective,
        effort: f64,
        (chain, given): (usize, Option<&[usize]>),
        mut context: Context,
    ) -> Result<(f64, Found)> {
        let (depth, level) = (self.levels.len() - 1, &self.levels[self.levels.len() - 1]);
        let criterion = &*level.bind(objective);
        let mut grown = || quick_start(level, criterion, self.task.size, context.split(0.02));
        let like = given.map(|given| projected(level, &self.levels[0], given)).transpose()?;
        let start = match (like, first) {
            // Around a poor design each target lists most sites, and its chain would be wasted.
            (Some(like), FirstStage::Interchange(_)) => {
                let (grown, tolerance) = (grown()?, SCHEDULE.warm_tolerance);
                let loss =
                    |free| criterion.track(&level.problem.with_fixed(free), tolerance).loss();
                if loss(&grown) < loss(&like) { grown } else { like }
            }
            (like, _) => like.map_or_else(grown, Ok)?,
        };
        let is_loose = match first {
            FirstStage::Interchange(how) => how.costs.fit == Fit::Loose,
            _ => first == FirstStage::Packings(Fit::Loose),
        };
        let share = effort * if is_loose { EFFORT_FOR_A_GUIDE } else { 1.0 };
        let found = match (first, context.part(FIRST_STAGE_SHARE)) {
            (FirstStage::Interchange(how), own) => {
                how.search(level, objective, &start, share, own)?
            }
            (FirstStage::Packings(_), own) => self.packed(criterion, given, share, own)?,
            (FirstStage::Melting | FirstStage::Pools(_), _) => None,
        };
        // Where the first stage is a loose guide, one chain trusts it no more than any other start.
        let melts = found.is_none() || (chain > 0 && is_loose);
        let design = found.as_ref().map_or(&start, |found| &found.1);
        let (loss, design) = match first {
            FirstStage::Interchange(how) if how.is_faithful() && !melts => {
                self.route.heat_bath.descended(level, criterion, design, LAST_DESCENTS, &context)?
            }
            _ => self.cooled(depth, criterion, design, (melts, effort), context)?,
        };
        let lacks_lists = found.is_none() && matches!(first, FirstStage::Interchange(_));
        Ok((loss, Found { start, design, lacks_lists }))
    }

    /// The widest packing is seldom quite the best by another criterion, so several are combined.
    fn packed(
        self,
        judge: &dyn Criterion,
        given: Option<&[usize]>,
        effort: f64,
        mut context: Context,
    ) -> Result<Option<Rated>> {
        let (Self { levels, route, .. }, size) = (self, self.task.size);
        let (level, sweeps) = (&levels[levels.len() - 1], SCHEDULE.first_descents);
        let more = effort.min(context.clock.work_left() / 1e8).max(1.0).sqrt();
        let attempts = (PACKINGS.of(1.0 / size as f64) * more) as usize;
        let effort = effort * EFFORT_FOR_PACKINGS / attempts as f64;
        let found = context.part(0.95).chains(attempts, |k, mut context| {
            if context.expired() {
                return Ok(None);
            }
            let start = (given.filter(|_| k == 0), size);
            let (_, design) =
                dispersion::search(levels, start, route.farthest, effort, context.part(0.8))?;
            let design = projected(level, &levels[0], &design)?;
            route.heat_bath.descended(level, judge, &design, sweeps, &context).map(Some)
        })?;
        combined(&level.problem, judge, found.into_iter().flatten(), &context)
    }

    fn cooled(
        self,
        depth: usize,
        criterion: &dyn Criterion,
        start: &[usize],
        (melts, effort): (bool, f64),
        context: Context,
    ) -> Result<Rated> {
        let breadth = self.levels[self.levels.len() - 1].breadth();
        let heat =
            if melts { Heat::Melting } else { Heat::Warming { breadth, is_finest: depth == 0 } };
        let stage = Stage { heat, effort, is_flat_sum: self.task.profile.is_flat_sum };
        self.route.heat_bath.cooled(&self.levels[depth], criterion, start, stage, context)
    }
}
