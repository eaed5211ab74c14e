//! The criteria as callers name them. A new one is registered here.

use super::Criterion;
use super::coverage::Coverage;
use crate::error::{Result, require};
use crate::problem::{Problem, Targets};

/// Past this outer exponent only the few worst places count, and a search cannot feel the rest.
const SHARP: f64 = 32.0;
const GUIDE_EXPONENTS: [f64; 2] = [20.0, 96.0];

#[derive(Clone, Debug, PartialEq)]
pub enum Objective {
    Coverage { p: f64, q: f64 },
}

impl Objective {
    pub(crate) const MINIMAX: Self = Self::Coverage { p: f64::NEG_INFINITY, q: f64::INFINITY };

    pub(crate) fn check(&self) -> Result<()> {
        match *self {
            Self::Coverage { p, q } => {
                require!(p < 0.0 && q > 0.0, "Coverage needs p < 0 and q > 0, not p={p} and q={q}");
            }
        }
        Ok(())
    }

    pub(crate) fn bind<'a>(
        &self,
        problem: &'a Problem,
        targets: &'a Targets,
    ) -> Box<dyn Criterion + 'a> {
        match *self {
            Self::Coverage { p, q } => Box::new(Coverage::new(problem, targets, p, q)),
        }
    }

    /// Ever sharper criteria that lead a search to this one, which is the last.
    pub(crate) fn guides(&self) -> Vec<Self> {
        let mut guides = Vec::new();
        match *self {
            Self::Coverage { p, q } if q > SHARP => {
                let softer = GUIDE_EXPONENTS.into_iter().filter(|&softer| softer < q);
                guides.extend(softer.map(|q| Self::Coverage { p, q }));
            }
            Self::Coverage { .. } => {}
        }
        guides.push(self.clone());
        guides
    }

    /// The norm by which the weights of targets add up when they are merged.
    pub(crate) fn weight_norm(&self) -> f64 {
        match *self {
            Self::Coverage { q, .. } => q.clamp(0.5, SHARP),
        }
    }
}
