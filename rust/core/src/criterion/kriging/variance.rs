//! The mean or a norm of the kriging variance, priced by low-rank updates.
//!
//! Taking out a point of weight w(x) and precision b adds w(x) w(y) / b to each covariance; putting
//! one in takes away k(x) k(y) / s, where k is the covariance with it and s its variance.

use super::basis::CROWDED;
use super::system::Trial;
use super::{Basis, BoundKriging, STRIPE, Stripe};
use crate::criterion::{Criterion, Tracker, log_norm, place};
use crate::kernel::kriging::{add_columns, condition, dot};
use crate::kernel::{Power, scan};
use crate::runtime::error::Result;
use crate::runtime::parallel::{self, spans};

/// Trials are priced this many at a time, which share each load of a stripe.
pub const GROUP: usize = 4;

/// To each column of `values` add `columns` times the factors of its own trial.
pub fn add_each(values: &mut [f64], columns: &[f64], trials: &[Trial]) {
    let len = values.len() / trials.len();
    let (groups, rest) = trials.as_chunks::<GROUP>();
    let (grouped, single) = values.split_at_mut(groups.len() * GROUP * len);
    for (values, group) in grouped.chunks_exact_mut(GROUP * len).zip(groups) {
        add_columns(values, len, columns, group.each_ref().map(|trial| &trial.0[..]));
    }
    for (values, trial) in single.chunks_exact_mut(len).zip(rest) {
        add_columns(values, len, columns, [&trial.0]);
    }
}

/// The position that a uniform `draw` picks, with odds as the squares of `costs`.
pub fn drawn(costs: &[f64], draw: f64) -> usize {
    let mut left = draw * costs.iter().map(|cost| cost * cost).sum::<f64>();
    let reached = |cost: &f64| {
        left -= cost * cost;
        left < 0.0
    };
    costs.iter().position(reached).unwrap_or(0)
}

/// Weighted variances so far: their sum, or the logarithm of their norm; and the weights' sum.
#[derive(Clone, Copy)]
pub struct Tally {
    order: f64,
    pub total: f64,
    pub mass: f64,
}

impl Tally {
    pub fn new(order: f64) -> Self {
        Self { order, total: if order == 1.0 { 0.0 } else { f64::NEG_INFINITY }, mass: 0.0 }
    }

    /// `variances` are overwritten.
    pub fn add(&mut self, variances: &mut [f64], weights: &[f64]) {
        if self.order == 1.0 {
            self.total += dot(variances, weights);
            self.mass += dot(weights, &[1.0; STRIPE]);
            return;
        }
        variances.iter_mut().zip(weights).for_each(|(variance, weight)| *variance *= weight);
        let largest = scan::range(variances).1.max(f64::MIN_POSITIVE);
        let mut log = largest.ln();
        if self.order.is_finite() {
            let inverse = 1.0 / largest;
            variances.iter_mut().for_each(|variance| *variance = (*variance * inverse).max(1e-5));
            Power::new(self.order).raise_all(variances);
            log += dot(variances, &[1.0; STRIPE]).ln() / self.order;
        }
        self.total = log_norm(self.total, log, self.order);
    }

    pub fn loss(&self, weight_unit: f64) -> f64 {
        let loss = match self.order {
            1.0 if self.total <= 0.0 => f64::NEG_INFINITY,
            1.0 => (self.total / self.mass).ln(),
            _ if self.total <= f64::MIN_POSITIVE.ln() => f64::NEG_INFINITY,
            _ => self.total + weight_unit.ln(),
        };
        if loss.is_nan() { f64::INFINITY } else { loss }
    }
}

impl BoundKriging<'_> {
    /// The weights of a stripe. As in Baik's criteria, candidates where a design point lies do not
    /// count; the point in `leaving` is no longer one.
    pub(super) fn weights(&self, stripe: &Stripe, leaving: Option<usize>) -> Vec<f64> {
        let mut weights = self.targets.weights[stripe.rows.clone()].to_vec();
        let occupied = stripe.occupied.iter().filter(|_| self.targets.are_candidates);
        occupied.filter(|(_, slot)| Some(*slot) != leaving).for_each(|&(at, _)| weights[at] = 0.0);
        weights
    }

    pub(super) fn stripes(&self, basis: &Basis) -> Vec<Stripe<'_>> {
        let points = &self.targets.tree.points;
        let work = points.len() * basis.len();
        parallel::map(spans(0..points.padded(), STRIPE), work, |rows| {
            Stripe::new(basis, points, rows)
        })
    }

    pub(super) fn tally(&self, stripes: &[Stripe], order: f64) -> Tally {
        let mut tally = Tally::new(order);
        for stripe in stripes {
            let mut variances: Vec<f64> =
                stripe.variances.iter().map(|v| v.clamp(0.0, f64::MAX)).collect();
            tally.add(&mut variances, &self.weights(stripe, None));
        }
        tally
    }

    /// As [`Tracker::costly_target`].
    pub(super) fn costly_target(&self, stripes: &[Stripe], draw: Option<f64>) -> usize {
        let costs = stripes.iter().flat_map(|stripe| {
            self.weights(stripe, None)
                .into_iter()
                .zip(&stripe.variances)
                .map(|(w, v)| w * v.max(0.0))
        });
        let costs: Vec<f64> = costs.take(self.targets.len()).collect();
        let Some(draw) = draw else {
            // Equal but for rounding, as on a grid, the first row is taken.
            let limit = costs.iter().copied().fold(0.0, f64::max) * (1.0 - 1e-12);
            let worst = (0..costs.len()).filter(|&k| costs[k] >= limit);
            return worst.min_by_key(|&k| self.targets.tree.order[k]).unwrap_or(0);
        };
        drawn(&costs, draw)
    }
}

