//! Making the runs of a job by the method that it names.

use super::farthest::Sampler;
use super::greedy::{self, Care};
use super::level::Level;
use super::{Clock, Progress, Random, Run, best, each_run, random_design, swap};
use crate::criterion::{Criterion, EXACT, Objective, Spread, evaluate};
use crate::error::Result;
use crate::metric::Way;
use crate::problem::{Problem, Targets};
use rand::SeedableRng;

/// Past this many pairs of a target and a design point, a history's values are approximate.
const EXACT_HISTORY_PAIRS: usize = 100_000_000;
const HISTORY_TOLERANCE: f64 = 1e-6;
/// This many seconds past a time limit, they are no longer worked out.
const HISTORY_GRACE: f64 = 0.25;
const OPENER_EFFORT: f64 = 0.1;

#[derive(Clone, Copy, PartialEq)]
pub enum Method {
    Swap { neighbours: usize },
    Greedy,
    Best,
}

pub struct Plan {
    pub objective: Objective,
    pub method: Method,
    /// The number of free points; there are more free sites than that.
    pub size: usize,
    pub effort: f64,
}

/// What sets one run apart.
pub struct Order<'a> {
    pub number: usize,
    /// For a greedy run, its first points.
    pub start: Option<&'a [usize]>,
    pub seed: u64,
}

impl Order<'_> {
    /// What a greedy run begins with. The first run owes nothing to the seed; the others begin at a
    /// random site. With a `sampler`, a design that would be empty begins with its widest pair.
    fn first_points(
        &self,
        problem: &Problem,
        sampler: Option<&Sampler>,
        size: usize,
        clock: Clock,
    ) -> Result<Vec<usize>> {
        let drawn = || match self.number {
            0 => Vec::new(),
            _ => random_design(problem, 1, &mut Random::seed_from_u64(self.seed)),
        };
        let mut first = self.start.map_or_else(drawn, <[_]>::to_vec);
        if let Some(sampler) = sampler.filter(|_| first.is_empty() && problem.fixed.is_empty()) {
            first = sampler.widest_pair(clock.part(0.3))?;
        }
        first.truncate(size);
        Ok(first)
    }
}

/// The greedy runs for maximin, with their losses. They need no index, and take sites that coincide.
pub fn farthest_runs(
    problem: &Problem,
    size: usize,
    orders: &[Order],
    clock: Clock,
) -> Result<Vec<(Run, f64)>> {
    let sampler = Sampler::new(problem);
    let criterion = Spread::new(problem, f64::NEG_INFINITY, f64::NEG_INFINITY);
    each_run(orders, true, &problem.control, |order, progress| {
        let first = order.first_points(problem, Some(&sampler), size, clock)?;
        let design = sampler.grow(&first, size, clock, progress)?;
        let (value, loss) = evaluate(&criterion, &[&problem.fixed[..], &design].concat())?;
        Ok((Run::new(&design, value), loss))
    })
}

pub struct Search {
    /// The problem, then ever coarser copies.
    levels: Vec<Level>,
    plan: Plan,
}

impl Search {
    pub fn new(problem: Problem, targets: Targets, plan: Plan) -> Result<Self> {
        let mut levels = vec![Level::new(problem, targets)];
        if plan.method == Method::Best
            || (plan.method != Method::Greedy && plan.objective.opener().is_some())
        {
            best::coarsen(&mut levels, &plan)?;
        }
        Ok(Self { levels, plan })
    }

    /// Each run, with its loss.
    pub fn run_all(&self, orders: &[Order], clock: Clock) -> Result<Vec<(Run, f64)>> {
        let control = &self.levels[0].problem.control;
        if !clock.is_limited() {
            let one_thread_each = self.plan.method != Method::Best;
            return each_run(orders, one_thread_each, control, |order, progress| {
                self.run(order, clock, progress)
            });
        }
        // In turn, so that each run knows its share of the time.
        let run = |(k, order)| {
            let progress = Progress::new(control, 1.0 / orders.len() as f64);
            self.run(order, clock.part(1.0 / (orders.len() - k) as f64), progress)
        };
        orders.iter().enumerate().map(run).collect()
    }

