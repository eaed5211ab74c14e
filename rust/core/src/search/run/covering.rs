//! The fewest points that bring the targets within a radius.
//!
//! Toregas, Swain, ReVelle and Bergman (1971), "The location of emergency service facilities". A
//! greedy design is cut down a point at a time, for as long as a search can mend the loss.

use super::best::best_design;
use super::task::Task;
use super::thinning::constrained;
use crate::constraint::ConstraintSet;
use crate::criterion::Objective;
use crate::runtime::clock::Clock;
use crate::runtime::error::{Error, Result, invalid};
use crate::runtime::message::argument;
use crate::search::context::{CHAINS, Context};
use crate::search::coreset::{Level, probes};
use crate::search::feasibility::{made_feasible, open_count};
use crate::search::pcenter::{Counts, FixedRadius, Goal, greedy_cover, resized, usable_sites};
use crate::search::plan::{CoverRoute, Method, cover_coreset, cover_sample};
use std::sync::Arc;

/// Where only a share of the weight is to be reached, the efforts that each size gets until one
/// succeeds. None follows a search that falls short by this share of the weight.
const EFFORTS_PER_SIZE: [f64; 3] = [0.3, 1.0, 3.0];
const HOPELESS: f64 = 0.015;
/// Under constraints, each size that is tried is this much past the last, from the least without them.
const SIZE_GROWTH: f64 = 1.4;
const MOST_SIZES: usize = 14;

pub struct Covering<'a> {
    /// Without constraints.
    level: &'a Level,
    goal: Goal,
    /// The weight that is reached, as a criterion.
    objective: Arc<dyn Objective>,
    constraints: Option<&'a ConstraintSet>,
    effort: f64,
    pub route: CoverRoute,
    /// For each site, whether it is in the route's coreset.
    usable: Option<Vec<bool>>,
}

/// Looks for a design of a given size that meets the goal and any constraints, starting from the last.
type Attempt<'a> =
    dyn FnMut(usize, &[usize], Option<&ConstraintSet>, Context) -> Result<Option<Vec<usize>>> + 'a;

impl<'a> Covering<'a> {
    /// Unless it `improves`, the search ends at the first design that keeps the constraints.
    pub fn new(
        level: &'a Level,
        (goal, objective): (Goal, Arc<dyn Objective>),
        constraints: Option<&'a ConstraintSet>,
        (improves, effort): (bool, f64),
        clock: Clock,
    ) -> Self {
        let Level { problem, targets, .. } = level;
        let reached = targets.mean_within(problem, goal.limit) / targets.len() as f64;
        let (sites, probes) = (problem.sites.len(), probes(problem));
        let coreset = cover_coreset(sites, reached, goal.times);
        let looked_at = (level.site_tree.overscan(
            &*problem.metric,
            &probes,
            (reached * sites as f64) as usize + 1,
        ) * (reached * sites as f64 + 1.0))
            * coreset.map_or(1.0, |count| count as f64 / sites as f64);
        let sample = cover_sample(
            reached,
            goal.times,
            looked_at * (problem.key_work() + 1.0),
            clock.work_left(),
        );
        let route = CoverRoute {
            improves,
            is_whole: goal.share >= 1.0,
            coreset,
            sample,
            is_constrained: constraints.is_some(),
        };
        Self {
            level,
            goal,
            objective,
            constraints,
            effort,
            route,
            usable: coreset.map(|count| usable_sites(level, count)),
        }
    }

    /// A design that meets the goal, constraints aside; or else the rows of the targets' tree that too
    /// few sites reach.
    pub fn greedy(&self, context: Context) -> Result<std::result::Result<Vec<usize>, Vec<usize>>> {
        greedy_cover(self.level, self.goal, (self.usable.as_deref(), self.route.sample), context)
    }

    /// The smallest design found that keeps the constraints, from such a `start`.
    pub fn search(&self, start: &[usize], context: Context) -> Result<Vec<usize>> {
        if !self.route.is_constrained && (!self.route.improves || context.expired()) {
            return Ok(start.to_vec());
        }
        let is_limited = context.clock.is_limited();
        let first = if is_limited { self.mended(start, &context)? } else { None };
        let start = first.as_deref().unwrap_or(start);
        let found = match self.route.is_whole {
            true => context.chains(CHAINS, |_, context| {
                let usable = self.usable.as_deref().filter(|_| !self.route.is_constrained);
                let mut cover = FixedRadius::new(self.level, self.goal, usable, start, self.effort);
                let attempt: &mut Attempt =
                    &mut |size, last, kept, context| cover.attempt(size, last, kept, context);
                self.descend((start, first.is_some()), context, attempt)
            }),
            false => context.chains(1, |_, context| {
                self.descend((start, false), context, &mut |size, last, kept, context| {
                    self.attempt_share(size, last, kept, context.within(0.5))
                })
            }),
        };
        let fewest =
            found?.into_iter().min_by_key(|found| found.as_ref().map_or(usize::MAX, Vec::len));
        fewest.unwrap_or(Err(0)).map_err(|least| self.failure(least, is_limited))
    }

    /// A whole cover as large as `start` that keeps the constraints, if there are any and one is found. As a
    /// first answer it is sought whatever the clock says.
    fn mended(&self, start: &[usize], context: &Context) -> Result<Option<Vec<usize>>> {
        let (size, control) = (start.len(), context.control());
        let fits = |own: &&ConstraintSet| {
            size > 0 && own.check(size).is_ok() && own.check_room(size, None, control).is_ok()
        };
        let Some(constraints) = self.constraints.filter(|_| self.route.is_whole).filter(fits)
        else {
            return Ok(None);
        };
        let mut cover = FixedRadius::new(self.level, self.goal, None, start, self.effort.min(1.0));
        cover.attempt(
            size,
            start,
            Some(constraints),
            Context::untimed(&mut context.random.clone(), control),
        )
    }

