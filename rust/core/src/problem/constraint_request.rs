//! What the caller allows a design to hold, before it is checked.

use crate::geometry::Table;
use crate::geometry::metric::MetricSpec;

#[derive(Default)]
pub struct ConstraintRequest<'a> {
    /// For each candidate, whether it may be chosen.
    pub eligible: Option<&'a [bool]>,
    pub list: Vec<Constraint<'a>>,
}

/// Places and groups are given for each candidate, and then for each point of [`super::Setting::outside`].
pub enum Constraint<'a> {
    /// No new point is closer than this to another point. The metric is the setting's unless given.
    Separation { distance: f64, on: Places<'a>, metric: Option<MetricSpec> },
    /// Each group, numbered as in `names`, has from the first to the second of its `limits` points.
    /// Without limits the counts are in proportion to the groups' rows.
    Quotas { groups: &'a [u32], names: &'a [String], limits: Option<&'a [(f64, f64)]> },
    /// The costs of the new points add up to at most the total.
    Budget { costs: &'a [f64], total: f64 },
}

/// Where a separation is measured.
pub enum Places<'a> {
    /// Between the setting's coordinates as they were given, or as its scale leaves them.
    Unscaled,
    Scaled,
    Other(Table<'a>),
}
