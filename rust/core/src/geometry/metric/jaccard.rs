//! Jaccard's distance, as SciPy defines it: of the columns in which either row is not zero, the
//! share in which only one is. Two rows of zeros are at distance zero.

use super::{Definiteness, Input, Metric, MetricSpec, Properties, Space};
use crate::geometry::points::{Block, Point, Points};
use crate::kernel::{LANES, vectorised};

/// Sets are packed into the mantissas of doubles from one to two, so that they pass for points.
const WORD: usize = 52;
const MANTISSA: u64 = (1 << WORD) - 1;

struct Jaccard;

impl Metric for Jaccard {
    fn properties(&self) -> Properties {
        Properties {
            squared: false,
            symmetric: true,
            triangle_slack: Some(1e-15),
            bounds_boxes: false,
        }
    }

    fn fill(&self, block: Block, site: Point, keys: &mut [f64]) {
        // The vector levels bring an instruction that counts bits.
        vectorised!(_simd => for first in (0..block.len).step_by(LANES) {
            let (mut in_one, mut in_either) = ([0u64; LANES], [0u64; LANES]);
            for column in 0..block.dim {
                let (words, own) = (&block.column(column)[first..][..LANES], site.get(column).to_bits());
                for lane in 0..LANES {
                    in_one[lane] += u64::from((words[lane].to_bits() ^ own).count_ones());
                    in_either[lane] += u64::from(((words[lane].to_bits() | own) & MANTISSA).count_ones());
                }
            }
            for lane in 0..LANES {
                keys[first + lane] = in_one[lane] as f64 / in_either[lane].max(1) as f64;
            }
        })
    }

    fn work(&self, dim: usize) -> f64 {
        1.0 + dim as f64
    }
}

pub(super) fn spec() -> MetricSpec {
    MetricSpec::new(Input::Sets, Definiteness::UpTo(1.0), |table, _| {
        let word = |row, word: usize| {
            let columns = word * WORD..table.dim().min((word + 1) * WORD);
            let bits = columns
                .fold(0, |bits, column| bits << 1 | u64::from(table.get(row, column) != 0.0));
            f64::from_bits(1f64.to_bits() | bits)
        };
        Ok(Space::new(Jaccard, Points::from_fn(table.len(), table.dim().div_ceil(WORD), word)))
    })
}
