//! Enumeration: trying every design, where there are few.

use crate::constraint::Occupancy;
use crate::criterion::{Criterion, EXACT, NOISE, lowest};
use crate::problem::Problem;
use crate::runtime::error::Result;
use crate::runtime::parallel;
use crate::search::feasibility::{open_count, open_sites};

/// What setting up a tracker costs, in distance evaluations, however small the problem.
const OVERHEAD: f64 = 3000.0;

pub(super) fn binomial(n: usize, k: usize) -> f64 {
    (0..k.min(n - k)).map(|i| (n - i) as f64 / (i + 1) as f64).product()
}

/// About how many distance evaluations [`search`] takes.
pub fn work(problem: &Problem, criterion: &dyn Criterion, size: usize) -> f64 {
    let (free, points) = (open_count(problem), size + problem.fixed.len());
    let trial = criterion.trial_work(points);
    binomial(free, size) * (trial + 20.0)
        + binomial(free - 1, size - 1) * (OVERHEAD + 3.0 * trial * points as f64)
}

/// The first of the best designs of `size` free points.
pub fn search(problem: &Problem, criterion: &dyn Criterion, size: usize) -> Result<Vec<usize>> {
    let free = open_sites(problem);
    // Each choice of all but the last point prices every later site as the last.
    let best_ending = |head: Vec<usize>| {
        let later = &free[head.last().map_or(0, |&last| last + 1)..];
        let head = Occupancy::new(problem, &head.iter().map(|&k| free[k]).collect::<Vec<_>>());
        let mut later = later.to_vec();
        later.retain(|&site| head.admits(head.next_slot(), site) && !problem.control.stopped());
        let mut design = [head.design(), &[*later.first()?]].concat();
        let slot = design.len() - 1;
        let losses = criterion.track(&design, EXACT).price(slot, &later);
        let best = lowest(&losses).unwrap_or(0);
        design[slot] = later[best];
        Some((losses[best], design))
    };
    let advance = |head: &Vec<usize>| {
        let spare = free.len() - size;
        let moving = (0..head.len()).rfind(|&k| head[k] < spare + k)?;
        let restarted = head[moving] + 1..head[moving] + 1 + head.len() - moving;
        Some(head[..moving].iter().copied().chain(restarted).collect())
    };
    let mut heads = std::iter::successors(Some((0..size - 1).collect()), advance).peekable();
    let mut best: Option<(f64, Vec<usize>)> = None;
    while heads.peek().is_some() {
        problem.control.check()?;
        let found = parallel::map(heads.by_ref().take(1024), parallel::HEAVY, best_ending);
        for found in found.into_iter().flatten() {
            if best.as_ref().is_none_or(|best| found.0 < best.0 - NOISE) {
                best = Some(found);
            }
        }
    }
    problem.control.check()?;
    Ok(best.unwrap_or_default().1.split_off(problem.fixed.len()))
}
