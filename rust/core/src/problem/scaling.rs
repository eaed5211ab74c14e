//! Centring and scaling columns, with the bits that R gives.

use crate::geometry::points::Points;
use crate::kernel::extended;
use crate::runtime::error::{Result, require};
use crate::runtime::message::argument;

/// Column by column, `(x - center) / scale`.
#[derive(Clone, Debug, PartialEq)]
pub struct Scaling {
    pub center: Vec<f64>,
    pub scale: Vec<f64>,
}

/// A power of two that brings these values where their squares are representable.
fn safe_unit(values: &[f64]) -> f64 {
    let largest = values.iter().fold(0.0, |largest: f64, value| largest.max(value.abs()));
    if largest == 0.0 || (1e-120..1e140).contains(&largest) {
        return 1.0;
    }
    largest.log2().floor().clamp(-1022.0, 1023.0).exp2()
}

type Fit = fn(&Points) -> Scaling;

impl Scaling {
    /// The scalings that are fitted to the points, by name.
    pub(crate) const FITTED: [(&str, Fit); 3] = [
        ("unscaled", |points| Self::none(points.dim())),
        ("range", Self::range),
        ("unit.sd", Self::unit_sd),
    ];

    pub(crate) fn none(dim: usize) -> Self {
        Self { center: vec![0.0; dim], scale: vec![1.0; dim] }
    }

    /// A constant column keeps scale one, and so adds no distance.
    fn fitted(points: &Points, fit: impl Fn(&[f64]) -> (f64, f64)) -> Self {
        let fits = (0..points.dim()).map(|column| fit(points.column(column)));
        let (center, scale) =
            fits.map(|(c, s)| (c, if s > 0.0 { s.min(f64::MAX) } else { 1.0 })).unzip();
        Self { center, scale }
    }

    fn range(points: &Points) -> Self {
        Self::fitted(points, |values| {
            let low = values.iter().copied().fold(f64::INFINITY, f64::min);
            (low, values.iter().copied().fold(low, f64::max) - low)
        })
    }

    fn unit_sd(points: &Points) -> Self {
        Self::fitted(points, |values| {
            let unit = safe_unit(values);
            let values: Vec<f64> = values.iter().map(|value| value / unit).collect();
            let mean = extended::mean(&values);
            (mean * unit, extended::variance(&values, mean).sqrt() * unit)
        })
    }

    /// The caller's own numbers, each with the name of its argument.
    pub(crate) fn given(
        dim: usize,
        center: (&str, Option<&[f64]>),
        scale: (&str, Option<&[f64]>),
    ) -> Result<Self> {
        let read = |(name, values): (&str, Option<&[f64]>), default: f64| {
            let Some(values) = values else { return Ok(vec![default; dim]) };
            require!(
                values.len() == dim,
                Shape,
                argument(name),
                " has ",
                values.len(),
                " values for {dim} columns; give one for each column"
            );
            require!(
                values.iter().all(|v| v.is_finite()),
                NotFinite,
                argument(name),
                " must be finite, not {values:?}"
            );
            Ok(values.to_vec())
        };
        let scaling = Self { center: read(center, 0.0)?, scale: read(scale, 1.0)? };
        require!(
            !scaling.scale.contains(&0.0),
            OutOfRange,
            argument(scale.0),
            " must not hold a zero: ",
            format!("{:?}", scaling.scale)
        );
        Ok(scaling)
    }

    pub(crate) fn apply(&self, points: Points) -> Result<Points> {
        if *self == Self::none(points.dim()) {
            return Ok(points);
        }
        let scaled = Points::from_fn(points.len(), points.dim(), |row, column| {
            let (value, center, scale) =
                (points.get(row, column), self.center[column], self.scale[column]);
            let plain = (value - center) / scale;
            if plain.is_finite() { plain } else { value / scale - center / scale }
        });
        for column in 0..scaled.dim() {
            let scale = self.scale[column];
            require!(
                scaled.column(column).iter().all(|value| value.is_finite()),
                OutOfRange,
                "dividing by the scale {scale:e} makes a column overflow; use a larger scale"
            );
        }
        Ok(scaled)
    }
}
