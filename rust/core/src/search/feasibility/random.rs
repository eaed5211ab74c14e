//! Sites and designs drawn at random.

use super::breakout::made_feasible;
use crate::constraint::Occupancy;
use crate::problem::{Problem, first_occurrences};
use crate::runtime::error::Result;
use crate::search::context::Random;
use rand::Rng;

/// The sites that may join the fixed points, constraints aside.
pub fn open_sites(problem: &Problem) -> Vec<usize> {
    let fixed = Occupancy::unconstrained(problem, &[]);
    fixed.admitted(fixed.next_slot()).collect()
}

pub fn open_count(problem: &Problem) -> usize {
    problem.sites.len() - first_occurrences(problem.fixed.clone()).len()
}

/// Any site that `slot` admits, or else the one that it holds.
pub fn random_site(
    problem: &Problem,
    design: &Occupancy,
    slot: usize,
    random: &mut Random,
) -> usize {
    let count = problem.sites.len();
    let first = random.random_range(0..count);
    let admitted = (first..count).chain(0..first).find(|&site| design.admits(slot, site));
    admitted.or(design.design().get(slot).copied()).unwrap_or_default()
}

/// `size` of the sites that are not fixed, constraints aside.
pub fn random_design(problem: &Problem, size: usize, random: &mut Random) -> Vec<usize> {
    let free = open_sites(problem);
    rand::seq::index::sample(random, free.len(), size).into_iter().map(|k| free[k]).collect()
}

/// A design that keeps any constraints, and is otherwise random.
pub fn random_start(problem: &Problem, size: usize, random: &mut Random) -> Result<Vec<usize>> {
    made_feasible(problem, random_design(problem, size, random))
}
