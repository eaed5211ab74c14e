//! Among designs of equal worst case, the next worst decides, and so on.
//!
//! The order of Ogryczak (1997), "On the lexicographic minimax approach to location problems".

use super::enumeration::binomial;
use crate::constraint::Occupancy;
use crate::criterion::Family;
use crate::geometry::metric::Direction;
use crate::geometry::points::Points;
use crate::problem::Problem;
use crate::runtime::error::Result;
use crate::search::context::Context;
use crate::search::coreset::Level;
use crate::search::feasibility::open_sites;

/// Keys that differ by this share are equal but for rounding.
const TIE: f64 = 1e-12;
/// What it costs to rank a design, however small, in distance evaluations.
const OVERHEAD: f64 = 200.0;

/// The distance evaluations that may go into trying all designs, and otherwise into swaps.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Lexicographic {
    pub enumeration_work: f64,
    pub descent_work: f64,
}

fn is_below(a: f64, b: f64) -> bool {
    a < b && (b - a > TIE * a.abs().min(b.abs()))
}

/// Whether costs are lower than as many others, from the largest down.
fn precedes(mut costs: Vec<f64>, mut others: Vec<f64>) -> bool {
    costs.sort_unstable_by(|a, b| b.total_cmp(a));
    others.sort_unstable_by(|a, b| b.total_cmp(a));
    let differ = |&(a, b): &(f64, f64)| is_below(a, b) || is_below(b, a);
    costs.into_iter().zip(others).find(differ).is_some_and(|(a, b)| a < b)
}

/// Weighted keys from *rows* to sites. The rows are the targets, or under maximin the sites.
struct Rows<'a> {
    problem: &'a Problem,
    points: &'a Points,
    factors: Vec<f64>,
    are_sites: bool,
}

impl<'a> Rows<'a> {
    fn new(level: &'a Level, family: Family) -> Self {
        let Level { problem, targets, .. } = level;
        if family == Family::Separates {
            let factors = problem.weights.as_ref().map(|weights| weights.factors().to_vec());
            let factors = factors.unwrap_or_else(|| vec![1.0; problem.sites.len()]);
            return Self { problem, points: &problem.sites, factors, are_sites: true };
        }
        let degree = problem.metric.degree() as i32;
        let factors = targets.weights[..targets.len()].iter().map(|w| w.powi(degree)).collect();
        Self { problem, points: &targets.tree.points, factors, are_sites: false }
    }

    fn only<'b>(&'b self, rows: &[usize], points: &'b Points) -> Rows<'b> {
        Rows { points, factors: rows.iter().map(|&row| self.factors[row]).collect(), ..*self }
    }

    fn keys(&self, site: usize) -> Vec<f64> {
        let Problem { metric, sites, weights, .. } = self.problem;
        let mut keys = metric.keys(self.points, sites.point(site), Direction::ToSite);
        if self.are_sites && !metric.symmetric() {
            let back = metric.keys(self.points, sites.point(site), Direction::FromSite);
            keys.iter_mut().zip(back).for_each(|(key, back)| *key = key.min(back));
        }
        let own = weights.as_ref().map_or(1.0, |weights| weights.factors()[site]);
        keys.truncate(self.factors.len());
        keys.iter_mut().zip(&self.factors).for_each(|(key, factor)| *key *= factor * own);
        keys
    }

    fn nearest(&self, design: &[usize]) -> Vec<Nearest> {
        let mut nearest = vec![Nearest::NONE; self.factors.len()];
        for (slot, &site) in design.iter().enumerate() {
            nearest.iter_mut().zip(self.keys(site)).for_each(|(row, key)| row.insert(key, slot));
        }
        nearest
    }
}

/// A row's keys to its two nearest points, and their slots.
#[derive(Clone, Copy)]
struct Nearest([(f64, usize); 2]);

impl Nearest {
    const NONE: Self = Self([(f64::INFINITY, usize::MAX); 2]);

    fn insert(&mut self, key: f64, slot: usize) {
        let [first, second] = self.0;
        if key < second.0 {
            self.0 = if key < first.0 { [(key, slot), first] } else { [first, (key, slot)] };
        }
    }

    fn key(&self) -> f64 {
        self.0[0].0
    }

