//! Farthest points where keys are dear and no box rules a site out.
//!
//! A site's gap to the design only shrinks, so it need not meet the newer points while its last gap
//! is behind the leaders': the idea of Minoux (1978), "Accelerated greedy algorithms for maximizing
//! submodular set functions". Gaps are kept as bounds, and only a close call takes true keys.

use crate::constraint::Occupancy;
use crate::geometry::metric::Direction;
use crate::geometry::points::Points;
use crate::kernel::LANES;
use crate::problem::Problem;
use crate::runtime::error::Result;
use crate::runtime::parallel;
use crate::search::context::Context;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The design points that a site meets before it looks whether it has fallen behind.
const STRIDE: usize = 2 * LANES;
/// A wave brings the sites above a floor up to date, in tasks of this many. The floor is read off a
/// sample, and is set so that about this many leaders stay above it.
const PART: usize = 256;
const SAMPLE: usize = 4096;
const LEADERS: std::ops::Range<usize> = 32..128;

/// Bounds on a site's key to the first `met` points of the design.
#[derive(Clone, Copy)]
struct Gap {
    low: f64,
    high: f64,
    met: usize,
}

/// The bits of a key, which are in its order, and then the earlier site.
type Rank = (u64, Reverse<usize>);
const LAST: Rank = (0, Reverse(usize::MAX));

fn rank(key: f64, site: usize) -> Rank {
    (if key > 0.0 { key.to_bits() } else { 0 }, Reverse(site))
}

struct Design<'a> {
    problem: &'a Problem,
    occupancy: Occupancy,
    /// Has room for all that are to come.
    points: Points,
}

/// Extend `first`, a list of free points, to `size` of them. The design must not be empty.
pub fn grow(
    problem: &Problem,
    first: &[usize],
    size: usize,
    mut context: Context,
) -> Result<Vec<usize>> {
    let (occupancy, total) = (Occupancy::new(problem, first), problem.fixed.len() + size);
    let mut sites = occupancy.design().to_vec();
    sites.resize(total, sites[0]);
    let mut design = Design { problem, occupancy, points: problem.sites.gather(&sites) };
    let unmet = Gap { low: f64::INFINITY, high: f64::INFINITY, met: 0 };
    let mut gaps = vec![unmet; problem.sites.len()];
    // Every site meets the first points, so that it has a gap to rank it by.
    design.leaders(&mut gaps, rank(f64::INFINITY, usize::MAX));
    let mut depth = LEADERS.start;
    while design.len() < total {
        design.occupancy.waive_if_stuck();
        let floor = floor(&gaps, depth);
        let mut leaders = design.leaders(&mut gaps, floor);
        depth = match leaders.len() {
            count if count < LEADERS.start => depth.saturating_mul(2),
            count if count > LEADERS.end => depth.div_ceil(2),
            _ => depth,
        };
        problem.control.check()?;
        // Constraints might admit too few of the sites in that order.
        if context.expired() && problem.constraints.is_none() {
            let far = gaps.iter().zip(0..).map(|(gap, site)| (gap.high.max(0.0), site));
            for site in by_gap(far.collect()) {
                if design.len() < total && design.occupancy.admits(design.len(), site) {
                    design.occupancy.push(site);
                }
            }
        }
        while let Some((_, Reverse(site))) = leaders.pop().filter(|_| design.len() < total) {
            problem.control.check()?;
            let (gap, rival) = (&mut gaps[site], leaders.peek().map_or(floor, |&next| next));
            design.catch_up(site, gap, rival);
            if rank(gap.high, site) >= rival && rank(gap.low, site) < rival {
                design.settle(site, gap);
            }
            if rank(gap.high, site) >= rival {
                design.push(site);
            } else if rank(gap.high, site) >= floor {
                leaders.push(rank(gap.high, site));
            }
        }
        context.progress.reach(design.len() as f64 / total as f64);
    }
    Ok(design.occupancy.free().to_vec())
}

