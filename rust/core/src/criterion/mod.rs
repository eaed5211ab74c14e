//! What makes a design good. Searches know a criterion only by its [`Profile`] and these traits.

mod cover_counts;
mod coverage;
mod kept;
pub mod kriging;
mod max_pro;
mod profile;
mod projection;
mod radius;
mod request;
pub mod smooth;
mod spread;

pub use cover_counts::CoverCounts;
pub use coverage::Coverage;
pub use kept::KeptWeight;
pub use profile::{Family, Fit, GreedyRule, Median, Profile, Start, Structure};
pub use radius::WithinRadius;
pub use request::CriterionRequest;

use crate::problem::{Problem, Setting, Targets};
use crate::runtime::clock::Clock;
use crate::runtime::error::Result;
use smooth::Smooth;
use std::sync::Arc;

type Parse = fn(&CriterionRequest) -> Result<Arc<dyn Objective>>;

/// What the default gives way to where some targets are far, on their distances beyond the least
/// that they could have. Only the nearest point counts, so that none gains by doubling another.
pub const BY_EXCESS: Coverage = Coverage { p: f64::NEG_INFINITY, q: 20.0 };

/// The criteria as callers name them. A new one is registered here.
const NAMED: &[(&str, Parse)] = &[
    ("coverage", coverage::parse),
    ("default", |_| Ok(Arc::new(Coverage { p: -20.0, q: 20.0 }))),
    ("excess", |_| Ok(Arc::new(BY_EXCESS))),
    ("spread", spread::parse),
    ("reach", radius::parse),
    ("kept", |_| Ok(Arc::new(KeptWeight))),
    ("projection", projection::parse),
    ("max_pro", max_pro::parse),
    ("mean_variance", |request| kriging::parse(request, kriging::Aim::MEAN_VARIANCE)),
    ("max_variance", |request| kriging::parse(request, kriging::Aim::MAX_VARIANCE)),
    ("empirical_variance", |request| kriging::parse(request, kriging::Aim::EMPIRICAL_VARIANCE)),
    ("entropy", |request| kriging::parse(request, kriging::Aim::Entropy)),
    ("estimation", kriging::parse_estimation),
];

/// A criterion with its parameters, before it meets any points.
pub trait Objective: Send + Sync {
    fn profile(&self) -> Profile;

    fn bind<'a>(&self, problem: &'a Problem, targets: &'a Targets) -> Box<dyn Criterion + 'a>;

    /// Refuse a setting that it cannot honour.
    fn check(&self, _setting: &Setting) -> Result<()> {
        Ok(())
    }

    /// What a tracker of `size` points keeps, if that is far more than the `targets` themselves.
    fn tracker_bytes(&self, _targets: usize, _size: usize) -> f64 {
        0.0
    }

    /// Its form for points that may lie anywhere in a box, if it has one.
    fn smooth(&self) -> Option<&dyn Smooth> {
        None
    }
}

/// A criterion, bound to a problem.
pub trait Criterion: Sync {
    /// Evaluate `design`, a list of sites, in full, and follow it from there. Contributions
    /// smaller than `tolerance`, relative to those beside them, may be left out.
    fn track(&self, design: &[usize], tolerance: f64) -> Box<dyn Tracker + '_>;

    /// The same in full, for a design that will not change.
    fn rate(&self, design: &[usize]) -> Box<dyn Tracker + '_> {
        self.track(design, EXACT)
    }

    /// About how many distance evaluations it takes to price one trial in a design of `size`.
    fn trial_work(&self, size: usize) -> f64;

    /// The same, to look at every swap.
    fn sweep_work(&self, size: usize) -> f64;

    /// Whether the price of a move hardly depends on points that are not its neighbours.
    fn is_local(&self) -> bool {
        false
    }
    /// A screen for `design`, if the criterion has one that fits in memory and is ready in time.
    fn screen(&self, _design: &[usize], _clock: Clock) -> Option<Box<dyn Screen + '_>> {
        None
    }
}

/// Bounds on every swap that follow a design, so that a point can be offered all sites at once.
pub trait Screen {
    /// A few sites that include the best one for `slot` of those that it `admits`, if that lowers
    /// the design's `loss`. `None` if the bounds are too loose to be of use.
    fn hopeful(
        &self,
        slot: usize,
        loss: f64,
        admits: &(dyn Fn(usize) -> bool + Sync),
    ) -> Option<Vec<usize>>;

    fn commit(&mut self, slot: usize, site: usize);
}

/// The key of coincident points. Above zero, losses stay finite and can still fall.
const LEAST_KEY: f64 = 1e-300;

/// The tolerance at which only rounding errors are left.
pub const EXACT: f64 = 0.0;

/// Losses closer than this are equal: the difference is rounding, and would depend on units.
pub const NOISE: f64 = 1e-12;

/// The first of the lowest `losses`.
pub fn lowest(losses: &[f64]) -> Option<usize> {
    let least = losses.iter().copied().fold(f64::INFINITY, f64::min);
    losses.iter().position(|&loss| loss <= least + NOISE)
}

/// A design, with what it takes to price changes to it quickly.
///
/// A *loss* is the logarithm of the criterion, signed so that lower is better. Differences in
/// loss are thus free of units.
pub trait Tracker: Send + Sync {
    /// The site in each slot.
    fn design(&self) -> &[usize];

    /// The criterion, in the caller's units.
    fn value(&self) -> f64;

    fn loss(&self) -> f64;

    /// The loss with each of `trials` in `slot`. The slot past the last adds a point.
    fn price(&self, slot: usize, trials: &[usize]) -> Vec<f64>;

    /// About how many distance evaluations that price takes.
    fn price_work(&self, slot: usize, trials: &[usize]) -> f64;

    fn commit(&mut self, slot: usize, site: usize);

    /// Commit each pair of a slot and a site. No slot may come twice.
    fn commit_all(&mut self, moves: &[(usize, usize)]) {
        moves.iter().for_each(|&(slot, site)| self.commit(slot, site));
    }

    /// A row of the targets' tree that the design serves badly: the worst, or given a uniform
    /// `draw`, one drawn in proportion to its cost. `None` if the criterion has no such notion.
    fn costly_target(&self, _draw: Option<f64>) -> Option<usize> {
        None
    }

    /// For each slot, those of `sites` that might lower the loss there; `None` if any might.
    fn shortlist(&self, _sites: &[usize]) -> Option<Vec<Vec<usize>>> {
        None
    }

    /// Refuse a design whose value cannot be trusted.
    fn check(&self) -> Result<()> {
        Ok(())
    }
}

/// The value and the loss of a finished design.
pub fn evaluate(criterion: &dyn Criterion, design: &[usize]) -> Result<(f64, f64)> {
    let tracker = criterion.rate(design);
    tracker.check()?;
    Ok((tracker.value(), tracker.loss()))
}

/// Put `site` in `slot`, which may be one past the last; returns the site that was there.
fn place(design: &mut Vec<usize>, slot: usize, site: usize) -> Option<usize> {
    if slot == design.len() {
        design.push(site);
        return None;
    }
    Some(std::mem::replace(&mut design[slot], site))
}

/// The logarithm of the `order`-norm of the two numbers with these logarithms.
fn log_norm(a: f64, b: f64, order: f64) -> f64 {
    let leading = if order > 0.0 { a.max(b) } else { a.min(b) };
    if order.is_infinite() || a.is_infinite() || b.is_infinite() {
        return leading;
    }
    leading + (-((a - b) * order).abs()).exp().ln_1p() / order
}
