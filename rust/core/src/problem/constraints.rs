//! The constraints on a design of one size, by site. They speak of its free points alone: what the
//! fixed ones use up is already taken off.

use crate::geometry::proximity::Proximity;
use crate::runtime::host::Control;
use std::sync::Arc;

#[derive(Clone)]
pub struct Constraints {
    /// The free points of a finished design.
    pub size: usize,
    pub separations: Vec<Arc<Proximity>>,
    pub quotas: Vec<Quota>,
    pub budgets: Vec<Budget>,
    /// A design that keeps them all, once one is known. A search falls back on it.
    pub feasible_start: Vec<usize>,
}

#[derive(Clone)]
pub struct Quota {
    pub groups: Arc<[u32]>,
    /// The fewest and the most points of each group.
    pub limits: Vec<(i64, i64)>,
}

/// Costs are whole numbers of a tiny unit, so that their sums are exact in any order.
#[derive(Clone)]
pub struct Budget {
    pub costs: Arc<[i64]>,
    pub limit: i64,
    /// The least that no point, one point, two points and so on can cost.
    pub least: Arc<[i64]>,
    /// By how much the costs of likely sites differ.
    pub spread: f64,
}

impl Constraints {
    /// Whether any design of their size could break them.
    pub fn can_bind(&self) -> bool {
        let size = self.size as i64;
        let quota = |Quota { groups, limits }: &Quota| {
            let mut counts = vec![0; limits.len()];
            groups.iter().for_each(|&group| counts[group as usize] += 1);
            let others = |count: i64| groups.len() as i64 - count;
            let mut each = limits.iter().zip(counts);
            each.any(|(&(fewest, most), count)| {
                fewest > (size - others(count)).max(0) || most < count.min(size)
            })
        };
        let budget = |Budget { costs, limit, .. }: &Budget| {
            costs.iter().max().is_some_and(|&dearest| dearest.saturating_mul(size) > *limit)
        };
        self.separations.iter().any(|near| near.limit >= 0.0)
            || self.quotas.iter().any(quota)
            || self.budgets.iter().any(budget)
    }

    /// The same on these `sites`, where each site of ours has this `position`.
    pub fn restricted(&self, sites: &[usize], position: &[usize], control: &Control) -> Self {
        let separation = |near: &Arc<Proximity>| Arc::new(near.restricted(sites, control));
        let quota = |quota: &Quota| Quota {
            groups: sites.iter().map(|&site| quota.groups[site]).collect(),
            limits: quota.limits.clone(),
        };
        let budget = |budget: &Budget| Budget {
            costs: sites.iter().map(|&site| budget.costs[site]).collect(),
            ..budget.clone()
        };
        Self {
            size: self.size,
            separations: self.separations.iter().map(separation).collect(),
            quotas: self.quotas.iter().map(quota).collect(),
            budgets: self.budgets.iter().map(budget).collect(),
            feasible_start: self.feasible_start.iter().map(|&site| position[site]).collect(),
        }
    }

    /// What a coreset of `count` sites should keep besides, so that it leaves the constraints as much
    /// room: the feasible start, some of each small group, and the cheapest of each neighbourhood.
    /// Neighbours lie together in `order`.
    pub fn worth_keeping(&self, order: &[usize], count: usize) -> Vec<usize> {
        let mut kept = self.feasible_start.clone();
        for Quota { groups, limits } in &self.quotas {
            let mut members = vec![Vec::new(); limits.len()];
            order.iter().for_each(|&site| members[groups[site] as usize].push(site));
            for (members, &(fewest, _)) in members.iter().zip(limits) {
                let wanted = (count * fewest as usize).div_ceil(2 * self.size.max(1));
                if members.len() * count < wanted * order.len() {
                    kept.extend(members.iter().step_by(members.len().div_ceil(wanted).max(1)));
                }
            }
        }
        for Budget { costs, .. } in &self.budgets {
            let runs = order.chunks((2 * order.len()).div_ceil(count));
            kept.extend(runs.filter_map(|run| run.iter().min_by_key(|&&site| costs[site])));
            let (mut cheapest, few) = (order.to_vec(), (4 * self.size).min(order.len() - 1));
            cheapest.select_nth_unstable_by_key(few, |&site| (costs[site], site));
            cheapest[..few].sort_unstable();
            kept.extend(&cheapest[..few]);
        }
        kept
    }
}
