//! Kennard and Stone's method, or farthest-point sampling: the two sites farthest apart, then again
//! and again the site farthest from those taken.
//!
//! Kennard and Stone (1969), "Computer aided design of experiments".

mod buckets;
mod closest;
mod lazy;

mod widest;

use crate::constraint::Occupancy;
use crate::geometry::index::{Bounds, Gauge};
use crate::geometry::metric::Direction;
use crate::geometry::points::{Block, Point};
use crate::kernel::{scan, spread::lower};
use crate::problem::Problem;
use crate::runtime::error::Result;
use crate::runtime::parallel;
use crate::search::context::Context;
use buckets::{BUCKET, Bucket, Buckets};
use lazy::by_gap;
use std::sync::OnceLock;

/// The proof that a pair is the farthest may take this many distance evaluations.
pub const PAIR_WORK: f64 = 1e9;
/// Marks a site that is out of play, and padding.
const BARRED: f64 = -1.0;
const BOXES_PER_TASK: usize = 32;

/// How most sites are spared meeting each new point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Farthest {
    /// They lie in boxes that it cannot reach.
    Boxed,
    /// They meet it only when they might be the farthest. Keys must be symmetric and unweighted.
    Lazy,
}

pub struct Sampler<'a> {
    pub problem: &'a Problem,
    is_lazy: bool,
    /// Dealt on first use, since lazy growth needs none.
    buckets: OnceLock<Buckets>,
}

/// A key, and the site that has it.
type Far = (f64, usize);

fn farther(a: Far, b: Far) -> Far {
    if b.0 > a.0 || (b.0 == a.0 && b.1 < a.1) { b } else { a }
}

fn raise(most: &mut [f64], keys: &[f64]) {
    most.iter_mut().zip(keys).for_each(|(most, key)| *most = most.max(*key));
}

impl<'a> Sampler<'a> {
    pub fn new(problem: &'a Problem, how: Farthest) -> Self {
        Self { problem, is_lazy: how == Farthest::Lazy, buckets: OnceLock::new() }
    }

    fn buckets(&self) -> &Buckets {
        // Not under the cell's lock, for which a thread that helps with the dealing could come to wait.
        self.buckets.get().unwrap_or_else(|| {
            let buckets = Buckets::new(self.problem);
            self.buckets.get_or_init(|| buckets)
        })
    }

    /// Those of the `free` points that the design's least distance can be found from.
    pub fn deciding(&self, free: &[usize]) -> Vec<usize> {
        if self.is_lazy { closest::in_closest_pairs(self.problem, free) } else { free.to_vec() }
    }

    /// The weighted keys from a bucket to `site`, each the shorter way round.
    fn keys(&self, bucket: &Bucket, site: usize) -> Vec<f64> {
        let Problem { metric, sites, weights, .. } = self.problem;
        let mut keys = metric.keys(&bucket.points, sites.point(site), Direction::ToSite);
        if !metric.symmetric() {
            lower(&mut keys, &metric.keys(&bucket.points, sites.point(site), Direction::FromSite));
        }
        if let Some(weights) = weights {
            keys.iter_mut()
                .zip(&bucket.sites)
                .for_each(|(key, &k)| *key *= weights.on_key(site, k));
        }
        keys[bucket.sites.len()..].fill(BARRED);
        keys
    }

    fn farthest_in(&self, bucket: &Bucket, site: usize) -> Far {
        let mut keys = self.keys(bucket, site);
        if let Ok(own) = bucket.sites.binary_search(&site) {
            keys[own] = BARRED;
        }
        located(bucket, &keys, scan::range(&keys).1)
    }

    /// The most that a key can be between the box from `low` to `high` and each bucket.
    fn ceilings(&self, low: Point, high: Point) -> Vec<f64> {
        let Some((lows, highs)) = &self.buckets().boxes else {
            return vec![f64::INFINITY; self.buckets().list.len()];
        };
        let mut gaps = Vec::with_capacity(lows.padded() * lows.dim());
        for column in 0..lows.dim() {
            let sides = lows.whole().column(column).iter().zip(highs.whole().column(column));
            gaps.extend(sides.map(|(l, h)| (h - low.get(column)).max(high.get(column) - l)));
        }
        let (mut keys, origin) = (vec![0.0; lows.padded()], vec![0.0; lows.dim()]);
        let gaps = Block::new(&gaps, lows.padded(), lows.dim());
        self.problem.metric.fill(gaps, Point::new(&origin), &mut keys);
        keys
    }

