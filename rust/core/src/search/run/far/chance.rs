//! A design's mean distance, beside that of random designs.

use super::floors::{VAST, distances};
use crate::problem::{Problem, Targets};
use crate::runtime::clock::Clock;
use crate::runtime::error::Result;
use crate::search::context::Random;
use crate::search::feasibility::random_start;
use rand::SeedableRng;

/// The most random designs, and the targets that judge them.
const DRAWS: usize = 31;
const JUDGES: usize = 4096;

/// Weighted mean distances: the design's, and the median of the random designs'.
pub struct Chance {
    pub own: f64,
    pub median: f64,
}

/// Those, if a third of random designs do better than `free` by this `margin`, a factor.
pub fn against_chance(
    problem: &Problem,
    targets: &Targets,
    free: &[usize],
    margin: f64,
    clock: Clock,
) -> Result<Option<Chance>> {
    let rows = Vec::from_iter((0..targets.len()).step_by(targets.len().div_ceil(JUDGES)));
    let (points, random) = (targets.tree.points.gather(&rows), &mut Random::seed_from_u64(0));
    let total: f64 = rows.iter().map(|&row| targets.weights[row]).sum();
    let mean = |free: &[usize]| {
        let each = distances(problem, &points, &problem.with_fixed(free)).into_iter().zip(&rows);
        each.map(|(distance, &row)| distance * targets.weights[row]).sum::<f64>() * problem.unit
            / total
    };
    let (own, mut means) = (mean(free), Vec::new());
    // Most designs are cleared by a few draws, and the sooner the wider the margin.
    let enough = if margin > 1.0 { 3 } else { DRAWS / 3 };
    loop {
        let better = means.iter().filter(|&&mean| mean * margin * (1.0 + 1e-9) < own).count();
        if means.len() == DRAWS {
            means.sort_by(f64::total_cmp);
            return Ok((3 * better > DRAWS).then_some(Chance { own, median: means[DRAWS / 2] }));
        }
        if clock.expired() || own >= VAST || (better == 0 && means.len() >= enough) {
            return Ok(None);
        }
        means.push(mean(&random_start(problem, free.len(), random)?));
    }
}
