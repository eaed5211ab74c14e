//! A norm of norms of distances, and its gradient: the form that coverage and spread share.

use super::Region;
use crate::criterion::LEAST_KEY;
use std::ops::Range;

/// Terms below the exponential of this, beside a term of one, are left out.
const NEGLIGIBLE: f64 = -30.0;

/// Turn `logs` into each one's share of their norm of `order`, and return its logarithm.
pub fn into_shares(logs: &mut [f64], order: f64) -> f64 {
    let sign = order.signum();
    let leading = sign * logs.iter().fold(f64::NEG_INFINITY, |a, log| a.max(sign * log));
    let mut sum = 0.0;
    for log in logs.iter_mut() {
        let exponent = if *log == leading { 0.0 } else { order * (*log - leading) };
        *log = if exponent > NEGLIGIBLE { exponent.exp() } else { 0.0 };
        sum += *log;
    }
    logs.iter_mut().for_each(|share| *share /= sum);
    leading + sum.ln() / order
}

/// About how many distance evaluations one row takes, with `count` points.
pub fn row_work(region: &Region, count: f64) -> f64 {
    150.0 + count * (2.0 + region.dim() as f64 / 2.0)
}

/// About how much memory a gradient takes. Under a soft inner exponent `p` every pair pulls.
pub fn bytes(region: &Region, rows: f64, count: f64, p: f64) -> f64 {
    48.0 * rows * count.min((20.0 * region.dim() as f64 / -p.max(-40.0)).exp() * 2.0)
}

/// `factor` times the logarithm of the q-norm, over rows, of the p-norm of their distances to
/// the points in `columns`. The rows are the targets, or for a negative q the points.
pub fn loss(
    region: &Region,
    points: &[f64],
    columns: Range<usize>,
    (p, q): (f64, f64),
    factor: f64,
    slope: Option<&mut [f64]>,
) -> f64 {
    let (dim, within) = (region.sides.len(), q < 0.0);
    let (rows, count) = (if within { points } else { region.targets }, points.len() / dim);
    let by_column: Vec<Vec<f64>> =
        columns.clone().map(|k| points[k..].iter().step_by(dim).copied().collect()).collect();
    let reach = (2.0 * NEGLIGIBLE / p).exp();
    // As in the discrete search, two close fixed points must not hide every change.
    let held = if p == q { region.fixed } else { 0 };
    let (mut keys, mut logs) = (vec![0.0; count], Vec::with_capacity(rows.len() / dim));
    // For each pair that counts: its row, its point, and its share of the row over its key.
    let (mut pulls, mut terms) = (Vec::new(), Vec::new());
    for (row, place) in rows.chunks_exact(dim).enumerate().take_while(|_| !region.control.stopped())
    {
        keys.fill(LEAST_KEY);
        for (values, at) in by_column.iter().zip(&place[columns.clone()]) {
            keys.iter_mut()
                .zip(values)
                .for_each(|(key, value)| *key += (value - at) * (value - at));
        }
        if within {
            keys[if row < held { 0..held } else { row..row + 1 }].fill(f64::INFINITY);
        }
        let least = keys.iter().fold(f64::INFINITY, |a, &b| if b < a { b } else { a });
        let (first, limit) = (pulls.len(), (least * reach).min(f64::MAX));
        pulls.extend((0..count).filter(|&k| keys[k] <= limit).map(|k| (row, k, keys[k])));
        terms.clear();
        terms.extend(pulls[first..].iter().map(|pull| 0.5 * pull.2.ln()));
        let log = if terms.is_empty() { f64::INFINITY } else { into_shares(&mut terms, p) };
        pulls[first..].iter_mut().zip(&terms).for_each(|(pull, share)| pull.2 = share / pull.2);
        // A faint pull is not worth its memory.
        let mut kept = first;
        for (k, _) in terms.iter().enumerate().filter(|&(_, &share)| share * count as f64 > 1e-7) {
            pulls[kept] = pulls[first + k];
            kept += 1;
        }
        pulls.truncate(if slope.is_some() { kept } else { first });
        logs.push(if within { log } else { log + region.log_shares[row] / q });
    }
    let total = into_shares(&mut logs, q);
    if let Some(slope) = slope {
        for (row, point, pull) in pulls.into_iter().filter(|pull| logs[pull.0] > 0.0) {
            for column in columns.clone() {
                let gap = points[point * dim + column] - rows[row * dim + column];
                let force = factor * logs[row] * pull * gap;
                slope[point * dim + column] += force;
                if within {
                    slope[row * dim + column] -= force;
                }
            }
        }
    }
    factor * total
}
