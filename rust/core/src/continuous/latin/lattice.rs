//! Rank-1 lattices with level shifts: row k holds k z + s modulo m, for a generator z that is
//! chosen to make the lattice's shortest vector long. No pair of points need be looked at.
//!
//! The good lattice points of Korobov (1959), "The approximate computation of multiple integrals",
//! with the level shifts of Zhou and Xu (2015), "Space-filling properties of good lattice point
//! sets". The generator is improved one component at a time.

use super::budget::Budget;
use super::record::Record;
use super::{Levels, common_divisor};
use crate::runtime::error::Result;
use crate::search::Random;
use rand::Rng;

/// The most values that are tried for a component at one visit.
const TRIALS: usize = 2048;
/// A stride that shares a factor with the modulus repeats levels that many times, and ranking then
/// moves the points. It may move them by this share of the distance between neighbours.
const RANKING_ERROR: f64 = 0.1;
const MOST_REPEATS: usize = 5;
/// Few moduli have a very good lattice, so one with points to spare may be better: up to this many,
/// and one more in that many.
const SPARE: (usize, usize) = (2, 200);

struct Lattice {
    modulus: usize,
    strides: Vec<usize>,
    /// The squared length on the torus of each multiple of the generator, from one to half way.
    keys: Vec<u64>,
    most_repeats: usize,
}

impl Lattice {
    fn draw(modulus: usize, dim: usize, budget: &mut Budget, random: &mut Random) -> Self {
        let spacing = (modulus as f64).powf(1.0 - 1.0 / dim as f64);
        let most_repeats = 1 + ((RANKING_ERROR * spacing) as usize).min(MOST_REPEATS - 1);
        let keys = vec![0; modulus / 2];
        let mut lattice = Self { modulus, strides: Vec::new(), keys, most_repeats };
        while lattice.strides.len() < dim {
            let stride = random.random_range(1..=modulus / 2);
            if common_divisor(modulus, stride) == 1 {
                lattice.strides.push(stride);
                lattice.join(stride, u64::wrapping_add, budget);
            }
        }
        lattice
    }

    fn square(&self, level: usize) -> u64 {
        (level.min(self.modulus - level) as u64).pow(2)
    }

    /// Add a column to the keys, or take it away.
    fn join(&mut self, stride: usize, by: impl Fn(u64, u64) -> u64, budget: &mut Budget) {
        let mut level = 0;
        for k in 0..self.keys.len() {
            level += stride;
            level -= if level >= self.modulus { self.modulus } else { 0 };
            self.keys[k] = by(self.keys[k], self.square(level));
        }
        budget.spend(30.0 + self.modulus as f64);
    }

    fn least(&self) -> u64 {
        self.keys.iter().copied().min().unwrap_or(0)
    }

    /// Give a column the best stride of those tried, and return whether that is a new one.
    fn improve(&mut self, column: usize, budget: &mut Budget, random: &mut Random) -> bool {
        let (before, mut least, half) = (self.strides[column], self.least(), self.modulus / 2);
        self.join(before, u64::wrapping_sub, budget);
        // Only these multiples can matter, and the shortest are the likeliest to.
        let bound = least + least / 4 + 2;
        let multiples = self.keys.iter().copied().zip(1..);
        let mut short: Vec<(u64, usize)> = multiples.filter(|&(key, _)| key < bound).collect();
        short.sort_unstable();
        let (first, mut looks) = (random.random_range(0..half), 0);
        for stride in (0..half.min(TRIALS)).map(|k| 1 + (first + k) % half) {
            let mut its_least = bound;
            for &(key, multiple) in &short {
                if key >= its_least || its_least <= least {
                    break;
                }
                looks += 1;
                its_least = its_least.min(key + self.square(multiple * stride % self.modulus));
            }
            if its_least > least && common_divisor(self.modulus, stride) <= self.most_repeats {
                (least, self.strides[column]) = (its_least, stride);
            }
        }
        budget.spend((2 * half + 25 * short.len() + 10 * half.min(TRIALS) + 4 * looks) as f64);
        self.join(self.strides[column], u64::wrapping_add, budget);
        self.strides[column] != before
    }
}

/// The first `n` points of a lattice, shifted at random and ranked.
fn ranked(n: usize, modulus: usize, strides: &[usize], random: &mut Random) -> Levels {
    let column = |&stride: &usize| {
        let shift = random.random_range(0..modulus);
        let value = |row: usize| (shift + row * stride) % modulus;
        let mut below = vec![0; modulus + 1];
        (0..n).for_each(|row| below[value(row) + 1] += 1);
        (1..=modulus).for_each(|value| below[value] += below[value - 1]);
        let rank = |row| {
            below[value(row)] += 1;
            below[value(row)] - 1
        };
        (0..n).map(rank).collect()
    };
    strides.iter().map(column).collect()
}

/// The widest lattice found from random generators, with its least squared distance on the torus.
pub fn search(n: usize, dim: usize, mut budget: Budget, random: &mut Random) -> Result<Record> {
    let (mut widest, mut best) = (-1.0, (n, Vec::new()));
    while best.1.is_empty() || budget.used()?.is_some() {
        let spare = random.random_range(0..=SPARE.0 + n / SPARE.1);
        let mut lattice = Lattice::draw(n + spare, dim, &mut budget, random);
        let (mut column, mut unchanged) = (0, 0);
        while unchanged < dim && budget.used()?.is_some() {
            unchanged =
                if lattice.improve(column, &mut budget, random) { 1 } else { unchanged + 1 };
            column = (column + 1) % dim;
        }
        let least = lattice.least() as f64 * (n as f64 / lattice.modulus as f64).powi(2);
        if least > widest {
            (widest, best) = (least, (lattice.modulus, lattice.strides));
        }
    }
    Ok(Record::about(widest, ranked(n, best.0, &best.1, random)))
}
