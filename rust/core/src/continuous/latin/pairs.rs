//! The squared distances of all pairs, which are whole numbers, kept up trade by trade.

use super::Levels;
use super::annealing::Landscape;
use crate::criterion::smooth::Trade;
use crate::kernel::spread::{PairCost, trade_cost};
use crate::kernel::{LANES, scan};
use crate::runtime::host::Control;

/// The best maximin design met: its least squared distance, and how many pairs have that.
pub struct Record {
    pub least: f64,
    pub count: usize,
    pub levels: Levels,
}

pub struct Pairs {
    pub cost: PairCost,
    pub record: Record,
    n: usize,
    padded: usize,
    columns: Vec<Vec<f64>>,
    /// A row for each point; infinite on the diagonal and the padding.
    keys: Vec<f64>,
    /// How many pairs are nearer than the record's least, and how many as near.
    nearer: usize,
    as_near: usize,
    /// How many trades must pass before the next count afresh, which is dear for a large design.
    rest: usize,
}

impl Pairs {
    pub fn new(levels: &Levels, record: Option<Record>, control: &Control) -> Self {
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
        let record = record.unwrap_or(Record { least: -1.0, count: 0, levels: Vec::new() });
        let cost = PairCost::Shortfall(0.0);
        let mut pairs =
            Self { cost, record, n, padded, columns, keys, nearer: 0, as_near: 0, rest: 0 };
        pairs.recount(levels);
        pairs
    }

    /// About the squared distance between neighbours in an even design.
    pub fn typical_key(&self) -> f64 {
        let (n, dim) = (self.n as f64, self.columns.len() as f64);
        n * n * n.powf(-2.0 / dim) * (dim / 6.0).max(1.0)
    }

    pub fn recount(&mut self, levels: &Levels) {
        let pairs =
            |test: &dyn Fn(f64) -> bool| self.keys.iter().filter(|&&key| test(key)).count() / 2;
        let least = scan::range(&self.keys).0;
        let count = pairs(&|key| key == least);
        if least > self.record.least || (least == self.record.least && count < self.record.count) {
            self.record = Record { least, count, levels: levels.clone() };
        }
        self.rest = if self.n > 200 { 2 * self.n } else { 0 };
        let goal = self.record.least;
        (self.nearer, self.as_near) = (pairs(&|key| key < goal), pairs(&|key| key == goal));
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

    fn price(&mut self, Trade { column, a, b }: Trade) -> f64 {
        self.hiding(a, b, |pairs| {
            let levels = &pairs.columns[column];
            let side =
                |own: usize| (levels[own], &pairs.keys[own * pairs.padded..][..pairs.padded]);
            trade_cost(pairs.cost, levels, side(a), side(b))
        })
    }

    fn commit(&mut self, Trade { column, a, b }: Trade, levels: &Levels) {
        self.hiding(a, b, |pairs| {
            let (values, goal) = (&pairs.columns[column], pairs.record.least);
            for (own, from, to) in [(a, values[a], values[b]), (b, values[b], values[a])] {
                for (other, value) in values[..pairs.n].iter().enumerate() {
                    let old = pairs.keys[own * pairs.padded + other];
                    let new = old + (to - from) * (to + from - 2.0 * value);
                    pairs.keys[own * pairs.padded + other] = new;
                    pairs.keys[other * pairs.padded + own] = new;
                    if old <= goal || new <= goal {
                        pairs.nearer =
                            pairs.nearer + usize::from(new < goal) - usize::from(old < goal);
                        pairs.as_near =
                            pairs.as_near + usize::from(new == goal) - usize::from(old == goal);
                    }
                }
            }
        });
        self.columns[column].swap(a, b);
        self.rest = self.rest.saturating_sub(1);
        if self.nearer == 0 && self.as_near < self.record.count && self.rest == 0 {
            self.recount(levels);
        }
    }
}
