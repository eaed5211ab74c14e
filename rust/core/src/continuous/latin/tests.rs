use super::neighbours::Neighbours;
use super::record::Record;
use super::*;
use crate::criterion::smooth::Trade;
use crate::runtime::host::run_briefly;
use rand::Rng;

const SIZES: [(usize, usize); 6] = [(3, 2), (4, 9), (17, 3), (64, 2), (150, 5), (40, 13)];

fn for_each_size(check: impl Fn(usize, usize, &mut Budget, &mut Random) -> Result<()>) {
    for (n, dim) in SIZES {
        let checked = run_briefly(|control| {
            let progress = Progress::new(control, 1.0);
            let mut budget = Budget::new(1e7, Clock::unlimited(), progress, control);
            check(n, dim, &mut budget, &mut Random::seed_from_u64(1))
        });
        assert_eq!(checked, Ok(()));
    }
}

fn all_keys(levels: &Levels) -> Vec<f64> {
    let key = |a: usize, b: usize| levels.iter().map(|c| c[a].abs_diff(c[b]).pow(2)).sum::<usize>();
    (0..levels[0].len()).flat_map(|a| (0..a).map(move |b| key(a, b) as f64)).collect()
}

fn sorted(mut keys: Vec<f64>) -> Vec<f64> {
    keys.sort_by(f64::total_cmp);
    keys
}

fn assert_latin(levels: &Levels, n: usize, dim: usize) {
    assert_eq!(levels.len(), dim);
    for column in levels {
        let mut column = column.clone();
        column.sort_unstable();
        assert!(column.into_iter().eq(0..n));
    }
}

#[test]
fn a_sweep_finds_just_the_near_pairs() {
    for_each_size(|n, dim, budget, random| {
        let levels = shuffled(n, dim, random);
        let mut keys = sorted(all_keys(&levels));
        let limit = keys[n - 1];
        keys.retain(|&key| key <= limit);
        let pairs = near::pairs((n, dim), |row, k| levels[k][row] as f64, limit, budget).unwrap();
        assert_eq!(sorted(pairs.iter().map(|pair| pair.key).collect()), keys);
        Ok(())
    });
}

#[test]
fn neighbours_price_and_follow_trades_as_all_pairs_do() {
    for_each_size(|n, dim, budget, random| {
        let levels = shuffled(n, dim, random);
        let goal = sorted(all_keys(&levels))[n - 1];
        let cost = |levels: &Levels| {
            let short = all_keys(levels).into_iter().filter(|&key| key < goal);
            short.map(|key| goal - key + neighbours::TOLL * goal.sqrt()).sum::<f64>()
        };
        let mut near = Neighbours::new(levels, goal, budget).unwrap();
        for _ in 0..100 {
            let (column, low) = (random.random_range(0..dim), random.random_range(0..n - 1));
            let trade =
                Trade { column, a: near.holders[column][low], b: near.holders[column][low + 1] };
            let (before, price) = (cost(&near.levels), near.price(trade));
            near.commit(trade);
            if near.horizon() < goal {
                break;
            }
            assert!((cost(&near.levels) - before - price).abs() < 1e-6);
            assert_eq!(near.short_pair(|_| 0).is_some(), cost(&near.levels) > 0.0);
            assert_eq!(near.holders, holders(&near.levels));
        }
        Ok(())
    });
}

#[test]
fn lattices_and_packings_are_latin() {
    for_each_size(|n, dim, budget, random| {
        let lattice = lattice::search(n, dim, budget.part(0.1), random)?;
        assert_latin(&lattice.levels, n, dim);
        let packing =
            relaxation::relax(&lattice.levels, relaxation::MOLTEN, budget.part(0.5), random)?;
        assert_latin(&packing.levels, n, dim);
        assert!(packing.least.is_finite());
        Ok(())
    });
}

#[test]
fn a_record_is_true_whatever_the_estimate() {
    for_each_size(|n, dim, budget, random| {
        let start = shuffled(n, dim, random);
        let least = sorted(all_keys(&start))[0];
        for estimate in [0.0, least, 2.0 * least] {
            let start = Record::about(estimate, start.clone());
            let found = breakout::widen(&start, budget.part(0.3), random)?.unwrap();
            assert_latin(&found.levels, n, dim);
            let keys = sorted(all_keys(&found.levels));
            assert!(found.least == keys[0] && found.least >= least);
            assert_eq!(found.count, keys.iter().filter(|&&key| key == keys[0]).count());
        }
        Ok(())
    });
}
