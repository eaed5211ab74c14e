//! Prices and totals against sums taken afresh.

use super::assignment::Assignment;
use super::lists::{Listing, Lists};
use crate::constraint::Occupancy;
use crate::criterion::{Fit, Median};
use crate::geometry::metric::Direction;
use crate::kernel::bids::GROUP;
use crate::problem::{Problem, Targets};
use crate::search::context::{Context, Random};
use crate::search::coreset::Level;
use crate::testing::{Case, cases, seeded};
use proptest::prelude::*;
use rand::SeedableRng;

/// Each target that a site bids for, with that bid.
fn bids(lists: &Lists, site: usize) -> impl Iterator<Item = (usize, f64)> {
    let list = &lists.of_site[site];
    list.groups
        .iter()
        .zip(&list.bids)
        .flat_map(|(&group, bid)| (group as usize * GROUP..).zip(bid.0.map(f64::from)))
}

fn total(lists: &Lists, design: &[usize]) -> f64 {
    let mut levels: Vec<f64> = lists.unserved.iter().flat_map(|bid| bid.0.map(f64::from)).collect();
    for (target, bid) in design.iter().flat_map(|&site| bids(lists, site)) {
        levels[target] =
            if lists.is_harmonic { levels[target] + bid } else { levels[target].min(bid) };
    }
    levels.iter().map(|&level| if lists.is_harmonic { 1.0 / level } else { level }).sum()
}

/// With unequal weights, and the first of the `shuffled` sites fixed.
fn level(problem: &Problem, shuffled: &[usize]) -> Level {
    let mut whole = problem.restricted(&(0..shuffled.len()).collect::<Vec<_>>());
    whole.fixed = vec![shuffled[0]];
    let weights: Vec<f64> = shuffled.iter().map(|&site| 1.0 + (site % 3) as f64 / 4.0).collect();
    let targets = Targets::new(&whole, None, &weights);
    Level::new(whole, targets)
}

fn lists(
    level: &Level,
    design: &[usize],
    listing: Listing,
    (power, is_harmonic): (f64, bool),
) -> Option<Lists> {
    let (costs, random) =
        (Median { power, is_harmonic, fit: Fit::Exact }, &mut Random::seed_from_u64(0));
    Lists::new(level, design, listing, costs, &Context::untimed(random, &level.problem.control))
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn a_swap_costs_what_it_was_priced_at(case in cases(300), size in 2..20usize, is_harmonic: bool, power in prop::sample::select(vec![1.0, 2.0, 10.0])) {
        case.check(|problem, shuffled| {
            let (level, listing) = (level(problem, &shuffled), Listing::new(false, problem.metric.bounds_boxes()));
            let lists = lists(&level, &shuffled[..=size], listing, (power, is_harmonic)).unwrap();

            // Listed costs are in proportion to the weighted distances, to the power.
            let (metric, site) = (&problem.metric, shuffled[1]);
            let keys = metric.keys(&level.targets.tree.points, problem.sites.point(site), Direction::ToSite);
            let costs = bids(&lists, site).map(|(target, bid)| (target, if is_harmonic { 1.0 / bid } else { bid }));
            let ratios = costs.filter(|own| (1e-6..1e9).contains(&own.1)).map(|(target, cost)| {
                cost / (level.targets.weights[target] * keys[target].powf(1.0 / metric.degree())).powf(power)
            });
            let ratios: Vec<f64> = ratios.collect();
            assert!(ratios.iter().all(|ratio| (ratio / ratios[0] - 1.0).abs() < 1e-5));

            let mut assignment = Assignment::new(&lists, Occupancy::new(&level.problem, &shuffled[1..=size]));
            for &site in &shuffled[size + 1..][..10] {
                let design = assignment.occupancy.design().to_vec();
                let swapped = |slot: usize| total(&lists, &[&design[..slot], &[site], &design[slot + 1..]].concat());
                let ((slot, rise), before) = (assignment.best_swap(site), total(&lists, &design));
                let noise = 1e-4 * total(&lists, &design[..1]).min(100.0 * before.max(swapped(slot)));
                // The spare point's price leaves out what the site would save of its loss.
                assert!(slot > 0 && swapped(slot) < before + rise + noise);
                let bids_everywhere = |&own: &usize| lists.of_site[own].groups.len() == lists.unserved.len();
                if size <= 3 && design.iter().all(bids_everywhere) {
                    let least = (1..design.len()).map(swapped).fold(f64::INFINITY, f64::min);
                    assert!((before + rise - least).abs() < noise);
                }
                assignment.swap(slot, site);
                assert!((assignment.total - swapped(slot)).abs() < noise);
                assignment.total = swapped(slot);
            }
        });
    }

    #[test]
    fn with_a_radius_the_total_is_the_weight_that_is_missed(case in cases(300), size in 1..9usize, rank in 1..30usize) {
        case.check(|problem, shuffled| {
            let (level, metric) = (level(problem, &shuffled), &problem.metric);
            let keys = |site| metric.keys(&level.targets.tree.points, problem.sites.point(site), Direction::ToSite);
            let radius = problem.unit * keys(shuffled[0])[rank].powf(1.0 / metric.degree());
            let listing = Listing { radius: Some(radius), ..Listing::new(false, metric.bounds_boxes()) };
            let lists = lists(&level, &shuffled[..=size], listing, (1.0, false)).unwrap();
            let all = Vec::from_iter(shuffled[..=size].iter().map(|&site| keys(site)));
            let is_missed = |&row: &usize| all.iter().all(|keys| keys[row] > problem.key_at_most(radius));
            let missed: f64 = (0..shuffled.len()).filter(is_missed).map(|row| level.targets.weights[row]).sum();
            let found = Assignment::new(&lists, Occupancy::new(&level.problem, &shuffled[1..=size])).total;
            assert!((found - missed).abs() < 1e-6);
        });
    }
}

#[test]
fn lists_keep_to_their_memory_by_leaving_sites_out() {
    Case::plane(4, 3000).check(|problem, shuffled| {
        let (level, design) = (level(problem, &shuffled), &shuffled[..20]);
        let within = |bytes| {
            lists(&level, design, Listing { bytes, ..Listing::new(false, true) }, (1.0, false))
        };
        let all = within((1e12, 1e12)).unwrap();
        let some = within((all.bytes() / 4.0, 1e12)).unwrap();
        assert_eq!(all.sites.len(), 3000);
        assert!((0.2..0.3).contains(&(some.bytes() / all.bytes())));
        assert!(design.iter().all(|site| some.sites.contains(site)));
        assert!(within((1.0, all.bytes() / 100.0)).is_none());
    });
}
