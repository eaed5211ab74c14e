//! Coverage straight from its definition, in logarithms. It is slow, but takes any exponents
//! that are not zero, such as the positive P that fields allows.

use super::BoundCoverage;
use crate::criterion::{Criterion, Tracker, log_norm, place};
use crate::geometry::metric::Direction;
use crate::runtime::parallel;

pub(super) struct PlainTracker<'a> {
    criterion: &'a BoundCoverage<'a>,
    design: Vec<usize>,
    loss: f64,
}

/// The logarithm of the norm of no numbers.
fn empty_norm(order: f64) -> f64 {
    -order.signum() * f64::INFINITY
}

impl<'a> PlainTracker<'a> {
    pub fn new(criterion: &'a BoundCoverage<'a>, design: &[usize]) -> Self {
        let mut tracker = Self { criterion, design: design.to_vec(), loss: 0.0 };
        tracker.evaluate();
        tracker
    }

    fn evaluate(&mut self) {
        self.loss = self.price(0, &self.design[..1])[0];
    }

    /// Fold `site` into each target's logarithmic distance to the design; NaN marks the targets
    /// that are design points, which the criterion leaves out.
    fn fold_in(&self, site: usize, distances: &mut [f64]) {
        let BoundCoverage { problem, targets, p, .. } = self.criterion;
        if problem.control.stopped() {
            return;
        }
        let keys =
            problem.metric.keys(&targets.tree.points, problem.sites.point(site), Direction::ToSite);
        for ((distance, key), &row) in distances.iter_mut().zip(keys).zip(&targets.tree.order) {
            *distance = if distance.is_nan() || (targets.are_sites && row == site) {
                f64::NAN
            } else {
                log_norm(*distance, key.ln() / problem.metric.degree(), *p)
            };
        }
    }
}

impl Tracker for PlainTracker<'_> {
    fn design(&self) -> &[usize] {
        &self.design
    }

    fn value(&self) -> f64 {
        self.loss.exp()
    }

    fn loss(&self) -> f64 {
        self.loss
    }

    fn price(&self, slot: usize, trials: &[usize]) -> Vec<f64> {
        let BoundCoverage { problem, targets, p, q, .. } = self.criterion;
        let mut others = vec![empty_norm(*p); targets.tree.order.len()];
        let staying = self.design.iter().enumerate().filter(|&(k, _)| k != slot);
        staying.for_each(|(_, &site)| self.fold_in(site, &mut others));
        parallel::map(trials, 50 * trials.len() * others.len(), |&trial| {
            if problem.control.stopped() {
                return 0.0;
            }
            let mut distances = others.clone();
            self.fold_in(trial, &mut distances);
            let weighted =
                distances.iter().zip(&targets.weights).map(|(d, weight)| d + weight.ln());
            let norm = weighted.filter(|d| !d.is_nan()).reduce(|norm, d| log_norm(norm, d, *q));
            norm.unwrap_or(f64::NEG_INFINITY) + problem.unit.ln() + targets.weight_unit.ln()
        })
    }

    fn price_work(&self, _slot: usize, trials: &[usize]) -> f64 {
        (trials.len() + self.design.len()) as f64 * self.criterion.trial_work(self.design.len())
    }

    fn commit(&mut self, slot: usize, site: usize) {
        place(&mut self.design, slot, site);
        self.evaluate();
    }
}
