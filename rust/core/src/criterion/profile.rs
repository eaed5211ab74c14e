//! All that a search may know of a criterion, apart from its prices.

use super::Objective;
use std::sync::Arc;

/// Past this outer exponent only the few worst places count, and a search cannot feel the rest.
pub(super) const SHARP: f64 = 32.0;
/// Past minus this inner exponent, only the few nearest points count.
pub(super) const SHORT_RANGE: f64 = 10.0;

pub struct Profile {
    pub family: Family,
    pub structure: Structure,
    /// Whether all distances count about alike, which in many dimensions leaves many near optima.
    pub is_flat_sum: bool,
    /// Smoother criteria, ever sharper, that lead a search to this one.
    pub surrogates: Vec<Arc<dyn Objective>>,
    pub start: Start,
    /// A criterion that tells apart the points which this one does not feel.
    pub tie_breaker: Option<Arc<dyn Objective>>,
    pub greedy: GreedyRule,
    /// If a point is worth the less the more there are: the factor that turns the loss into the
    /// logarithm of a total whose change, as a given point is added, only grows with the design.
    pub supermodular_power: Option<f64>,
    /// The norm by which the weights of targets add up when they are merged.
    pub merge_norm: f64,
    /// How many nearest sites a point tries in the passes of method "swap".
    pub swap_neighbours: usize,
}

impl Profile {
    /// What holds of any criterion of this family. A criterion may claim more, to be searched better.
    pub(super) fn of(family: Family) -> Self {
        Self {
            family,
            structure: Structure::General,
            is_flat_sum: false,
            surrogates: Vec::new(),
            start: Start::Random,
            tie_breaker: None,
            greedy: GreedyRule::BestAddition,
            supermodular_power: None,
            merge_norm: SHARP,
            swap_neighbours: 100,
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Family {
    /// It brings the design near to targets, which have the weights.
    Covers,
    /// It looks only at the design's own points, which have the weights.
    Separates,
}

/// The classical location problem that the criterion is, or whose good designs are good for it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Structure {
    /// Minimise the sum of what each target pays for its nearest point.
    PMedian(Median),
    /// Minimise the largest distance from a target. The given p-median problem finds a start.
    PCenter(Median),
    /// Maximise the weight of the targets within this radius of a point.
    MaximalCover(f64),
    /// Maximise the least distance between two points.
    Dispersion(Fit),
    General,
}

impl Structure {
    pub fn radius(self) -> Option<f64> {
        if let Self::MaximalCover(radius) = self { Some(radius) } else { None }
    }

    /// The costs of the p-median problem that it is, or that finds it a start.
    pub fn median(self) -> Option<Median> {
        match self {
            Self::PMedian(costs) | Self::PCenter(costs) => Some(costs),
            Self::MaximalCover(_) => {
                Some(Median { power: 1.0, is_harmonic: false, fit: Fit::Exact })
            }
            Self::Dispersion(_) | Self::General => None,
        }
    }
}

/// How well a classical problem stands for the criterion.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fit {
    /// The criterion itself looks only at nearest points.
    Exact,
    /// That problem's best designs need only warming to suit the criterion, or its first surrogate.
    Close,
    /// They are only a guide.
    Loose,
}

impl Fit {
    pub(super) fn of(is_exact: bool, is_close: bool) -> Self {
        match (is_exact, is_close) {
            (true, _) => Self::Exact,
            (false, true) => Self::Close,
            (false, false) => Self::Loose,
        }
    }
}

/// The costs of a p-median problem.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Median {
    /// A point costs a target their weighted distance to this power.
    pub power: f64,
    /// Whether a target's cost is one over the sum of the reciprocals of those, and not their least.
    pub is_harmonic: bool,
    pub fit: Fit,
}

/// Where a search begins if the caller does not say.
pub enum Start {
    Random,
    /// The strongest search begins at the greedy design.
    Greedy,
    /// At a rough design by this cheaper criterion.
    DesignBy(Arc<dyn Objective>),
}

/// Which point a greedy step adds.
#[derive(Clone, Copy, PartialEq)]
pub enum GreedyRule {
    /// The one that improves the criterion most.
    BestAddition,
    /// The same, beginning with the two points farthest apart.
    BestAdditionToWidestPair,
    /// The one nearest to the worst target.
    AtWorstTarget,
    /// The one farthest from the design, beginning with the two farthest apart.
    FarthestPoint,
}
