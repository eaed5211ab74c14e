//! Targets that no allowed site comes near.
//!
//! A target's *floor* is its distance to the nearest fixed point or allowed site, and its *excess* is
//! its distance beyond that. Where floors would set a criterion, the search minimises the excess.

use super::best::polish;
use super::steps::run_all;
use super::task::{RunSpec, Task};
use crate::constraint::Occupancy;
use crate::criterion::{BY_EXCESS, Coverage, Family, NOISE, evaluate};
use crate::geometry::index::Tree;
use crate::geometry::metric::Excess;
use crate::geometry::points::Points;
use crate::problem::{Problem, Targets};
use crate::runtime::clock::{Clock, Progress};
use crate::runtime::error::Result;
use crate::search::construct::{Trials, grow};
use crate::search::context::{Context, Random};
use crate::search::coreset::Level;
use crate::search::feasibility::random_start;
use crate::search::local::{Run, net_swaps};
use crate::search::plan::{Method, lexicographic};
use rand::SeedableRng;
use rand::seq::index::sample;
use std::sync::Arc;

const MINIMAX: Coverage = Coverage { p: f64::NEG_INFINITY, q: f64::INFINITY };
/// A greedy design's largest distance is about a quarter above the best. So floors set the best if one is this share of it.
const SETTING_SHARE: f64 = 0.8;
/// The targets that are probed, so that all floors need finding only if some matter.
const PROBES: usize = 64;
/// By what share the largest distance may pass the largest floor: the first of these that the points can afford.
const ALLOWANCES: [f64; 4] = [0.005, 0.02, 0.08, 0.32];
/// They can if that leaves the other targets' excess within this factor.
const AFFORDABLE: f64 = 2.0;
const MOST_URGENT: f64 = 1e4;
/// Distances past this stand for no route, which is an error of its own.
const VAST: f64 = 1e100;
/// The random designs that a default design is held against, and the targets that judge them.
const DRAWS: usize = 15;
const JUDGES: usize = 8192;

/// A target's excess counts `radius / room` times, where its room is what keeps its distance within
/// `limit`, but at least once. An excess that counts as `radius` thus keeps every distance within it.
/// Both are weighted distances, in the caller's units.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Urgency {
    pub radius: f64,
    pub limit: f64,
}

/// The targets' floors, in the order of their tree and the metric's unit.
pub struct Floors<'a> {
    problem: &'a Problem,
    targets: &'a Targets,
    floors: Vec<f64>,
}

fn distances(problem: &Problem, points: &Points, sites: &[usize]) -> Vec<f64> {
    let (metric, control) = (&*problem.metric, &problem.control);
    let keys = Tree::new(&problem.sites.gather(sites), metric, control)
        .least_keys(metric, points, control);
    keys.into_iter().map(|key| if metric.squared() { key.sqrt() } else { key }).collect()
}

fn allowed_sites(problem: &Problem) -> Vec<usize> {
    let fixed = Occupancy::new(problem, &[]);
    problem.with_fixed(&Vec::from_iter(fixed.admitted(fixed.next_slot())))
}

/// The factor that turns the distance of the target in `row` into a weighted one, in the caller's units.
fn factor(problem: &Problem, targets: &Targets, row: usize) -> f64 {
    targets.weights[row] * targets.weight_unit * problem.unit
}

fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(0.0, f64::max)
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// A design that puts each point at the worst target, with its largest weighted distance.
fn greedy(
    problem: &Problem,
    targets: &Targets,
    size: usize,
    clock: Clock,
) -> Result<(Vec<usize>, f64)> {
    let (level, random) =
        (Level::new(problem.clone(), targets.clone()), &mut Random::seed_from_u64(0));
    let (criterion, progress) = (level.bind(&MINIMAX), Progress::new(&problem.control, 0.0));
    let context = Context::new(random, clock.part(0.1), progress);
    let free = grow(&level, &*criterion, (&[], size), Trials::AtWorstTarget, context)?;
    let value = evaluate(&*criterion, &problem.with_fixed(&free))?.0;
    Ok((free, value))
}

