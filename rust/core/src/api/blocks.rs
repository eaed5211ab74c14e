//! The work on one block of a table that is too large for memory, and on what the blocks give.
//!
//! The host reads the blocks and may work on many at once, so each takes one thread.

use super::score::checked_objective;
use crate::criterion::{CriterionRequest, Family, evaluate};
use crate::geometry::index::{Bounds, Gauge, LEAF, Tree};
use crate::geometry::metric::{Direction, Metric, Space};
use crate::geometry::points::Points;
use crate::kernel::scan;
use crate::problem::{Problem, Setting, Targets, first_occurrences};
use crate::runtime::clock::{Clock, Progress};
use crate::runtime::error::Result;
use crate::runtime::host::{Host, supervise, thread_count};
use crate::runtime::parallel::spans;
use crate::search::{self, Context, Level, Method, Random, Task};
use rand::SeedableRng;

/// So many rows that lie together share one choice of the design points that may be near.
const TILE: usize = 256;

/// Refuse a block that has a value that no search could take.
pub fn check_block(block: &Setting, host: &mut dyn Host) -> Result<()> {
    supervise(host, 1, |control| block.embed(0.0, false, control).map(drop))
}

/// At most `count` rows, each with the weight of those it stands for, added up by `norm`. The
/// block's weights are positive.
pub fn representatives(
    block: &Setting,
    norm: f64,
    count: usize,
    host: &mut dyn Host,
) -> Result<(Vec<usize>, Vec<f64>)> {
    supervise(host, 1, |control| {
        let embedded = block.embed(0.0, false, control)?;
        let (_, weights) = block.weighted_rows(&embedded);
        // Their powers would overflow.
        let unit = weights.iter().copied().fold(0.0, f64::max);
        let problem = Problem::new(embedded.space, Vec::new(), control);
        // In a tree's order the rows of a box lie together in memory, which repays the sorting.
        let Tree { points, order, .. } = Tree::new(&problem.sites, &*problem.metric, control);
        let weights: Vec<f64> = order.iter().map(|&row| weights[row] / unit).collect();
        let (rows, merged) = search::representatives(&points, &weights, norm, count, &problem);
        let rows = rows.into_iter().map(|row| order[row]).collect();
        Ok((rows, merged.into_iter().map(|weight| weight * unit).collect()))
    })
}

/// At most `count` rows, whose spacing is about inverse to their `heights`.
pub fn peaks(
    block: &Setting,
    heights: &[f64],
    count: usize,
    host: &mut dyn Host,
) -> Result<Vec<usize>> {
    supervise(host, 1, |control| {
        let embedded = block.embed(0.0, false, control)?;
        Ok(search::peaks(&embedded.space.points, heights, count, control))
    })
}

/// For each of the setting's targets the nearest row, and of those the first of the heaviest.
pub fn nearest_rows(block: &Setting, weights: &[f64], host: &mut dyn Host) -> Result<Vec<usize>> {
    supervise(host, 1, |control| {
        let embedded = block.embed(0.0, false, control)?;
        let Space { metric, points, .. } = &embedded.space;
        let nearest = |target| {
            control.check()?;
            let keys = metric.keys(points, points.point(target), Direction::ToSite);
            let order = |&a: &usize, &b: &usize| {
                keys[a].total_cmp(&keys[b]).then_with(|| weights[b].total_cmp(&weights[a]))
            };
            Ok((0..block.candidates.rows).min_by(order).unwrap_or(0))
        };
        block.covered_rows(&embedded).map(nearest).collect()
    })
}

/// How a block's rows stand to a design.
pub struct Review {
    /// For a criterion that covers, its value on these rows alone.
    pub value: f64,
    /// The rows, in groups of one size that lie close together. The last row fills the last group.
    pub rows: Vec<usize>,
    /// Each group's greatest extent in any column.
    pub widths: Vec<f64>,
    /// The distance of each of those rows to the design.
    pub nearest: Vec<f64>,
    /// Its weighted distance to the design; or, for a criterion that separates, to the design
    /// without the point that it would best replace.
    pub remoteness: Vec<f64>,
}

