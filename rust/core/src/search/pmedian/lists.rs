//! For each site, the targets that it could serve, and at what cost.

use crate::criterion::Median;
use crate::geometry::index::{Bounds, FAN, Gauge, LEAF};
use crate::geometry::metric::Direction;
use crate::kernel::bids::{Bid, Draft, GROUP, List, Tariff};
use crate::kernel::{Power, scan};
use crate::problem::first_occurrences;
use crate::runtime::parallel::{self, HEAVY, spans};
use crate::search::context::Context;
use crate::search::coreset::Level;

/// Costs are relative to the mean. Past these they lose nothing by being cut off.
const COSTS: (f64, f64) = (1e-9, 1e12);
const SITES_PER_TASK: usize = 32;
/// The work of pricing a list, besides its bids.
pub const PRICE_WORK: f64 = 30.0;
/// The sites whose lists tell how long all would be.
const PROBES: usize = 24;
/// However little memory there is, so many are listed for each point.
const FEWEST_LISTED: f64 = 8.0;
const BID_BYTES: f64 = (size_of::<Bid>() + size_of::<u32>()) as f64;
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
    /// If given, it lists those within this distance instead, and costs its weight only without any.
    pub radius: Option<f64>,
    /// Whether the targets' tree is searched, rather than all of them scanned.
    pub by_tree: bool,
    /// To keep to the first of these bytes, only some sites are listed. Past the second none is.
    pub bytes: (f64, f64),
}

impl Listing {
    /// In many dimensions the nearest points differ little, so more of them count.
    pub fn new(is_many_dimensions: bool, by_tree: bool) -> Self {
        let rank = if is_many_dimensions { 5 } else { 3 };
        Self { rank, stretch: 1.0, radius: None, by_tree, bytes: (f64::INFINITY, f64::INFINITY) }
    }
}

pub struct Lists {
    /// The sites that are listed; any other has an empty list.
    pub sites: Vec<usize>,
    pub of_site: Vec<List>,
    /// What stands for a bid where no listed site serves a target.
    pub unserved: Vec<Bid>,
    pub is_harmonic: bool,
    /// The distance evaluations that making them took.
    pub work: f64,
}

impl Lists {
    /// Around a `design`. `None` if they would be too long, or the time ran out.
    pub fn new(
        level: &Level,
        design: &[usize],
        listing: Listing,
        costs: Median,
        context: &Context,
    ) -> Option<Self> {
        let Level { problem, targets, .. } = level;
        let (power, padded) = (costs.power, targets.len().next_multiple_of(GROUP));
        let per_key = power / problem.metric.degree();
        let Some(radius) = listing.radius else {
            let (mut reach, mut scales) = reach_and_scales(level, design, listing, power, context);
            reach.resize(padded, -1.0);
            scales.resize(padded, 0.0);
            let (over, is_harmonic) = (BEYOND_REACH.powf(power), costs.is_harmonic);
            let mut unserved =
                Vec::from_iter(reach.iter().zip(&scales).map(|(key, scale)| key.max(0.0) * scale));
            Power::new(per_key).raise_all(&mut unserved);
            let unserved = unserved.into_iter().map(|cost| (over * cost).clamp(COSTS.0, COSTS.1));
            let unserved = unserved.map(|cost| if is_harmonic { 1.0 / cost } else { cost });
            let (scales, power) = (&scales, Power::new(per_key));
            let tariff = Tariff::Powered { scales, power, limits: COSTS, is_harmonic };
            return Lister::new(level, reach, tariff, listing).all(
                design,
                unserved.collect(),
                context,
            );
        };
        let limit = problem.key_at_most(radius);
        let (mut reach, mut unserved) = (vec![limit; targets.len()], targets.weights.clone());
        reach.resize(padded, -1.0);
        unserved.resize(padded, 0.0);
        Lister::new(level, reach, Tariff::Within(limit), listing).all(design, unserved, context)
    }

    pub fn bytes(&self) -> f64 {
        BID_BYTES * self.bids()
    }

    fn bids(&self) -> f64 {
        self.of_site.iter().map(|list| list.groups.len()).sum::<usize>() as f64
    }

    /// About the work of pricing every site once.
    pub fn sweep_work(&self) -> f64 {
        self.bids() * if self.is_harmonic { 4.0 } else { 1.0 }
            + PRICE_WORK * self.sites.len() as f64
    }
}

/// For each target, the largest key that it lists; and the factor on its keys under which the mean cost is one.
fn reach_and_scales(
    level: &Level,
    design: &[usize],
    listing: Listing,
    power: f64,
    context: &Context,
) -> (Vec<f64>, Vec<f64>) {
    let Level { problem, targets, .. } = level;
    let metric = &*problem.metric;
    let (nearest, mut reach) = nearest_and_ranked(level, design, listing.rank, context);
    if problem.constraints.is_some() {
        let factor = CONSTRAINED_REACH.powf(metric.degree());
        reach.iter_mut().zip(&nearest).for_each(|(reach, key)| *reach = reach.max(key * factor));
    }
    let factors: Vec<f64> =
        targets.weights.iter().map(|weight| weight.powi(metric.degree() as i32)).collect();
    let per_key = power / metric.degree();
    let weighted = || nearest.iter().zip(&factors).map(|(key, factor)| key * factor);
    let worst = weighted().fold(f64::MIN_POSITIVE, f64::max);
    let mut costs = Vec::from_iter(weighted().map(|key| key / worst));
    Power::new(per_key).raise_all(&mut costs);
    let total: f64 = costs.iter().sum();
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
    (reach, scales)
}