    fn run(&self, order: &Order, clock: Clock, mut progress: Progress) -> Result<(Run, f64)> {
        let (level, Plan { objective, method, size, .. }) = (&self.levels[0], &self.plan);
        let (problem, random) = (&level.problem, &mut Random::seed_from_u64(order.seed));
        let criterion = objective.bind(problem, &level.targets);
        let opened = match objective
            .opener()
            .filter(|_| order.start.is_none() && *method != Method::Greedy)
        {
            Some(opener) => {
                let plan = Plan { objective: opener, effort: OPENER_EFFORT, ..self.plan };
                Some(best::rough(
                    &self.levels,
                    &plan,
                    random,
                    clock.part(0.2),
                    progress.split(0.05),
                )?)
            }
            // So that the strongest search is never behind the greedy one.
            None if (objective, *method, order.start)
                == (&Objective::MAXIMIN, Method::Best, None) =>
            {
                let sampler = Sampler::new(problem);
                let first = order.first_points(problem, Some(&sampler), *size, clock.part(0.2))?;
                Some(sampler.grow(&first, *size, clock.part(0.2), progress.split(0.05))?)
            }
            None => None,
        };
        let given = order.start.or(opened.as_deref());
        let mut run = match *method {
            Method::Swap { neighbours } => {
                let start =
                    given.map_or_else(|| random_design(problem, *size, random), <[_]>::to_vec);
                swap::search(problem, &*criterion, &start, neighbours, clock, progress)?
            }
            Method::Greedy => {
                let sampler = (objective.looks_within() && objective.opener().is_none())
                    .then(|| Sampler::new(problem));
                let first = order.first_points(problem, sampler.as_ref(), *size, clock)?;
                let (wanted, random) = ((&first[..], *size), &mut Random::seed_from_u64(0));
                let design = greedy::grow(
                    level,
                    &*criterion,
                    wanted,
                    if objective.grows_at_the_worst() { Care::Worst } else { Care::Thorough },
                    random,
                    clock,
                    progress,
                )?;
                Run::new(&design, f64::NAN)
            }
            Method::Best => {
                let (start, design) = best::search(
                    &self.levels,
                    &self.plan,
                    given,
                    random,
                    clock.part(0.95),
                    progress.split(0.95),
                )?;
                net_swaps(level, &*criterion, given.unwrap_or(&start), &design, clock)?
            }
        };
        let (value, loss) = evaluate(&*criterion, &[&problem.fixed[..], &run.design].concat())?;
        run.conclude(value);
        Ok((run, loss))
    }
}

/// The run that gets from `start` to `end` by moving each point once, to the nearest site left.
fn net_swaps(
    level: &Level,
    criterion: &dyn Criterion,
    start: &[usize],
    end: &[usize],
    clock: Clock,
) -> Result<Run> {
    let problem = &level.problem;
    let (in_start, in_end) = (problem.membership(start), problem.membership(end));
    let entering: Vec<usize> = end.iter().copied().filter(|&site| !in_start[site]).collect();
    let entering_points = problem.sites.gather(&entering);
    let mut open: Vec<usize> = (0..entering.len()).collect();
    let exact = level.targets.len() * start.len() <= EXACT_HISTORY_PAIRS;
    let tolerance = if exact { EXACT } else { HISTORY_TOLERANCE };
    let mut tracker = criterion.track(&[&problem.fixed, start].concat(), tolerance);
    let mut run = Run::new(start, tracker.value());
    for (position, &leaving) in start.iter().enumerate().filter(|&(_, &site)| !in_end[site]) {
        problem.control.check()?;
        let keys = problem.metric.keys(&entering_points, problem.sites.point(leaving), Way::ToSite);
        let nearest = (0..open.len()).min_by(|&a, &b| keys[open[a]].total_cmp(&keys[open[b]]));
        let site = entering[open.swap_remove(nearest.unwrap_or(0))];
        let has_time = clock.seconds_left() > -HISTORY_GRACE;
        if has_time {
            tracker.commit(problem.fixed.len() + position, site);
        }
        run.record(position, site, if has_time { tracker.value() } else { f64::NAN });
    }
    Ok(run)
}