    fn without(&self, slot: usize) -> f64 {
        self.0[usize::from(self.0[0].1 == slot)].0
    }
}

impl Lexicographic {
    /// A design that is no later than `free` in that order.
    pub fn improved(
        self,
        (level, family): (&Level, Family),
        free: Vec<usize>,
        context: &Context,
    ) -> Result<Vec<usize>> {
        let (problem, rows) = (&level.problem, Rows::new(level, family));
        let (open, size) = (open_sites(problem), free.len() + problem.fixed.len());
        let row_work = rows.factors.len() as f64;
        let ranking = if rows.are_sites { size as f64 } else { row_work } * size as f64 + OVERHEAD;
        let all =
            binomial(open.len(), free.len()) * ranking + problem.sites.len() as f64 * row_work;
        if all <= self.enumeration_work.min(context.clock.work_left()) {
            return first_of_all(&rows, &open, free);
        }
        let key_work = problem.key_work() + 2.0;
        let work_left = self.descent_work.min(context.clock.work_left()) / key_work;
        if row_work * size as f64 > work_left {
            return Ok(free);
        }
        let occupancy = Occupancy::new(problem, &free);
        let nearest = rows.nearest(occupancy.design());
        let mut descent = Descent { rows, occupancy, nearest, work_left, context };
        while match family {
            Family::Covers => descent.serve_worst(level),
            Family::Separates => descent.part_closest(),
        } {}
        context.check()?;
        Ok(descent.occupancy.free().to_vec())
    }
}

/// The first in that order of all designs of as many of the `open` sites.
fn first_of_all(rows: &Rows, open: &[usize], free: Vec<usize>) -> Result<Vec<usize>> {
    let problem = rows.problem;
    let keys = Vec::from_iter((0..problem.sites.len()).map(|site| rows.keys(site)));
    let costs = |free: &[usize]| -> Vec<f64> {
        let design = problem.with_fixed(free);
        if rows.are_sites {
            let pairs = (0..design.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
            return pairs.map(|(a, b)| -keys[design[a]][design[b]]).collect();
        }
        let mut least = keys[design[0]].clone();
        for &site in &design[1..] {
            least.iter_mut().zip(&keys[site]).for_each(|(least, &key)| *least = least.min(key));
        }
        least
    };
    let worst = |costs: &[f64]| costs.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    let (size, mut best) = (free.len(), (costs(&free), free));
    let (bound, mut chosen) = (worst(&best.0), Vec::from_iter(0..size));
    loop {
        let design: Vec<usize> = chosen.iter().map(|&k| open[k]).collect();
        let own = costs(&design);
        if !is_below(bound, worst(&own))
            && precedes(own.clone(), best.0.clone())
            && Occupancy::new(problem, &design).is_feasible()
        {
            best = (own, design);
        }
        let Some(moving) = (0..size).rfind(|&k| chosen[k] < open.len() - size + k) else { break };
        chosen[moving] += 1;
        (moving + 1..size).for_each(|k| chosen[k] = chosen[k - 1] + 1);
    }
    problem.control.check()?;
    Ok(best.1)
}

struct Descent<'a> {
    rows: Rows<'a>,
    occupancy: Occupancy,
    nearest: Vec<Nearest>,
    /// In keys.
    work_left: f64,
    context: &'a Context<'a>,
}