#[derive(Clone)]
pub(super) struct VarianceTracker<'a> {
    pub criterion: &'a BoundKriging<'a>,
    pub basis: Basis<'a>,
    pub stripes: Vec<Stripe<'a>>,
    pub tally: Tally,
    design: Vec<usize>,
}

impl<'a> VarianceTracker<'a> {
    pub fn new(criterion: &'a BoundKriging<'a>, order: f64, design: &[usize]) -> Self {
        let basis = Basis::new(&criterion.process, design);
        let stripes = criterion.stripes(&basis);
        let tally = criterion.tally(&stripes, order);
        Self { criterion, basis, stripes, tally, design: design.to_vec() }
    }

    /// The losses of up to [`GROUP`] trials. `without` has each stripe's variances and weights once
    /// the point of `removal` has left.
    fn price_group(
        &self,
        trials: &[usize],
        removal: &[f64],
        without: &[(Vec<f64>, Vec<f64>)],
    ) -> Vec<f64> {
        let BoundKriging { process, targets, .. } = self.criterion;
        let prepared: Vec<_> =
            trials.iter().map(|&site| self.basis.entering(site, removal)).collect();
        let mut tallies = vec![Tally::new(self.tally.order); trials.len()];
        for (stripe, (variances, weights)) in self.stripes.iter().zip(without) {
            if process.problem.control.stopped() {
                break;
            }
            let (len, mut values) = (stripe.len(), stripe.keys(process, trials));
            let taken =
                if targets.are_candidates { scan::at_most(&values, 0.0) } else { Vec::new() };
            process.correlate(&mut values);
            add_each(&mut values, &stripe.columns, &prepared);
            for (k, values) in values.chunks_exact_mut(len).enumerate() {
                condition(values, variances, 1.0 / prepared[k].1);
                let mut weights = std::borrow::Cow::from(weights);
                taken
                    .iter()
                    .filter(|&at| at / len == k)
                    .for_each(|at| weights.to_mut()[at % len] = 0.0);
                tallies[k].add(values, &weights);
            }
        }
        let loss = |(tally, trial): (&Tally, &(_, f64))| {
            if trial.1 > CROWDED { tally.loss(targets.weight_unit) } else { f64::INFINITY }
        };
        tallies.iter().zip(&prepared).map(loss).collect()
    }
}

impl Tracker for VarianceTracker<'_> {
    fn design(&self) -> &[usize] {
        &self.design
    }

    fn value(&self) -> f64 {
        self.loss().exp()
    }

    fn loss(&self) -> f64 {
        self.tally.loss(self.criterion.targets.weight_unit)
    }

    fn price(&self, slot: usize, trials: &[usize]) -> Vec<f64> {
        let work = self.price_work(slot, trials) as usize;
        let Some(removal) = self.basis.vacating(slot) else {
            // Only a design as small as its trend comes here.
            return parallel::map(trials, work, |&site| {
                if self.criterion.process.problem.control.stopped() {
                    return 0.0;
                }
                let mut design = self.design.clone();
                place(&mut design, slot, site);
                Self::new(self.criterion, self.tally.order, &design).loss()
            });
        };
        let without = parallel::map(&self.stripes, work / trials.len().max(1) / 4, |stripe| {
            let mut variances = stripe.along(&removal);
            variances
                .iter_mut()
                .zip(&stripe.variances)
                .for_each(|(gain, old)| *gain = *gain * *gain + old);
            (variances, self.criterion.weights(stripe, Some(slot)))
        });
        parallel::map(trials.chunks(GROUP), work, |trials| {
            self.price_group(trials, &removal, &without)
        })
        .concat()
    }

    fn price_work(&self, _slot: usize, trials: &[usize]) -> f64 {
        trials.len() as f64 * self.criterion.trial_work(self.design.len())
    }

    fn commit(&mut self, slot: usize, site: usize) {
        place(&mut self.design, slot, site);
        let (left, basis) = (self.basis.replace(slot, site), &self.basis);
        let work = self.criterion.targets.len() * basis.len();
        parallel::map(&mut self.stripes, work, |stripe| stripe.follow(basis, &left));
        self.tally = self.criterion.tally(&self.stripes, self.tally.order);
    }

    fn costly_target(&self, draw: Option<f64>) -> Option<usize> {
        Some(self.criterion.costly_target(&self.stripes, draw))
    }

    fn shortlist(&self, sites: &[usize]) -> Option<Vec<Vec<usize>>> {
        (self.tally.order == 1.0).then(|| self.shortlist_for_the_mean(sites)).flatten()
    }

    fn check(&self) -> Result<()> {
        self.basis.check()?;
        self.stripes.iter().try_for_each(Stripe::check)
    }
}
