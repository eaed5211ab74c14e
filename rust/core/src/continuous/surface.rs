//! The criteria as smooth functions of the coordinates. An exponent past the given sharpness is
//! taken at that sharpness.

use super::cells::{self, MOST_COLUMNS};
use crate::criterion::{LEAST_KEY, Objective};
use crate::host::Control;
use std::ops::Range;

/// Terms below the exponential of this, beside a term of one, are left out.
const NEGLIGIBLE: f64 = -30.0;

pub struct Surface<'a> {
    objective: &'a Objective,
    pub sides: &'a [f64],
    pub fixed: usize,
    targets: &'a [f64],
    log_shares: Vec<f64>,
    pub control: &'a Control,
}

/// Turn `logs` into each one's share of their norm of `order`, and return its logarithm.
pub(super) fn into_shares(logs: &mut [f64], order: f64) -> f64 {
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

impl<'a> Surface<'a> {
    pub fn new(
        objective: &'a Objective,
        sides: &'a [f64],
        fixed: usize,
        (targets, shares): (&'a [f64], &[f64]),
        control: &'a Control,
    ) -> Self {
        let log_shares = shares.iter().map(|share| share.ln()).collect();
        Self { objective, sides, fixed, targets, log_shares, control }
    }

    pub fn covers(&self) -> bool {
        !self.objective.looks_within()
    }

    fn uses_cells(&self) -> bool {
        *self.objective == Objective::MINIMAX && self.sides.len() <= MOST_COLUMNS
    }

    /// About how many distance evaluations one loss takes.
    pub fn work(&self, points: &[f64]) -> f64 {
        let dim = self.sides.len();
        let count = (points.len() / dim) as f64;
        let row = 150.0 + count * (2.0 + dim as f64 / 2.0);
        match self.objective {
            _ if self.uses_cells() => count * (row + [200.0, 900.0, 15e3, 4e5][dim - 1]),
            Objective::Coverage { .. } => self.log_shares.len() as f64 * row,
            Objective::Projection { .. } => count * row * (1 + dim) as f64,
            _ => count * row,
        }
    }

    /// About how much memory a gradient takes. Under a soft exponent every pair pulls.
    pub fn bytes(&self, points: &[f64]) -> f64 {
        let count = (points.len() / self.sides.len()) as f64;
        let (rows, p) = match *self.objective {
            _ if self.uses_cells() => (10.0 * count, f64::NEG_INFINITY),
            Objective::Coverage { p, .. } => (self.log_shares.len() as f64, p),
            Objective::Spread { p, .. } => (count, p),
            _ => (count, f64::NEG_INFINITY),
        };
        48.0 * rows * count.min((20.0 * self.sides.len() as f64 / -p.max(-40.0)).exp() * 2.0)
    }

    pub fn true_loss(&self, points: &[f64]) -> f64 {
        self.loss(points, f64::INFINITY, None)
    }

    /// The logarithm of the criterion, signed so that lower is better; its gradient is added to
    /// `slope`.
    pub fn loss(&self, points: &[f64], sharpness: f64, mut slope: Option<&mut [f64]>) -> f64 {
        let dim = self.sides.len();
        let blunt = |exponent: f64| exponent.clamp(-sharpness, sharpness);
        match *self.objective {
            _ if self.uses_cells() => {
                cells::log_radius(points, self.sides, sharpness, slope, self.control)
            }
            Objective::Coverage { p, q } => {
                self.nested(points, 0..dim, (blunt(p), blunt(q)), 1.0, slope)
            }
            Objective::Spread { p, q } => {
                self.nested(points, 0..dim, (blunt(p), blunt(q)), -1.0, slope)
            }
            Objective::Kriging(..) => unreachable!("only the geometric criteria have a surface"),
            Objective::Projection { gamma, .. } => {
                let parts =
                    (0..dim).map(|k| (k..k + 1, gamma / dim as f64)).chain([(0..dim, 1.0 - gamma)]);
                let part = |(columns, weight): (Range<usize>, f64)| {
                    self.nested(
                        points,
                        columns,
                        (-sharpness, -sharpness),
                        -weight,
                        slope.as_deref_mut(),
                    )
                };
                parts.filter(|(_, weight)| *weight > 0.0).map(part).sum()
            }
        }
    }

    /// `factor` times the logarithm of the q-norm, over rows, of the p-norm of their distances to
    /// the points in `columns`. The rows are the targets, or for a negative q the points.
    fn nested(
        &self,
        points: &[f64],
        columns: Range<usize>,
        (p, q): (f64, f64),
        factor: f64,
        slope: Option<&mut [f64]>,
    ) -> f64 {
        let (dim, within) = (self.sides.len(), q < 0.0);
        let (rows, count) = (if within { points } else { self.targets }, points.len() / dim);
        let by_column: Vec<Vec<f64>> =
            columns.clone().map(|k| points[k..].iter().step_by(dim).copied().collect()).collect();
        let reach = (2.0 * NEGLIGIBLE / p).exp();
        // As in the discrete search, two close fixed points must not hide every change.
        let held = if p == q { self.fixed } else { 0 };
        let (mut keys, mut logs) = (vec![0.0; count], Vec::with_capacity(rows.len() / dim));
        // For each pair that counts: its row, its point, and its share of the row over its key.
        let (mut pulls, mut terms) = (Vec::new(), Vec::new());
        for (row, place) in
            rows.chunks_exact(dim).enumerate().take_while(|_| !self.control.stopped())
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
            for (k, _) in
                terms.iter().enumerate().filter(|&(_, &share)| share * count as f64 > 1e-7)
            {
                pulls[kept] = pulls[first + k];
                kept += 1;
            }
            pulls.truncate(if slope.is_some() { kept } else { first });
            logs.push(if within { log } else { log + self.log_shares[row] / q });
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
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::host::run_briefly;
    use crate::search::Random;
    use rand::{Rng, SeedableRng};

    #[test]
    fn slopes_agree_with_differences() {
        let objectives = [
            Objective::MINIMAX,
            Objective::MAXIMIN,
            Objective::Coverage { p: -5.0, q: 1.0 },
            Objective::Spread { p: -2.0, q: -7.0 },
            Objective::Projection { gamma: 0.3, exponent: f64::NEG_INFINITY },
        ];
        let mut random = Random::seed_from_u64(1);
        for (objective, dim) in objectives.iter().flat_map(|o| (1..=5).map(move |dim| (o, dim))) {
            let mut draw = |count| (0..count * dim).map(|_| random.random()).collect::<Vec<f64>>();
            let (points, targets, sides) = (draw(7), draw(40), vec![1.0; dim]);
            let checked = run_briefly(|control| {
                let surface = Surface::new(objective, &sides, 2, (&targets, &[1.0; 40]), control);
                let mut slope = vec![0.0; points.len()];
                surface.loss(&points, 30.0, Some(&mut slope));
                for (k, slope) in slope.into_iter().enumerate() {
                    let at = |step: f64| {
                        let mut moved = points.clone();
                        moved[k] += step;
                        surface.loss(&moved, 30.0, None)
                    };
                    let difference = (at(1e-7) - at(-1e-7)) / 2e-7;
                    assert!(
                        (slope - difference).abs() < 1e-4 * (1.0 + slope.abs()),
                        "{objective:?}"
                    );
                }
                Ok(())
            });
            assert_eq!(checked, Ok(()));
        }
    }
}
