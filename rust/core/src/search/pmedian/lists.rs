//! For each site, the targets that it could serve, and at what cost.

use crate::geometry::index::{Bounds, FAN, Gauge, LEAF};
use crate::geometry::metric::Direction;
use crate::kernel::{Power, scan};
use crate::runtime::parallel::{self, HEAVY, spans};
use crate::search::context::Context;
use crate::search::coreset::Level;
use std::ops::Range;

/// Costs are relative to the mean. Past these they lose nothing by being cut off.
const COSTS: (f64, f64) = (1e-9, 1e12);
const SITES_PER_TASK: usize = 64;
/// No good design has a target that costs this many times what all do at the start.
const HOPELESS: f64 = 3.0;
/// A target that costs less than this even at its ranked point is left out.
const SLIGHT: f64 = 0.02;
/// Under a high power the costly targets are about as far from several points, so the ranked one
/// leaves them no room. Their reach is stretched by up to this factor, at this power.
const STRETCH: (f64, f64) = (1.3, 20.0);
/// A target that no listed site serves counts as this much farther than its reach.
const BEYOND_REACH: f64 = 1.1;
/// Constraints may keep all points far from a target, so it reaches at least this many times as far as the nearest.
const CONSTRAINED_REACH: f64 = 1.6;

/// Which sites a target lists, and how they are found.
#[derive(Clone, Copy)]
pub struct Listing {
    /// It lists those no farther than the design point of this rank.
    pub rank: usize,
    /// A high power stretches that reach by this share of the usual.
    pub stretch: f64,
    /// Whether the targets' tree is searched, rather than all of them scanned.
    pub by_tree: bool,
}

impl Listing {
    /// In many dimensions the nearest points differ little, so more of them count.
    pub fn new(is_many_dimensions: bool, by_tree: bool) -> Self {
        Self { rank: if is_many_dimensions { 5 } else { 3 }, stretch: 1.0, by_tree }
    }

    pub fn expected_pairs(self, level: &Level, points: f64) -> f64 {
        let share = (self.rank as f64 / points).min(1.0);
        level.problem.sites.len() as f64 * level.targets.len() as f64 * share
    }
}

#[derive(Clone, Copy)]
pub struct Service {
    /// A row of the targets' tree.
    pub target: u32,
    pub cost: f32,
}

pub struct Lists {
    pub of_site: Vec<Box<[Service]>>,
    /// What each target costs when no listed site serves it.
    pub unserved: Vec<f32>,
    /// The distance evaluations that making them took.
    pub work: f64,
}

impl Lists {
    /// A target costs its weighted distance to the `power`. `None` if the time ran out.
    pub fn new(
        level: &Level,
        design: &[usize],
        listing: Listing,
        power: f64,
        context: &Context,
    ) -> Option<Self> {
        let Level { problem, targets, .. } = level;
        let (metric, tree) = (&*problem.metric, &targets.tree);
        let (nearest, mut reach) = nearest_and_ranked(level, design, listing.rank, context);
        if problem.constraints.is_some() {
            let factor = CONSTRAINED_REACH.powf(metric.degree());
            reach
                .iter_mut()
                .zip(&nearest)
                .for_each(|(reach, key)| *reach = reach.max(key * factor));
        }
        let factors: Vec<f64> =
            targets.weights.iter().map(|weight| weight.powf(metric.degree())).collect();
        let per_key = power / metric.degree();
        let weighted = || nearest.iter().zip(&factors).map(|(key, factor)| key * factor);
        let worst = weighted().fold(f64::MIN_POSITIVE, f64::max);
        let total: f64 = weighted().map(|key| (key / worst).powf(per_key)).sum();
        let unit = worst * (total / targets.len() as f64).max(1e-30).powf(1.0 / per_key);
        let hopeless = worst * (total * HOPELESS).powf(1.0 / per_key);
        let scales: Vec<f64> = factors.iter().map(|factor| factor / unit).collect();
        let (margin, slight) = (
            STRETCH.0.powf(listing.stretch * metric.degree() * (power / STRETCH.1).min(1.0)),
            SLIGHT.powf(1.0 / per_key),
        );
        for ((reach, &factor), scale) in reach.iter_mut().zip(&factors).zip(&scales) {
            *reach = if factor > 0.0 && *reach * scale > slight {
                (*reach * margin).min(hopeless / factor)
            } else {
                -1.0
            };
        }
        let over = BEYOND_REACH.powf(power);
        let unserved = reach.iter().zip(&scales).map(|(reach, scale)| {
            (over * (reach.max(0.0) * scale).powf(per_key)).clamp(COSTS.0, COSTS.1) as f32
        });
        let unserved = unserved.collect();

        let largest = |values: &[f64], width| {
            values
                .chunks(width)
                .map(|part| part.iter().copied().fold(-1.0, f64::max))
                .collect::<Vec<f64>>()
        };
        let mut node_reach = vec![largest(&reach, LEAF)];
        for height in 1..tree.level_sizes().count() {
            node_reach.push(largest(&node_reach[height - 1], FAN));
        }
        let power = Power::new(per_key);
        let found = parallel::map(spans(0..problem.sites.len(), SITES_PER_TASK), HEAVY, |sites| {
            if !listing.by_tree {
                let scanned = sites.len() * tree.points.len();
                return (by_full_scan(level, sites, (&reach, &scales), power, context), scanned);
            }
            let (mut gauge, mut near) = (Gauge::new(metric, tree.points.dim()), Vec::new());
            let (mut rows, mut costs, mut scanned) = (Vec::new(), Vec::new(), 0);
            let list = |site: usize| {
                if context.is_over() {
                    return Box::default();
                }
                let point = [problem.sites.point(site)];
                let query = [Bounds::of_points(&point, tree.points.dim())];
                rows.clear();
                costs.clear();
                for run in tree
                    .search(&mut gauge, &query, |height, node, key| key <= node_reach[height][node])
                {
                    metric.scan(
                        tree.points.block(run.clone()),
                        &point,
                        Direction::ToSite,
                        |_, tile, keys| {
                            let first = run.start + tile.start;
                            scanned += keys.len();
                            near.clear();
                            scan::within(keys, &reach[first..], 1.0, &mut near);
                            rows.extend(near.iter().map(|&k| (first + k) as u32));
                            costs.extend(near.iter().map(|&k| keys[k] * scales[first + k]));
                        },
                    );
                }
                services(&rows, &mut costs, power)
            };
            let lists: Vec<Box<[Service]>> = sites.map(list).collect();
            (lists, scanned)
        });
        let scanned = found.iter().map(|part| part.1).sum::<usize>() + targets.len() * design.len();
        let of_site = found.into_iter().flat_map(|part| part.0).collect();
        let mut lists = Self { of_site, unserved, work: 0.0 };
        lists.work = scanned as f64 * (problem.key_work() + 1.0) + 10.0 * lists.sweep_work();
        (!context.expired()).then_some(lists)
    }

