//! The squared distances of all pairs, which are whole numbers, kept up trade by trade. They serve
//! small designs, and costs in which far pairs count too.

use super::Levels;
use super::annealing::Landscape;
use crate::criterion::smooth::Trade;
use crate::kernel::spread::{PairCost, trade_cost};
use crate::kernel::{LANES, Power};
use crate::runtime::host::Control;

pub struct Pairs {
    cost: PairCost,
    n: usize,
    padded: usize,
    columns: Vec<Vec<f64>>,
    /// A row for each point; infinite on the diagonal and the padding.
    keys: Vec<f64>,
}

/// The cost that sums the distances of a design of `n` points to minus this `exponent`.
pub fn inverse_power(n: usize, dim: usize, exponent: f64) -> PairCost {
    let (n, dim) = (n as f64, dim as f64);
    // About the squared distance between neighbours in an even design.
    let typical = n * n * n.powf(-2.0 / dim) * (dim / 6.0).max(1.0);
    PairCost::Inverse(typical, Power::new(exponent / 2.0))
}

impl Pairs {
    pub fn new(levels: &Levels, cost: PairCost, control: &Control) -> Self {
        let (n, padded) = (levels[0].len(), levels[0].len().next_multiple_of(LANES));
        let padded_column =
            |column: &Vec<usize>| (0..padded).map(|k| column[k.min(n - 1)] as f64).collect();
        let columns: Vec<Vec<f64>> = levels.iter().map(padded_column).collect();
        let mut keys = vec![0.0; n * padded];
        for (own, row) in
            keys.chunks_exact_mut(padded).enumerate().take_while(|_| !control.stopped())
        {
            for column in &columns {
                row.iter_mut()
                    .zip(column)
                    .for_each(|(key, level)| *key += (level - column[own]).powi(2));
            }
            row[n..].fill(f64::INFINITY);
            row[own] = f64::INFINITY;
        }
        Self { cost, n, padded, columns, keys }
    }

    /// About the work of a price, among `n` points.
    pub fn trade_work(n: usize, cost: PairCost) -> f64 {
        60.0 + n as f64 * if matches!(cost, PairCost::Shortfall(_)) { 1.0 } else { 3.0 }
    }

    /// Call `work` with the pair of `a` and `b` hidden: a trade leaves its distance as it is.
    fn hiding<T>(&mut self, a: usize, b: usize, work: impl FnOnce(&mut Self) -> T) -> T {
        let (there, back) = (a * self.padded + b, b * self.padded + a);
        let key = self.keys[there];
        (self.keys[there], self.keys[back]) = (f64::INFINITY, f64::INFINITY);
        let result = work(self);
        (self.keys[there], self.keys[back]) = (key, key);
        result
    }
}

impl Landscape for Pairs {
    const BETWEEN_CHECKS: usize = 256;

    fn work(&self) -> f64 {
        Self::trade_work(self.n, self.cost)
    }

    fn price(&mut self, Trade { column, a, b }: Trade) -> f64 {
        self.hiding(a, b, |pairs| {
            let levels = &pairs.columns[column];
            let side =
                |own: usize| (levels[own], &pairs.keys[own * pairs.padded..][..pairs.padded]);
            trade_cost(pairs.cost, levels, side(a), side(b))
        })
    }

    fn commit(&mut self, Trade { column, a, b }: Trade, _: &Levels) {
        self.hiding(a, b, |pairs| {
            let values = &pairs.columns[column];
            for (own, from, to) in [(a, values[a], values[b]), (b, values[b], values[a])] {
                for (other, value) in values[..pairs.n].iter().enumerate() {
                    let old = pairs.keys[own * pairs.padded + other];
                    let new = old + (to - from) * (to + from - 2.0 * value);
                    pairs.keys[own * pairs.padded + other] = new;
                    pairs.keys[other * pairs.padded + own] = new;
                }
            }
        });
        self.columns[column].swap(a, b);
    }
}
