//! The p-dispersion problem as a series of packings: can the points be placed with no two closer
//! than a goal?
//!
//! Points that conflict move to the site of least overlap, anywhere, and pairs that stay in
//! conflict gain weight, which pushes others aside in turn. This is the guided local search of
//! Voudouris and Tsang (1999), "Guided local search and its application to the traveling salesman
//! problem".

mod field;
mod goals;
mod state;
#[cfg(test)]
mod tests;

use crate::runtime::error::Result;
use crate::search::construct::{Farthest, Sampler};
use crate::search::context::Context;
use crate::search::coreset::{Level, lifted};
use crate::search::feasibility::{made_feasible, projected, random_design};
use crate::search::local::Rated;

/// The distance evaluations at effort one: this times a power of the number of points, since a
/// point of a large design needs fewer moves, but no more than so many for each site.
const WORK: f64 = 7e6;
const WORK_POWER: f64 = 0.75;
const WORK_PER_SITE: f64 = 2.5e5;
/// The search begins on the finest level on which the budget moves each point this often.
const MOVES_PER_POINT: f64 = 100.0;
/// A move visits the sites of about this many points' shares of the region.
const SHARES_PER_MOVE: f64 = 8.0;
/// How far above the start the first goal lies, as a share of its least distance; and on a finer level.
const FIRST_STRIDE: f64 = 0.04;
const REFINING_STRIDE: f64 = 0.01;

/// The widest design of `size` free points found, on the finest level, from `start` or else by
/// farthest points from a random one. It is rated by minus the logarithm of its least key.
pub fn search(
    levels: &[Level],
    (start, size): (Option<&[usize]>, usize),
    farthest: Farthest,
    effort: f64,
    mut context: Context,
) -> Result<Rated> {
    let sites = |level: &Level| level.problem.sites.len() as f64;
    let budget =
        effort * (WORK * (size as f64).powf(WORK_POWER)).min(WORK_PER_SITE * sites(&levels[0]));
    let round_work =
        |level: &Level| SHARES_PER_MOVE * sites(level) * (level.problem.key_work() + 0.5);
    let affordable = budget.min(context.clock.work_left()) / MOVES_PER_POINT;
    let first =
        levels.iter().position(|level| round_work(level) <= affordable).unwrap_or(levels.len() - 1);
    let mut design = match start {
        Some(start) => projected(&levels[first], &levels[0], start)?,
        None => {
            let problem = &levels[first].problem;
            let seed = random_design(problem, 1, context.random);
            let grown = Sampler::new(problem, farthest).grow(
                &seed,
                size,
                context.split(0.02).within(0.3),
            )?;
            made_feasible(problem, grown)?
        }
    };
    let mut least = 0.0;
    for depth in (0..=first).rev() {
        let (share, budget) = (1.0 / (depth + 1) as f64, budget / (first + 1) as f64);
        let stride = if depth == first { FIRST_STRIDE } else { REFINING_STRIDE };
        let found = goals::widen(&levels[depth], &design, stride, budget, context.part(share))?;
        (least, design) =
            (found.least, lifted(levels, &found.free, depth, depth.saturating_sub(1)));
    }
    Ok((-least.ln(), design))
}