    /// The smallest design that the attempts find; or if none is feasible, the least size without constraints.
    fn descend(
        &self,
        (start, is_feasible): (&[usize], bool),
        mut context: Context,
        attempt: &mut Attempt,
    ) -> Result<std::result::Result<Vec<usize>, usize>> {
        let control = context.control();
        let mut attempt = |size, last: &[usize], kept: Option<&ConstraintSet>, context: Context| {
            let room = kept.map_or(Ok(()), |kept| {
                kept.check(size).and_then(|()| kept.check_room(size, None, control))
            });
            if room.is_ok() { attempt(size, last, kept, context) } else { Ok(None) }
        };
        let fewest = self.constraints.map_or(0, |constraints| *constraints.sizes().start());
        if is_feasible {
            return self
                .cut(start.to_vec(), fewest, self.constraints, &mut context, &mut attempt)
                .map(Ok);
        }
        let share = if self.constraints.is_some() { 0.4 } else { 1.0 };
        let unconstrained =
            self.cut(start.to_vec(), fewest, None, &mut context.part(share), &mut attempt)?;
        let Some(constraints) = self.constraints else { return Ok(Ok(unconstrained)) };
        let (least, most) = (unconstrained.len().max(fewest), *constraints.sizes().end());
        let most = most.min(constraints.room(control));
        if least == 0 && constraints.check(0).is_ok() {
            return Ok(Ok(unconstrained));
        }
        let further =
            std::iter::successors(Some(0.0f64), |past| Some((past * SIZE_GROWTH).max(past + 1.0)));
        let mut sizes: Vec<usize> =
            further.take(MOST_SIZES).map(|past| most.min(least + past as usize)).collect();
        sizes.dedup();
        let mut ruled_out = 0;
        for size in sizes.into_iter().filter(|&size| size > 0) {
            if let Some(found) =
                attempt(size, &unconstrained, self.constraints, context.split(0.0))?
            {
                let least = least.max(ruled_out + 1).min(size);
                return Ok(Ok(self.cut(
                    found,
                    least,
                    self.constraints,
                    &mut context,
                    &mut attempt,
                )?));
            }
            ruled_out = size;
        }
        Ok(Err(unconstrained.len()))
    }

    /// Try one point fewer, again and again, down to the `least`.
    fn cut(
        &self,
        mut best: Vec<usize>,
        least: usize,
        kept: Option<&ConstraintSet>,
        context: &mut Context,
        attempt: &mut Attempt,
    ) -> Result<Vec<usize>> {
        while self.route.improves && best.len() > least.max(1) && !context.expired() {
            let Some(found) = attempt(best.len() - 1, &best, kept, context.split(0.1))? else {
                break;
            };
            best = found;
        }
        Ok(best)
    }

    /// Reach as much as `size` points can, and see whether that is the share.
    fn attempt_share(
        &self,
        size: usize,
        last: &[usize],
        constraints: Option<&ConstraintSet>,
        mut context: Context,
    ) -> Result<Option<Vec<usize>>> {
        let Level { problem, targets, .. } = self.level;
        let problem = match constraints {
            Some(constraints) => {
                constrained(problem, constraints, size, self.effort, &context.timed(0.5))?.ok()
            }
            None => Some(problem.constrained_by(None)),
        };
        let Some(problem) = problem else { return Ok(None) };
        let mut draft = Counts::of(self.level, self.goal, last);
        draft.trim(|counts| counts.design.len() > size);
        let mut design = made_feasible(&problem, resized(self.level, draft.design, size))?;
        let has_choice = open_count(&problem) > size;
        let mut levels = vec![Level::new(problem, targets.clone())];
        let mut counts = Counts::of(self.level, self.goal, &design);
        for effort in EFFORTS_PER_SIZE.into_iter().filter(|_| has_choice) {
            let task = Task::new(
                self.objective.clone(),
                Method::Best,
                size,
                effort * self.effort.min(1e3),
            );
            design = best_design(&mut levels, &task, Some(&design), context.timed(0.5))?;
            counts = Counts::of(self.level, self.goal, &design);
            if counts.is_met() || counts.shortfall() > HOPELESS {
                break;
            }
        }
        if constraints.is_none() {
            counts.drop_needless();
        }
        Ok(counts.is_met().then_some(counts.design))
    }

    fn failure(&self, least: usize, is_limited: bool) -> Error {
        let Some(constraints) = self.constraints else {
            return Error::Internal("no cover without constraints".into());
        };
        let needed = least.max(*constraints.sizes().start());
        match constraints
            .check(needed)
            .and_then(|()| constraints.check_room(needed, None, &self.level.problem.control))
        {
            Err(Error::Invalid(_, why)) => invalid!(
                Undefined,
                "the smallest design found for this ",
                argument("radius"),
                " has {least} new points, but ",
                why
            ),
            _ => invalid!(
                Undefined,
                "no design was found for this ",
                argument("radius"),
                " that keeps ",
                constraints.named(),
                ": without the constraints, {least} new points do. Ease one, or raise ",
                argument(if is_limited { "time_limit" } else { "effort" })
            ),
        }
    }
}
