//! The heaviest independent set. Under further constraints, designs of several sizes are tried.

use super::best::best_design;
use super::task::Task;
use crate::constraint::{ConstraintSet, Occupancy};
use crate::criterion::{EXACT, Objective};
use crate::geometry::proximity::Proximity;
use crate::problem::{Problem, Targets, first_occurrences};
use crate::runtime::error::Result;
use crate::search::context::Context;
use crate::search::coreset::Level;
use crate::search::feasibility::{Attempt, open_count, with_feasible_start};
use crate::search::independent::{Reduction, largest_set};
use crate::search::local::Rated;
use crate::search::plan::{Method, ThinRoute, reduction};
use rand::seq::SliceRandom;
use std::sync::Arc;

/// With weights, smaller sizes are tried in steps of one in this many, until so many in a row are no better.
const STEPS: usize = 30;
const PATIENCE: usize = 3;
/// With weights, each size gets this much effort, since its prices cost next to nothing.
const EFFORT_PER_SIZE: f64 = 4.0;

fn reduction_of(near: &Proximity, improves: bool, context: &Context) -> Reduction {
    reduction(near.len(), near.crowding(), improves, context.clock.work_left())
}

/// The problem under the `constraints` for `size` new points, with a design that keeps them; or else
/// the most points that did fit. They must have passed that size.
pub fn constrained(
    problem: &Problem,
    constraints: &ConstraintSet,
    size: usize,
    effort: f64,
    context: &Context,
) -> Result<std::result::Result<Problem, usize>> {
    let attempt = Attempt { effort, hint: &[], may_fail: false };
    let found = with_feasible_start(problem, constraints, (size, attempt), pack, context)?;
    Ok(found.map_err(|fitted| fitted.len()))
}

fn pack(near: &Proximity, effort: f64, context: Context) -> Result<Vec<usize>> {
    largest_set(near, None, Some(effort), reduction_of(near, true, &context), context)
}

pub struct Thinning<'a> {
    /// Every site is open. The first separation is the thinning's own.
    pub problem: &'a Problem,
    pub constraints: &'a ConstraintSet,
    pub weights: Option<&'a [f64]>,
    /// The weight that is kept, as a criterion.
    pub objective: Arc<dyn Objective>,
    /// Without one, the search is greedy.
    pub effort: Option<f64>,
}