/// Review the design that the setting's targets make. Only a criterion that separates weighs that.
pub fn review(
    block: &Setting,
    criterion: &CriterionRequest,
    (weights, design_weights): (&[f64], &[f64]),
    host: &mut dyn Host,
) -> Result<Review> {
    let objective = criterion.objective()?;
    let covers = objective.profile().family == Family::Covers;
    supervise(host, 1, |control| {
        let embedded = block.embed(0.0, false, control)?;
        let sites: Vec<usize> = block.covered_rows(&embedded).collect();
        let Space { metric, points, unit } = embedded.space;
        let design = Space { metric, points: points.gather(&sites), unit };
        let problem = Problem::new(design, (0..sites.len()).collect(), control);
        let rows = points.gather(&(0..block.candidates.rows).collect::<Vec<_>>());
        drop(points);
        let targets = Targets::new(&problem, Some(&rows), weights);
        drop(rows);
        let value = match covers && weights.iter().any(|&weight| weight > 0.0) {
            true => evaluate(&*objective.bind(&problem, &targets), &problem.fixed)?.0,
            false => 0.0,
        };

        let metric = &*problem.metric;
        let heaviest = design_weights.iter().copied().fold(0.0, f64::max);
        let factor =
            |weight: &f64| if covers { 1.0 } else { (weight / heaviest).powf(metric.degree()) };
        let factors: Vec<f64> = design_weights.iter().map(factor).collect();
        let distance = |key: f64| unit * if metric.squared() { key.sqrt() } else { key };
        let (mut rows, points) = (targets.tree.order.clone(), &targets.tree.points);
        let (mut nearest, mut remoteness) = (Vec::new(), Vec::new());
        two_nearest(points, metric, &problem.sites, &factors, !covers, |first, second| {
            let key = if covers || second.is_infinite() { first } else { second };
            remoteness.push(weights[rows[nearest.len()]] * distance(key));
            nearest.push(distance(first));
        });
        fill_last_group(&mut rows);
        fill_last_group(&mut nearest);
        fill_last_group(&mut remoteness);
        let width = |group| {
            let group = points.block(group);
            let ranges = (0..group.dim).map(|column| scan::range(group.column(column)));
            ranges.map(|(low, high)| high - low).fold(0.0, f64::max)
        };
        let widths = spans(0..points.padded(), LEAF).map(width).collect();
        Ok(Review { value, rows, widths, nearest, remoteness })
    })
}

fn fill_last_group<T: Copy>(values: &mut Vec<T>) {
    if let Some(&last) = values.last() {
        values.resize(values.len().next_multiple_of(LEAF), last);
    }
}

/// Visit each of `points` with its two least keys to `design`, each times that point's factor. It
/// is quick where neighbours in order are neighbours in space. The second key is right if `both`.
fn two_nearest(
    points: &Points,
    metric: &dyn Metric,
    design: &Points,
    factors: &[f64],
    both: bool,
    mut visit: impl FnMut(f64, f64),
) {
    let mut gauge = Gauge::new(metric, design.dim());
    let (mut bounds, mut keys) = (vec![0.0; design.padded()], [0.0; TILE]);
    let mut order: Vec<usize> = (0..design.len()).collect();
    for rows in spans(0..points.padded(), TILE) {
        let tile = points.block(rows.clone());
        gauge.least_keys(design.whole(), design.whole(), &Bounds::of_block(tile), &mut bounds);
        bounds.iter_mut().zip(factors).for_each(|(bound, factor)| *bound *= factor);
        // The order that the last tile left is nearly right, which this sort is quick to mend.
        order.sort_by(|&a, &b| bounds[a].total_cmp(&bounds[b]));
        let (mut first, mut second) = ([f64::INFINITY; TILE], [f64::INFINITY; TILE]);
        for &site in &order {
            let wanted = if both { &second } else { &first };
            if wanted[..tile.len].iter().all(|&key| key <= bounds[site]) {
                break;
            }
            metric.fill(tile, design.point(site), &mut keys[..tile.len]);
            let factor = factors[site];
            for ((first, second), key) in first.iter_mut().zip(&mut second).zip(&keys[..tile.len]) {
                let key = key * factor;
                let high = if key < *first { *first } else { key };
                *first = if key < *first { key } else { *first };
                *second = if high < *second { high } else { *second };
            }
        }
        (0..tile.len.min(points.len() - rows.start)).for_each(|k| visit(first[k], second[k]));
    }
}

pub struct PolishArguments {
    /// The rows of the design's free points.
    pub start: Vec<usize>,
    pub seed: u64,
    pub effort: f64,
    pub time_limit: f64,
    pub workers: Option<usize>,
}

/// Better a design that `select` found, now among more candidates, by moving its points a little.
pub fn polish(
    setting: &Setting,
    criterion: &CriterionRequest,
    arguments: &PolishArguments,
    host: &mut dyn Host,
) -> Result<Vec<usize>> {
    let PolishArguments { ref start, seed, effort, time_limit, workers } = *arguments;
    let (clock, objective) = (Clock::new(time_limit), checked_objective(setting, criterion)?);
    let within = objective.profile().family == Family::Separates;
    let task = Task::new(objective, Method::Polish, start.len(), effort);
    let work = 2000.0 * setting.breadth() * start.len() as f64;
    supervise(host, thread_count(workers, work), |control| {
        let embedded = setting.embed(f64::INFINITY, within, control)?;
        let mut distinct = setting.sites(&embedded, control)?;
        if within {
            setting.weigh_sites(&mut distinct, &embedded.fixed, &[], start.len())?;
        }
        let (held, free) = (distinct.sites_of(&embedded.fixed), distinct.sites_of(start));
        let held = first_occurrences(held);
        let taken = first_occurrences([&held[..], &free].concat()).len();
        // Points coincide only where no other site was left.
        if taken < held.len() + free.len() || taken == distinct.rows.len() {
            return Ok(start.clone());
        }
        let (problem, targets) = setting.problem(embedded, &distinct, within, control);
        let (level, random) = (Level::new(problem, targets), &mut Random::seed_from_u64(seed));
        let sites = search::polish(
            level,
            &task,
            &free,
            Context::new(random, clock, Progress::new(control, 1.0)),
        )?;
        Ok(sites.into_iter().map(|site| distinct.rows[site]).collect())
    })
}
