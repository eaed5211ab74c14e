//! Designs whose columns step through the levels at fixed strides. In few dimensions they are
//! nearly lattices, which annealing does not find.
//!
//! After the periodic designs of Husslage, Rennen, van Dam and den Hertog (2011), "Space-filling
//! Latin hypercube designs for computer experiments".

use super::budget::Budget;
use super::record::Record;
use super::{Levels, common_divisor};
use crate::runtime::error::Result;
use crate::search::Random;
use rand::Rng;

/// In more columns the search finds nothing that packings do not beat. With more points the edges
/// matter little, and plain lattices are far quicker to rate.
const MOST_COLUMNS: usize = 4;
const MOST_POINTS: usize = 1000;
/// How many columns are drawn before the best is tried against them all again.
const POOL: usize = 600;
/// The work of a look at a pair, most of which end in a branch that cannot be foreseen.
const WORK_PER_PAIR: f64 = 7.0;

pub fn suits(n: usize, dim: usize) -> bool {
    dim <= MOST_COLUMNS && n <= MOST_POINTS
}

/// A random periodic order of `n` levels. It strides round `n` levels or up to two more, shifts
/// each time it comes back to where it began, and is then cut to length and ranked.
fn draw(n: usize, modulus: usize, random: &mut Random) -> Vec<usize> {
    let stride = random.random_range(1..=modulus / 2);
    let laps = common_divisor(modulus, stride);
    let shift = loop {
        let shift = random.random_range(1..2 * stride + 1) + modulus - stride;
        if common_divisor(laps, shift) == 1 {
            break shift;
        }
    };
    let first = match random.random_range(0..3) {
        0 => stride - 1,
        1 => random.random_range(0..=stride),
        _ => random.random_range(0..modulus),
    };
    let values = (0..n).map(|k| (first + k * stride + k * laps / modulus * shift) % modulus);
    let values: Vec<usize> = values.collect();
    let mut ranks = vec![0; modulus + 1];
    values.iter().for_each(|&value| ranks[value + 1] = 1);
    (1..=modulus).for_each(|value| ranks[value] += ranks[value - 1]);
    values.into_iter().map(|value| ranks[value]).collect()
}

/// The least squared distance of these columns beside one that counts the rows, unless it is at
/// most `floor`. `work` counts the pairs looked at.
fn least_above(columns: &[&Vec<usize>], floor: usize, work: &mut usize) -> Option<usize> {
    let (n, mut least) = (columns[0].len(), usize::MAX);
    let key = |row: usize, gap: usize| {
        gap * gap + columns.iter().map(|c| c[row].abs_diff(c[row + gap]).pow(2)).sum::<usize>()
    };
    // Row by row, since a fault of a periodic design shows in its first rows.
    for row in 0..n {
        let mut gap = 1;
        while row + gap < n && gap * gap < least {
            *work += 1;
            least = least.min(key(row, gap));
            if least <= floor {
                return None;
            }
            gap += 1;
        }
    }
    Some(least)
}

/// The widest design found by changing one column at a time for the best of a pool.
pub fn search(
    n: usize,
    dim: usize,
    mut budget: Budget,
    random: &mut Random,
) -> Result<Option<Record>> {
    let mut best: Option<(usize, Levels)> = None;
    while budget.used()?.is_some() {
        let modulus = n + random.random_range(0..5) / 2;
        let pool: Levels = (0..POOL.min(4 * n)).map(|_| draw(n, modulus, random)).collect();
        let mut work = 6 * n * pool.len();
        for attempt in 0..if dim == 2 { 1 } else { 40 } {
            let mut columns: Vec<&Vec<usize>> = match &best {
                Some((_, best)) if attempt == 0 => best.iter().collect(),
                _ => (1..dim).map(|_| &pool[random.random_range(0..pool.len())]).collect(),
            };
            let mut least = least_above(&columns, 0, &mut work).unwrap_or(0);
            let (mut column, mut unchanged) = (0, 0);
            while unchanged < dim - 1 && !budget.is_cut_short() {
                unchanged += 1;
                for trial in &pool {
                    let before = std::mem::replace(&mut columns[column], trial);
                    match least_above(&columns, least, &mut work) {
                        Some(wider) => (least, unchanged) = (wider, 1),
                        None => columns[column] = before,
                    }
                }
                column = (column + 1) % (dim - 1);
            }
            if best.as_ref().is_none_or(|best| least > best.0) {
                best = Some((least, columns.into_iter().cloned().collect()));
            }
        }
        budget.spend(WORK_PER_PAIR * work as f64);
    }
    Ok(best.map(|(least, columns)| {
        Record::about(least as f64, std::iter::once((0..n).collect()).chain(columns).collect())
    }))
}
