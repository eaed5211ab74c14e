//! A first cover, by adding the site that reaches most. Where the targets are many, a sample of those
//! that are still missed stands for them.
//!
//! Chvátal (1979), "A greedy heuristic for the set-covering problem". The sample is the priority
//! sample of Duffield, Lund and Thorup (2007), "Priority sampling for estimation of arbitrary subset sums".

use super::goal::{Counts, Goal};
use crate::constraint::Occupancy;
use crate::geometry::index::{FEW_COLUMNS, Tree};
use crate::geometry::metric::Direction;
use crate::geometry::points::Points;
use crate::kernel::scan;
use crate::runtime::error::Result;
use crate::runtime::parallel::{self, HEAVY};
use crate::search::context::Context;
use crate::search::coreset::Level;
use rand::Rng;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The sites that are tried for a target which the sample or the usable ones leave out.
const LAST_TRIALS: usize = 16;
/// A sample that has been paid for is used up to this share of the time.
const OVERTIME: f64 = 1.2;
/// The heaviest target of a sample counts this much. Gains are whole numbers, so that they do not drift.
const HEAVIEST: f64 = (1u64 << 32) as f64;

/// For each site, whether it is in an even coreset of `count`.
pub fn usable_sites(level: &Level, count: usize) -> Vec<bool> {
    let mut usable = vec![false; level.problem.sites.len()];
    level.scattered_sites(count, 4.0).into_iter().for_each(|site| usable[site] = true);
    usable
}

/// Some of the targets that lack a point, and what each site would gain of them.
struct Sample<'a> {
    level: &'a Level,
    limit: f64,
    /// The sites that compete, in the order of their tree.
    sites: Vec<usize>,
    /// Those sites alone, if they are not all.
    tree: Option<Tree>,

    /// The targets that are yet to join, with their priorities, the highest last.
    waiting: Vec<(f64, usize)>,
    /// For each target in the sample, what it counts and the places of the sites that reach it.
    members: Vec<Option<(u64, Box<[u32]>)>>,
    len: usize,
    gains: Vec<u64>,
}

impl<'a> Sample<'a> {
    fn new(
        level: &'a Level,
        counts: &Counts,
        usable: Option<&[bool]>,
        context: &mut Context,
    ) -> Self {
        let Level { problem, targets, site_tree, .. } = level;
        let mut sites = site_tree.order.clone();
        sites.retain(|&site| usable.is_none_or(|usable| usable[site]));
        let own_tree =
            |_| Tree::new(&problem.sites.gather(&sites), &*problem.metric, &problem.control);
        let priority = |row| (counts.weight(row) / context.random.random_range(1e-12..1.0), row);
        let mut waiting = Vec::from_iter((0..targets.len()).map(priority));
        waiting.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let (members, gains) = (vec![None; targets.len()], vec![0; sites.len()]);
        let (limit, tree) = (counts.goal.limit, usable.map(own_tree));
        Self { level, limit, sites, tree, waiting, members, len: 0, gains }
    }

    /// Let targets join until there are `size`, and count every gain afresh.
    fn fill(&mut self, size: usize, counts: &Counts, context: &Context) {
        let Level { problem, targets, site_tree, .. } = self.level;
        self.waiting.retain(|&(_, row)| counts.targets.lacks(row));
        let first = self.waiting.len().saturating_sub(size - self.len);
        let mut joining = Vec::from_iter(self.waiting.drain(first..).map(|(_, row)| row));
        joining.sort_unstable();
        let tree = self.tree.as_ref().unwrap_or(site_tree);
        let found = parallel::map(joining.chunks(32), HEAVY, |rows| {
            let mut lists = vec![Vec::new(); rows.len()];
            if !context.control().stopped() {
                let points = targets.tree.points.points(rows);
                tree.visit_within(
                    &*problem.metric,
                    (&points, Direction::FromSite),
                    self.limit,
                    |k, row, _| {
                        lists[k]
                            .push(if self.tree.is_some() { tree.order[row] } else { row } as u32);
                    },
                );
            }
            Vec::from_iter(lists.into_iter().map(Vec::into_boxed_slice))
        });
        self.len += joining.len();
        for (row, sites) in joining.into_iter().zip(found.into_iter().flatten()) {
            self.members[row] = Some((0, sites));
        }
        let threshold = self.waiting.last().map_or(0.0, |next| next.0);
        let worth = |row: usize| counts.weight(row).max(threshold);
        let rows = (0..targets.len()).filter(|&row| self.members[row].is_some());
        let top = rows.map(worth).fold(f64::MIN_POSITIVE, f64::max);
        // A power of two, so that whole weights tie as they should.
        let unit = HEAVIEST / top.log2().ceil().exp2();
        self.gains.fill(0);
        for (row, member) in self.members.iter_mut().enumerate() {
            let Some((weight, sites)) = member else { continue };
            *weight = ((worth(row) * unit) as u64).max(1);
            sites.iter().for_each(|&place| self.gains[place as usize] += *weight);
        }
    }

