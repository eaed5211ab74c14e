//! Ever coarser coresets, so that a search can go from coarse to fine.
//!
//! Walshaw (2004), "Multilevel refinement for combinatorial optimisation problems".

use super::level::Level;
use crate::runtime::error::Result;

/// Each level has up to this many times the points of the next coarser.
const RATIO: usize = 16;
/// The pairs of a site and a target that it can serve, which a coreset aims not to pass.
pub const AIMED_PAIRS: f64 = 4e6;
/// A coreset must leave this many targets within a radius.
const LEAST_WITHIN: f64 = 30.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Coreset {
    /// The sites and targets of the coarsest level; more if a `radius` would leave a site few targets.
    pub breadth: f64,
    pub radius: Option<f64>,
    /// A level is worth coarsening if it has more than this many times those.
    pub least_saving: usize,
    /// The points of a design, for which a level must leave room.
    pub points: usize,
    /// The norm by which merged weights add up.
    pub norm: f64,
    /// Whether there is time only for one level, which is read off the tree.
    pub is_hurried: bool,
}

impl Coreset {
    /// The breadth of the next level, if one is worth making. A site has so many targets `within` any radius.
    pub fn next_breadth(&self, sites: usize, breadth: usize, within: Option<f64>) -> Option<usize> {
        let share = within.map(|within| within.max(1.0)).map_or(0.0, |within| {
            (0.25 * AIMED_PAIRS / (within * sites as f64))
                .sqrt()
                .max(LEAST_WITHIN / within)
                .min(1.0)
        });
        let wanted = self.breadth.max(breadth as f64 * share) as usize;
        let is_worth_it = |breadth: &usize| *breadth > self.least_saving * wanted;
        is_worth_it(&breadth).then(|| {
            Some(breadth / RATIO)
                .filter(|next| is_worth_it(next) && !self.is_hurried)
                .unwrap_or(wanted)
        })
    }

    /// Append ever coarser copies of the last level, until one is small enough.
    pub fn extend(&self, levels: &mut Vec<Level>) -> Result<()> {
        while let Some(level @ Level { problem, targets, .. }) = levels.last() {
            problem.control.check()?;
            let within =
                self.radius.map(|radius| targets.mean_within(problem, problem.key_at_most(radius)));
            let Some(count) = self.next_breadth(problem.sites.len(), level.breadth(), within)
            else {
                break;
            };
            let coarser = if self.is_hurried {
                level.hurried(count, self.norm)
            } else {
                level.coarser(count, self.norm)
            };
            if coarser.problem.sites.len() < 2 * self.points || coarser.breadth() >= level.breadth()
            {
                break;
            }
            levels.push(coarser);
        }
        Ok(())
    }
}

/// The sites of a design on level `from`, as numbered on the finer level `to`.
pub fn lifted(levels: &[Level], design: &[usize], from: usize, to: usize) -> Vec<usize> {
    let between = || levels[to + 1..=from].iter().rev();
    design.iter().map(|&site| between().fold(site, |site, level| level.origin[site])).collect()
}