struct Lister<'a> {
    level: &'a Level,
    reach: Vec<f64>,
    /// The largest reach below each node of the tree, from the leaves up, if that is searched.
    node_reach: Option<Vec<Vec<f64>>>,
    tariff: Tariff<'a>,
    bytes: (f64, f64),
}

impl<'a> Lister<'a> {
    fn new(level: &'a Level, reach: Vec<f64>, tariff: Tariff<'a>, listing: Listing) -> Self {
        let largest = |values: &[f64], width| {
            Vec::from_iter(
                values.chunks(width).map(|part| part.iter().copied().fold(-1.0, f64::max)),
            )
        };
        let node_reach = listing.by_tree.then(|| {
            let above = |below: &Vec<f64>| Some(largest(below, FAN));
            let heights = std::iter::successors(Some(largest(&reach, LEAF)), above);
            heights.take(level.targets.tree.level_sizes().count()).collect()
        });
        Self { level, reach, node_reach, tariff, bytes: listing.bytes }
    }

    /// The sites that are listed, unless their lists would take too much memory.
    fn sites(&self, design: &[usize], context: &Context) -> Option<Vec<usize>> {
        let Level { problem, targets, site_tree, .. } = self.level;
        let (order, (aimed, most)) = (&site_tree.order, self.bytes);
        let count = order.len() as f64;
        if count * BID_BYTES * (targets.len() / GROUP) as f64 <= aimed {
            return Some(order.clone());
        }
        let probes = Vec::from_iter(order.iter().copied().step_by(order.len().div_ceil(PROBES)));
        let bids = self.of(&probes, context).0.into_iter().map(|list| list.groups.len());
        let bytes = bids.sum::<usize>() as f64 * BID_BYTES * count / probes.len() as f64;
        // Constraints may need the very sites that would be left out.
        let least = if problem.constraints.is_some() {
            1.0
        } else {
            FEWEST_LISTED * design.len() as f64 / count
        };
        let share = (aimed / bytes).max(least).min(1.0);
        let even = (0..(share * count) as usize)
            .map(|k| order[((k as f64 / share) as usize).min(order.len() - 1)]);
        (share * bytes <= most)
            .then(|| first_occurrences(even.chain(design.iter().copied()).collect()))
    }

    fn all(self, design: &[usize], unserved: Vec<f64>, context: &Context) -> Option<Lists> {
        let (problem, sites) = (&self.level.problem, self.sites(design, context)?);
        let found =
            parallel::map(sites.chunks(SITES_PER_TASK), HEAVY, |sites| self.of(sites, context));
        let scanned = found.iter().map(|part| part.1).sum::<usize>();
        let single = |costs: &[f64; GROUP]| Bid(costs.map(|cost| cost as f32));
        let mut of_site = Vec::from_iter((0..problem.sites.len()).map(|_| List::default()));
        sites
            .iter()
            .zip(found.into_iter().flat_map(|part| part.0))
            .for_each(|(&site, list)| of_site[site] = list);
        let mut lists = Lists {
            of_site,
            sites,
            unserved: unserved.as_chunks().0.iter().map(single).collect(),
            is_harmonic: matches!(self.tariff, Tariff::Powered { is_harmonic: true, .. }),
            work: 0.0,
        };
        lists.work = scanned as f64 * problem.key_work()
            + 20.0 * lists.bids()
            + 600.0 * lists.sites.len() as f64;
        (!context.expired()).then_some(lists)
    }

    /// The lists of some `sites`, and the keys that they took.
    fn of(&self, sites: &[usize], context: &Context) -> (Vec<List>, usize) {
        let Level { problem, targets, .. } = self.level;
        let (metric, tree) = (&*problem.metric, &targets.tree);
        let points = problem.sites.points(sites);
        let mut drafts =
            vec![Draft::default(); if self.node_reach.is_some() { 1 } else { sites.len() }];
        let mut scanned = 0;
        let mut scan = |rows: std::ops::Range<usize>, points: &[_], drafts: &mut [Draft]| {
            scanned += rows.len() * points.len();
            metric.scan(
                tree.points.block(rows.clone()),
                points,
                Direction::ToSite,
                |k, tile, keys| {
                    drafts[k].extend(rows.start + tile.start, keys, &self.reach);
                },
            );
        };
        let Some(node_reach) = &self.node_reach else {
            // The sites share each target's trip from memory.
            for rows in spans(0..tree.points.padded(), 1 << 14).take_while(|_| !context.is_over()) {
                scan(rows, &points, &mut drafts);
            }
            return (drafts.iter_mut().map(|draft| draft.priced(self.tariff)).collect(), scanned);
        };
        let (mut gauge, is_over) = (Gauge::new(metric, tree.points.dim()), context.is_over());
        let list = |&point: &_| {
            let query = [Bounds::of_points(&[point], tree.points.dim())];
            let is_near =
                |height: usize, node: usize, key| !is_over && key <= node_reach[height][node];
            for run in tree.search(&mut gauge, &query, is_near) {
                scan(run, &[point], &mut drafts);
            }
            drafts[0].priced(self.tariff)
        };
        (points.iter().map(list).collect(), scanned)
    }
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
