//! Coverage(p, q): the q-norm, over targets, of the weighted p-norm of distances to the design.
//!
//! Royle and Nychka (1997), "An algorithm for the construction of spatial coverage designs with
//! implementation in SPLUS".

mod in_box;
mod patch;
mod plain;
mod sections;
mod shortlist;
mod state;
#[cfg(test)]
mod tests;

use super::profile::{SHARP, SHORT_RANGE};
use super::smooth::Smooth;
use super::{
    Criterion, CriterionRequest, EXACT, Family, Fit, Median, Objective, Profile, Structure, Tracker,
};
use crate::kernel::coverage::CostRule;
use crate::problem::{Problem, Targets};
use crate::runtime::error::{Result, require};
use plain::PlainTracker;
use state::CoverageTracker;
use std::sync::Arc;

/// Nearer zero than this, the crowd's root leaves the range of doubles.
const SOFTEST_FAST_P: f64 = -0.1;
/// The outer exponents that stand in for a sharp one.
const SURROGATES: [f64; 2] = [20.0, 96.0];

#[derive(Clone, Copy)]
pub struct Coverage {
    pub p: f64,
    pub q: f64,
}

pub(super) fn parse(request: &CriterionRequest) -> Result<Arc<dyn Objective>> {
    let [p, q] = request.numbers()?;
    require!(p < 0.0 && q > 0.0, OutOfRange, "Coverage needs p < 0 and q > 0, not p={p} and q={q}");
    Ok(Arc::new(Coverage { p, q }))
}

impl Coverage {
    pub const TOTAL_DISTANCE: Self = Self { p: f64::NEG_INFINITY, q: 1.0 };
    pub const MINIMAX: Self = Self { p: f64::NEG_INFINITY, q: f64::INFINITY };
    fn is_minimax(&self) -> bool {
        (self.p, self.q) == (f64::NEG_INFINITY, f64::INFINITY)
    }
}

impl Objective for Coverage {
    fn profile(&self) -> Profile {
        let Self { p, q } = *self;
        let softer = SURROGATES.into_iter().filter(|&softer| q > SHARP && softer < q);
        let (power, is_close) = (if q > SHARP { SURROGATES[0] } else { q }, p <= -SHORT_RANGE);
        let fit = Fit::of(p == f64::NEG_INFINITY, is_close);
        let median = Median { power, is_harmonic: is_close && p == -power, fit };
        Profile {
            structure: match self.is_minimax() {
                true => Structure::PCenter(median),
                false if p < 0.0 && q > 0.0 => Structure::PMedian(median),
                false => Structure::General,
            },
            is_flat_sum: q <= 2.0,
            tie_breaker: (q > 2.0).then(|| Arc::new(Self::TOTAL_DISTANCE) as _),
            surrogates: softer.map(|q| Arc::new(Self { p, q }) as _).collect(),
            supermodular_power: (p < 0.0 && q > 0.0 && q.is_finite()).then_some(q),
            merge_norm: q.clamp(0.5, SHARP),
            ..Profile::of(Family::Covers)
        }
    }

    fn bind<'a>(&self, problem: &'a Problem, targets: &'a Targets) -> Box<dyn Criterion + 'a> {
        Box::new(BoundCoverage::new(problem, targets, self.p, self.q))
    }

    fn smooth(&self) -> Option<&dyn Smooth> {
        Some(self)
    }
}

struct BoundCoverage<'a> {
    problem: &'a Problem,
    targets: &'a Targets,
    p: f64,
    q: f64,
    rule: CostRule,
}

impl<'a> BoundCoverage<'a> {
    pub fn new(problem: &'a Problem, targets: &'a Targets, p: f64, q: f64) -> Self {
        let degree = problem.metric.degree();
        Self { problem, targets, p, q, rule: CostRule::new(-p / degree, q / degree) }
    }

    fn is_fast(&self) -> bool {
        self.p <= SOFTEST_FAST_P && self.q > 0.0
    }

    /// The work of one target's cost with one trial.
    fn pair_work(&self) -> f64 {
        self.problem.key_work() + self.rule.work()
    }

    /// The power of the criterion that combined costs are.
    fn cost_exponent(&self) -> f64 {
        if self.rule.worst_only { self.problem.metric.degree() } else { self.q }
    }
}

impl Criterion for BoundCoverage<'_> {
    fn track(&self, design: &[usize], tolerance: f64) -> Box<dyn Tracker + '_> {
        if self.is_fast() {
            Box::new(CoverageTracker::new(self, design, tolerance, false))
        } else {
            Box::new(PlainTracker::new(self, design))
        }
    }

    fn rate(&self, design: &[usize]) -> Box<dyn Tracker + '_> {
        match self.is_fast() {
            true => Box::new(CoverageTracker::new(self, design, EXACT, true)),
            false => self.track(design, EXACT),
        }
    }

    fn trial_work(&self, _size: usize) -> f64 {
        self.targets.len() as f64 * if self.is_fast() { self.pair_work() } else { 100.0 }
    }

    fn sweep_work(&self, size: usize) -> f64 {
        let passes = if self.is_fast() { 2.0 } else { size as f64 };
        self.problem.sites.len() as f64 * passes * self.trial_work(size)
    }

    fn is_local(&self) -> bool {
        self.p <= -SHORT_RANGE && self.is_fast()
    }
}