/// Some targets' weighted distances to a design, each with its weighted floor.
struct Probe {
    /// Drawn in proportion to what they cost.
    costly: Vec<(f64, f64)>,
    /// Drawn evenly, and beside random sites, since a design may neglect them for the far ones.
    usual: Vec<(f64, f64)>,
    /// As many targets of equal cost would be as concentrated.
    effective_count: f64,
}

impl Probe {
    /// A target costs its distance to this `power`.
    fn new(problem: &Problem, targets: &Targets, free: &[usize], power: f64) -> Self {
        let (points, count) = (&targets.tree.points, targets.len());
        let own = distances(problem, points, &problem.with_fixed(free));
        let own = Vec::from_iter((0..count).map(|row| own[row] * factor(problem, targets, row)));
        let worst = largest(own.iter().copied()).max(f64::MIN_POSITIVE);
        let costs = own.iter().map(|distance| (distance / worst).powf(power.min(1e6)));
        let sums = Vec::from_iter(costs.clone().scan(0.0, |sum, cost| {
            *sum += cost;
            Some(*sum)
        }));
        let total = sums[count - 1];
        let shares = (0..PROBES).map(|k| (k as f64 + 0.5) / PROBES as f64);
        let costly = shares.clone().map(|share| sums.partition_point(|&sum| sum < share * total));
        let allowed = allowed_sites(problem);
        let probed = |rows: Vec<usize>, free: &[usize]| {
            let [own, floors] = [&problem.with_fixed(free), &allowed]
                .map(|sites| distances(problem, &points.gather(&rows), sites));
            let factors = rows.iter().map(|&row| factor(problem, targets, row));
            factors.enumerate().map(|(k, factor)| (own[k] * factor, floors[k] * factor)).collect()
        };
        let open = &allowed[problem.fixed.len()..];
        let drawn = sample(&mut Random::seed_from_u64(0), open.len(), free.len().min(open.len()));
        let drawn = Vec::from_iter(drawn.into_iter().map(|k| open[k]));
        Self {
            costly: probed(costly.collect(), free),
            usual: probed(shares.map(|share| (share * count as f64) as usize).collect(), &drawn),
            effective_count: total * total / costs.map(|cost| cost * cost).sum::<f64>(),
        }
    }

    fn largest_floor(&self) -> f64 {
        largest(self.costly.iter().map(|probed| probed.1))
    }

    /// In many dimensions every target is nearly at its floor, but none is far beside the others.
    fn has_outstanding_floor(&self) -> bool {
        let excesses = Vec::from_iter(self.usual.iter().map(|(distance, floor)| distance - floor));
        let (most, usual) =
            (self.largest_floor(), median(self.usual.iter().map(|own| own.1).collect()));
        let are_all_served = largest(excesses.iter().copied()) <= 0.0;
        let least = if are_all_served { 3.0 * usual } else { usual + 2.0 * median(excesses) };
        most > least && most < VAST
    }
}

impl<'a> Floors<'a> {
    pub fn new(problem: &'a Problem, targets: &'a Targets) -> Self {
        let floors = distances(problem, &targets.tree.points, &allowed_sites(problem));
        Self { problem, targets, floors }
    }

    /// The floors, if they would set the largest distance of a good design of `size`.
    pub fn if_decisive(
        problem: &'a Problem,
        targets: &'a Targets,
        size: usize,
        clock: Clock,
    ) -> Result<Option<Self>> {
        let (free, value) = greedy(problem, targets, size, clock)?;
        let probe = Probe::new(problem, targets, &free, BY_EXCESS.q);
        let decide =
            probe.largest_floor() >= SETTING_SHARE * value && probe.has_outstanding_floor();
        Ok(decide.then(|| Self::new(problem, targets)))
    }

