//! A criterion as the caller asks for it.

use super::kriging::Model;
use super::{NAMED, Objective};
use crate::runtime::error::{Result, choose, invalid};
use crate::runtime::message::chosen;
use std::sync::Arc;

pub struct CriterionRequest<'a> {
    pub name: &'a str,
    pub numbers: &'a [f64],
    pub model: Option<Model>,
}

impl CriterionRequest<'_> {
    /// Refuse an unknown name, and parameters that the criterion does not take.
    pub fn check(&self) -> Result<()> {
        self.objective().map(drop)
    }

    pub(crate) fn objective(&self) -> Result<Arc<dyn Objective>> {
        choose("criterion", self.name, NAMED)?(self)
    }

    pub(super) fn numbers<const N: usize>(&self) -> Result<[f64; N]> {
        let wrong = |_| {
            invalid!(
                Shape,
                chosen("criterion", self.name),
                " takes {N} numbers, not ",
                self.numbers.len()
            )
        };
        self.numbers.try_into().map_err(wrong)
    }
}