    /// A target lists the sites whose key is at most `limit`, and costs its weight only without any.
    pub fn within(level: &Level, limit: f64, context: &Context) -> Option<Self> {
        let Level { problem, targets, .. } = level;
        let list = |site| {
            let rows =
                if context.is_over() { Vec::new() } else { targets.within(problem, site, limit) };
            rows.into_iter().map(|row| Service { target: row as u32, cost: 0.0 }).collect()
        };
        let tasks = spans(0..problem.sites.len(), SITES_PER_TASK);
        let found = parallel::map(tasks, HEAVY, |sites| sites.map(list).collect::<Vec<_>>());
        let unserved = targets.weights.iter().map(|&weight| weight as f32).collect();
        let mut lists =
            Self { of_site: found.into_iter().flatten().collect(), unserved, work: 0.0 };
        lists.work = 10.0 * lists.sweep_work();
        (!context.expired()).then_some(lists)
    }

    /// About the work of pricing every site once.
    pub fn sweep_work(&self) -> f64 {
        self.of_site.iter().map(|list| list.len() + 50).sum::<usize>() as f64
    }
}

/// The list of the targets in these `rows`, whose `costs` are yet to be raised to the `power`.
fn services(rows: &[u32], costs: &mut Vec<f64>, power: Power) -> Box<[Service]> {
    costs.resize(costs.len().next_multiple_of(crate::kernel::LANES), 1.0);
    power.raise_all(costs);
    let service = |(&target, cost): (&u32, &f64)| Service {
        target,
        cost: cost.clamp(COSTS.0, COSTS.1) as f32,
    };
    rows.iter().zip(&*costs).map(service).collect()
}

/// The lists of some sites where no box rules a target out. They share each target's trip from memory.
fn by_full_scan(
    level: &Level,
    sites: Range<usize>,
    (reach, scales): (&[f64], &[f64]),
    power: Power,
    context: &Context,
) -> Vec<Box<[Service]>> {
    let (problem, targets) = (&level.problem, &level.targets.tree.points);
    let points = problem.sites.points(&Vec::from_iter(sites));
    let (mut found, mut near) = (vec![(Vec::new(), Vec::new()); points.len()], Vec::new());
    let parts = spans(0..targets.padded(), 1 << 14);
    for part in parts.take_while(|_| !context.is_over()) {
        problem.metric.scan(
            targets.block(part.clone()),
            &points,
            Direction::ToSite,
            |site, tile, keys| {
                let (first, (rows, costs)) = (part.start + tile.start, &mut found[site]);
                near.clear();
                scan::within(keys, &reach[first..], 1.0, &mut near);
                rows.extend(near.iter().map(|&k| (first + k) as u32));
                costs.extend(near.iter().map(|&k| keys[k] * scales[first + k]));
            },
        );
    }
    found.into_iter().map(|(rows, mut costs)| services(&rows, &mut costs, power)).collect()
}

/// Each target's key to its nearest point of `design`, and to its `rank`-th nearest if there is one.
fn nearest_and_ranked(
    level: &Level,
    design: &[usize],
    rank: usize,
    context: &Context,
) -> (Vec<f64>, Vec<f64>) {
    let Level { problem, targets, .. } = level;
    let (points, sites) = (&targets.tree.points, problem.sites.points(design));
    let found = parallel::map(spans(0..points.padded(), 256), HEAVY, |rows| {
        let mut least = vec![vec![f64::INFINITY; rows.len()]; rank];
        let mut closer = Vec::new();
        if !context.is_over() {
            problem.metric.scan(points.block(rows), &sites, Direction::ToSite, |_, tile, keys| {
                closer.clear();
                scan::within(keys, &least[rank - 1][tile.clone()], 1.0, &mut closer);
                for &k in &closer {
                    let mut key = keys[k];
                    for least in &mut least {
                        let kept = &mut least[tile.start + k];
                        (*kept, key) = (kept.min(key), kept.max(key));
                    }
                }
            });
        }
        least
    });
    let joined = |rank: usize| found.iter().flat_map(|least| &least[rank]).copied().collect();
    (joined(0), joined(rank - 1))
}
