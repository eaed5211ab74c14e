//! The criteria as callers name them. A new one is registered here.

use super::Criterion;
use super::coverage::Coverage;
use super::projection::Projection;
use super::spread::Spread;
use crate::error::{Result, require};
use crate::metric::MetricSpec;
use crate::problem::{Problem, Setting, Targets};

const INFINITY: f64 = f64::INFINITY;
/// Past this outer exponent only the few worst places count, and a search cannot feel the rest.
const SHARP: f64 = 32.0;
const COVERAGE_GUIDES: [f64; 2] = [20.0, 96.0];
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
        Ok(())
    }

    /// Whether only the design's own points count, so that weights belong to the sites.
    pub(crate) fn looks_within(&self) -> bool {
        !matches!(self, Self::Coverage { .. })
    }

    pub(crate) fn bind<'a>(
        &self,
        problem: &'a Problem,
        targets: &'a Targets,
    ) -> Box<dyn Criterion + 'a> {
        match *self {
            Self::Coverage { p, q } => Box::new(Coverage::new(problem, targets, p, q)),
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
            _ => {}
        }
        guides.push(self.clone());
        guides
    }

    /// The norm by which the weights of targets add up when they are merged.
    pub(crate) fn weight_norm(&self) -> f64 {
        match *self {
            Self::Coverage { q, .. } => q.clamp(0.5, SHARP),
            _ => SHARP,
        }
    }
}
