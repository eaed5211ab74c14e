//! Pronzato and Mueller's compromise: a weighted geometric mean of the spread in the whole space
//! and the spread in each column alone.

use super::spread::Spread;
use super::{Criterion, Tracker};
use crate::problem::Problem;

pub struct Projection<'a> {
    /// Each with its weight, which is positive.
    parts: Vec<(f64, Spread<'a>)>,
}

impl<'a> Projection<'a> {
    pub fn new(problem: &'a Problem, gamma: f64, exponent: f64) -> Self {
        let share = gamma / problem.sites.dim() as f64;
        let columns = problem.columns().iter().map(|column| (share, column));
        let parts = columns.chain([(1.0 - gamma, problem)]).filter(|&(weight, _)| weight > 0.0);
        let spread = |(weight, problem)| (weight, Spread::new(problem, exponent, exponent));
        Self { parts: parts.map(spread).collect() }
    }
}

impl Criterion for Projection<'_> {
    fn track(&self, design: &[usize], tolerance: f64) -> Box<dyn Tracker + '_> {
        let parts =
            self.parts.iter().map(|(weight, part)| (*weight, part.track(design, tolerance)));
        Box::new(Blend(parts.collect()))
    }

    fn trial_work(&self, size: usize) -> f64 {
        self.parts.iter().map(|(_, part)| part.trial_work(size)).sum()
    }

    fn sweep_work(&self, size: usize) -> f64 {
        self.parts.iter().map(|(_, part)| part.sweep_work(size)).sum()
    }
}

struct Blend<'a>(Vec<(f64, Box<dyn Tracker + 'a>)>);

impl Tracker for Blend<'_> {
    fn design(&self) -> &[usize] {
        self.0[0].1.design()
    }

    fn value(&self) -> f64 {
        self.0.iter().map(|(weight, part)| weight * part.value().ln()).sum()
    }

    fn loss(&self) -> f64 {
        self.0.iter().map(|(weight, part)| weight * part.loss()).sum()
    }

    fn price(&self, slot: usize, trials: &[usize]) -> Vec<f64> {
        let mut losses = vec![0.0; trials.len()];
        for (weight, part) in &self.0 {
            let prices = part.price(slot, trials);
            losses.iter_mut().zip(prices).for_each(|(loss, price)| *loss += weight * price);
        }
        losses
    }

    fn price_work(&self, slot: usize, trials: &[usize]) -> f64 {
        self.0.iter().map(|(_, part)| part.price_work(slot, trials)).sum()
    }

    fn commit(&mut self, slot: usize, site: usize) {
        self.0.iter_mut().for_each(|(_, part)| part.commit(slot, site));
    }
}
