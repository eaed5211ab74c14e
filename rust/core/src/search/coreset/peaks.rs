//! A few of many points, the closer together the higher they stand.

use super::boxes::Cut;
use crate::geometry::points::Points;
use crate::runtime::host::Control;
use std::collections::BinaryHeap;
use std::ops::Range;

/// Some of the rows, with what it takes to split them.
struct Cell {
    members: Range<usize>,
    highest: usize,
    cut: Cut,
}

/// The highest row of each of at most `count` boxes, so the highest of all is among them.
///
/// The box whose width times its greatest height is largest is halved, again and again. `heights`
/// are not negative.
pub fn peaks(points: &Points, heights: &[f64], count: usize, control: &Control) -> Vec<usize> {
    let mut rows: Vec<u32> = (0..points.len() as u32).collect();
    // The bits of numbers that are not negative are in their order. A box of height zero comes last.
    let urgency = |cell: &Cell| match cell.cut.width > 0.0 {
        true => (cell.cut.width * heights[cell.highest]).to_bits() + 1,
        false => 0,
    };
    let mut cells = vec![Cell::new(points, heights, &rows, 0..rows.len())];
    let mut queue = BinaryHeap::from([(urgency(&cells[0]), 0)]);
    while cells.len() < count && !control.stopped() {
        let Some((_, k)) = queue.pop().filter(|&(urgency, _)| urgency > 0) else { break };
        let members = cells[k].members.clone();
        let split = members.start + cells[k].cut.halves(points, &mut rows[members.clone()]).0.len();
        // Neighbouring doubles have no middle.
        if split == members.end {
            continue;
        }
        cells[k] = Cell::new(points, heights, &rows, members.start..split);
        cells.push(Cell::new(points, heights, &rows, split..members.end));
        queue.extend([k, cells.len() - 1].map(|k| (urgency(&cells[k]), k)));
    }
    cells.iter().map(|cell| cell.highest).collect()
}

impl Cell {
    fn new(points: &Points, heights: &[f64], rows: &[u32], members: Range<usize>) -> Self {
        let rows = &rows[members.clone()];
        let higher = |best: (f64, usize), row| match heights[row] > best.0 {
            true => (heights[row], row),
            false => best,
        };
        let (_, highest) =
            rows.iter().map(|&row| row as usize).fold((f64::NEG_INFINITY, 0), higher);
        Self { members, highest, cut: Cut::of(points, rows) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{Case, cases, seeded};
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(seeded(40))]

        #[test]
        fn the_highest_row_is_kept(case in cases(600), count in 1..40usize) {
            Case { lattice: false, ..case }.check(|problem, shuffled| {
                let heights: Vec<f64> = shuffled.iter().map(|&k| k as f64).collect();
                let rows = peaks(&problem.sites, &heights, count, &problem.control);
                assert_eq!(rows.iter().map(|&row| shuffled[row]).max(), shuffled.iter().copied().max());
                assert_eq!(crate::problem::first_occurrences(rows).len(), count);
            });
        }
    }
}
