//! From what the caller gave to a checked problem. Python and R share these checks.

mod constraint_request;
mod constraints;
mod distinct;
mod doubts;
mod in_place;
mod long_rows;
mod matching;
mod rows;
mod scaling;
mod setting;
mod site_weights;
mod sites;
mod targets;

pub use distinct::{Distinct, first_occurrences};
pub use doubts::plane_doubts;
pub use matching::matching_rows;

pub use constraint_request::{Constraint, ConstraintRequest, Places};
pub use constraints::{Budget, Constraints, Quota};
pub use rows::Rows;
pub use rows::{Place, RowReader};
pub use scaling::Scaling;
pub use setting::Embedded;
pub use setting::{Layout, Scale, Setting};
use site_weights::SiteWeights;
pub use targets::Targets;

use crate::geometry::metric::{Euclidean, Metric, Space};
use crate::geometry::points::Points;
use crate::runtime::host::Control;
use std::sync::{Arc, OnceLock};

/// What every search works on. A *site* is a distinct place that a design point can take.
#[derive(Clone)]
pub struct Problem {
    pub metric: Arc<dyn Metric>,
    /// The metric's distances times this are the caller's.
    pub unit: f64,
    pub sites: Points,
    /// The sites that are in every design.
    pub fixed: Vec<usize>,
    /// Only for a criterion that looks within the design; otherwise the targets have the weights.
    pub weights: Option<SiteWeights>,
    /// What the free points must keep to, if anything.
    pub constraints: Option<Arc<Constraints>>,
    pub control: Control,
    columns: OnceLock<Vec<Problem>>,
}

impl Problem {
    /// The points of `space` are the sites.
    pub fn new(space: Space, fixed: Vec<usize>, control: &Control) -> Self {
        let Space { metric, points: sites, unit } = space;
        let (control, columns) = (control.clone(), OnceLock::new());
        Self { metric, unit, sites, fixed, weights: None, constraints: None, control, columns }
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

    /// The whole design that these `free` points make.
    pub fn with_fixed(&self, free: &[usize]) -> Vec<usize> {
        [&self.fixed, free].concat()
    }

    pub fn key_work(&self) -> f64 {
        self.metric.work(self.sites.dim())
    }

    /// The same problem under another `metric` on the same points.
    pub fn under(&self, metric: Arc<dyn Metric>) -> Self {
        self.moved(metric, self.sites.clone())
    }

    /// The same problem, for a search that asks only which keys are at most `limit`.
    pub fn for_limit(self, limit: f64) -> Self {
        Self { metric: self.metric.for_limit(limit).unwrap_or(self.metric), ..self }
    }

    /// The same problem with its sites at other points, under their `metric`.
    pub fn moved(&self, metric: Arc<dyn Metric>, points: Points) -> Self {
        let moved =
            Self::new(Space { metric, points, unit: self.unit }, self.fixed.clone(), &self.control);
        Self { weights: self.weights.clone(), constraints: self.constraints.clone(), ..moved }
    }

    /// The same problem on `sites` alone, which include the fixed ones and the feasible start.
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
        let restricted = |constraints: &Arc<Constraints>| {
            constraints.restricted(sites, &position, &self.control)
        };
        let constraints = self.constraints.as_ref().map(restricted).map(Arc::new);
        Self { weights, constraints, ..Self::new(space, fixed, &self.control) }
    }

    /// The same problem under other `constraints`.
    pub fn constrained_by(&self, constraints: Option<Constraints>) -> Self {
        let space =
            Space { metric: self.metric.clone(), points: self.sites.clone(), unit: self.unit };
        let (weights, constraints) = (self.weights.clone(), constraints.map(Arc::new));
        Self { weights, constraints, ..Self::new(space, self.fixed.clone(), &self.control) }
    }

    /// The largest key that is no farther than `distance`, in the caller's unit.
    pub fn key_at_most(&self, distance: f64) -> f64 {
        self.metric.key_at_most(distance / self.unit)
    }
}

/// A unit for these weights: a power of two, so that whole numbers stay whole.
fn power_of_two_near(weights: &[f64]) -> f64 {
    let largest = weights.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    largest.log2().floor().min(1023.0).exp2()
}