    fn remove(&mut self, row: usize) {
        if let Some((weight, sites)) = self.members[row].take() {
            sites.iter().for_each(|&place| self.gains[place as usize] -= weight);
            self.len -= 1;
        }
    }
}

/// A design that meets the goal, or else the targets that too few sites reach. `size` targets at most
/// judge each step.
pub fn greedy_cover(
    level: &Level,
    goal: Goal,
    (usable, size): (Option<&[bool]>, usize),
    mut context: Context,
) -> Result<std::result::Result<Vec<usize>, Vec<usize>>> {
    let Level { problem, targets, site_tree, .. } = level;
    let (mut counts, mut taken) =
        (Counts::of(level, goal, &[]), Occupancy::unconstrained(problem, &[]));
    let mut sample = Sample::new(level, &counts, usable, &mut context);
    while !sample.waiting.is_empty() && !counts.is_met() && !context.expired() {
        sample.fill(size, &counts, &context);
        let places = 0..sample.sites.len();
        let mut queue = BinaryHeap::from_iter(places.map(|k| (sample.gains[k], Reverse(k))));
        let is_ample = |sample: &Sample| {
            2 * sample.len > size || sample.waiting.is_empty() || context.expired()
        };
        while !counts.is_met() && is_ample(&sample) && context.clock.used() < OVERTIME {
            context.check()?;
            let Some((known, Reverse(k))) = queue.pop() else {
                // No site that is left reaches these.
                (0..targets.len()).for_each(|row| sample.remove(row));
                break;
            };
            let (gain, site) = (sample.gains[k], sample.sites[k]);
            if gain > 0 && gain < known {
                queue.push((gain, Reverse(k)));
            } else if gain > 0 && taken.slot_of(site).is_none() {
                taken.push(site);
                let served = counts.add(site).into_iter().filter(|&row| !counts.targets.lacks(row));
                served.for_each(|row| sample.remove(row));
            }
        }
    }
    drop(sample);
    let has_no_tree = !problem.metric.bounds_boxes() || problem.sites.dim() > FEW_COLUMNS;
    if context.expired() && has_no_tree && targets.are_sites && goal.times == 1 && goal.share >= 1.0
    {
        return in_turn(level, counts, &context).map(Ok);
    }
    let mut unreached = Vec::new();
    for row in 0..targets.len() {
        while counts.targets.lacks(row) && !counts.is_met() {
            context.check()?;
            let own = targets.are_sites.then(|| targets.tree.order[row]);
            if let Some(site) =
                own.filter(|&site| context.expired() && taken.slot_of(site).is_none())
            {
                counts.add(site);
                taken.push(site);
                continue;
            }
            let mut near =
                site_tree.within(&*problem.metric, targets.tree.points.point(row), goal.limit);
            near.retain(|&(_, site)| taken.slot_of(site).is_none());
            let trials = near.iter().step_by(near.len().div_ceil(LAST_TRIALS).max(1));
            let best = match context.expired() {
                true => near.iter().min_by(|a, b| a.0.total_cmp(&b.0)),
                false => trials.max_by_key(|near| counts.gain(near.1).to_bits()),
            };
            let Some(&(_, site)) = best else {
                unreached.push(row);
                break;
            };
            counts.add(site);
            taken.push(site);
        }
    }
    if counts.is_met() && !context.expired() {
        counts.drop_needless();
    }
    context.check()?;
    Ok(if counts.is_met() { Ok(counts.design) } else { Err(unreached) })
}

/// The design, and then each target that is still missed. New points meet only those, a few at a time.
fn in_turn(level: &Level, counts: Counts, context: &Context) -> Result<Vec<usize>> {
    const AT_ONCE: usize = 32;
    let (Level { problem, targets, .. }, limit) = (level, counts.goal.limit);
    let rows = (0..targets.len()).filter(|&row| counts.targets.lacks(row));
    let (mut missed, mut design) =
        (Vec::from_iter(rows.map(|row| targets.tree.order[row])), counts.design);
    while !missed.is_empty() {
        context.check()?;
        let (points, mut is_reached) = (problem.sites.gather(&missed), vec![false; missed.len()]);
        let (few, known) =
            (problem.sites.gather(&missed[..missed.len().min(AT_ONCE)]), design.len());
        let mut reach = |points: &Points, sites: &[usize]| {
            problem.metric.scan(
                points.whole(),
                &problem.sites.points(sites),
                Direction::ToSite,
                |_, tile, keys| {
                    let near = scan::at_most(keys, limit).into_iter().map(|k| tile.start + k);
                    near.filter(|&k| k < points.len()).for_each(|k| is_reached[k] = true);
                },
            );
            is_reached[..few.len()].to_vec()
        };
        let mut are_served = vec![false; few.len()];
        for (k, &site) in missed.iter().enumerate().take(few.len()) {
            if !are_served[k] {
                design.push(site);
                are_served = reach(&few, &[site]);
            }
        }
        reach(&points, &design[known..]);
        missed = (few.len()..missed.len()).filter(|&k| !is_reached[k]).map(|k| missed[k]).collect();
    }
    Ok(design)
}
