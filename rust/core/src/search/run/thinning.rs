//! The heaviest independent set. Under further constraints, designs of several sizes are tried.

use super::best::best_design;
use super::task::Task;
use crate::constraint::{ConstraintSet, Occupancy};
use crate::criterion::{EXACT, Objective};
use crate::geometry::proximity::Proximity;
use crate::problem::{Problem, Targets};
use crate::runtime::error::Result;
use crate::search::context::Context;
use crate::search::coreset::Level;
use crate::search::feasibility::{open_count, with_feasible_start};
use crate::search::independent::{Reduction, largest_set};
use crate::search::local::Rated;
use crate::search::plan::{Method, ThinRoute, reduction};
use std::sync::Arc;

/// With weights, smaller sizes are tried in steps of one in this many, until so many in a row are no better.
const STEPS: usize = 30;
const PATIENCE: usize = 3;
/// With weights, each size gets this much effort, since its prices cost next to nothing.
const EFFORT_PER_SIZE: f64 = 4.0;

fn reduction_of(near: &Proximity, improves: bool) -> Reduction {
    if near.len() == 0 { Reduction::All } else { reduction(near.len(), near.crowding(), improves) }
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
    let pack = |near: &Proximity, effort, context: Context| {
        largest_set(near, None, Some(effort), reduction_of(near, true), context)
    };
    with_feasible_start(problem, constraints, (size, effort), pack, context)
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
    pub fn route(&self) -> ThinRoute {
        let (improves, is_constrained) = (self.effort.is_some(), self.constraints.has_several());
        ThinRoute {
            improves,
            reduction: reduction_of(&self.constraints.separations[0].1, improves),
            is_constrained,
        }
    }

    pub fn search(&self, mut context: Context) -> Result<Vec<usize>> {
        let (near, route) = (&self.constraints.separations[0].1, self.route());
        if !route.is_constrained {
            return largest_set(near, self.weights, self.effort, route.reduction, context);
        }
        let most = largest_set(near, None, self.effort, route.reduction, context.part(0.2))?.len();
        let mut largest = self.largest(most, context.timed(0.5))?;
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
            let problem = largest
                .take()
                .map_or_else(|| self.sized(size, &context.timed(0.1)), |first| Ok(Ok(first)));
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

    /// `design`, and then each site that still fits, the heaviest first.
    fn completed(&self, mut design: Vec<usize>) -> Result<Vec<usize>> {
        let weight = |site: usize| self.weights.map_or(1.0, |weights| weights[site]);
        while self.constraints.check(design.len() + 1).is_ok() {
            self.problem.control.check()?;
            let larger = Arc::new(self.constraints.for_size(design.len() + 1));
            let held = Occupancy::under(Some(&larger), self.problem, &design);
            let fitting = held.admitted(held.next_slot());
            let Some(site) = fitting.min_by(|&a, &b| weight(b).total_cmp(&weight(a))) else {
                break;
            };
            design.push(site);
        }
        Ok(design)
    }

    /// The problem under the constraints for `size` points, or else how many of them did fit.
    fn sized(&self, size: usize, context: &Context) -> Result<std::result::Result<Problem, usize>> {
        match self.constraints.check(size) {
            Ok(()) => constrained(
                self.problem,
                self.constraints,
                size,
                self.effort.unwrap_or(1.0),
                context,
            ),
            Err(_) => Ok(Err(size - 1)),
        }
    }

    /// The problem for the largest size, up to `most`, for which a design is found. `None` if that is zero.
    fn largest(&self, most: usize, mut context: Context) -> Result<Option<Problem>> {
        let (constraints, fewest) = (self.constraints, *self.constraints.sizes().start());
        // A size that a separation rules out would say nothing of how many do fit.
        let most = most.min(constraints.room(&self.problem.control));
        let (mut size, mut failure) = (most.min(*constraints.sizes().end()).max(fewest), None);
        while size >= fewest.max(1) {
            match self.sized(size, &context.timed(0.5))? {
                Ok(problem) => return Ok(Some(problem)),
                Err(fitted) => {
                    failure = Some(fitted);
                    size = if size > fewest { fitted.max(fewest) } else { 0 };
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