    /// The floors, if a few of them make most of a design's sum of distances to this `power`.
    pub fn if_setting(
        problem: &'a Problem,
        targets: &'a Targets,
        free: &[usize],
        power: f64,
    ) -> Option<Self> {
        let probe = Probe::new(problem, targets, free, power);
        let at_floor = probe.costly.iter().filter(|(distance, floor)| *floor >= 0.95 * distance);
        let usual = median(probe.usual.iter().map(|probed| probed.0).collect());
        let are_few = probe.effective_count <= 1.5 + 0.1 * targets.len() as f64;
        let are_far = probe.has_outstanding_floor() && probe.largest_floor() >= 2.0 * usual;
        (2 * at_floor.count() > PROBES && are_few && are_far).then(|| Self::new(problem, targets))
    }

    fn weighted(&self, row: usize) -> f64 {
        self.floors[row] * factor(self.problem, self.targets, row)
    }

    fn largest(&self) -> f64 {
        largest((0..self.floors.len()).map(|row| self.weighted(row)))
    }

    /// The targets whose weighted floor is at least half the largest, the farthest first, with
    /// their plain floors. They are numbered as they were given.
    pub fn farthest(&self) -> Vec<(usize, f64)> {
        let (least, order) = (0.5 * self.largest(), &self.targets.tree.order);
        let mut rows = Vec::from_iter((0..order.len()).filter(|&row| self.weighted(row) >= least));
        rows.sort_by(|&a, &b| {
            self.weighted(b).total_cmp(&self.weighted(a)).then(order[a].cmp(&order[b]))
        });
        rows.into_iter().map(|row| (order[row], self.floors[row] * self.problem.unit)).collect()
    }

    /// The problem of the excess. With `keeps_fixed`, it lacks the targets that a fixed point serves at their floor.
    pub fn excess(
        &self,
        Urgency { radius, limit }: Urgency,
        keeps_fixed: bool,
    ) -> (Problem, Targets) {
        let Self { problem, targets, floors } = self;
        let (sites, points, dim) = (&problem.sites, &targets.tree.points, problem.sites.dim());
        let mut rows = Vec::from_iter(0..targets.len());
        if keeps_fixed && !problem.fixed.is_empty() {
            let served = distances(problem, points, &problem.fixed);
            let unserved =
                Vec::from_iter(rows.iter().copied().filter(|&row| served[row] > floors[row]));
            rows = if unserved.is_empty() { vec![0] } else { unserved };
        }
        let site = |site, column| if column < dim { sites.get(site, column) } else { 0.0 };
        let target = |k: usize, column| {
            if column < dim { points.get(rows[k], column) } else { floors[rows[k]] }
        };
        let metric = Arc::new(Excess(problem.metric.clone()));
        let excess = problem.moved(metric, Points::from_fn(sites.len(), dim + 1, site));
        let weight = |&row: &usize| {
            let urgency = radius / (limit - self.weighted(row)).max(f64::MIN_POSITIVE);
            targets.weights[row] * targets.weight_unit * urgency.clamp(1.0, MOST_URGENT)
        };
        let weights = Vec::from_iter(rows.iter().map(weight));
        let targets =
            Targets::new(&excess, Some(&Points::from_fn(rows.len(), dim + 1, target)), &weights);
        (excess, targets)
    }

    /// That for the first of these `allowances` which `size` points can afford.
    fn affordable(&self, allowances: &[f64], size: usize, clock: Clock) -> Result<Option<Urgency>> {
        let radius_under = |urgency| {
            let (problem, targets) = self.excess(urgency, true);
            greedy(&problem, &targets, size, clock).map(|found| found.1)
        };
        let plain = radius_under(Urgency { radius: 0.0, limit: 0.0 })?;
        for allowance in allowances {
            let urgency = Urgency { radius: plain, limit: self.largest() * (1.0 + allowance) };
            let radius = radius_under(urgency)?;
            if radius <= AFFORDABLE * plain {
                return Ok(Some(Urgency { radius: radius.max(plain), ..urgency }));
            }
        }
        Ok(None)
    }

    /// That of the default criterion.
    pub fn urgency(&self, size: usize, clock: Clock) -> Result<Urgency> {
        Ok(self
            .affordable(&ALLOWANCES, size, clock)?
            .unwrap_or(Urgency { radius: 0.0, limit: 0.0 }))
    }

