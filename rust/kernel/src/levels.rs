//! Which vector instructions the kernels use.
//!
//! No test machine has every level. So on first use the fastest one must give the bits of the
//! level that every CPU of the platform has, on a sample of each kind of kernel, or it is passed over.

use super::bids::{Bid, Draft, GROUP, Tariff};
use super::coverage::{CostRule, Nearest, Soft, Without};
use super::distance::{self, Mismatches, SumOfSquares};
use super::kriging::{self, Correlation};
use super::packed::{self, Factors};
use super::replay::RowCost;
use super::serving::Served;
use super::sieve::SingleCost;
use super::{Block, LANES, Point, Power, rows, scan, spread};
use fearless_simd::Level;
use std::cell::Cell;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// The levels that this CPU has, fastest first.
static LEVELS: LazyLock<Vec<(&str, Level)>> = LazyLock::new(|| {
    let best = Level::new();
    let levels = [
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        ("avx512", best.as_avx512().map(Level::Avx512)),
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        ("avx2", best.as_avx2().map(Level::Avx2)),
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        ("sse2", best.as_sse2().map(Level::Sse2)),
        #[cfg(target_arch = "aarch64")]
        ("neon", best.as_neon().map(Level::Neon)),
        #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
        ("baseline", Some(Level::baseline())),
        #[cfg(feature = "testing")]
        ("portable", Some(Level::fallback())),
    ];
    levels.into_iter().filter_map(|(name, level)| Some((name, level?))).collect()
});

const UNCHOSEN: usize = usize::MAX;
static CHOSEN: AtomicUsize = AtomicUsize::new(UNCHOSEN);

thread_local! {
    /// The level that this thread is checking.
    static ON_TRIAL: Cell<Option<usize>> = const { Cell::new(None) };
}

/// The names of the vector levels that this CPU has, fastest first.
pub fn vector_levels() -> Vec<&'static str> {
    LEVELS.iter().map(|&(name, _)| name).collect()
}

/// Use the named level from now on, in the whole process. It changes speed, never results.
/// Returns whether this CPU has it.
pub fn set_vector_level(name: &str) -> bool {
    let position = LEVELS.iter().position(|&(level, _)| level == name);
    position.inspect(|&position| CHOSEN.store(position, Relaxed)).is_some()
}

#[inline]
#[doc(hidden)]
pub fn level() -> Level {
    LEVELS.get(CHOSEN.load(Relaxed)).unwrap_or_else(|| &LEVELS[choose()]).1
}

/// Threads that come at once each make the check: a lock would hang a child forked meanwhile.
#[cold]
fn choose() -> usize {
    ON_TRIAL.get().unwrap_or_else(|| {
        let position = first_that_agrees(LEVELS.len(), |position| {
            ON_TRIAL.set(Some(position));
            let bits = sample_bits();
            ON_TRIAL.set(None);
            bits
        });
        CHOSEN.compare_exchange(UNCHOSEN, position, Relaxed, Relaxed).err().unwrap_or(position)
    })
}

/// The first of `count` levels whose results are those of the last.
fn first_that_agrees(count: usize, results: impl Fn(usize) -> Vec<u64>) -> usize {
    let plainest = LazyLock::new(|| results(count - 1));
    (0..count - 1).find(|&position| results(position) == *plainest).unwrap_or(count - 1)
}

