//! Which point of a design each of many others is nearest to.

use crate::geometry::metric::Direction;
use crate::geometry::points::Points;
use crate::kernel::scan;
use crate::problem::Problem;
use crate::runtime::parallel::{self, HEAVY, spans};

const STRIPE: usize = 512;

/// For each point, padding included.
pub struct Cells {
    /// The keys to the nearest point of the design, and to the second nearest.
    pub nearest: Vec<f64>,
    pub second: Vec<f64>,
    /// The slot of the nearest.
    pub owner: Vec<u32>,
    /// How many slots there are.
    pub count: usize,
}

impl Cells {
    pub fn new(problem: &Problem, points: &Points, design: &[usize]) -> Self {
        let far = vec![f64::INFINITY; points.padded()];
        let mut cells =
            Self { nearest: far.clone(), second: far, owner: vec![0; points.padded()], count: 0 };
        cells.add(problem, points, design);
        cells
    }

    /// Let `sites` join the design.
    pub fn add(&mut self, problem: &Problem, points: &Points, sites: &[usize]) {
        let (first, sites) = (self.count, problem.sites.points(sites));
        let keys = self.nearest.chunks_mut(STRIPE).zip(self.second.chunks_mut(STRIPE));
        let stripes =
            spans(0..points.padded(), STRIPE).zip(keys.zip(self.owner.chunks_mut(STRIPE)));
        parallel::map(stripes, HEAVY, |(rows, ((nearest, second), owner))| {
            let mut closer = Vec::new();
            if problem.control.stopped() {
                return;
            }
            problem.metric.scan(
                points.block(rows),
                &sites,
                Direction::ToSite,
                |slot, tile, keys| {
                    closer.clear();
                    scan::within(keys, &second[tile.clone()], 1.0, &mut closer);
                    for (key, row) in closer.iter().map(|&k| (keys[k], tile.start + k)) {
                        second[row] = key.max(nearest[row]);
                        if key < nearest[row] {
                            (nearest[row], owner[row]) = (key, (first + slot) as u32);
                        }
                    }
                },
            );
        });
        self.count += sites.len();
    }

    /// Those of `rows` that are in each cell.
    pub fn members(&self, rows: impl IntoIterator<Item = usize>) -> Vec<Vec<usize>> {
        let mut members = vec![Vec::new(); self.count];
        rows.into_iter().for_each(|row| members[self.owner[row] as usize].push(row));
        members
    }
}
