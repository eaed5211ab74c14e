//! Replacing many weighted points by few that cost a design about the same.
//!
//! A weighted form of the box splitting in Heckbert (1982), "Color image quantization for frame
//! buffer display".

use crate::geometry::points::Points;
use crate::problem::Problem;
use std::collections::BinaryHeap;
use std::ops::Range;

/// Some of the rows, with what it takes to split them.
struct Cell {
    members: Range<usize>,
    /// The sum of the members' weights, each to the power of the norm.
    mass: f64,
    widest: usize,
    middle: f64,
    width: f64,
}

/// At most `count` rows, each standing for a box of `points`, with that box's weight.
///
/// The box whose weighted width is largest is halved, again and again. A high `norm` thus keeps
/// lone outliers, which decide such a criterion, and a low one follows the density.
pub fn thin(
    points: &Points,
    weights: &[f64],
    norm: f64,
    count: usize,
    problem: &Problem,
) -> (Vec<usize>, Vec<f64>) {
    let power = |weight: f64| if weight == 1.0 { weight } else { weight.powf(norm).max(1e-300) };
    let masses: Vec<f64> = weights.iter().map(|&weight| power(weight)).collect();
    let mut rows: Vec<u32> = (0..points.len() as u32).collect();
    let cell = |rows: &[u32], members: Range<usize>| Cell::new(points, &masses, rows, members);
    // The bits of numbers that are not negative are in their order.
    let urgency = |cell: &Cell| (cell.width * cell.mass.powf(1.0 / norm)).to_bits();
    let mut cells = vec![cell(&rows, 0..rows.len())];
    let mut queue = BinaryHeap::from([(urgency(&cells[0]), 0)]);
    while cells.len() < count && !problem.control.stopped() {
        let Some((_, k)) = queue.pop().filter(|&(urgency, _)| urgency > 0) else { break };
        let Cell { members, widest, middle, .. } = &cells[k];
        let (members, column) = (members.clone(), points.column(*widest));
        let mut split = members.start;
        for at in members.clone() {
            let low = column[rows[at] as usize] <= *middle;
            rows.swap(split, at);
            split += usize::from(low);
        }
        // Neighbouring doubles have no middle.
        if split == members.end {
            continue;
        }
        cells[k] = cell(&rows, members.start..split);
        cells.push(cell(&rows, split..members.end));
        queue.extend([k, cells.len() - 1].map(|k| (urgency(&cells[k]), k)));
    }
    let stand_in = |cell: &Cell| {
        let row = central(points, &masses, &rows[cell.members.clone()], cell.mass);
        (row, cell.mass.powf(1.0 / norm))
    };
    cells.iter().map(stand_in).unzip()
}

impl Cell {
    fn new(points: &Points, masses: &[f64], rows: &[u32], members: Range<usize>) -> Self {
        let rows = &rows[members.clone()];
        let mass = rows.iter().map(|&row| masses[row as usize]).sum();
        let mut cell = Self { members, mass, widest: 0, middle: 0.0, width: 0.0 };
        for column in 0..points.dim() {
            let values = points.column(column);
            let (mut low, mut high) = (f64::INFINITY, f64::NEG_INFINITY);
            for value in rows.iter().map(|&row| values[row as usize]) {
                low = if value < low { value } else { low };
                high = if value > high { value } else { high };
            }
            if high - low > cell.width {
                (cell.widest, cell.middle, cell.width) =
                    (column, low / 2.0 + high / 2.0, high - low);
            }
        }
        cell
    }
}

/// The row nearest to the centre of mass of `rows`.
fn central(points: &Points, masses: &[f64], rows: &[u32], mass: f64) -> usize {
    let rows = || rows.iter().map(|&row| row as usize);
    let mean = |column| rows().map(|row| masses[row] / mass * points.get(row, column)).sum();
    let centre: Vec<f64> = (0..points.dim()).map(mean).collect();
    let gap = |row| centre.iter().enumerate().map(|(c, x)| (points.get(row, c) - x).powi(2)).sum();
    let gaps = rows().map(|row| -> (f64, usize) { (gap(row), row) });
    gaps.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0, |(_, row)| row)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{Case, cases, seeded};
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(seeded(40))]

        #[test]
        fn the_total_weight_is_kept(case in cases(600), norm in 0.5..32.0, count in 1..40usize) {
            Case { lattice: false, ..case }.check(|problem, shuffled| {
                let weights: Vec<f64> = shuffled.iter().map(|&k| 0.5 + (k % 3) as f64).collect();
                let (rows, merged) = thin(&problem.sites, &weights, norm, count, problem);
                assert_eq!(crate::search::distinct(rows).len(), count);
                let total = |weights: &[f64]| weights.iter().map(|w| w.powf(norm)).sum::<f64>();
                assert!((total(&merged) / total(&weights) - 1.0).abs() < 1e-9);
            });
        }
    }

    #[test]
    fn each_cluster_is_stood_for_by_its_middle_point() {
        // Lines of 3, 5, 7 and 9 points, far apart.
        let lines = (1..5).flat_map(|k| (-k..=k).map(move |x| f64::from(100 * k + x)));
        let places: Vec<f64> = lines.collect();
        let points = Points::from_fn(places.len(), 1, |row, _| places[row]);
        Case::plane(0, 40).check(|problem, _| {
            let (rows, weights) = thin(&points, &vec![1.0; places.len()], 1.0, 4, problem);
            let mut kept: Vec<_> = rows.iter().map(|&row| places[row]).zip(weights).collect();
            kept.sort_by(|a, b| a.0.total_cmp(&b.0));
            assert_eq!(kept, [(100.0, 3.0), (200.0, 5.0), (300.0, 7.0), (400.0, 9.0)]);
        });
    }

    #[test]
    fn no_point_is_far_from_those_kept() {
        Case::plane(2, 5000).check(|problem, _| {
            let sites = &problem.sites;
            let (rows, _) = thin(sites, &vec![1.0; 5000], 32.0, 256, problem);
            let gap =
                |a, b| (sites.get(a, 0) - sites.get(b, 0)).hypot(sites.get(a, 1) - sites.get(b, 1));
            let nearest = |a| rows.iter().map(|&b| gap(a, b)).fold(f64::MAX, f64::min);
            // A grid of 16 x 16 leaves 1.33; as many random points leave about 3.5.
            assert!((0..5000).map(nearest).fold(0.0, f64::max) < 2.0);
        });
    }
}
