//! Replacing many weighted points by few that cost a design about the same.
//!
//! A weighted form of the box splitting in Heckbert (1982), "Color image quantization for frame
//! buffer display".

use crate::geometry::points::Points;
use crate::problem::Problem;
use crate::runtime::parallel;
use std::collections::BinaryHeap;

/// Boxes are halved in waves, side by side. A wave takes those that are nearly as urgent as the
/// first, but only one in so many of the halvings that are left, since halves may be more urgent.
const NEARLY: f64 = 0.9;
const LEFT_PER_WAVE: usize = 4;
/// The tasks into which a wave is cut at most.
const TASKS: usize = 128;

/// Some of the rows, with what it takes to split them.
#[derive(Default)]
struct Cell<'a> {
    members: &'a mut [u32],
    /// The sum of the members' weights, each to the power of the norm.
    mass: f64,
    cut: Cut,
    /// Its weighted width.
    urgency: f64,
}

/// At most `count` rows, each standing for a box of `points`, with that box's weight.
///
/// The box whose weighted width is largest is halved, again and again. A high `norm` thus keeps
/// lone outliers, which decide such a criterion, and a low one follows the density.
pub fn representatives(
    points: &Points,
    weights: &[f64],
    norm: f64,
    count: usize,
    problem: &Problem,
) -> (Vec<usize>, Vec<f64>) {
    let power = |weight: f64| if weight == 1.0 { weight } else { weight.powf(norm).max(1e-300) };
    let masses = parallel::tabulate(weights.len(), |row| power(weights[row]));
    let mut rows = parallel::tabulate(points.len(), |row| row as u32);
    let cell = |members| Cell::new(points, &masses, norm, members);
    let mut cells = vec![cell(&mut rows[..])];
    // The bits of numbers that are not negative are in their order.
    let mut queue = BinaryHeap::from([(cells[0].urgency.to_bits(), 0)]);
    while cells.len() < count && !problem.control.stopped() {
        let Some(&(first, _)) = queue.peek().filter(|first| first.0 > 0) else { break };
        let least = (NEARLY * f64::from_bits(first)).to_bits().max(1);
        let (mut wave, mut work) = (Vec::new(), 0);
        while wave.len() * LEFT_PER_WAVE < count - cells.len()
            && let Some(&(_, k)) = queue.peek().filter(|next| next.0 >= least)
        {
            queue.pop();
            work += cells[k].members.len() * points.dim();
            wave.push((k, std::mem::take(&mut cells[k])));
        }
        let per_task = wave.len().div_ceil(TASKS);
        let halved = parallel::map(wave.chunks_mut(per_task), work, |wave| {
            let halves = wave.iter_mut().map(|(k, whole)| {
                let (low, high) = {
                    let Cell { members, cut, .. } = std::mem::take(whole);
                    cut.halves(points, members)
                };
                let work = low.len().min(high.len());
                (*k, parallel::join(work, || cell(low), || cell(high)))
            });
            halves.collect::<Vec<_>>()
        });
        for (k, (low, high)) in halved.into_iter().flatten() {
            // Neighbouring doubles have no middle.
            if !high.members.is_empty() {
                queue.extend([(low.urgency.to_bits(), k), (high.urgency.to_bits(), cells.len())]);
                cells.push(high);
            }
            cells[k] = low;
        }
    }
    let central = |cell: &Cell| {
        let rows = cell.members.iter().map(|&row| row as usize);
        (points.central(rows, &masses, cell.mass), cell.mass.powf(1.0 / norm))
    };
    let parts = cells.chunks(cells.len().div_ceil(TASKS));
    let kept = parallel::map(parts, points.len() * points.dim(), |cells| {
        cells.iter().map(central).collect::<Vec<_>>()
    });
    kept.into_iter().flatten().unzip()
}

impl<'a> Cell<'a> {
    fn new(points: &Points, masses: &[f64], norm: f64, members: &'a mut [u32]) -> Self {
        let mass: f64 = members.iter().map(|&row| masses[row as usize]).sum();
        let cut = Cut::of(points, members);
        Self { members, mass, cut, urgency: cut.width * mass.powf(1.0 / norm) }
    }
}

/// Where the box around some rows is halved: in the middle of its widest column.
#[derive(Clone, Copy, Default)]
pub(super) struct Cut {
    column: usize,
    middle: f64,
    pub width: f64,
}

impl Cut {
    pub fn of(points: &Points, rows: &[u32]) -> Self {
        let mut cut = Self::default();
        for column in 0..points.dim() {
            let values = points.column(column);
            let (mut low, mut high) = (f64::INFINITY, f64::NEG_INFINITY);
            for value in rows.iter().map(|&row| values[row as usize]) {
                low = if value < low { value } else { low };
                high = if value > high { value } else { high };
            }
            if high - low > cut.width {
                cut = Self { column, middle: low / 2.0 + high / 2.0, width: high - low };
            }
        }
        cut
    }

    /// The rows up to the middle, and those past it.
    pub fn halves<'a>(
        self,
        points: &Points,
        rows: &'a mut [u32],
    ) -> (&'a mut [u32], &'a mut [u32]) {
        let (column, mut split) = (points.column(self.column), 0);
        for at in 0..rows.len() {
            let low = column[rows[at] as usize] <= self.middle;
            rows.swap(split, at);
            split += usize::from(low);
        }
        rows.split_at_mut(split)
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
        fn the_total_weight_is_kept(case in cases(600), norm in 0.5..32.0, count in 1..40usize) {
            Case { lattice: false, ..case }.check(|problem, shuffled| {
                let weights: Vec<f64> = shuffled.iter().map(|&k| 0.5 + (k % 3) as f64).collect();
                let (rows, merged) = representatives(&problem.sites, &weights, norm, count, problem);
                assert_eq!(crate::problem::first_occurrences(rows).len(), count);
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
            let (rows, weights) =
                representatives(&points, &vec![1.0; places.len()], 1.0, 4, problem);
            let mut kept: Vec<_> = rows.iter().map(|&row| places[row]).zip(weights).collect();
            kept.sort_by(|a, b| a.0.total_cmp(&b.0));
            assert_eq!(kept, [(100.0, 3.0), (200.0, 5.0), (300.0, 7.0), (400.0, 9.0)]);
        });
    }

    #[test]
    fn no_point_is_far_from_those_kept() {
        Case::plane(2, 5000).check(|problem, _| {
            let sites = &problem.sites;
            let (rows, _) = representatives(sites, &vec![1.0; 5000], 32.0, 256, problem);
            let gap =
                |a, b| (sites.get(a, 0) - sites.get(b, 0)).hypot(sites.get(a, 1) - sites.get(b, 1));
            let nearest = |a| rows.iter().map(|&b| gap(a, b)).fold(f64::MAX, f64::min);
            // A grid of 16 x 16 leaves 1.33; as many random points leave about 3.5.
            assert!((0..5000).map(nearest).fold(0.0, f64::max) < 2.0);
        });
    }
}
