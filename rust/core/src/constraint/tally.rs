//! How a design's free points stand with its constraints, kept up to date as they move.

use crate::problem::Constraints;
use smallvec::SmallVec;
use std::sync::Arc;

/// A point that is too close to a site: its slot, and by what share of the key.
pub type Blocker = (u32, f32);

pub struct Crowd {
    pub blockers: Vec<SmallVec<[Blocker; 2]>>,
    /// The pairs of points that are too close.
    pub conflicts: usize,
}

pub struct Counts {
    pub of_group: Vec<i64>,
    /// The points past the groups' upper limits, and those that their lower limits still lack.
    pub excess: i64,
    pub shortfall: i64,
}

/// A constraint that is broken, by its number among those of its kind.
pub enum Breach {
    Crowded { rule: usize, slots: [usize; 2] },
    Miscounted { rule: usize, group: usize, count: i64 },
    Overspent { rule: usize },
}

pub struct Tally {
    pub constraints: Arc<Constraints>,
    pub crowds: Vec<Crowd>,
    pub counts: Vec<Counts>,
    pub spent: Vec<i64>,
    /// The points that the design still lacks.
    pub missing: i64,
    /// In distance evaluations.
    pub work: usize,
}

impl Tally {
    pub fn new(constraints: &Arc<Constraints>) -> Self {
        let crowd = |sites| Crowd { blockers: vec![SmallVec::new(); sites], conflicts: 0 };
        let counts = |limits: &[(i64, i64)]| Counts {
            of_group: vec![0; limits.len()],
            excess: 0,
            shortfall: limits.iter().map(|limits| limits.0).sum(),
        };
        Self {
            constraints: constraints.clone(),
            crowds: constraints.separations.iter().map(|near| crowd(near.len())).collect(),
            counts: constraints.quotas.iter().map(|quota| counts(&quota.limits)).collect(),
            spent: vec![0; constraints.budgets.len()],
            missing: constraints.size as i64,
            work: 0,
        }
    }

    /// The point in `slot` comes to `site`, or with a `change` of minus one leaves it.
    pub fn note(&mut self, slot: usize, site: usize, change: i64) {
        self.missing -= change;
        for (crowd, proximity) in self.crowds.iter_mut().zip(&self.constraints.separations) {
            let near = proximity.near(site);
            for other in near.iter() {
                let blockers = &mut crowd.blockers[other.site as usize];
                if change > 0 {
                    blockers.push((slot as u32, other.depth));
                } else if let Some(at) = blockers.iter().position(|own| own.0 == slot as u32) {
                    blockers.swap_remove(at);
                }
            }
            let pairs = change as isize * crowd.blockers[site].len() as isize;
            crowd.conflicts = crowd.conflicts.wrapping_add_signed(pairs);
            self.work += 10 + 3 * near.len();
        }
        for (counts, quota) in self.counts.iter_mut().zip(&self.constraints.quotas) {
            let group = quota.groups[site] as usize;
            let ((fewest, most), before) = (quota.limits[group], counts.of_group[group]);
            let after = before + change;
            counts.excess += (after - most).max(0) - (before - most).max(0);
            counts.shortfall += (fewest - after).max(0) - (fewest - before).max(0);
            counts.of_group[group] = after;
        }
        for (spent, budget) in self.spent.iter_mut().zip(&self.constraints.budgets) {
            *spent += change * budget.costs[site];
        }
    }

    /// Whether the constraints hold with `site` in `slot`, in place of any point that is `leaving`. An
    /// unfinished design must leave room for the quotas and money for the cheapest sites.
    pub fn keeps(&self, slot: usize, leaving: Option<usize>, site: usize) -> bool {
        let missing = self.missing - i64::from(leaving.is_none());
        let is_apart = |crowd: &Crowd| {
            crowd.conflicts == leaving.map_or(0, |leaving| crowd.blockers[leaving].len())
                && crowd.blockers[site].iter().all(|blocker| blocker.0 == slot as u32)
        };
        let fits = self.counts.iter().zip(&self.constraints.quotas).all(|(counts, quota)| {
            let (mut excess, mut shortfall) = (counts.excess, counts.shortfall);
            let (from, to) = (leaving.map(|site| quota.groups[site]), quota.groups[site]);
            let standing =
                |group: u32| (counts.of_group[group as usize], quota.limits[group as usize]);
            if from != Some(to) {
                if let Some((count, (fewest, most))) = from.map(standing) {
                    excess -= i64::from(count > most);
                    shortfall += i64::from(count <= fewest);
                }
                let (count, (fewest, most)) = standing(to);
                excess += i64::from(count >= most);
                shortfall -= i64::from(count < fewest);
            }
            excess == 0 && shortfall <= missing
        });
        fits && self.crowds.iter().all(is_apart)
            && self.spent.iter().zip(&self.constraints.budgets).all(|(spent, budget)| {
                let saved = leaving.map_or(0, |leaving| budget.costs[leaving]);
                spent - saved + budget.costs[site] + budget.least[missing as usize] <= budget.limit
            })
    }

    /// How many pairs, points and budgets break the constraints.
    pub fn breaches(&self) -> usize {
        let miscounts = |counts: &Counts| counts.excess + (counts.shortfall - self.missing).max(0);
        self.crowds.iter().map(|crowd| crowd.conflicts).sum::<usize>()
            + self.counts.iter().map(miscounts).sum::<i64>() as usize
            + (0..self.spent.len()).filter(|&rule| self.is_overspent(rule)).count()
    }

    pub fn is_overspent(&self, rule: usize) -> bool {
        self.spent[rule] > self.constraints.budgets[rule].limit
    }

    /// A constraint that moving the point in `slot`, which is at `site`, might help to mend.
    pub fn breach_at(&self, slot: usize, site: usize) -> Option<Breach> {
        let crowded = self.crowds.iter().enumerate().find_map(|(rule, crowd)| {
            let other = crowd.blockers[site].first()?.0 as usize;
            Some(Breach::Crowded { rule, slots: [slot, other] })
        });
        let miscounted = |(rule, counts): (usize, &Counts)| {
            let (quota, of_group) = (&self.constraints.quotas[rule], &counts.of_group);
            let own = quota.groups[site] as usize;
            let is_short = |&group: &usize| of_group[group] < quota.limits[group].0;
            let group = match quota.limits[own] {
                (_, most) if of_group[own] > most => own,
                (fewest, _) if of_group[own] > fewest && counts.shortfall > self.missing => {
                    (0..of_group.len()).find(is_short)?
                }
                _ => return None,
            };
            Some(Breach::Miscounted { rule, group, count: of_group[group] })
        };
        let overspent = || (0..self.spent.len()).find(|&rule| self.is_overspent(rule));
        crowded
            .or_else(|| self.counts.iter().enumerate().find_map(miscounted))
            .or_else(|| overspent().map(|rule| Breach::Overspent { rule }))
    }
}