impl Descent<'_> {
    /// Whether there is work and time left for a pass over the rows, which is then counted.
    fn affords_pass(&mut self) -> bool {
        self.work_left -= self.nearest.len() as f64;
        self.work_left > 0.0 && !self.context.is_over()
    }

    fn commit(&mut self, slot: usize, site: usize) {
        self.occupancy.replace(slot, site);
        let mut bereft = Vec::new();
        for (row, (nearest, key)) in self.nearest.iter_mut().zip(self.rows.keys(site)).enumerate() {
            match nearest.0.iter().any(|near| near.1 == slot) {
                true => bereft.push(row),
                false => nearest.insert(key, slot),
            }
        }
        let (points, design) = (self.rows.points.gather(&bereft), self.occupancy.design());
        let found = self.rows.only(&bereft, &points).nearest(design);
        self.work_left -= (self.nearest.len() + (bereft.len() + 50) * design.len()) as f64;
        bereft.into_iter().zip(found).for_each(|(row, nearest)| self.nearest[row] = nearest);
    }

    /// From the worst target down, try the sites that would serve it better. Returns whether any helped.
    fn serve_worst(&mut self, level: &Level) -> bool {
        let (metric, mut moved) = (&*level.problem.metric, false);
        let mut targets = Vec::from_iter(0..self.nearest.len());
        targets.sort_by_key(|&row| std::cmp::Reverse(self.nearest[row].key().to_bits() >> 16));
        let mut is_tried = vec![false; level.problem.sites.len()];
        for row in targets {
            let limit = self.nearest[row].key() / self.rows.factors[row] * (1.0 - 2.0 * TIE);
            let mut nearer = level.site_tree.within(metric, self.rows.points.point(row), limit);
            self.work_left -=
                if metric.bounds_boxes() { nearer.len() } else { is_tried.len() } as f64;
            nearer.retain(|&(_, site)| !is_tried[site] && self.occupancy.slot_of(site).is_none());
            nearer.sort_by_key(|&(key, site)| (key.to_bits() >> 16, site));
            for (_, site) in nearer {
                if !self.affords_pass() {
                    return false;
                }
                is_tried[site] = true;
                if let Some(slot) = self.spare_for(site) {
                    self.commit(slot, site);
                    moved = true;
                    break;
                }
            }
            if self.work_left <= 0.0 || self.context.is_over() {
                return false;
            }
        }
        moved
    }

    /// A slot whose point would do better at `site`. Only the targets that change need comparing.
    fn spare_for(&mut self, site: usize) -> Option<usize> {
        let keys = self.rows.keys(site);
        // The worst key that the site mends, and for each slot the worst that its leaving makes.
        let (mut mended, mut made) = (0.0, vec![0.0; self.occupancy.next_slot()]);
        for (Nearest([first, second]), &key) in self.nearest.iter().zip(&keys) {
            let after = if key < second.0 { key } else { second.0 };
            if key < first.0 * (1.0 - TIE) {
                mended = f64::max(mended, first.0);
            } else if after > first.0 * (1.0 + TIE) && after > made[first.1] {
                made[first.1] = after;
            }
        }
        let is_hopeful =
            |&slot: &usize| !is_below(mended, made[slot]) && self.occupancy.admits(slot, site);
        let mut slots: Vec<usize> = self.occupancy.free_slots().filter(is_hopeful).collect();
        slots.sort_by_key(|&slot| made[slot].to_bits() >> 16);
        slots.into_iter().find(|&slot| {
            is_below(made[slot], mended) || {
                self.work_left -= keys.len() as f64;
                let changes = (self.nearest.iter().zip(&keys))
                    .map(|(row, &key)| (row.without(slot).min(key), row.key()));
                let (after, before) = changes.filter(|(after, before)| after != before).unzip();
                precedes(after, before)
            }
        })
    }

    /// Move each point to where its own distances, from the least up, are longest. Returns whether any moved.
    fn part_closest(&mut self) -> bool {
        let mut moved = false;
        for slot in self.occupancy.free_slots() {
            if !self.affords_pass() {
                return false;
            }
            let mut others = self.occupancy.design().to_vec();
            let own = others.swap_remove(slot);
            let points = self.rows.points.gather(&others);
            let others = self.rows.only(&others, &points);
            let costs = |site| Vec::from_iter(others.keys(site).iter().map(|key| -key));
            let least = -costs(own).into_iter().fold(f64::NEG_INFINITY, f64::max);
            let (mut best, mut least, mut work) = (own, least, 0);
            for (site, nearest) in self.nearest.iter().enumerate() {
                let gap = nearest.without(slot);
                if is_below(gap, least) || !self.occupancy.admits(slot, site) {
                    continue;
                }
                let is_tied = !is_below(least, gap);
                work += usize::from(is_tied) * 20 * points.len();
                if !is_tied || (work as f64 <= self.work_left && precedes(costs(site), costs(best)))
                {
                    (best, least) = (site, gap);
                }
            }
            self.work_left -= work as f64;
            if best != own {
                self.commit(slot, best);
                moved = true;
            }
        }
        moved
    }
}