impl Thinning<'_> {
    pub fn route(&self, context: &Context) -> ThinRoute {
        let (improves, is_constrained) = (self.effort.is_some(), self.constraints.has_several());
        let reduction = reduction_of(&self.constraints.separations[0].1, improves, context);
        ThinRoute { improves, reduction, is_constrained }
    }

    pub fn search(&self, route: ThinRoute, mut context: Context) -> Result<Vec<usize>> {
        let near = &self.constraints.separations[0].1;
        let free = |weights, context: Context| {
            largest_set(near, weights, self.effort, route.reduction, context)
        };
        if !route.is_constrained {
            return free(self.weights, context);
        }
        // The other constraints often ask for nothing that the best set lacks.
        let mut hint = free(self.weights, context.part(0.6))?;
        if !hint.is_empty()
            && self.constraints.check(hint.len()).is_ok()
            && self.holding(&hint, hint.len()).is_feasible()
        {
            return Ok(hint);
        }
        if self.weights.is_some() && self.effort.is_some() {
            hint = free(None, context.part(0.2))?;
        }
        // What a quota leaves of them should lie all over the region.
        hint.shuffle(context.random);
        self.heaviest_first(&mut hint);
        let mut largest = self.largest(&hint, context.timed(0.5))?;
        let Some(mut best) = largest
            .as_ref()
            .and_then(|problem| Some(problem.constraints.as_ref()?.feasible_start.clone()))
        else {
            return Ok(Vec::new());
        };
        if self.weights.is_none() || self.effort.is_none() {
            return self.completed(best);
        }
        let (mut lowest, mut idle, size) = (f64::INFINITY, 0, best.len());
        let smaller =
            ((*self.constraints.sizes().start()).max(1)..size).rev().step_by(size.div_ceil(STEPS));
        for size in std::iter::once(size).chain(smaller) {
            let problem = largest.take().map_or_else(
                || self.sized(size, &best, &context.timed(0.1)),
                |first| Ok(Ok(first)),
            );
            let Ok(problem) = problem? else { continue };
            let (loss, design) = self.heaviest(problem, context.split(0.2).within(0.3))?;
            (lowest, best, idle) =
                if loss < lowest { (loss, design, 0) } else { (lowest, best, idle + 1) };
            if idle == PATIENCE || context.expired() {
                break;
            }
        }
        self.completed(best)
    }

    /// These points, under the constraints on a design of `size`.
    fn holding(&self, points: &[usize], size: usize) -> Occupancy {
        Occupancy::under(Some(&Arc::new(self.constraints.for_size(size))), self.problem, points)
    }

    /// `design`, and then each site that still fits, the heaviest first.
    fn completed(&self, mut design: Vec<usize>) -> Result<Vec<usize>> {
        let (mut order, mut more) = (Vec::from_iter(0..self.problem.sites.len()), 1);
        self.heaviest_first(&mut order);
        // What the constraints allow depends on the size, so ever larger steps are tried, and then smaller ones.
        while more > 0 {
            self.problem.control.check()?;
            let size = design.len() + more;
            let mut held =
                self.constraints.check(size).is_ok().then(|| self.holding(&design, size));
            if let Some(held) = &mut held {
                for &site in &order {
                    if held.next_slot() < size && held.admits(held.next_slot(), site) {
                        held.push(site);
                    }
                }
            }
            match held.filter(|held| held.next_slot() == size) {
                Some(held) => (design, more) = (held.free().to_vec(), 2 * more),
                None => more /= 2,
            }
        }
        Ok(design)
    }

    fn heaviest_first(&self, sites: &mut [usize]) {
        self.weights.inspect(|weights| sites.sort_by(|&a, &b| weights[b].total_cmp(&weights[a])));
    }

    /// The problem under the constraints for `size` points, or else those that did fit.
    fn sized(
        &self,
        size: usize,
        hint: &[usize],
        context: &Context,
    ) -> Result<std::result::Result<Problem, Vec<usize>>> {
        if self.constraints.check(size).is_err() {
            return Ok(Err(hint[..hint.len().min(size - 1)].to_vec()));
        }
        let may_fail = size > *self.constraints.sizes().start();
        let attempt = Attempt { effort: self.effort.unwrap_or(1.0), hint, may_fail };
        with_feasible_start(self.problem, self.constraints, (size, attempt), pack, context)
    }

    /// The problem for the largest size for which a design is found, up to that of a `free` set. `None` if that is zero.
    fn largest(&self, free: &[usize], mut context: Context) -> Result<Option<Problem>> {
        let (constraints, fewest) = (self.constraints, *self.constraints.sizes().start());
        // A size that another separation rules out would say nothing of how many do fit.
        let room = if constraints.separations.len() > 1 {
            constraints.room(&self.problem.control)
        } else {
            usize::MAX
        };
        let (mut size, mut failure) =
            (free.len().min(room).min(*constraints.sizes().end()).max(fewest), None);
        let mut hint = free.to_vec();
        while size >= fewest.max(1) {
            match self.sized(size, &hint, &context.timed(0.5))? {
                Ok(problem) => return Ok(Some(problem)),
                Err(fitted) => {
                    failure = Some(fitted.len());
                    size = if size > fewest { fitted.len().max(fewest) } else { 0 };
                    hint = first_occurrences([&fitted, free].concat());
                }
            }
        }
        constraints.check(fewest)?;
        match failure.filter(|_| fewest > 0) {
            Some(fitted) => Err(constraints.failure(fewest, fitted, &self.problem.control)),
            None => Ok(None),
        }
    }

    fn heaviest(&self, problem: Problem, context: Context) -> Result<Rated> {
        let mut design = problem
            .constraints
            .as_ref()
            .map_or(Vec::new(), |constraints| constraints.feasible_start.clone());
        let effort = EFFORT_PER_SIZE * self.effort.unwrap_or(1.0);
        let task = Task::new(self.objective.clone(), Method::Best, design.len(), effort);
        let (has_choice, targets) = (open_count(&problem) > design.len(), Targets::none(&problem));
        let mut levels = vec![Level::new(problem, targets)];
        if has_choice {
            design = best_design(&mut levels, &task, None, context)?;
        }
        let criterion = self.objective.bind(&levels[0].problem, &levels[0].targets);
        let loss = criterion.track(&design, EXACT).loss();
        Ok((loss, design))
    }
}
