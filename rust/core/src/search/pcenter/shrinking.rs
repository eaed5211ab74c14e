//! The p-center problem as a series of set covers: can the points reach every target within less
//! than the best radius so far?
//!
//! Each move serves one uncovered target, and targets that stay uncovered gain weight, which
//! drives the search out of local optima. A target takes part only from the first time that it is
//! the worst covered; most never are.
//!
//! After Zhang, Lü, Su, Li, Fang and Ma (2020), "Vertex weighting-based tabu search for p-center
//! problem".

use super::state::{Cover, SAME_RADIUS, nearest_key};
use crate::constraint::Occupancy;
use crate::criterion::{Criterion, EXACT, Tracker};
use crate::runtime::error::Result;
use crate::search::context::{Context, Patience};
use crate::search::coreset::Level;

/// The most pairs of a target and a site within its reach that are kept.
const MAX_PAIRS: usize = 4_000_000;
/// The work at effort one: so much for each pair of a site and a target, up to a limit.
const WORK_PER_PAIR: f64 = 3000.0;
const MOST_WORK: f64 = 1.8e8;
/// The share of that which may pass without a gain, and the work that always may.
const PATIENCE: (f64, f64) = (0.17, 1e7);

/// The lowest loss found from `start`, and the free points that have it.
pub fn search(
    level: &Level,
    criterion: &dyn Criterion,
    start: &[usize],
    effort: f64,
    context: Context,
) -> Result<(f64, Vec<usize>)> {
    let Context { random, clock, mut progress } = context;
    let Level { problem, targets, .. } = level;
    let mut tracker = criterion.track(&problem.with_fixed(start), EXACT);
    let mut best = (tracker.loss(), start.to_vec());
    let mut cover = Cover::new(level, Occupancy::new(problem, start), f64::INFINITY, 1);
    let budget =
        effort * (WORK_PER_PAIR * (problem.sites.len() * targets.len()) as f64).min(MOST_WORK);
    let mut patience = Patience::new(budget, PATIENCE);
    while best.0 > f64::NEG_INFINITY && cover.pairs <= MAX_PAIRS {
        problem.control.check()?;
        let done = clock.used().max(cover.spent() / budget);
        progress.reach(done);
        if done >= 1.0 || patience.has_ended(cover.spent()) {
            break;
        }
        if !cover.is_met() {
            if cover.make_moves(random) {
                continue;
            }
            break;
        }
        bring_up_to_date(&mut cover, &mut *tracker);
        let Some(worst) = tracker.costly_target(None) else { break };
        let factor = targets.weights[worst].powf(problem.metric.degree());
        let radius = factor * nearest_key(level, cover.occupancy.design(), worst);
        if radius <= cover.limit {
            if tracker.loss() < best.0 {
                patience.renew(cover.spent());
                best = (tracker.loss(), cover.occupancy.free().to_vec());
            }
            cover.shrink(radius * (1.0 - SAME_RADIUS));
        }
        cover.activate(worst, factor);
    }
    Ok(best)
}

fn bring_up_to_date(cover: &mut Cover, tracker: &mut dyn Tracker) {
    cover.work += 1000;
    for (slot, &site) in cover.occupancy.design().iter().enumerate() {
        if tracker.design()[slot] != site {
            cover.work += tracker.price_work(slot, &[site]) as usize;
            tracker.commit(slot, site);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::criterion::CriterionRequest;
    use crate::geometry::metric::Direction;
    use crate::problem::Targets;
    use crate::search::context::Random;
    use crate::testing::{Case, cases, seeded};
    use proptest::prelude::*;
    use rand::SeedableRng;

    /// Whether `spare` more sites can bring every key in `left` below `limit`, by backtracking.
    fn can_cover(keys: &[Vec<f64>], left: &[usize], spare: usize, limit: f64) -> bool {
        let Some(&target) = left.first() else { return true };
        spare > 0
            && keys.iter().filter(|site| site[target] < limit).any(|site| {
                let rest: Vec<usize> = left.iter().copied().filter(|&k| site[k] >= limit).collect();
                can_cover(keys, &rest, spare - 1, limit)
            })
    }

    proptest! {
        #![proptest_config(seeded(30))]

        #[test]
        fn no_design_has_a_smaller_radius(case in cases(60), size in 2..5usize, held in 0..2usize) {
            Case { lattice: false, ..case }.check(|problem, shuffled| {
                let (len, metric) = (shuffled.len(), &problem.metric);
                let weights: Vec<f64> = (0..len).map(|k| 1.0 + (k % 3) as f64 / 2.0).collect();
                let mut whole = problem.restricted(&(0..len).collect::<Vec<_>>());
                whole.fixed = shuffled[..held].to_vec();
                let targets = Targets::new(&whole, None, &weights);
                let level = Level::new(whole, targets);
                let numbers = &[f64::NEG_INFINITY, f64::INFINITY];
                let objective = CriterionRequest { name: "coverage", numbers, model: None }.objective();
                let criterion = objective.unwrap().bind(&level.problem, &level.targets);
                let (start, random) = (&shuffled[held..][..size], &mut Random::seed_from_u64(1));
                let found = search(&level, &*criterion, start, 0.1, Context::untimed(random, &problem.control));

                let weighted_keys = |site| {
                    let keys = metric.keys(&problem.sites, problem.sites.point(site), Direction::ToSite);
                    weights.iter().zip(keys).map(|(w, key)| key * w.powf(metric.degree())).collect()
                };
                let keys: Vec<Vec<f64>> = (0..len).map(weighted_keys).collect();
                let nearest = |design: &[usize], k: usize| {
                    design.iter().map(|&site| keys[site][k]).fold(f64::INFINITY, f64::min)
                };
                let design = [&shuffled[..held], &found.unwrap().1].concat();
                let radius = (0..len).map(|k| nearest(&design, k)).fold(0.0, f64::max);
                for (limit, expected) in [(radius * (1.0 - 1e-9), false), (radius * (1.0 + 1e-9), true)] {
                    let left: Vec<usize> = (0..len).filter(|&k| nearest(&design[..held], k) >= limit).collect();
                    assert_eq!(can_cover(&keys, &left, size, limit), expected);
                }
            });
        }
    }
}
