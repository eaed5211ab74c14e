//! The order of a k-d tree: points are halved along their widest column, again and again.

use crate::geometry::points::Points;
use crate::runtime::host::Control;
use crate::runtime::parallel;

pub const LEAF: usize = 16;
/// A subtree this small is sorted on its own copy of the points, which fits the cache.
pub(super) const LOCAL: usize = 1 << 14;
/// The values that one task copies.
pub(super) const STRETCH: usize = 1 << 13;

/// The rows of `points`, so that every aligned power-of-two run of leaves is a subtree.
pub fn tree_order(points: &Points, control: &Control) -> Vec<usize> {
    let mut entries = parallel::tabulate(points.len(), |row| row as u64);
    split(points, &mut entries, control);
    entries.into_iter().map(row_of).collect()
}

/// An entry is a row, below the bits by which it is being sorted.
fn row_of(entry: u64) -> usize {
    entry as u32 as usize
}

/// Put the `count` least entries first. Both parts keep their order, so that long columns are read in theirs.
fn part_in_order(entries: &mut [u64], count: usize) {
    let mut others = entries.to_vec();
    let pivot = *others.select_nth_unstable(count).1;
    let (mut low, mut high) = (0, 0);
    for k in 0..entries.len() {
        let entry = entries[k];
        (entries[low], others[high]) = (entry, entry);
        low += usize::from(entry < pivot);
        high += usize::from(entry >= pivot);
    }
    entries[count..].copy_from_slice(&others[..high]);
}

fn split(points: &Points, entries: &mut [u64], control: &Control) {
    let len = entries.len();
    if len <= LEAF || control.stopped() {
        return;
    }
    if len <= LOCAL && points.len() > LOCAL {
        let rows: Vec<usize> = entries.iter().map(|&entry| row_of(entry)).collect();
        entries.iter_mut().zip(0..).for_each(|(entry, local)| *entry = local);
        split(&points.gather(&rows), entries, control);
        return entries.iter_mut().for_each(|entry| *entry = rows[row_of(*entry)] as u64);
    }
    let width = |column: usize| {
        let sample = entries.iter().step_by(len.div_ceil(if len > 1024 { 128 } else { 16 }));
        let values = sample.map(|&entry| points.get(row_of(entry), column));
        let (low, high) = values.fold((f64::MAX, f64::MIN), |(low, high), value| {
            (if value < low { value } else { low }, if value > high { value } else { high })
        });
        (high - low, low, column)
    };
    let widest = (0..points.dim()).map(width).max_by(|a, b| a.0.total_cmp(&b.0));
    let (width, low, column) = widest.unwrap_or_default();
    let (column, scale) = (points.column(column), 1.0 / width.max(1e-300));
    // Single precision orders them well enough, and whole numbers are sorted twice as fast.
    parallel::map(entries.chunks_mut(STRETCH), len / 4, |entries| {
        for entry in entries {
            let bits = (((column[row_of(*entry)] - low) * scale) as f32).to_bits();
            let rank = bits ^ ((bits as i32 >> 31) as u32 | 1 << 31);
            *entry = u64::from(rank) << 32 | row_of(*entry) as u64;
        }
    });
    let middle = len.next_power_of_two() / 2;
    if len <= LOCAL {
        entries.select_nth_unstable(middle);
    } else {
        part_in_order(entries, middle);
    }
    let (left, right) = entries.split_at_mut(middle);
    parallel::join(len, || split(points, left, control), || split(points, right, control));
}
