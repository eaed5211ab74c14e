//! A weighted geometric mean of the spread in the whole space and the spread in each column alone.
//!
//! Pronzato and Mueller (2012), "Design of computer experiments: space filling and beyond".

use super::smooth::{Hypercube, Region, Smooth, nested};
use super::spread::{BoundSpread, SURROGATES};
use super::{Criterion, CriterionRequest, Family, GreedyRule, Objective, Profile, Tracker};
use crate::problem::{Problem, Setting, Targets};
use crate::runtime::error::{Result, require};
use std::sync::Arc;

struct Projection {
    gamma: f64,
    /// Its parts are Spread(exponent, exponent); callers ask for the limit.
    exponent: f64,
}

pub(super) fn parse(request: &CriterionRequest) -> Result<Arc<dyn Objective>> {
    let [gamma] = request.numbers()?;
    require!((0.0..=1.0).contains(&gamma), OutOfRange, "gamma must be from 0 to 1, not {gamma}");
    Ok(Arc::new(Projection { gamma, exponent: f64::NEG_INFINITY }))
}

impl Objective for Projection {
    fn profile(&self) -> Profile {
        let softer = |exponent| Arc::new(Self { exponent, ..*self }) as _;
        Profile {
            surrogates: SURROGATES.map(softer).into(),
            tie_breaker: Some(softer(SURROGATES[0])),
            greedy: GreedyRule::BestAdditionToWidestPair,
            ..Profile::of(Family::Separates)
        }
    }

    fn bind<'a>(&self, problem: &'a Problem, _targets: &'a Targets) -> Box<dyn Criterion + 'a> {
        Box::new(BoundProjection::new(problem, self.gamma, self.exponent))
    }

    fn check(&self, setting: &Setting) -> Result<()> {
        require!(
            setting.weights.is_none() && setting.metric.is_euclidean,
            Incompatible,
            "Projection takes no weights, and no metric but the Euclidean"
        );
        Ok(())
    }

    fn smooth(&self) -> Option<&dyn Smooth> {
        Some(self)
    }
}

impl Smooth for Projection {
    fn loss(
        &self,
        region: &Region,
        points: &[f64],
        sharpness: f64,
        mut slope: Option<&mut [f64]>,
    ) -> f64 {
        let (dim, exponents) = (region.dim(), (-sharpness, -sharpness));
        let columns = (0..dim).map(|k| (k..k + 1, self.gamma / dim as f64));
        let mut loss = 0.0;
        for (columns, weight) in columns.chain([(0..dim, 1.0 - self.gamma)]) {
            if weight > 0.0 {
                loss +=
                    nested::loss(region, points, columns, exponents, -weight, slope.as_deref_mut());
            }
        }
        loss
    }

    fn work(&self, region: &Region, count: f64) -> f64 {
        count * nested::row_work(region, count) * (1 + region.dim()) as f64
    }

    fn bytes(&self, region: &Region, count: f64) -> f64 {
        nested::bytes(region, count, count, self.exponent)
    }

    /// On the levels every design has the same projections.
    fn hypercube(&self) -> Hypercube {
        Hypercube { leaves_levels: true, ..Hypercube::WIDEST }
    }
}

struct BoundProjection<'a> {
    /// Each with its weight, which is positive.
    parts: Vec<(f64, BoundSpread<'a>)>,
}

impl<'a> BoundProjection<'a> {
    fn new(problem: &'a Problem, gamma: f64, exponent: f64) -> Self {
        let share = gamma / problem.sites.dim() as f64;
        let columns = problem.columns().iter().map(|column| (share, column));
        let parts = columns.chain([(1.0 - gamma, problem)]).filter(|&(weight, _)| weight > 0.0);
        let spread = |(weight, problem)| (weight, BoundSpread::new(problem, exponent, exponent));
        Self { parts: parts.map(spread).collect() }
    }
}

impl Criterion for BoundProjection<'_> {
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
