//! Coverage of a whole box: exactly for minimax in few columns, and otherwise of a sample.

use super::Coverage;
use crate::criterion::smooth::{Hypercube, Region, Sample, Smooth, cells, nested};

/// Past this outer exponent the faces and corners of the box decide the value.
const FEELS_THE_BOUNDARY: f64 = 8.0;

impl Coverage {
    fn uses_cells(&self, region: &Region) -> bool {
        self.is_minimax() && region.dim() <= cells::MOST_COLUMNS
    }
}

impl Smooth for Coverage {
    fn loss(
        &self,
        region: &Region,
        points: &[f64],
        sharpness: f64,
        slope: Option<&mut [f64]>,
    ) -> f64 {
        if self.uses_cells(region) {
            return cells::log_radius(points, region.sides, sharpness, slope, region.control);
        }
        let exponents = (self.p.max(-sharpness), self.q.min(sharpness));
        nested::loss(region, points, 0..region.dim(), exponents, 1.0, slope)
    }

    fn work(&self, region: &Region, count: f64) -> f64 {
        let row = nested::row_work(region, count);
        match self.uses_cells(region) {
            true => count * (row + cells::CELL_WORK[region.dim() - 1]),
            false => region.log_shares.len() as f64 * row,
        }
    }

    fn bytes(&self, region: &Region, count: f64) -> f64 {
        let rows =
            if self.uses_cells(region) { 10.0 * count } else { region.log_shares.len() as f64 };
        nested::bytes(region, rows, count, self.p)
    }

    fn sample(&self) -> Sample {
        if self.q > FEELS_THE_BOUNDARY { Sample::WithBoundary } else { Sample::Interior }
    }

    fn hypercube(&self) -> Hypercube {
        Hypercube::IN_FULL
    }
}