/// The sites, farthest first. Those whose key came before, as a repeat's has, come last.
pub fn by_gap(mut open: Vec<(f64, usize)>) -> impl Iterator<Item = usize> {
    open.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
    let (firsts, repeats): (Vec<usize>, Vec<usize>) =
        (0..open.len()).partition(|&k| k == 0 || open[k].0 < open[k - 1].0);
    firsts.into_iter().chain(repeats).map(move |k| open[k].1)
}

/// About the rank that `depth` sites are at or above.
fn floor(gaps: &[Gap], depth: usize) -> Rank {
    let step = gaps.len().div_ceil(SAMPLE);
    let mut sample: Vec<_> =
        (0..gaps.len()).step_by(step).map(|site| Reverse(rank(gaps[site].high, site))).collect();
    if depth / step < sample.len() { sample.select_nth_unstable(depth / step).1.0 } else { LAST }
}

impl Design<'_> {
    fn len(&self) -> usize {
        self.occupancy.next_slot()
    }

    fn push(&mut self, site: usize) {
        if self.occupancy.admits(self.len(), site) {
            self.points.set(self.len(), self.problem.sites.point(site));
            self.occupancy.push(site);
        }
    }

    /// Let a site meet the design, until it has met all of it or ranks below `rival`.
    fn catch_up(&self, site: usize, gap: &mut Gap, rival: Rank) {
        let (mut lows, mut highs) = ([0.0; STRIDE], [0.0; STRIDE]);
        while gap.met < self.len() && rank(gap.high, site) >= rival {
            // Those past the design repeat its first point.
            let first = gap.met / LANES * LANES;
            let rows = first..(first + STRIDE).min(self.len().next_multiple_of(LANES));
            let (block, point) = (self.points.block(rows.clone()), self.problem.sites.point(site));
            self.problem.metric.bound(block, point, &mut lows, &mut highs);
            let least = |least: f64, &key: &f64| if key < least { key } else { least };
            gap.low = lows[..block.len].iter().fold(gap.low, least);
            gap.high = highs[..block.len].iter().fold(gap.high, least);
            gap.met = rows.end.min(self.len());
        }
    }

    /// Put the true key in place of the bounds of a site that has met the whole design.
    fn settle(&self, site: usize, gap: &mut Gap) {
        if gap.low == gap.high {
            return;
        }
        let (metric, point) = (&self.problem.metric, self.problem.sites.point(site));
        let block = self.points.block(0..self.len().next_multiple_of(LANES));
        let (mut lows, mut highs) = (vec![0.0; block.len], vec![0.0; block.len]);
        metric.bound(block, point, &mut lows, &mut highs);
        let near: Vec<usize> = (0..self.len()).filter(|&slot| lows[slot] <= gap.high).collect();
        let keys = metric.keys(&self.points.gather(&near), point, Direction::ToSite);
        gap.high = keys.into_iter().fold(gap.high, f64::min);
        gap.low = gap.high;
    }

    /// The admitted sites that rank from `floor` up, once they have met the whole design.
    fn leaders(&self, gaps: &mut [Gap], floor: Rank) -> BinaryHeap<Rank> {
        let found =
            parallel::map(gaps.chunks_mut(PART).enumerate(), parallel::HEAVY, |(k, gaps)| {
                let mut leaders = Vec::new();
                for (site, gap) in (k * PART..).zip(gaps) {
                    if rank(gap.high, site) < floor || self.problem.control.stopped() {
                        continue;
                    }
                    if !self.occupancy.admits(self.len(), site) {
                        // One that constraints refuse keeps its gap, since they may admit it later.
                        gap.high =
                            if self.occupancy.slot_of(site).is_some() { 0.0 } else { gap.high };
                        continue;
                    }
                    self.catch_up(site, gap, floor);
                    leaders.extend(Some(rank(gap.high, site)).filter(|&leader| leader >= floor));
                }
                leaders
            });
        found.concat().into()
    }
}