    /// The site farthest from `site`, if it is past `floor`; and how many keys that took.
    fn farthest_from(&self, site: usize, floor: f64) -> (Far, usize) {
        let point = self.problem.sites.point(site);
        let open = self.buckets().list.iter().zip(self.ceilings(point, point));
        let (mut best, mut work) = ((floor, usize::MAX), self.buckets().list.len());
        for (bucket, ceiling) in open {
            if ceiling > best.0 {
                best = farther(best, self.farthest_in(bucket, site));
                work += bucket.sites.len();
            }
        }
        (best, work)
    }

    /// The two sites farthest apart; or, where the proof would take too long, the farthest found.
    pub fn widest_pair(&self, context: &Context) -> Result<Vec<usize>> {
        if let Some(rough) = self.problem.metric.rough().filter(|_| self.is_lazy) {
            return widest::widest_pair(self.problem, &*rough, context);
        }
        let (mut widest, mut pair) = (BARRED, vec![0, 0]);
        let mut try_from = |site: usize, widest: &mut f64| {
            let ((key, other), work) = self.farthest_from(site, *widest);
            if key > *widest {
                (*widest, pair) = (key, vec![site.min(other), site.max(other)]);
            }
            (if other == usize::MAX { site } else { other }, work as f64)
        };
        // A few hops to the farthest site find a pair that rules most others out.
        let mut site = 0;
        for _ in 0..4 {
            site = try_from(site, &mut widest).0;
        }
        let mut allowance = PAIR_WORK / self.problem.key_work().max(1.0);
        let whole = |column| scan::range(self.problem.sites.whole().column(column));
        let (low, high): (Vec<f64>, Vec<f64>) = (0..self.problem.sites.dim()).map(whole).unzip();
        let utmost = self.ceilings(Point::new(&low), Point::new(&high));
        for (k, bucket) in self.buckets().list.iter().enumerate() {
            if utmost[k] <= widest || allowance <= 0.0 {
                continue;
            }
            let mut hopeful = vec![f64::INFINITY; bucket.points.padded()];
            if let Some((lows, highs)) = &self.buckets().boxes {
                let ceilings = self.ceilings(lows.point(k), highs.point(k));
                let rivals = (0..lows.len()).filter(|&rival| ceilings[rival] > widest);
                hopeful = self.reaches(
                    bucket,
                    rivals.map(|r| (lows.point(r), highs.point(r))),
                    &mut allowance,
                );
            }
            for (&site, ceiling) in bucket.sites.iter().zip(hopeful) {
                if ceiling > widest && allowance > 0.0 && !context.expired() {
                    self.problem.control.check()?;
                    allowance -= try_from(site, &mut widest).1;
                }
            }
        }
        Ok(pair)
    }

