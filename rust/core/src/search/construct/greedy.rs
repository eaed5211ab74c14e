//! The greedy algorithm: add the site that improves the criterion most, again and again.

use super::lazy_greedy::LazyGreedy;
use super::step::Step;
use crate::constraint::Occupancy;
use crate::criterion::{Criterion, EXACT};
use crate::runtime::error::Result;
use crate::search::context::Context;
use crate::search::coreset::Level;
use crate::search::feasibility::{made_feasible, random_site};
use rand::Rng;

const SAMPLED_TOLERANCE: f64 = 1e-4;

/// The sites that each step tries.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Trials {
    /// All that bounds do not rule out: by the profile's power, or since only the worst target counts.
    All { supermodular_power: Option<f64>, is_worst_case: bool },
    /// A few, then ever closer around the best.
    Sampled,
    /// A few, where the design serves badly.
    Few,
    /// Only the site nearest to the worst target.
    AtWorstTarget,
}

/// How the design is finished once the time has run out.
#[derive(Clone, Copy, PartialEq)]
pub enum Late {
    /// Each point goes to a target that is drawn by its cost, as in k-means++, if the criterion has targets.
    Draws,
    /// The points go anywhere.
    GivesUp,
}

/// A rough design that keeps the constraints.
pub fn quick_start(
    level: &Level,
    criterion: &dyn Criterion,
    size: usize,
    context: Context,
) -> Result<Vec<usize>> {
    made_feasible(
        &level.problem,
        grow(level, criterion, (&[], size), (Trials::Few, Late::Draws), context)?,
    )
}

/// Extend `first`, a list of free points, to `size` of them. Constraints are kept while they leave a choice.
pub fn grow(
    level: &Level,
    criterion: &dyn Criterion,
    (first, size): (&[usize], usize),
    (trials, late): (Trials, Late),
    context: Context,
) -> Result<Vec<usize>> {
    let (problem, Context { random, clock, mut progress }) = (&level.problem, context);
    let mut occupancy = Occupancy::new(problem, first);
    occupancy.waive_if_stuck();
    // A tracker needs a point; the first step replaces this placeholder.
    let tracked = match occupancy.design() {
        [] => vec![random_site(problem, &occupancy, 0, random)],
        design => design.to_vec(),
    };
    let mut lazy = match trials {
        Trials::All { supermodular_power: power, is_worst_case } => {
            Some(LazyGreedy::new(power, is_worst_case, criterion, &tracked, problem.sites.len()))
        }
        _ => None,
    };
    let mut tracker =
        criterion.track(&tracked, if lazy.is_some() { EXACT } else { SAMPLED_TOLERANCE });
    for slot in occupancy.next_slot()..problem.fixed.len() + size {
        problem.control.check()?;
        occupancy.waive_if_stuck();
        let step = Step { level, tracker: &*tracker, slot, occupancy: &occupancy };
        let is_late = clock.expired();
        let drawn = (is_late && late == Late::Draws)
            .then(|| tracker.costly_target(Some(random.random())))
            .flatten();
        let site = match (trials, &mut lazy) {
            _ if is_late => drawn.map_or_else(
                || random_site(problem, &occupancy, slot, random),
                |row| step.near_target(row),
            ),
            (_, Some(lazy)) => lazy.best(&step),
            (Trials::Few, _) if slot == 0 => tracked[0],
            (Trials::Few, _) => step.best_of_few(random),
            (Trials::AtWorstTarget, _) if slot > 0 => {
                step.near_target(tracker.costly_target(None).unwrap_or(0))
            }
            _ => step.best_around(step.best_of_few(random), random),
        };
        occupancy.push(site);
        if !is_late || drawn.is_some() {
            tracker.commit(slot, site);
        }
        progress.reach(occupancy.free().len() as f64 / size as f64);
    }
    Ok(occupancy.free().to_vec())
}
