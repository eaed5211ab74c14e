//! The loops of kriging: correlations, and sums of columns.

use super::math::exp2;
use super::{LANES, Power, Vector, load, splat, vectorised, vectors, vectors_mut};
use fearless_simd::prelude::*;
use std::f64::consts::LOG2_E;

/// Past this a correlation is taken for zero, before its products turn subnormal and slow.
const FADED: f64 = 200.0;

/// A correlation as a function of t, the distance over the range.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Correlation {
    /// exp(-t^power)
    PowerExponential(f64),
    Matern32,
    Matern52,
    /// (1 - t)^4 (1 + 4t), up to t = 1
    Wendland,
}

#[inline(always)]
fn decay<S: Simd>(exponent: Vector<S>) -> Vector<S> {
    exponent.simd_lt(FADED).select(exp2(exponent * -LOG2_E), splat(exponent.simd, 0.0))
}

/// Turn `keys` into correlations. A key times `factor` is t, or its square if `squared`.
pub fn correlate(kind: Correlation, squared: bool, factor: f64, keys: &mut [f64]) {
    transform::<false>(kind, squared, factor, keys);
}

/// Turn them into t times the derivative of their correlations.
pub fn differentiate(kind: Correlation, squared: bool, factor: f64, keys: &mut [f64]) {
    transform::<true>(kind, squared, factor, keys);
}

fn transform<const SLOPE: bool>(kind: Correlation, squared: bool, factor: f64, keys: &mut [f64]) {
    let exponent = if let Correlation::PowerExponential(power) = kind { power } else { 1.0 };
    let (count, per_key) = (keys.len() / LANES, if squared { exponent / 2.0 } else { exponent });
    let power = Power::new(per_key);
    vectorised!(simd => for lanes in vectors_mut(keys, count) {
        let key = load(simd, *lanes) * factor;
        let t = if per_key == 0.5 { key.sqrt() } else { power.raise(key) }.min(FADED);
        *lanes = match kind {
            Correlation::PowerExponential(_) => if SLOPE { t * -exponent * decay(t) } else { decay(t) },
            Correlation::Matern32 => {
                let a = t * 3f64.sqrt();
                decay(a) * if SLOPE { -a * a } else { a + 1.0 }
            }
            Correlation::Matern52 => {
                let a = t * 5f64.sqrt();
                let third = a * a * (1.0 / 3.0);
                decay(a) * if SLOPE { -third * (a + 1.0) } else { third + a + 1.0 }
            }
            Correlation::Wendland => {
                let rest = (-t + 1.0).max(0.0);
                rest * rest * rest * if SLOPE { t * t * -20.0 } else { rest * (t * 4.0 + 1.0) }
            }
        }
        .to_array();
    })
}

/// To each of the `K` columns in `out`, all `len` long, add `columns` times its own `factors`.
pub fn add_columns<const K: usize>(
    out: &mut [f64],
    len: usize,
    columns: &[f64],
    factors: [&[f64]; K],
) {
    let (count, width) = (len / LANES, factors[0].len());
    let (out, columns) = (vectors_mut(out, K * count), vectors(columns, width * count));
    let factors = factors.map(|factors| &factors[..width]);
    vectorised!(simd => for at in 0..count {
        let mut sums = [splat(simd, 0.0); K];
        for (column, lanes) in (0..width).zip(columns.chunks_exact(count)) {
            let values = load(simd, lanes[at]);
            for k in 0..K {
                sums[k] += values * factors[k][column];
            }
        }
        for k in 0..K {
            out[k * count + at] = (load(simd, out[k * count + at]) + sums[k]).to_array();
        }
    })
}

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    let count = a.len().min(b.len()) / LANES;
    let rest: f64 = a[count * LANES..].iter().zip(&b[count * LANES..]).map(|(a, b)| a * b).sum();
    if count == 0 {
        return rest;
    }
    rest + vectorised!(simd => {
        let mut sum = splat(simd, 0.0);
        for (a, b) in vectors(a, count).iter().zip(vectors(b, count)) {
            sum += load(simd, *a) * load(simd, *b);
        }
        sum.reduce_sum()
    })
}

/// Turn each covariance with a new point into what is then left of `variances`. `precision` is one
/// over that point's own variance.
pub fn condition(covariances: &mut [f64], variances: &[f64], precision: f64) {
    let count = covariances.len() / LANES;
    vectorised!(simd => for (out, variance) in vectors_mut(covariances, count).iter_mut().zip(vectors(variances, count)) {
        let covariance = load(simd, *out);
        *out = (load(simd, *variance) - covariance * covariance * precision).max(0.0).to_array();
    })
}