    /// Minimax runs that reach the largest floor, which none can beat, and spend their spare points on
    /// the excess. A run that does not reach it is made again, in the plain way.
    pub fn minimax_runs(&self, task: &Task, specs: &[RunSpec], clock: Clock) -> Result<Vec<Run>> {
        let plain = |specs: &[RunSpec], clock| {
            run_all(self.problem.clone(), self.targets.clone(), task, specs, clock)
        };
        let Some(urgency) = self.affordable(&[0.0], task.size, clock)? else {
            return plain(specs, clock);
        };
        let (problem, targets) = self.excess(urgency, true);
        let by_excess = task.by(Arc::new(BY_EXCESS));
        let runs = run_all(problem.clone(), targets.clone(), &by_excess, specs, clock.part(0.6))?;
        let excess = Level::new(problem, targets);
        let level = || Level::new(self.problem.clone(), self.targets.clone());
        let (whole, least) = (level(), self.largest() * (1.0 + 1e-12));
        let criterion = &*whole.bind(&MINIMAX);
        let rating = |free: &[usize]| evaluate(criterion, &self.problem.with_fixed(free));
        let finished = |(found, spec): (Run, &RunSpec)| {
            let (random, control) = (&mut Random::seed_from_u64(spec.seed), &self.problem.control);
            let mut context = Context::new(random, clock.part(0.3), Progress::new(control, 0.0));
            let mut design = found.design;
            if task.phases.is_empty() {
                design = lexicographic(task.effort).improved(
                    (&excess, Family::Covers),
                    design,
                    &context,
                )?;
                if rating(&design)?.0 > least {
                    let task = Task::new(Arc::new(MINIMAX), Method::Polish, task.size, task.effort);
                    design = polish(level(), &task, &design, context.split(0.0))?;
                }
                if rating(&design)?.0 > least {
                    let again =
                        plain(std::slice::from_ref(spec), clock.part(1.0 / specs.len() as f64))?
                            .remove(0);
                    if again.loss < rating(&design)?.1 - NOISE {
                        return Ok(again);
                    }
                }
            }
            let mut run = net_swaps(&whole, criterion, &found.start, &design, &context)?;
            run.conclude(rating(&design)?);
            let loss = if task.phases.is_empty() { run.loss } else { found.loss };
            Ok(Run {
                design,
                loss,
                route: format!("{}; by the excess over far targets' floors", found.route),
                ..run
            })
        };
        runs.into_iter().zip(specs).map(finished).collect()
    }
}

/// The weighted mean distance to a design, and the median of random designs', if it is not among the best quarter of those.
pub fn if_no_better_than_chance(
    problem: &Problem,
    targets: &Targets,
    free: &[usize],
    clock: Clock,
) -> Result<Option<(f64, f64)>> {
    let rows = Vec::from_iter((0..targets.len()).step_by(targets.len().div_ceil(JUDGES)));
    let (points, random) = (targets.tree.points.gather(&rows), &mut Random::seed_from_u64(0));
    let total: f64 = rows.iter().map(|&row| targets.weights[row]).sum();
    let mean = |free: &[usize]| {
        let each = distances(problem, &points, &problem.with_fixed(free)).into_iter().zip(&rows);
        each.map(|(distance, &row)| distance * targets.weights[row]).sum::<f64>() * problem.unit
            / total
    };
    let (own, mut means) = (mean(free), Vec::new());
    while means.len() < DRAWS {
        let beaten = means.iter().filter(|&&mean| mean * (1.0 + 1e-9) >= own).count();
        if clock.expired() || beaten >= DRAWS - DRAWS / 4 {
            return Ok(None);
        }
        means.push(mean(&random_start(problem, free.len(), random)?));
    }
    means.sort_by(f64::total_cmp);
    Ok((own > means[DRAWS / 4] * (1.0 + 1e-9) && own < VAST).then_some((own, means[DRAWS / 2])))
}