    /// The most that a key can be from each point of `bucket` to any of some boxes.
    fn reaches<'b>(
        &self,
        bucket: &Bucket,
        boxes: impl Iterator<Item = (Point<'b>, Point<'b>)>,
        allowance: &mut f64,
    ) -> Vec<f64> {
        let (padded, dim) = (bucket.points.padded(), bucket.points.dim());
        let affordable = (*allowance / (4 * padded) as f64).ceil() as usize;
        let boxes: Vec<_> = boxes.take(affordable).collect();
        *allowance -= (4 * padded * boxes.len()) as f64;
        let parts = parallel::map(boxes.chunks(BOXES_PER_TASK), boxes.len() * padded, |boxes| {
            let (mut most, mut keys) = (vec![BARRED; padded], vec![0.0; padded]);
            let (mut gaps, origin) = (Vec::with_capacity(padded * dim), vec![0.0; dim]);
            for (low, high) in boxes {
                gaps.clear();
                for column in 0..dim {
                    let (values, low, high) =
                        (bucket.points.whole().column(column), low.get(column), high.get(column));
                    gaps.extend(values.iter().map(|value| (high - value).max(value - low)));
                }
                let gaps = Block::new(&gaps, padded, dim);
                self.problem.metric.fill(gaps, Point::new(&origin), &mut keys);
                raise(&mut most, &keys);
            }
            most
        });
        let mut most = vec![BARRED; padded];
        parts.iter().for_each(|part| raise(&mut most, part));
        most
    }

    /// Extend `first`, a list of free points, to `size` of them. The design must not be empty. Constraints
    /// are kept while they leave a choice.
    pub fn grow(&self, first: &[usize], size: usize, mut context: Context) -> Result<Vec<usize>> {
        if self.is_lazy {
            return lazy::grow(self.problem, first, size, context);
        }
        let Problem { metric, sites, fixed, control, .. } = self.problem;
        let Buckets { list, boxes } = self.buckets();
        let (mut occupancy, total) = (Occupancy::new(self.problem, first), fixed.len() + size);
        let unmet = |bucket: &Bucket| Gaps {
            keys: vec![f64::INFINITY; bucket.points.padded()],
            largest: f64::INFINITY,
        };
        let mut gaps = parallel::map(list, sites.len(), unmet);
        let mut gauge = Gauge::new(&**metric, sites.dim());
        let mut floors = vec![0.0; list.len().next_multiple_of(crate::kernel::LANES)];
        for newest in 0..total - 1 {
            control.check()?;
            let site = occupancy.design()[newest];
            if let Some((low, high)) = boxes {
                let query = Bounds::of_points(&[sites.point(site)], sites.dim());
                gauge.least_keys(low.whole(), high.whole(), &query, &mut floors);
            }
            let (mut touched, mut work) = (Vec::new(), 0);
            for ((bucket, gaps), &floor) in list.iter().zip(&mut gaps).zip(&floors) {
                if floor <= gaps.largest {
                    work += bucket.sites.len();
                    touched.push((bucket, gaps));
                }
            }
            parallel::map(touched, work, |(bucket, gaps)| {
                gaps.largest = lower(&mut gaps.keys, &self.keys(bucket, site));
            });
            if newest + 1 < occupancy.next_slot() {
                continue;
            }
            // Constraints might admit too few of the sites in that order.
            if context.expired() && self.problem.constraints.is_none() {
                for site in by_distance(list, &gaps) {
                    if occupancy.next_slot() < total
                        && occupancy.admits(occupancy.next_slot(), site)
                    {
                        occupancy.push(site);
                    }
                }
                break;
            }
            occupancy.waive_if_stuck();
            occupancy.push(farthest_admitted(list, &gaps, &occupancy));
            context.progress.reach(occupancy.next_slot() as f64 / total as f64);
        }
        Ok(occupancy.free().to_vec())
    }
}

/// The keys from a bucket's sites to the design, and the largest of them.
struct Gaps {
    keys: Vec<f64>,
    largest: f64,
}

/// The farthest site that the next slot admits, of which there must be one.
fn farthest_admitted(list: &[Bucket], gaps: &[Gaps], occupancy: &Occupancy) -> usize {
    let admits = |site| occupancy.admits(occupancy.next_slot(), site);
    let largest = gaps.iter().fold(BARRED, |a, b| if b.largest > a { b.largest } else { a });
    let leaders = list.iter().zip(gaps).filter(|(_, gaps)| gaps.largest == largest);
    let leader = leaders.map(|(bucket, gaps)| located(bucket, &gaps.keys, largest).1).min();
    leader.filter(|&site| admits(site)).unwrap_or_else(|| {
        // A site that is refused keeps its key, since constraints may admit it later.
        let leaders =
            parallel::map(list.iter().zip(gaps), BUCKET * list.len(), |(bucket, gaps)| {
                let mut best = (BARRED, usize::MAX);
                for (&key, &site) in gaps.keys.iter().zip(&bucket.sites) {
                    best = if key > best.0 && admits(site) { (key, site) } else { best };
                    if best.0 == gaps.largest {
                        break;
                    }
                }
                best
            });
        leaders.into_iter().fold((BARRED, 0), farther).1
    })
}

/// The first site of `bucket` whose key is `largest`.
fn located(bucket: &Bucket, keys: &[f64], largest: f64) -> Far {
    (largest, bucket.sites[keys.iter().position(|&key| key == largest).unwrap_or(0)])
}

fn by_distance(list: &[Bucket], gaps: &[Gaps]) -> impl Iterator<Item = usize> {
    let pairs =
        list.iter().zip(gaps).flat_map(|(bucket, gaps)| gaps.keys.iter().zip(&bucket.sites));
    by_gap(pairs.map(|(&key, &site)| (key, site)).filter(|far| far.0 >= 0.0).collect())
}
