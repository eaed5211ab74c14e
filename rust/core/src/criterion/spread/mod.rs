//! Spread(p, q): the q-norm, over design points, of the p-norm of weighted distances to the others.
//!
//! Its limit is the maximin distance of Johnson, Moore and Ylvisaker (1990), "Minimax and maximin
//! distance designs". With p = q it ranks designs as Morris and Mitchell's phi does.

mod state;

pub(super) use state::BoundSpread;

use super::profile::{SHARP, SHORT_RANGE};
use super::smooth::{Finish, Hypercube, Region, Smooth, nested};
use super::{
    Criterion, CriterionRequest, Family, Fit, GreedyRule, Objective, Profile, Start, Structure,
};
use crate::problem::{Problem, Targets};
use crate::runtime::error::{Result, require};
use std::sync::Arc;

/// The exponents that stand in for a sharp one.
pub(super) const SURROGATES: [f64; 3] = [-20.0, -64.0, -256.0];
/// A hypercube's pair costs overflow past this exponent.
const SHARPEST_PAIR_COST: f64 = 60.0;

pub(super) struct Spread {
    pub p: f64,
    pub q: f64,
}

pub(super) fn parse(request: &CriterionRequest) -> Result<Arc<dyn Objective>> {
    let [p, q] = request.numbers()?;
    require!(p < 0.0 && q < 0.0, OutOfRange, "Spread needs p < 0 and q < 0, not p={p} and q={q}");
    Ok(Arc::new(Spread { p, q }))
}

impl Spread {
    fn is_maximin(&self) -> bool {
        self.p.is_infinite() && self.q.is_infinite()
    }
}

impl Objective for Spread {
    fn profile(&self) -> Profile {
        let Self { p, q } = *self;
        let softer = SURROGATES.into_iter().filter(|&softer| q < -SHARP && softer > q);
        let profile = Profile {
            tie_breaker: (q < -SHARP)
                .then(|| Arc::new(Self { p: p.max(SURROGATES[0]), q: SURROGATES[0] }) as _),
            surrogates: softer.map(|q| Arc::new(Self { p: p.max(q), q }) as _).collect(),
            greedy: GreedyRule::BestAdditionToWidestPair,
            structure: Structure::Dispersion(Fit::of(self.is_maximin(), p.max(q) <= -SHORT_RANGE)),
            supermodular_power: (p == q && q.is_finite()).then_some(-q),
            ..Profile::of(Family::Separates)
        };
        if !self.is_maximin() {
            return profile;
        }
        Profile { start: Start::Greedy, greedy: GreedyRule::FarthestPoint, ..profile }
    }

    fn bind<'a>(&self, problem: &'a Problem, _targets: &'a Targets) -> Box<dyn Criterion + 'a> {
        Box::new(BoundSpread::new(problem, self.p, self.q))
    }

    fn smooth(&self) -> Option<&dyn Smooth> {
        Some(self)
    }
}

impl Smooth for Spread {
    fn loss(
        &self,
        region: &Region,
        points: &[f64],
        sharpness: f64,
        slope: Option<&mut [f64]>,
    ) -> f64 {
        let exponents = (self.p.max(-sharpness), self.q.max(-sharpness));
        nested::loss(region, points, 0..region.dim(), exponents, -1.0, slope)
    }

    fn work(&self, region: &Region, count: f64) -> f64 {
        count * nested::row_work(region, count)
    }

    fn bytes(&self, region: &Region, count: f64) -> f64 {
        nested::bytes(region, count, count, self.p)
    }

    fn hypercube(&self) -> Hypercube {
        if self.is_maximin() {
            return Hypercube::WIDEST;
        }
        let exponent = -self.p.max(self.q);
        let is_pairwise = self.p == self.q && exponent <= SHARPEST_PAIR_COST;
        Hypercube {
            pair_exponent: exponent.min(SHARPEST_PAIR_COST),
            finish: if is_pairwise { Finish::Nothing } else { Finish::InFull },
            leaves_levels: false,
        }
    }
}
