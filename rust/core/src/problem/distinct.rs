//! Finding the rows that coincide.

use crate::runtime::error::Result;
use crate::runtime::host::Control;
use crate::runtime::parallel::{self, spans};
use hashbrown::{HashTable, hash_table::Entry};

/// Rows are dealt by their hashes into shards of about this many, each with a table that fits the
/// cache; but into no more than so many shards.
const SHARD: usize = 8192;
const MOST_SHARDS: usize = 256;

/// The distinct rows of a table, numbered in order of first appearance.
pub struct Distinct {
    /// For each site, the row that stands for it.
    pub rows: Vec<usize>,
    /// For each row, its site.
    pub sites: Vec<usize>,
}

impl Distinct {
    pub fn identity(len: usize) -> Self {
        let numbers = || parallel::tabulate(len, |row| row);
        Self { rows: numbers(), sites: numbers() }
    }

    pub fn find(
        (len, dim): (usize, usize),
        value: impl Fn(usize, usize) -> f64 + Sync,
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
        let (shards, work) = (len.div_ceil(SHARD).clamp(1, MOST_SHARDS), len * (dim + 10));
        let dealt =
            parallel::map(spans(0..len, len.div_ceil(MOST_SHARDS / 4).max(256)), work, |rows| {
                let mut dealt = vec![Vec::new(); shards];
                for row in rows.take_while(|_| !control.stopped()) {
                    let hash = hash(row);
                    // The table reads the highest bits and the lowest.
                    dealt[(hash >> 32) as u16 as usize % shards].push((hash, row));
                }
                dealt
            });
        let repeats = parallel::map(0..shards, work, |shard| {
            let count = dealt.iter().map(|part| part[shard].len()).sum();
            let (mut seen, mut repeats) = (HashTable::with_capacity(count), Vec::new());
            let rows = dealt.iter().flat_map(|part| &part[shard]);
            for &(hash, row) in rows.take_while(|_| !control.stopped()) {
                let is_same = |seen: &(u64, usize)| seen.0 == hash && same(seen.1, row);
                match seen.entry(hash, is_same, |seen| seen.0) {
                    Entry::Occupied(first) => repeats.push((row, first.get().1)),
                    Entry::Vacant(place) => drop(place.insert((hash, row))),
                }
            }
            repeats
        });
        control.check()?;
        drop(dealt);
        let mut distinct = Self::identity(len);
        if repeats.iter().all(Vec::is_empty) {
            return Ok(distinct);
        }
        let Self { rows, sites } = &mut distinct;
        repeats.into_iter().flatten().for_each(|(row, first)| sites[row] = first);
        rows.clear();
        for row in 0..len {
            if sites[row] == row {
                sites[row] = rows.len();
                rows.push(row);
            } else {
                sites[row] = sites[sites[row]];
            }
        }
        Ok(distinct)
    }

    /// Keep the sites whose rows pass. The rows of the others are left with no valid site.
    pub fn retain(&mut self, keep: impl Fn(usize) -> bool) {
        let mut renumbered = vec![usize::MAX; self.rows.len()];
        let kept = (0..self.rows.len()).filter(|&site| keep(self.rows[site]));
        kept.enumerate().for_each(|(new, old)| renumbered[old] = new);
        self.rows.retain(|&row| keep(row));
        let renumber = |site: &mut usize| *site = *renumbered.get(*site).unwrap_or(&usize::MAX);
        self.sites.iter_mut().for_each(renumber);
    }

    /// Keep the rows that pass, of which the first stands for its site. The others are left with
    /// no valid site.
    pub fn retain_rows(&mut self, keep: impl Fn(usize) -> bool) {
        for row in (0..self.sites.len()).rev() {
            match keep(row) {
                true => self.rows[self.sites[row]] = row,
                false => self.sites[row] = usize::MAX,
            }
        }
        self.retain(keep);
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

/// The first occurrence of each value, in order.
pub fn first_occurrences(mut values: Vec<usize>) -> Vec<usize> {
    let mut seen = std::collections::HashSet::new();
    values.retain(|&value| seen.insert(value));
    values
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::host::supervise;
    use crate::testing::IdleHost;
    use std::collections::HashMap;

    #[test]
    fn sites_are_numbered_in_order_of_first_appearance() {
        let (len, cell) =
            (5 * SHARD, |row: usize, column: usize| (row * row + row) % (149 + 2 * column));
        let mut numbers = HashMap::new();
        let mut number = |row| {
            let next = numbers.len();
            *numbers.entry((cell(row, 0), cell(row, 1))).or_insert(next)
        };
        let sites: Vec<usize> = (0..len).map(&mut number).collect();
        for threads in [1, 3] {
            let value = |row, column| cell(row, column) as f64;
            let find = |control: &Control| Distinct::find((len, 2), value, control);
            let found = supervise(&mut IdleHost, threads, find).unwrap();
            assert_eq!(found.sites, sites);
            assert_eq!(found.sites_of(&found.rows), (0..numbers.len()).collect::<Vec<_>>());
            assert!((0..len).all(|row| found.rows[sites[row]] <= row));
        }
    }
}
