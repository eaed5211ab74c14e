//! From what the caller gave to a checked problem. Python and R share these checks.

mod distinct;
mod rows;
mod scaling;
mod setting;
mod site_weights;
mod table;
mod targets;

pub(crate) use distinct::Distinct;
pub use rows::Rows;
pub(crate) use rows::{Place, RowReader};
pub use scaling::Scaling;
pub(crate) use setting::Embedded;
pub use setting::{Scale, Setting};
use site_weights::SiteWeights;
pub use table::{Matrix, Table};
pub(crate) use targets::Targets;

use crate::error::{Error, Result, require};
use crate::host::Control;
use crate::metric::{Euclidean, Metric, Space};
use crate::points::Points;
use std::sync::{Arc, OnceLock};

/// What every search works on. A *site* is a distinct place that a design point can take.
pub(crate) struct Problem {
    pub metric: Arc<dyn Metric>,
    /// The metric's distances times this are the caller's.
    pub unit: f64,
    pub sites: Points,
    /// The sites that are in every design.
    pub fixed: Vec<usize>,
    /// Only for a criterion that looks within the design; otherwise the targets have the weights.
    pub weights: Option<SiteWeights>,
    pub control: Control,
    columns: OnceLock<Vec<Problem>>,
}

impl Problem {
    /// The points of `space` are the sites.
    pub fn new(space: Space, fixed: Vec<usize>, control: &Control) -> Self {
        let Space { metric, points: sites, unit } = space;
        let (control, columns) = (control.clone(), OnceLock::new());
        Self { metric, unit, sites, fixed, weights: None, control, columns }
    }

    /// The same problem in each column alone.
    pub fn columns(&self) -> &[Problem] {
        let alone = |column| {
            let points = Points::from_fn(self.sites.len(), 1, |row, _| self.sites.get(row, column));
            let space = Space { metric: Arc::new(Euclidean), points, unit: self.unit };
            Self::new(space, self.fixed.clone(), &self.control)
        };
        self.columns.get_or_init(|| (0..self.sites.dim()).map(alone).collect())
    }

    /// For each site, whether `design` holds it.
    pub fn membership(&self, design: &[usize]) -> Vec<bool> {
        let mut inside = vec![false; self.sites.len()];
        design.iter().for_each(|&site| inside[site] = true);
        inside
    }

    pub fn key_work(&self) -> f64 {
        self.metric.work(self.sites.dim())
    }

    pub fn free_sites(&self) -> Vec<usize> {
        let inside = self.membership(&self.fixed);
        (0..inside.len()).filter(|&site| !inside[site]).collect()
    }

    /// The same problem on `sites` alone, which include the fixed ones.
    pub fn restricted(&self, sites: &[usize]) -> Self {
        let mut position = vec![0; self.sites.len()];
        sites.iter().enumerate().for_each(|(k, &site)| position[site] = k);
        let space = Space {
            metric: self.metric.clone(),
            points: self.sites.gather(sites),
            unit: self.unit,
        };
        let fixed = self.fixed.iter().map(|&site| position[site]).collect();
        let weights = self.weights.as_ref().map(|weights| weights.restricted(sites));
        Self { weights, ..Self::new(space, fixed, &self.control) }
    }
}

/// A unit for these weights: a power of two, so that whole numbers stay whole.
fn power_of_two_near(weights: &[f64]) -> f64 {
    let largest = weights.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    largest.log2().floor().min(1023.0).exp2()
}

/// The option that `name` stands for.
pub(crate) fn choose<T: Clone>(argument: &str, name: &str, options: &[(&str, T)]) -> Result<T> {
    let found = options.iter().find(|(known, _)| *known == name);
    found.map(|(_, option)| option.clone()).ok_or_else(|| {
        let names: Vec<_> = options.iter().map(|(known, _)| format!("{known:?}")).collect();
        Error::Invalid(format!("{argument}={name:?} is unknown; choose from {}", names.join(", ")))
    })
}

/// A count of at least one. A fraction is cut off, as R does, with a warning.
pub(crate) fn truncated_count(
    argument: &str,
    value: f64,
    warnings: &mut Vec<String>,
) -> Result<usize> {
    require!(value >= 1.0, "{argument} must be at least 1, not {value}");
    if value.is_finite() && value.fract() != 0.0 {
        warnings.push(format!("{argument}={value} is not a whole number; using {}", value.trunc()));
    }
    Ok(value as usize)
}
