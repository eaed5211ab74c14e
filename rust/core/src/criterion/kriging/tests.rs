//! Low-rank updates against a fresh factorisation. The Python tests check that against NumPy.

use super::*;
use crate::criterion::EXACT;
use crate::kernel::kriging::Correlation;
use crate::testing::{Case, cases, seeded};
use proptest::prelude::*;
use proptest::sample::select;

fn models() -> impl Strategy<Value = Model> {
    let exponential = Correlation::PowerExponential;
    let kinds =
        vec![exponential(1.0), exponential(1.5), Correlation::Matern32, Correlation::Matern52];
    let trends = vec![Trend::Zero, Trend::Constant, Trend::Linear];
    (select(kinds), select(vec![0.0, 0.2]), select(trends))
        .prop_map(|(correlation, nugget, trend)| Model { correlation, range: 8.0, nugget, trend })
}

fn check(case: Case, model: Model, aim: Aim, test: impl FnOnce(&BoundKriging, Vec<usize>) + Send) {
    Case { metric: ("euclidean", None), lattice: false, ..case }.check(|problem, sites| {
        let weights: Vec<f64> = sites.iter().map(|&site| 1.0 + (site % 4) as f64).collect();
        let targets =
            Targets { are_candidates: sites[0] % 3 > 0, ..Targets::new(problem, None, &weights) };
        test(&BoundKriging::new(problem, &targets, model, aim), sites);
    });
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn prices_and_commits_equal_the_full_criterion(
        case in cases(300),
        model in models(),
        aim in select(vec![
            Aim::Variance(1.0), Aim::Variance(8.0), Aim::Variance(f64::INFINITY),
            Aim::Entropy, Aim::Estimation(0.3), Aim::Corrected(f64::INFINITY),
        ]),
        size in 7..20usize,
    ) {
        check(case, model, aim, |criterion, sites| {
            let mut tracker = criterion.track(&sites[..size], EXACT);
            for step in 0..8 {
                let slot = sites[step] % (tracker.design().len() + 1);
                let trials = &sites[size + step..][..1 + step];
                let price = tracker.price(slot, trials)[0];
                tracker.commit(slot, trials[0]);
                let full = criterion.track(tracker.design(), EXACT).loss();
                assert!((price - full).abs() < 1e-8, "{price} is not {full}");
                assert!((tracker.loss() - full).abs() < 1e-8);
            }
        });
    }

    #[test]
    fn the_shortlist_is_the_swaps_that_help(case in cases(150), model in models(), size in 8..16usize) {
        check(case, model, Aim::Variance(1.0), |criterion, sites| {
            let (design, outside) = sites.split_at(size);
            let tracker = criterion.track(design, EXACT);
            for (slot, listed) in tracker.shortlist(outside).unwrap().iter().enumerate() {
                for (site, loss) in outside.iter().zip(tracker.price(slot, outside)) {
                    let rise = loss - tracker.loss();
                    assert!(listed.contains(site) == (rise < 0.0) || (0.0..1e-8).contains(&rise));
                }
            }
        });
    }
}
