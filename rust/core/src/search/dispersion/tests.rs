//! The packing search against brute force.

use super::state::Packing;
use super::*;
use crate::geometry::metric::Direction;
use crate::problem::{Problem, Targets};
use crate::search::context::Random;
use crate::testing::{cases, seeded};
use proptest::prelude::*;
use rand::SeedableRng;

fn level_of(problem: &Problem, fixed: &[usize]) -> Level {
    let mut whole = problem.restricted(&(0..problem.sites.len()).collect::<Vec<_>>());
    whole.fixed = fixed.to_vec();
    let targets = Targets::none(&whole);
    Level::new(whole, targets)
}

fn all_keys(problem: &Problem) -> Vec<Vec<f64>> {
    let sites = &problem.sites;
    (0..sites.len())
        .map(|site| problem.metric.keys(sites, sites.point(site), Direction::ToSite))
        .collect()
}

/// Whether `wanted` of the `open` sites lie more than `limit` from each other, by backtracking.
fn can_pack(keys: &[Vec<f64>], open: &[usize], wanted: usize, limit: f64) -> bool {
    wanted == 0
        || (0..open.len()).any(|k| {
            let rest: Vec<usize> =
                open[k + 1..].iter().copied().filter(|&site| keys[open[k]][site] > limit).collect();
            rest.len() + 1 >= wanted && can_pack(keys, &rest, wanted - 1, limit)
        })
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn no_design_is_wider(case in cases(70), size in 2..7usize, held in 0..3usize) {
        case.check(|problem, shuffled| {
            let (fixed, keys) = (&shuffled[..held], all_keys(problem));
            let random = &mut Random::seed_from_u64(1);
            let levels = [level_of(problem, fixed)];
            let (rating, free) = search(&levels, (None, size), Farthest::Boxed, 0.3, Context::untimed(random, &problem.control)).unwrap();
            let pairs = free.iter().flat_map(|&a| fixed.iter().chain(&free).filter(move |&&b| b != a).map(move |&b| (a, b)));
            let least = pairs.map(|(a, b)| keys[a][b]).fold(f64::INFINITY, f64::min);
            assert_eq!(rating, -least.ln());
            let limit = least * (1.0 + 1e-9);
            let open: Vec<usize> = (0..keys.len()).filter(|&site| fixed.iter().all(|&other| keys[site][other] > limit)).collect();
            assert!(!can_pack(&keys, &open, size, limit));
        });
    }

    #[test]
    fn the_conflicts_follow_the_moves(case in cases(900), size in 5..30usize) {
        case.check(|problem, shuffled| {
            let (level, keys) = (level_of(problem, &[]), all_keys(problem));
            let (mut packing, random) = (Packing::new(&level, &shuffled[..size]), &mut Random::seed_from_u64(1));
            let goal = keys[shuffled[0]][shuffled[1]];
            packing.aim_at(goal);
            for _ in 0..6 {
                packing.round(random, |_| false);
                let design = packing.occupancy.design();
                let pairs = design.iter().flat_map(|&a| design.iter().filter(move |&&b| b != a).map(move |&b| (a, b)));
                let close: Vec<f64> = pairs.map(|(a, b)| keys[a][b]).filter(|&key| key < goal).collect();
                let (least, _, overlap) = packing.standing();
                assert_eq!(least, close.iter().copied().fold(f64::INFINITY, f64::min));
                let expected: f64 = close.iter().map(|key| 1.0 + super::field::PENALTY - key / goal).sum();
                assert!((overlap - expected).abs() < 1e-6);
            }
        });
    }
}