fn sample_bits() -> Vec<u64> {
    const ROWS: usize = 4 * LANES;
    const COLUMNS: usize = 5;
    let values: Vec<f64> = (0..ROWS * COLUMNS).map(|k| (k * 37 % 101 + 1) as f64 / 103.0).collect();
    let (block, site) = (Block::new(&values, ROWS, COLUMNS), Point::new(&values[7..]));
    let column = |k: usize| block.column(k);
    let mut found = Vec::new();
    let mut rewrite = |kernel: &dyn Fn(&mut [f64])| {
        let mut out = column(0).to_vec();
        kernel(&mut out);
        found.extend(out);
    };
    rewrite(&|out| SumOfSquares::fold(block, site, out));
    rewrite(&|out| Mismatches::fold(block, site, out));
    rewrite(&|out| distance::minkowski(block, site, Power::new(2.5), Power::new(0.4), out));
    rewrite(&|out| distance::arcs_from_chords(out, 1.0));
    rewrite(&|out| kriging::correlate(Correlation::Matern52, true, 2.0, out));
    rewrite(&|out| out[0] = spread::lower(out, column(1)));

    for (inner, outer) in [(10.0, 10.0), (2.5, 0.5), (f64::INFINITY, f64::INFINITY)] {
        let (rule, mut targets) = (CostRule::new(inner, outer), [Nearest::EMPTY; ROWS / LANES]);
        (0..3).for_each(|slot| rule.insert(&mut targets, column(slot), slot));
        let (mut key, mut crowd) = ([0.0; ROWS], [0.0; ROWS]);
        rule.soften(&targets, Without::Slot(1, column(1)), &mut key, &mut crowd);
        found.push(rule.total_with(Soft { key: &key, crowd: &crowd, scale: column(3) }, column(4)));
    }

    let singles: Vec<f32> = values.iter().map(|&value| value as f32).collect();
    for (p, q) in [(-20.0, 20.0), (-5.0, 1.0)] {
        found.push(RowCost::new(p, q, true).total(column(0), column(1)));
        let mut totals = [0.0; 2];
        if let Some(cost) = SingleCost::new(p, q) {
            let batch = cost.within(0.1).batch((column(0), column(1)));
            let rows = singles[..2 * ROWS].as_chunks().0;
            cost.add_totals((rows, &batch), (&singles[9..], 2), &[0, 1], &mut totals);
        }
        found.extend(totals);
    }

    let (mut rounded, mut pairs) = (values.clone(), Vec::new());
    packed::pack(&mut rounded, &mut pairs);
    found.extend(Factors::new(&values[..COLUMNS]).product(&pairs));
    found.extend(scan::at_most(&values, 0.3).into_iter().map(|position| position as f64));
    found.push(rows::squared_gap((&singles, 1.0), (&values, 0.5)));
    let (mut draft, power) = (Draft::default(), Power::new(10.0));
    for is_harmonic in [false, true] {
        let tariff =
            Tariff::Powered { scales: column(4), power, limits: (1e-9, 1e12), is_harmonic };
        let lists = [0, 1, 2, 3].map(|k| {
            draft.extend(0, column(k), &[1.0; ROWS]);
            draft.priced(tariff)
        });
        let mut served = Served::new(
            is_harmonic,
            &[Bid([1.0; GROUP]); ROWS / GROUP],
            lists[..3].iter().collect(),
        );
        found.push(served.recount());
        found.extend(served.gains(&lists[3], [0, 1, 2]).1.map(f64::from));
        found.extend([served.replace(1, &lists[3]), served.removal_loss(0).into()]);
    }
    found.push(spread::reciprocal_products(block, &[1.0; ROWS], site, &mut Vec::new()));
    found.push(kriging::dot(column(0), column(1)));
    found.push(spread::soft_min(column(2), Power::new(10.0), 4.0).1);
    found.into_iter().map(f64::to_bits).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_level_that_disagrees_is_passed_over() {
        let faulty = |wrong: &'static [usize]| move |level| vec![u64::from(wrong.contains(&level))];
        assert_eq!(first_that_agrees(3, faulty(&[])), 0);
        assert_eq!(first_that_agrees(3, faulty(&[0])), 1);
        assert_eq!(first_that_agrees(3, faulty(&[0, 1])), 2);
        assert_eq!(first_that_agrees(1, |_| unreachable!()), 0);
    }

    #[test]
    fn the_fastest_level_passes_on_a_sample_that_holds_numbers() {
        level();
        assert_eq!(CHOSEN.load(Relaxed), 0);
        assert!(sample_bits().into_iter().map(f64::from_bits).all(f64::is_finite));
    }
}
