//! Penalties on breaking the constraints, which let a search pass through designs that do.
//!
//! A constraint's weight grows while it is broken, and all fall while none is, so the search swings across
//! the edge of what is allowed. This is the strategic oscillation of Glover and Hao (2011), "The case
//! for strategic oscillation".

use super::tally::{Blocker, Tally};
use crate::problem::Constraints;

/// The factor on a weight for each time that its constraint is found broken; that all constraints are found to
/// hold; and that only others are found broken.
const GROWTH: f64 = 1.2;
const EASING: f64 = 0.85;
const FADING: f64 = 0.99;
/// No weight passes this many times the floor.
const HEAVIEST: f64 = 1e9;
/// What any breach costs, however slight, so that few deep ones are preferred to many.
const LEAST_BREACH: f64 = 0.1;
/// Money that is left over earns this share of what an excess costs, since another point can use it.
const THRIFT: f64 = 0.5;
/// Each pair of slots has a factor of its own, which pushes a stubborn pair apart. Slots that differ
/// by this many share theirs.
const PAIR_SIDE: usize = 64;
const PAIR_GROWTH: f32 = 1.5;
const PAIR_FADING: f32 = 0.98;
/// What a site's factor gains each time that a point is found crowded there.
const SITE_GROWTH: f32 = 0.2;

pub struct Penalties {
    floor: f64,
    crowding: Vec<f64>,
    /// For each group of each quota: of a point too few, and of one too many.
    miscounting: Vec<Vec<[f64; 2]>>,
    overspending: Vec<f64>,
    pair_factors: Vec<f32>,
    site_factors: Vec<f32>,
    /// The pairs and the sites whose factor is above one.
    heavy_pairs: Vec<usize>,
    heavy_sites: Vec<usize>,
}

fn pair(a: usize, b: u32) -> usize {
    a % PAIR_SIDE * PAIR_SIDE + b as usize % PAIR_SIDE
}

impl Penalties {
    /// No weight falls below the `floor`, which is in the unit of the search's own costs.
    pub fn new(constraints: &Constraints, floor: f64) -> Self {
        let sites = constraints.separations.first().map_or(0, |near| near.len());
        let groups = constraints.quotas.iter().map(|quota| vec![[floor; 2]; quota.limits.len()]);
        Self {
            floor,
            crowding: vec![floor; constraints.separations.len()],
            miscounting: groups.collect(),
            overspending: vec![floor; constraints.budgets.len()],
            pair_factors: vec![1.0; PAIR_SIDE * PAIR_SIDE],
            site_factors: vec![1.0; sites],
            heavy_pairs: Vec::new(),
            heavy_sites: Vec::new(),
        }
    }

    /// What the other points charge the one in `slot` for being at `site`.
    #[inline]
    fn crowded(&self, tally: &Tally, slot: usize, site: usize) -> f64 {
        let charge = |&(other, depth): &Blocker| match other == slot as u32 {
            true => 0.0,
            false => (depth + LEAST_BREACH as f32) * self.pair_factors[pair(slot, other)],
        };
        let charges = tally.crowds.iter().zip(&self.crowding).map(|(crowd, weight)| {
            let sum: f32 = crowd.blockers[site].iter().map(charge).sum();
            weight * f64::from(sum * self.site_factors[site])
        });
        charges.sum()
    }

    #[inline]
    fn spending(&self, tally: &Tally, rule: usize, spent: i64) -> f64 {
        let (budget, weight) = (&tally.constraints.budgets[rule], self.overspending[rule]);
        let excess = (spent - budget.limit) as f64 / budget.spread;
        match excess > 0.0 {
            true => weight * (excess + LEAST_BREACH),
            false => THRIFT * (weight - self.floor) * excess,
        }
    }

    /// The change in the penalties as the point in `slot` moves `from` one site `to` another.
    #[inline]
    pub fn penalty(&self, tally: &Tally, slot: usize, from: usize, to: usize) -> f64 {
        let mut penalty = self.crowded(tally, slot, to) - self.crowded(tally, slot, from);
        for (rule, quota) in tally.constraints.quotas.iter().enumerate() {
            let (from, to) = (quota.groups[from] as usize, quota.groups[to] as usize);
            if from != to {
                penalty +=
                    self.recounting(tally, rule, from, -1) + self.recounting(tally, rule, to, 1);
            }
        }
        for (rule, (budget, &spent)) in
            tally.constraints.budgets.iter().zip(&tally.spent).enumerate()
        {
            let after = spent - budget.costs[from] + budget.costs[to];
            penalty += self.spending(tally, rule, after) - self.spending(tally, rule, spent);
        }
        penalty
    }

