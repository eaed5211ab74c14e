//! What an occupancy admits, against constraints checked afresh.

use super::Occupancy;
use crate::geometry::metric::Direction;
use crate::geometry::proximity::Proximity;
use crate::problem::{Budget, Constraints, Quota};
use crate::testing::{cases, seeded};
use proptest::prelude::*;
use std::sync::Arc;

#[test]
fn admits_vacant_sites_to_free_slots_even_after_an_undoing() {
    let mut occupancy = Occupancy::of_fixed(6, &[4]);
    [0, 1].into_iter().for_each(|site| occupancy.push(site));
    // The second point moves to where the first was; then both go back, the first first.
    for (slot, site) in [(1, 2), (2, 0), (1, 0), (2, 1)] {
        occupancy.replace(slot, site);
    }
    assert_eq!(occupancy.design(), [4, 0, 1]);
    assert_eq!(occupancy.admitted(1).collect::<Vec<_>>(), [2, 3, 5]);
    assert_eq!(occupancy.admitted(0).count(), 0);
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn a_move_keeps_the_constraints_if_the_design_after_it_does(case in cases(120), rank in 1..12usize) {
        case.check(|problem, shuffled| {
            let (sites, metric) = (&problem.sites, &problem.metric);
            let keys: Vec<_> = (0..sites.len()).map(|k| metric.keys(sites, sites.point(k), Direction::ToSite)).collect();
            let mut ranked = keys[0][..sites.len()].to_vec();
            ranked.sort_by(f64::total_cmp);
            let (limit, limits) = (ranked[rank], vec![(1, 2), (0, 1), (1, 3)]);
            let constraints = Arc::new(Constraints {
                size: 4,
                separations: vec![Arc::new(Proximity::new(metric, sites, limit, &problem.control))],
                quotas: vec![Quota { groups: (0..sites.len() as u32).map(|k| k % 3).collect(), limits: limits.clone() }],
                budgets: vec![Budget { costs: (0..sites.len() as i64).map(|k| k % 7).collect(), limit: 13, least: [0; 5].into(), spread: 2.0 }],
                feasible_start: Vec::new(),
            });
            let holds = |design: &[usize]| {
                let count = |group| design.iter().filter(|&&site| site % 3 == group).count() as i64;
                design.iter().all(|&a| design.iter().all(|&b| a == b || keys[a][b] > limit))
                    && limits.iter().enumerate().all(|(group, limits)| (limits.0..=limits.1).contains(&count(group)))
                    && design.iter().map(|site| site % 7).sum::<usize>() <= 13
            };
            let mut occupancy = Occupancy::under(Some(&constraints), problem, &shuffled[..4]).penalised(1.0);
            for (step, &next) in shuffled[4..34].iter().enumerate() {
                let (slot, design) = (step % 4, occupancy.design().to_vec());
                assert_eq!(occupancy.is_feasible(), holds(&design));
                assert_eq!(occupancy.offenders().is_empty(), holds(&design));
                for site in occupancy.admitted(slot) {
                    let moved = [&design[..slot], &[site], &design[slot + 1..]].concat();
                    assert_eq!(occupancy.stays_feasible(slot, site), holds(&moved));
                    assert!(occupancy.penalty(slot, site) >= -occupancy.most_relief(slot) * (1.0 + 1e-9) - 1e-9);
                }
                occupancy.replace(slot, next);
                occupancy.adapt_penalties();
            }
        });
    }
}
