//! A greedy run: the points that it begins with, and its mending under constraints.

use super::task::{Journey, RunSpec};
use crate::constraint::Occupancy;
use crate::criterion::{Criterion, Family};
use crate::geometry::metric::Direction;
use crate::problem::Problem;
use crate::runtime::error::{Result, invalid};
use crate::runtime::message::argument;
use crate::search::construct::{Late, Sampler, Trials, grow};
use crate::search::context::{Context, Random};
use crate::search::feasibility::{made_feasible, mended, random_design};
use crate::search::plan::Greedy;
use rand::SeedableRng;

/// Mending a greedy design around the caller's own points has no fallback, and gets this much more work.
const PATIENCE_WITH_A_START: f64 = 100.0;

/// The first run owes nothing to the seed; the others begin at a random site. With a `sampler`, a
/// design that would be empty begins with its widest pair.
fn first_points(
    problem: &Problem,
    spec: &RunSpec,
    sampler: Option<&Sampler>,
    size: usize,
    context: &Context,
) -> Result<Vec<usize>> {
    let mut first = match spec.start {
        Some(given) => given.to_vec(),
        None if spec.number > 0 => random_design(problem, 1, &mut Random::seed_from_u64(spec.seed)),
        None => Vec::new(),
    };
    if let Some(sampler) = sampler.filter(|_| first.is_empty() && problem.fixed.is_empty()) {
        first = sampler.widest_pair(context)?;
    }
    first.truncate(size);
    if spec.start.is_some() || problem.constraints.is_none() {
        return Ok(first);
    }
    let mut kept = Occupancy::new(problem, &[]);
    for &site in &first {
        if kept.admits(kept.next_slot(), site) {
            kept.push(site);
        }
    }
    Ok(match (first.first(), kept.free()) {
        // The allowed site nearest to a refused one is as far out.
        (Some(&refused), []) => first_admitted(problem, refused, |key| key),
        (_, kept) => kept.to_vec(),
    })
}

/// A design cannot grow from nothing. So unless a point is fixed, the allowed site whose key to `site` has the least `rank`.
fn first_admitted(problem: &Problem, site: usize, rank: fn(f64) -> f64) -> Vec<usize> {
    if !problem.fixed.is_empty() {
        return Vec::new();
    }
    let (sites, empty) = (&problem.sites, Occupancy::new(problem, &[]));
    let keys = problem.metric.keys(sites, sites.point(site), Direction::ToSite);
    let first = empty.admitted(0).min_by(|&a, &b| rank(keys[a]).total_cmp(&rank(keys[b])));
    vec![first.unwrap_or(site)]
}

pub fn farthest_points(
    sampler: &Sampler,
    spec: &RunSpec,
    size: usize,
    mut context: Context,
) -> Result<Vec<usize>> {
    let first = first_points(sampler.problem, spec, Some(sampler), size, &context.timed(0.3))?;
    sampler.grow(&first, size, context)
}

impl Journey<'_> {
    /// The greedy design, mended if the constraints left it no way on.
    pub fn greedy(
        self,
        spec: &RunSpec,
        criterion: &dyn Criterion,
        context: Context,
    ) -> Result<Vec<usize>> {
        self.greedy_as((self.route.greedy, Late::Draws), spec, criterion, context)
    }

    /// The same or a rough one, as a rival that is of no use if it is late.
    pub fn rival_greedy(
        self,
        spec: &RunSpec,
        criterion: &dyn Criterion,
        is_rough: bool,
        context: Context,
    ) -> Result<Vec<usize>> {
        let how = match self.task.profile.family {
            _ if !is_rough => self.route.greedy,
            Family::Covers => Greedy::Adding { trials: Trials::Sampled, from_widest_pair: false },
            Family::Separates => {
                let problem = &self.levels[0].problem;
                let sampler = Sampler::new(problem, self.route.farthest);
                let first = first_admitted(problem, 0, |key| -key);
                return made_feasible(problem, sampler.grow(&first, self.task.size, context)?);
            }
        };
        self.greedy_as((how, Late::GivesUp), &RunSpec { start: None, ..*spec }, criterion, context)
    }

    fn greedy_as(
        self,
        (how, late): (Greedy, Late),
        spec: &RunSpec,
        criterion: &dyn Criterion,
        context: Context,
    ) -> Result<Vec<usize>> {
        let (level, size) = (&self.levels[0], self.task.size);
        let (problem, sampler) =
            (&level.problem, &Sampler::new(&level.problem, self.route.farthest));
        let mut context = Context { random: &mut Random::seed_from_u64(0), ..context };
        let draft = match how {
            Greedy::FarthestPoints => farthest_points(sampler, spec, size, context)?,
            Greedy::Adding { trials, from_widest_pair } => {
                let first = first_points(
                    problem,
                    spec,
                    from_widest_pair.then_some(sampler),
                    size,
                    &context.timed(0.3),
                )?;
                grow(level, criterion, (&first, size), (trials, late), context)?
            }
        };
        let Some(given) = spec.start.filter(|_| problem.constraints.is_some()) else {
            return made_feasible(problem, draft);
        };
        mended(problem, &draft, given.len(), PATIENCE_WITH_A_START)?.ok_or_else(|| {
            invalid!(
                Undefined,
                "no design was found that begins with ",
                argument("start"),
                " and keeps the constraints; give fewer points in it, or none"
            )
        })
    }
}
