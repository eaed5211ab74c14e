//! Trying a few sites for one slot.

use crate::constraint::Occupancy;
use crate::criterion::{Tracker, lowest};
use crate::search::context::Random;
use crate::search::coreset::Level;
use crate::search::feasibility::random_site;
use rand::Rng;

const TRIALS_PER_SCALE: usize = 12;
/// How many sites a quick step prices: near costly targets, or if there are no targets anywhere.
const TRIALS_NEAR_TARGETS: usize = 3;
const TRIALS_ANYWHERE: usize = 32;

pub struct Step<'a> {
    pub level: &'a Level,
    pub tracker: &'a dyn Tracker,
    pub slot: usize,
    pub occupancy: &'a Occupancy,
}

impl Step<'_> {
    pub(super) fn near_target(&self, row: usize) -> usize {
        let target = self.level.targets.tree.points.point(row);
        self.level.nearest_admitted(target, self.occupancy, self.slot)
    }

    /// The best of a few sites, drawn where the design serves worst if the criterion knows.
    pub fn best_of_few(&self, random: &mut Random) -> usize {
        let Self { level, tracker, slot, occupancy } = *self;
        let (mut sites, mut losses) = (Vec::new(), Vec::new());
        if tracker.costly_target(None).is_none() {
            sites.extend(
                (0..TRIALS_ANYWHERE).map(|_| random_site(&level.problem, occupancy, slot, random)),
            );
            losses = tracker.price(slot, &sites);
        } else {
            // Sites far apart are priced one by one, since a price looks only near its trials.
            for _ in 0..TRIALS_NEAR_TARGETS {
                let site =
                    self.near_target(tracker.costly_target(Some(random.random())).unwrap_or(0));
                sites.push(site);
                losses.extend(tracker.price(slot, &[site]));
            }
        }
        sites[lowest(&losses).unwrap_or(0)]
    }

    /// Try sites from ever narrower stretches of the tree around the best so far.
    pub(super) fn best_around(&self, mut best: usize, random: &mut Random) -> usize {
        let Level { problem, site_tree, .. } = self.level;
        let count = problem.sites.len();
        let mut reach = count / (self.slot + 1);
        while reach >= TRIALS_PER_SCALE {
            let centre = site_tree.row_near(&*problem.metric, problem.sites.point(best));
            let stretch = centre.saturating_sub(reach)..count.min(centre + reach);
            let drawn = (0..TRIALS_PER_SCALE)
                .map(|_| site_tree.order[random.random_range(stretch.clone())]);
            let trials: Vec<usize> = std::iter::once(best)
                .chain(drawn.filter(|&site| self.occupancy.admits(self.slot, site)))
                .collect();
            best = trials[lowest(&self.tracker.price(self.slot, &trials)).unwrap_or(0)];
            reach /= 4;
        }
        best
    }
}
