//! A first cover, by adding the site that reaches most. Gains only fall, so few are found again.
//!
//! Chvátal (1979), "A greedy heuristic for the set-covering problem".

use super::goal::{Counts, Goal};
use crate::constraint::Occupancy;
use crate::runtime::error::Result;
use crate::runtime::parallel::{self, HEAVY};
use crate::search::coreset::{Level, representatives};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The sites that are tried for a target which the usable ones leave out.
const LAST_TRIALS: usize = 16;

/// For each site, whether it is in an even coreset of `count`.
pub fn usable_sites(Level { problem, site_tree, .. }: &Level, count: usize) -> Vec<bool> {
    let mut usable = vec![false; problem.sites.len()];
    let (rows, _) =
        representatives(&site_tree.points, &vec![1.0; usable.len()], 4.0, count, problem);
    rows.into_iter().for_each(|row| usable[site_tree.order[row]] = true);
    usable
}

/// A design that meets the goal, or else the targets that too few sites reach.
pub fn greedy_cover(
    level: &Level,
    goal: Goal,
    usable: Option<&[bool]>,
) -> Result<std::result::Result<Vec<usize>, Vec<usize>>> {
    let Level { problem, targets, site_tree, .. } = level;
    let (mut counts, mut taken) =
        (Counts::of(level, goal, &[]), Occupancy::unconstrained(problem, &[]));

    let mut sites: Vec<usize> = site_tree.order.clone();
    sites.retain(|&site| taken.slot_of(site).is_none() && usable.is_none_or(|usable| usable[site]));
    // The bits of numbers that are not negative are in their order.
    let entry = |counts: &Counts, k: usize| (counts.gain(sites[k]).to_bits(), Reverse(k));
    let entries = parallel::map(parallel::spans(0..sites.len(), 64), HEAVY, |part| {
        part.map(|k| entry(&counts, k)).collect::<Vec<_>>()
    });
    let mut queue = BinaryHeap::from(entries.concat());
    while let Some((known, Reverse(k))) = queue.pop().filter(|_| !counts.is_met()) {
        problem.control.check()?;
        match entry(&counts, k) {
            (0, _) => {}
            now if now.0 < known => queue.push(now),
            _ => {
                counts.add(sites[k]);
                taken.push(sites[k]);
            }
        }
    }
    let mut unreached = Vec::new();
    for row in 0..targets.len() {
        while counts.targets.lacks(row) && !counts.is_met() {
            problem.control.check()?;
            let mut near =
                site_tree.within(&*problem.metric, targets.tree.points.point(row), goal.limit);
            near.retain(|&(_, site)| taken.slot_of(site).is_none());
            let trials = near.iter().step_by(near.len().div_ceil(LAST_TRIALS).max(1));
            let Some(&(_, site)) = trials.max_by_key(|near| counts.gain(near.1).to_bits()) else {
                unreached.push(row);
                break;
            };
            counts.add(site);
            taken.push(site);
        }
    }
    if counts.is_met() {
        counts.drop_needless();
    }
    problem.control.check()?;
    Ok(if counts.is_met() { Ok(counts.design) } else { Err(unreached) })
}
