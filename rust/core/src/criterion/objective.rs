//! The criteria as callers name them. A new one is registered here.

use super::Criterion;
use super::coverage::Coverage;
use super::kriging::{Aim, Kriging, Model};
use super::projection::Projection;
use super::spread::Spread;
use crate::error::{Result, require};
use crate::memory::ensure_memory;
use crate::metric::MetricSpec;
use crate::problem::{Problem, Setting, Targets};

const INFINITY: f64 = f64::INFINITY;
/// Past this outer exponent only the few worst places count, and a search cannot feel the rest.
const SHARP: f64 = 32.0;
const COVERAGE_GUIDES: [f64; 2] = [20.0, 96.0];
const VARIANCE_GUIDES: [f64; 2] = [8.0, 48.0];
const SPREAD_GUIDES: [f64; 3] = [-20.0, -64.0, -256.0];

#[derive(Clone, Debug, PartialEq)]
pub enum Objective {
    Coverage {
        p: f64,
        q: f64,
    },
    Spread {
        p: f64,
        q: f64,
    },
    /// Its parts are Spread(exponent, exponent); callers ask for the limit.
    Projection {
        gamma: f64,
        exponent: f64,
    },
    Kriging(Model, Aim),
}

impl Objective {
    pub(crate) const MINIMAX: Self = Self::Coverage { p: -INFINITY, q: INFINITY };
    pub(crate) const MAXIMIN: Self = Self::Spread { p: -INFINITY, q: -INFINITY };

    pub(crate) fn check(&self) -> Result<()> {
        match *self {
            Self::Coverage { p, q } => {
                require!(p < 0.0 && q > 0.0, "Coverage needs p < 0 and q > 0, not p={p} and q={q}");
            }
            Self::Spread { p, q } => {
                require!(p < 0.0 && q < 0.0, "Spread needs p < 0 and q < 0, not p={p} and q={q}");
            }
            Self::Projection { gamma, .. } => {
                require!((0.0..=1.0).contains(&gamma), "gamma must be from 0 to 1, not {gamma}");
            }
            Self::Kriging(..) => {}
        }
        Ok(())
    }

    /// Refuse what the criterion cannot honour.
    pub(crate) fn check_with(&self, setting: &Setting) -> Result<()> {
        self.check()?;
        require!(
            setting.targets.is_none() || !self.looks_within(),
            "targets has no part in this criterion, which looks only at the design's own points; \
             leave it out"
        );
        if let Self::Projection { .. } = self {
            require!(
                setting.weights.is_none() && setting.metric == MetricSpec::Euclidean,
                "Projection takes no weights, and no metric but the Euclidean"
            );
        }
        if let Self::Kriging(model, _) = self {
            require!(
                setting.weights.is_none() || !self.looks_within(),
                "weights has no part in Entropy or Estimation; leave it out"
            );
            model.check_for(&setting.metric, setting.candidates.columns)?;
        }
        Ok(())
    }

    /// Refuse `trackers` designs of `size` at once, if what they keep would not fit.
    pub(crate) fn check_memory(
        &self,
        setting: &Setting,
        size: usize,
        trackers: usize,
    ) -> Result<()> {
        let Self::Kriging(..) = self else { return Ok(()) };
        let targets = if self.looks_within() { 0 } else { setting.covered().rows };
        let bytes = 18.0 * (trackers * size) as f64 * (targets + 3 * size) as f64;
        ensure_memory(bytes, || format!("kriging {targets} points from {size}"))
    }

    /// The cheap criterion whose design a search for this one starts from.
    pub(crate) fn opener(&self) -> Option<Self> {
        match self {
            Self::Kriging(_, Aim::Variance(1.0)) => Some(Self::Coverage { p: -INFINITY, q: 1.0 }),
            Self::Kriging(_, Aim::Entropy) => Some(Self::Spread { p: -20.0, q: -20.0 }),
            Self::Kriging(..) => Some(Self::Coverage { p: -20.0, q: 20.0 }),
            _ => None,
        }
    }

    /// How many nearest sites a point tries in the passes of method "swap". The mean variance starts
    /// near its end, and looks at every swap in the time of a few such passes.
    pub(crate) fn swap_neighbours(&self) -> usize {
        if matches!(self, Self::Kriging(_, Aim::Variance(1.0))) { 8 } else { 100 }
    }

    /// Whether a greedy step goes to the largest variance. The step that lowers such a criterion
    /// most would, as Pronzato and Mueller note, fall beside a point that is already there.
    pub(crate) fn grows_at_the_worst(&self) -> bool {
        matches!(self, Self::Kriging(_, Aim::Variance(INFINITY) | Aim::Corrected(INFINITY)))
    }

    /// Whether only the design's own points count, so that weights belong to the sites.
    pub(crate) fn looks_within(&self) -> bool {
        !matches!(
            self,
            Self::Coverage { .. } | Self::Kriging(_, Aim::Variance(_) | Aim::Corrected(_))
        )
    }

    pub(crate) fn bind<'a>(
        &self,
        problem: &'a Problem,
        targets: &'a Targets,
    ) -> Box<dyn Criterion + 'a> {
        match *self {
            Self::Coverage { p, q } => Box::new(Coverage::new(problem, targets, p, q)),
            Self::Kriging(model, aim) => Box::new(Kriging::new(problem, targets, model, aim)),
            Self::Spread { p, q } => Box::new(Spread::new(problem, p, q)),
            Self::Projection { gamma, exponent } => {
                Box::new(Projection::new(problem, gamma, exponent))
            }
        }
    }

    /// Ever sharper criteria that lead a search to this one, which is the last.
    pub(crate) fn guides(&self) -> Vec<Self> {
        let mut guides = Vec::new();
        match *self {
            Self::Coverage { p, q } if q > SHARP => {
                let softer = COVERAGE_GUIDES.into_iter().filter(|&softer| softer < q);
                guides.extend(softer.map(|q| Self::Coverage { p, q }));
            }
            Self::Spread { p, q } if q < -SHARP => {
                let softer = SPREAD_GUIDES.into_iter().filter(|&softer| softer > q);
                guides.extend(softer.map(|q| Self::Spread { p: p.max(q), q }));
            }
            Self::Projection { gamma, .. } => {
                guides.extend(SPREAD_GUIDES.map(|exponent| Self::Projection { gamma, exponent }));
            }
            Self::Kriging(model, Aim::Variance(INFINITY)) => {
                guides.extend(
                    VARIANCE_GUIDES.map(|order| Self::Kriging(model, Aim::Variance(order))),
                );
            }
            Self::Kriging(model, Aim::Corrected(INFINITY)) => {
                guides.extend(
                    VARIANCE_GUIDES.map(|order| Self::Kriging(model, Aim::Corrected(order))),
                );
            }
            _ => {}
        }
        guides.push(self.clone());
        guides
    }

    /// The norm by which the weights of targets add up when they are merged.
    pub(crate) fn weight_norm(&self) -> f64 {
        match *self {
            Self::Coverage { q, .. } => q.clamp(0.5, SHARP),
            Self::Kriging(_, Aim::Variance(1.0)) => 1.0,
            _ => SHARP,
        }
    }
}
