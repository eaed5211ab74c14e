//! Prices and totals against sums taken afresh.

use super::assignment::{Assignment, Served};
use super::lists::{Listing, Lists};
use super::served::{ByNearest, Harmonic};
use crate::constraint::Occupancy;
use crate::geometry::metric::Direction;
use crate::problem::Targets;
use crate::search::context::{Context, Random};
use crate::search::coreset::Level;
use crate::testing::{cases, seeded};
use proptest::prelude::*;
use rand::SeedableRng;

/// `blend` joins two costs of one target. Prices are exact if `is_exact`, and otherwise never high.
fn check<T: Served>(
    lists: &Lists,
    design: Occupancy,
    trials: &[usize],
    blend: fn(f64, f64) -> f64,
    is_exact: bool,
) {
    let total = |design: &[usize]| {
        let mut costs: Vec<f64> = lists.unserved.iter().map(|&cost| f64::from(cost)).collect();
        for service in design.iter().flat_map(|&site| &lists.of_site[site]) {
            costs[service.target as usize] =
                blend(costs[service.target as usize], f64::from(service.cost));
        }
        costs.iter().sum::<f64>()
    };
    let mut assignment = Assignment::<T>::new(lists, design);
    for &site in trials {
        assignment.recount();
        let design = assignment.occupancy.design().to_vec();
        let swapped =
            |slot: usize| total(&[&design[..slot], &[site], &design[slot + 1..]].concat());
        let (slot, rise) = assignment.best_swap(site).unwrap();
        let (before, least) =
            (total(&design), (1..design.len()).map(swapped).fold(f64::INFINITY, f64::min));
        let noise = 1e-4
            * lists
                .unserved
                .iter()
                .map(|&cost| f64::from(cost))
                .sum::<f64>()
                .min(100.0 * before.max(least));
        assert!(slot > 0 && before + rise < least + noise);
        assert!(!is_exact || (before + rise - swapped(slot)).abs() < noise);
        assignment.swap(slot, site);
        assert!((assignment.total / swapped(slot) - 1.0).abs() < 1e-4);
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn a_site_takes_the_best_slot_at_its_true_price(case in cases(300), size in 2..20usize, power in prop::sample::select(vec![1.0, 2.0, 10.0])) {
        case.check(|problem, shuffled| {
            let mut whole = problem.restricted(&(0..shuffled.len()).collect::<Vec<_>>());
            whole.fixed = vec![shuffled[0]];
            let weights: Vec<f64> = shuffled.iter().map(|&site| 1.0 + (site % 3) as f64 / 4.0).collect();
            let targets = Targets::new(&whole, None, &weights);
            let level = Level::new(whole, targets);
            let design = || Occupancy::new(&level.problem, &shuffled[1..=size]);
            let (listing, random) = (Listing::new(false, problem.metric.bounds_boxes()), &mut Random::seed_from_u64(0));
            let lists = Lists::new(&level, design().design(), listing, power, &Context::untimed(random, &problem.control)).unwrap();

            // Listed costs are in proportion to the weighted distances, to the power.
            let (metric, site) = (&problem.metric, shuffled[1]);
            let keys = metric.keys(&level.targets.tree.points, problem.sites.point(site), Direction::ToSite);
            let felt = lists.of_site[site].iter().filter(|service| service.cost > 1e-6);
            let ratios = felt.map(|service| {
                let target = service.target as usize;
                f64::from(service.cost) / (level.targets.weights[target] * keys[target].powf(1.0 / metric.degree())).powf(power)
            });
            let ratios: Vec<f64> = ratios.collect();
            assert!(ratios.iter().all(|ratio| (ratio / ratios[0] - 1.0).abs() < 1e-5));

            let trials = &shuffled[size + 1..][..10];
            check::<ByNearest>(&lists, design(), trials, f64::min, true);
            check::<Harmonic>(&lists, design(), trials, |a, b| a * b / (a + b), size == 2);
        });
    }
}
