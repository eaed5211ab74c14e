//! Finding the rows that coincide.

use crate::error::{Dialect, Result, require};
use crate::host::Control;
use hashbrown::{HashTable, hash_table::Entry};
use std::collections::HashMap;

/// The distinct rows of a table, numbered in order of first appearance.
pub(crate) struct Distinct {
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

    /// Refuse a start that takes a site twice, or takes a fixed one.
    pub fn check_start(&self, rows: &[usize], is_fixed: &[bool], dialect: Dialect) -> Result<()> {
        let mut taken = HashMap::new();
        for &row in rows {
            let (site, number) = (self.sites[row], dialect.number(row));
            require!(
                !is_fixed[site],
                "start names row {number}, which is fixed; start lists only the points that may move"
            );
            let first = *taken.entry(site).or_insert(number);
            require!(
                first == number,
                "start names rows {first} and {number}, which are the same point"
            );
        }
        Ok(())
    }

    /// `size` rows, none of them among `fixed_rows`: one for each free site, then repeats.
    pub fn every_site_and_repeats(
        &self,
        size: usize,
        is_fixed: &[bool],
        fixed_rows: &[Option<usize>],
    ) -> Vec<usize> {
        let free = self.rows.iter().zip(is_fixed).filter(|(_, fixed)| !**fixed);
        let mut rows: Vec<usize> = free.map(|(&row, _)| row).collect();
        let mut taken = vec![false; self.sites.len()];
        rows.iter().chain(fixed_rows.iter().flatten()).for_each(|&row| taken[row] = true);
        rows.extend((0..taken.len()).filter(|&row| !taken[row]).take(size - rows.len()));
        rows
    }

    /// The sites of `rows`, which from now on stand for them: a caller gets back the very rows
    /// that it named.
    pub fn adopt(&mut self, rows: &[usize]) -> Vec<usize> {
        rows.iter().rev().for_each(|&row| self.rows[self.sites[row]] = row);
        rows.iter().map(|&row| self.sites[row]).collect()
    }
}
