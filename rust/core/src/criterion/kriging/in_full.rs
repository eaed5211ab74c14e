//! The criteria that keep only the design's factor. Entropy prices a swap by one solve; the two
//! that look at the range evaluate each trial in full.

use super::basis::CROWDED;
use super::{Aim, Basis, BoundKriging, Stripe};
use crate::criterion::{Criterion, Tracker, place};
use crate::kernel::kriging::dot;
use crate::runtime::error::Result;
use crate::runtime::parallel;

pub(super) struct BasisTracker<'a> {
    criterion: &'a BoundKriging<'a>,
    basis: Basis<'a>,
    design: Vec<usize>,
    loss: f64,
}

impl<'a> BasisTracker<'a> {
    pub fn new(criterion: &'a BoundKriging<'a>, design: &[usize]) -> Self {
        let basis = Basis::new(&criterion.process, design);
        Self { criterion, loss: criterion.loss(&basis), basis, design: design.to_vec() }
    }
}

impl BoundKriging<'_> {
    fn corrected(&self, basis: &Basis) -> Vec<Stripe<'_>> {
        let (mut stripes, correction) = (self.stripes(basis), basis.correction());
        let going = |_: &&mut Stripe| !self.process.problem.control.stopped();
        stripes.iter_mut().take_while(going).for_each(|stripe| stripe.correct(basis, &correction));
        stripes
    }

    fn loss(&self, basis: &Basis) -> f64 {
        let loss = match self.aim {
            Aim::Corrected(order) | Aim::Variance(order) => {
                self.tally(&self.corrected(basis), order).loss(self.targets.weight_unit)
            }
            Aim::Entropy => -basis.log_determinant(),
            Aim::Estimation(1.0) => -basis.log_trend_determinant(),
            Aim::Estimation(alpha) => {
                let rate = basis.rate_information(&basis.slopes()).0.ln()
                    + 2.0 * self.process.model.range.ln();
                -alpha * basis.log_trend_determinant() - (1.0 - alpha) * rate
            }
        };
        if loss.is_nan() { f64::INFINITY } else { loss }
    }
}

impl Tracker for BasisTracker<'_> {
    fn design(&self) -> &[usize] {
        &self.design
    }

    fn value(&self) -> f64 {
        match self.criterion.aim {
            Aim::Entropy => 0.0 - self.loss,
            Aim::Estimation(_) => (-self.loss).exp(),
            _ => self.loss.exp(),
        }
    }

    fn loss(&self) -> f64 {
        self.loss
    }

    fn price(&self, slot: usize, trials: &[usize]) -> Vec<f64> {
        let BoundKriging { process, aim, .. } = self.criterion;
        let row = self.basis.slots.iter().position(|&held| held == slot);
        let leaving = row.filter(|_| *aim == Aim::Entropy).map(|row| self.basis.weigher(row));
        parallel::map(trials, self.price_work(slot, trials) as usize, |&site| {
            if process.problem.control.stopped() {
                return 0.0;
            }
            if *aim != Aim::Entropy {
                let mut basis = self.basis.clone();
                basis.replace(slot, site);
                let pivot = basis.factor[basis.len() - 1][basis.len() - 1];
                return if pivot * pivot > CROWDED {
                    self.criterion.loss(&basis)
                } else {
                    f64::INFINITY
                };
            }
            let projected = self.basis.project(site);
            let (weight, precision) =
                leaving.as_ref().map_or((0.0, 1.0), |(weigher, precision)| {
                    (dot(weigher, &projected.coordinates), *precision)
                });
            let variance = projected.variance + process.model.nugget + weight * weight / precision;
            if variance > CROWDED { self.loss - (variance * precision).ln() } else { f64::INFINITY }
        })
    }

    fn price_work(&self, _slot: usize, trials: &[usize]) -> f64 {
        trials.len() as f64 * self.criterion.trial_work(self.design.len())
    }

    fn commit(&mut self, slot: usize, site: usize) {
        place(&mut self.design, slot, site);
        self.basis.replace(slot, site);
        self.loss = self.criterion.loss(&self.basis);
    }

    fn costly_target(&self, draw: Option<f64>) -> Option<usize> {
        let predicts = matches!(self.criterion.aim, Aim::Corrected(_));
        predicts.then(|| self.criterion.costly_target(&self.criterion.corrected(&self.basis), draw))
    }

    fn check(&self) -> Result<()> {
        self.basis.check()?;
        match self.criterion.aim {
            Aim::Corrected(_) => {
                self.criterion.stripes(&self.basis).iter().try_for_each(Stripe::check)
            }
            _ => Ok(()),
        }
    }
}
