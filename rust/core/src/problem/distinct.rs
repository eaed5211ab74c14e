//! Finding the rows that coincide.

use crate::runtime::error::Result;
use crate::runtime::host::Control;
use hashbrown::{HashTable, hash_table::Entry};

/// The distinct rows of a table, numbered in order of first appearance.
pub struct Distinct {
    /// For each site, the row that stands for it.
    pub rows: Vec<usize>,
    /// For each row, its site.
    pub sites: Vec<usize>,
}

impl Distinct {
    pub fn identity(len: usize) -> Self {
        Self { rows: (0..len).collect(), sites: (0..len).collect() }
    }

    pub fn find(
        (len, dim): (usize, usize),
        value: impl Fn(usize, usize) -> f64,
        control: &Control,
    ) -> Result<Self> {
        let hash = |row| {
            (0..dim).fold(0x243f_6a88_85a3_08d3, |hash: u64, column| {
                // Adding zero turns -0.0 into 0.0.
                let bits = (value(row, column) + 0.0).to_bits();
                let product = u128::from(hash ^ bits) * 0x9e37_79b9_7f4a_7c15;
                (product >> 64) as u64 ^ product as u64
            })
        };
        let same = |a, b| (0..dim).all(|column| value(a, column) == value(b, column));
        let mut seen = HashTable::<u32>::with_capacity(len);
        let mut distinct = Self { rows: Vec::with_capacity(len), sites: Vec::with_capacity(len) };
        for row in 0..len {
            control.check()?;
            let site =
                match seen.entry(hash(row), |&k| same(k as usize, row), |&k| hash(k as usize)) {
                    Entry::Occupied(first) => distinct.sites[*first.get() as usize],
                    Entry::Vacant(place) => {
                        place.insert(row as u32);
                        distinct.rows.push(row);
                        distinct.rows.len() - 1
                    }
                };
            distinct.sites.push(site);
        }
        Ok(distinct)
    }

    /// Keep the sites whose rows pass. The rows of the others are left with no valid site.
    pub fn retain(&mut self, keep: impl Fn(usize) -> bool) {
        let mut renumbered = vec![usize::MAX; self.rows.len()];
        let kept = (0..self.rows.len()).filter(|&site| keep(self.rows[site]));
        kept.enumerate().for_each(|(new, old)| renumbered[old] = new);
        self.rows.retain(|&row| keep(row));
        self.sites.iter_mut().for_each(|site| *site = renumbered[*site]);
    }

    pub fn sites_of(&self, rows: &[usize]) -> Vec<usize> {
        rows.iter().map(|&row| self.sites[row]).collect()
    }

    /// The sites of `rows`, which from now on stand for them: a caller gets back the very rows
    /// that it named.
    pub fn adopt(&mut self, rows: &[usize]) -> Vec<usize> {
        rows.iter().rev().for_each(|&row| self.rows[self.sites[row]] = row);
        self.sites_of(rows)
    }
}
