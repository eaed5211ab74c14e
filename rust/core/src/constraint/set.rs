//! The constraints on a problem's sites, for a design of any size.

use crate::geometry::proximity::Proximity;
use crate::problem::{Budget, Constraints, Quota};
use std::ops::RangeInclusive;
use std::sync::{Arc, OnceLock};

/// A budget is this many units, so that rounding its costs loses less than 1e-12 of it for each point.
const UNITS: f64 = (1u64 << 42) as f64;

pub struct ConstraintSet {
    /// For each site, whether a new point may be there.
    pub open: Vec<bool>,
    /// With their distances, in words.
    pub separations: Vec<(String, Arc<Proximity>)>,
    pub(super) quotas: Vec<Groups>,
    pub(super) budgets: Vec<Costs>,
    /// For each separation, no more new points than this can keep it. Found on first use.
    pub(super) room: OnceLock<Vec<usize>>,
}

pub(super) struct Groups {
    pub of_site: Arc<[u32]>,
    pub names: Vec<String>,
    /// For all of a group's points; if there are none, they are in proportion to `rows`.
    pub limits: Option<Vec<(i64, i64)>>,
    /// For each group: its candidates, its fixed points, and its open sites.
    pub rows: Vec<i64>,
    pub held: Vec<i64>,
    pub open: Vec<i64>,
}

impl Groups {
    /// The fewest and the most points of each group, the fixed ones too, beside `size` new ones.
    pub fn limits(&self, size: usize) -> Vec<(i64, i64)> {
        self.limits.clone().unwrap_or_else(|| self.proportional(size))
    }

    /// Each group's share, rounded either way. If the fixed points leave no such design, a group
    /// that they overfill gets no more, and the others share the rest.
    fn proportional(&self, size: usize) -> Vec<(i64, i64)> {
        let (groups, total) = (0..self.rows.len(), size as i64 + self.held.iter().sum::<i64>());
        let mut is_full = vec![false; groups.len()];
        loop {
            let (full, sharing): (Vec<_>, Vec<_>) = groups.clone().partition(|&k| is_full[k]);
            let points = total - full.iter().map(|&k| self.held[k]).sum::<i64>();
            let rows = sharing.iter().map(|&k| self.rows[k]).sum::<i64>().max(1);
            let share = |k: usize| match points * self.rows[k] {
                _ if is_full[k] => (self.held[k], self.held[k]),
                part => (part / rows, (part + rows - 1) / rows),
            };
            let limits: Vec<_> = groups.clone().map(share).collect();
            let fewest: i64 = groups.clone().map(|k| limits[k].0.max(self.held[k])).sum();
            if fewest <= total && groups.clone().all(|k| self.held[k] <= limits[k].1) {
                return limits;
            }
            sharing.into_iter().for_each(|k| is_full[k] = self.held[k] > limits[k].0);
        }
    }

    /// Those limits for the new points alone.
    pub fn new_limits(&self, size: usize) -> Vec<(i64, i64)> {
        let limits = self.limits(size).into_iter().zip(&self.held);
        limits.map(|((fewest, most), held)| ((fewest - held).max(0), most - held)).collect()
    }
}

pub(super) struct Costs {
    /// In the caller's unit; infinite for a site that is not open.
    pub of_site: Vec<f64>,
    pub total: f64,
    /// The sites from the cheapest up.
    pub rising: Vec<usize>,
    pub budget: Budget,
}

impl Costs {
    pub fn new(of_site: Vec<f64>, total: f64) -> Self {
        // Rounded down, so that costs which add up to the total in any order are within it.
        let units = |&cost: &f64| match cost {
            0.0 => 0,
            _ => ((cost / total).min(1.5) * UNITS) as i64,
        };
        let (costs, limit): (Arc<[i64]>, _) =
            (of_site.iter().map(units).collect(), UNITS as i64 + 1);
        let mut rising = Vec::from_iter(0..of_site.len());
        rising.sort_by(|&a, &b| of_site[a].total_cmp(&of_site[b]));
        let sums = rising.iter().scan(0, |sum: &mut i64, &site| {
            *sum = (*sum + costs[site]).min(4 * limit);
            Some(*sum)
        });
        let least = std::iter::once(0).chain(sums).collect();
        let budget = Budget { costs, limit, least, spread: 1.0 };
        Self { of_site, total, rising, budget }
    }

    /// The most points that it can pay for.
    pub fn affordable(&self) -> usize {
        self.budget.least.partition_point(|&sum| sum <= self.budget.limit) - 1
    }

    fn for_size(&self, size: usize) -> Budget {
        let Budget { costs, limit, .. } = &self.budget;
        let (mean, cheapest) = (*limit as f64 / size.max(1) as f64, costs[self.rising[0]] as f64);
        // No dearer site than this is likely to be chosen.
        let likely =
            self.rising.partition_point(|&site| costs[site] as f64 <= 3.0 * mean - 2.0 * cheapest);
        let dear = costs[self.rising[likely.max(2 * size).min(costs.len()) * 3 / 4]] as f64;
        let spread = if dear > cheapest { dear - cheapest } else { mean };
        Budget { spread, ..self.budget.clone() }
    }
}

impl ConstraintSet {
    /// For `size` new points, which has passed [`Self::check`].
    pub fn for_size(&self, size: usize) -> Constraints {
        let quota = |groups: &Groups| Quota {
            groups: groups.of_site.clone(),
            limits: groups.new_limits(size),
        };
        Constraints {
            size,
            separations: self.separations.iter().map(|(_, near)| near.clone()).collect(),
            quotas: self.quotas.iter().map(quota).collect(),
            budgets: self.budgets.iter().map(|costs| costs.for_size(size)).collect(),
            feasible_start: Vec::new(),
        }
    }

    /// Whether it has more than one constraint.
    pub fn has_several(&self) -> bool {
        self.separations.len() + self.quotas.len() + self.budgets.len() > 1
    }

    /// The numbers of new points that no quota or budget rules out by itself.
    pub fn sizes(&self) -> RangeInclusive<usize> {
        let (mut fewest, mut most) = (0, self.open.iter().filter(|&&open| open).count());
        for groups in self.quotas.iter().filter(|groups| groups.limits.is_some()) {
            let limits = groups.new_limits(0);
            let room =
                limits.iter().zip(&groups.open).map(|(limits, &open)| limits.1.clamp(0, open));
            most = most.min(room.sum::<i64>() as usize);
            fewest = fewest.max(limits.iter().map(|limits| limits.0).sum::<i64>() as usize);
        }
        fewest..=self.budgets.iter().map(Costs::affordable).fold(most, usize::min)
    }

    /// The open sites in an order in which many are likely to fit.
    pub fn promising_order(&self) -> Vec<usize> {
        let mut order = match (self.budgets.first(), self.separations.first()) {
            (Some(costs), _) => costs.rising.clone(),
            (None, Some((_, near))) => near.tree.order.clone(),
            (None, None) => (0..self.open.len()).collect(),
        };
        order.retain(|&site| self.open[site]);
        order
    }
}
