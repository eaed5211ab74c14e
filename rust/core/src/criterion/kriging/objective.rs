//! The kriging criteria as callers ask for them, and how each is best searched.

use super::{BoundKriging, Model};
use crate::criterion::spread::Spread;
use crate::criterion::{
    Coverage, Criterion, CriterionRequest, Family, GreedyRule, Objective, Profile, Start,
};
use crate::problem::{Problem, Setting, Targets};
use crate::runtime::error::{Result, invalid, require};
use crate::runtime::message::{argument, chosen};
use std::sync::Arc;

/// The norms that stand in for the largest variance.
const SURROGATES: [f64; 2] = [8.0, 48.0];

/// What is asked of the model.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Aim {
    /// The weighted mean of the variances if this order is one, and else their norm.
    Variance(f64),
    /// The norm of the variances, corrected for an estimated range.
    Corrected(f64),
    Entropy,
    /// With this weight on the trend.
    Estimation(f64),
}

impl Aim {
    pub const MEAN_VARIANCE: Self = Self::Variance(1.0);
    pub const MAX_VARIANCE: Self = Self::Variance(f64::INFINITY);
    pub const EMPIRICAL_VARIANCE: Self = Self::Corrected(f64::INFINITY);

    fn predicts(self) -> bool {
        matches!(self, Self::Variance(_) | Self::Corrected(_))
    }
}

struct Kriging {
    model: Model,
    aim: Aim,
}

pub fn parse(request: &CriterionRequest, aim: Aim) -> Result<Arc<dyn Objective>> {
    let lacking = || invalid!(Incompatible, chosen("criterion", request.name), " needs a model");
    Ok(Arc::new(Kriging { model: request.model.ok_or_else(lacking)?, aim }))
}

pub fn parse_estimation(request: &CriterionRequest) -> Result<Arc<dyn Objective>> {
    let [alpha] = request.numbers()?;
    require!((0.0..=1.0).contains(&alpha), OutOfRange, "alpha must be from 0 to 1, not {alpha}");
    parse(request, Aim::Estimation(alpha))
}

impl Objective for Kriging {
    fn profile(&self) -> Profile {
        let profile = Profile {
            start: Start::DesignBy(Arc::new(Coverage { p: -20.0, q: 20.0 })),
            ..Profile::of(if self.aim.predicts() { Family::Covers } else { Family::Separates })
        };
        // The step that lowers a largest variance most would fall beside a point that is already
        // there, so a greedy step goes to that variance instead (32).
        let of_the_largest = |norm: fn(f64) -> Aim, profile| Profile {
            surrogates: SURROGATES
                .map(|order| Arc::new(Self { aim: norm(order), ..*self }) as _)
                .into(),
            greedy: GreedyRule::AtWorstTarget,
            ..profile
        };
        match self.aim {
            Aim::MEAN_VARIANCE => Profile {
                start: Start::DesignBy(Arc::new(Coverage { p: f64::NEG_INFINITY, q: 1.0 })),
                merge_norm: 1.0,
                // It starts near its end, and looks at every swap in the time of a few such passes.
                swap_neighbours: 8,
                ..profile
            },
            Aim::Variance(_) => of_the_largest(Aim::Variance, profile),
            Aim::Corrected(_) => of_the_largest(Aim::Corrected, profile),
            Aim::Entropy => Profile {
                start: Start::DesignBy(Arc::new(Spread { p: -20.0, q: -20.0 })),
                ..profile
            },
            Aim::Estimation(_) => profile,
        }
    }

    fn bind<'a>(&self, problem: &'a Problem, targets: &'a Targets) -> Box<dyn Criterion + 'a> {
        Box::new(BoundKriging::new(problem, targets, self.model, self.aim))
    }

    fn check(&self, setting: &Setting) -> Result<()> {
        require!(
            setting.weights.is_none() || self.aim.predicts(),
            Incompatible,
            argument("weights"),
            " has no part in Entropy or Estimation; leave it out"
        );
        self.model.check_for(&setting.metric, setting.candidates.columns)
    }

    fn tracker_bytes(&self, targets: usize, size: usize) -> f64 {
        18.0 * size as f64 * (if self.aim.predicts() { targets } else { 0 } + 3 * size) as f64
    }
}