    /// The change in the penalties as a group gains or loses a point.
    #[inline]
    fn recounting(&self, tally: &Tally, rule: usize, group: usize, change: i64) -> f64 {
        let (fewest, most) = tally.constraints.quotas[rule].limits[group];
        let lesser = tally.counts[rule].of_group[group] + change.min(0);
        let [too_few, too_many] = self.miscounting[rule][group];
        match lesser {
            _ if lesser < fewest => -too_few * change as f64,
            _ if lesser >= most => too_many * change as f64,
            _ => 0.0,
        }
    }

    /// The most that the penalties can fall as the point in `slot` leaves `site`.
    pub fn most_relief(&self, tally: &Tally, slot: usize, site: usize) -> f64 {
        let mut relief = self.crowded(tally, slot, site);
        for (rule, quota) in tally.constraints.quotas.iter().enumerate() {
            let leaving = self.recounting(tally, rule, quota.groups[site] as usize, -1);
            let joining =
                (0..quota.limits.len()).map(|group| self.recounting(tally, rule, group, 1));
            relief -= (leaving + joining.fold(0.0, f64::min)).min(0.0);
        }
        for (rule, (budget, &spent)) in
            tally.constraints.budgets.iter().zip(&tally.spent).enumerate()
        {
            let after = spent - budget.costs[site] + budget.least[1];
            relief +=
                (self.spending(tally, rule, spent) - self.spending(tally, rule, after)).max(0.0);
        }
        relief
    }

    /// Adapt the weights to how the `points`, pairs of a slot and a site, stand.
    pub fn adapt(&mut self, tally: &Tally, points: impl Iterator<Item = (usize, usize)>) {
        let (is_feasible, floor) = (tally.breaches() == 0, self.floor);
        let adapt = |weight: &mut f64, is_broken: bool| {
            let factor = match (is_feasible, is_broken) {
                (true, _) => EASING,
                (false, true) => GROWTH,
                (false, false) => FADING,
            };
            *weight = (*weight * factor).clamp(floor, HEAVIEST * floor);
        };
        for (weight, crowd) in self.crowding.iter_mut().zip(&tally.crowds) {
            adapt(weight, crowd.conflicts > 0);
        }
        for (rule, weights) in self.miscounting.iter_mut().enumerate() {
            let counts =
                tally.counts[rule].of_group.iter().zip(&tally.constraints.quotas[rule].limits);
            for ([too_few, too_many], (count, (fewest, most))) in weights.iter_mut().zip(counts) {
                adapt(too_few, count < fewest);
                adapt(too_many, count > most);
            }
        }
        for (rule, weight) in self.overspending.iter_mut().enumerate() {
            adapt(weight, tally.is_overspent(rule));
        }
        let fading = if is_feasible { EASING as f32 } else { PAIR_FADING };
        fade(&mut self.pair_factors, &mut self.heavy_pairs, fading);
        if is_feasible {
            fade(&mut self.site_factors, &mut self.heavy_sites, fading);
        } else if tally.crowds.iter().any(|crowd| crowd.conflicts > 0) {
            points.for_each(|(slot, site)| self.burden(tally, slot, site));
        }
    }

    fn burden(&mut self, tally: &Tally, slot: usize, site: usize) {
        for &(other, _) in tally.crowds.iter().flat_map(|crowd| &crowd.blockers[site]) {
            let (pair, site_factor) = (pair(slot, other), &mut self.site_factors[site]);
            let pair_factor = &mut self.pair_factors[pair];
            self.heavy_pairs.extend((*pair_factor == 1.0).then_some(pair));
            self.heavy_sites.extend((*site_factor == 1.0).then_some(site));
            *pair_factor = (*pair_factor * PAIR_GROWTH).min(HEAVIEST as f32);
            *site_factor += SITE_GROWTH;
        }
    }
}

fn fade(factors: &mut [f32], heavy: &mut Vec<usize>, fading: f32) {
    heavy.retain(|&k| {
        factors[k] = (factors[k] * fading).max(1.0);
        factors[k] > 1.0
    });
}
