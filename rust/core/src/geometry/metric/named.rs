//! The metrics as callers name them.

use super::great_circle::EARTH_RADIUS_KM;
use super::spec::MetricSpec;
use super::{coordinate, cosine, function, great_circle, jaccard, mahalanobis, mixed, precomputed};
use crate::runtime::error::{Result, choose, require};

/// Makes a metric that takes no parameter.
type Plain = fn() -> MetricSpec;

/// The metrics that go by a name alone. A new one is registered here.
const NAMED: &[(&str, Plain)] = &[
    ("euclidean", || coordinate::minkowski(2.0)),
    ("manhattan", || coordinate::minkowski(1.0)),
    ("chebyshev", || coordinate::minkowski(f64::INFINITY)),
    ("hamming", coordinate::hamming),
    ("cosine", cosine::spec),
    ("jaccard", jaccard::spec),
    ("mahalanobis", mahalanobis::spec),
    ("great_circle", || great_circle::spec(EARTH_RADIUS_KM)),
    ("precomputed", precomputed::spec),
];

impl MetricSpec {
    /// The metrics that go by a name alone.
    pub fn names() -> Vec<&'static str> {
        NAMED.iter().map(|&(name, _)| name).collect()
    }

    /// The metric that the caller named in `argument`. A parameter is the order of "minkowski",
    /// the radius of "great_circle", or the beta of "mixed", whose `categorical` columns hold codes.
    pub fn parse(
        argument: &str,
        name: &str,
        parameter: Option<f64>,
        categorical: &[usize],
    ) -> Result<Self> {
        Ok(match (name, parameter) {
            ("minkowski", Some(order)) => {
                require!(
                    order >= 1.0,
                    OutOfRange,
                    "the Minkowski order p must be at least 1, not {order}"
                );
                coordinate::minkowski(order)
            }
            ("great_circle", Some(radius)) => great_circle::spec(radius),
            ("mixed", Some(beta)) => mixed::spec(beta, categorical.to_vec())?,
            _ => choose(argument, name, NAMED)?(),
        })
    }

    /// The host's [`crate::Host::distances`], which the caller gave as `argument`.
    pub fn function(argument: &str) -> Self {
        function::spec(argument.into())
    }
}
