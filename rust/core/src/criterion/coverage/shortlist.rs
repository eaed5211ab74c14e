//! Ruling out most swaps at once: one pass over the targets bounds a site's value in every slot.
//!
//! The bound adds the site, then charges each slot only for the targets that it is nearest to.
//! Removing a point never lowers a cost, so this never overstates; for p = -inf it is exact, and
//! is the device of Schubert and Rousseeuw's FasterPAM.

use super::BoundCoverage;
use super::state::{BATCH, CoverageTracker};
use crate::geometry::metric::Direction;
use crate::kernel::coverage::{Soft, Without};
use crate::kernel::{LANES, scan};
use crate::runtime::parallel::{self, spans};

/// Covers the rounding error of subtracting a large charge from itself.
const CANCELLATION: f64 = 1e-13;

/// Prepared soft distances and costs of all targets.
struct Outlook {
    key: Vec<f64>,
    crowd: Vec<f64>,
    costs: Vec<f64>,
}

impl CoverageTracker<'_> {
    fn outlook(&self, without: Without) -> Outlook {
        let rule = &self.criterion.rule;
        let [mut key, mut crowd, mut costs] = [(); 3].map(|()| vec![1.0; self.costs.len()]);
        rule.soften(&self.nearest, without, &mut key, &mut crowd);
        rule.costs(Soft { key: &key, crowd: &crowd, scale: &self.scale }, &mut costs);
        rule.prepare(&costs, &mut crowd);
        Outlook { key, crowd, costs }
    }

    fn owner(&self, row: usize) -> usize {
        self.nearest[row / LANES].first_slot[row % LANES] as usize
    }

    pub(super) fn promising_swaps(&self, sites: &[usize]) -> Vec<Vec<usize>> {
        let BoundCoverage { problem, targets, rule, .. } = self.criterion;
        let (kept, orphaned) = (self.outlook(Without::Nothing), self.outlook(Without::Owner));
        let charges: Vec<f64> =
            orphaned.costs.iter().zip(&kept.costs).map(|(o, k)| o - k).collect();
        let mut slot_charges = vec![0.0; self.design.len()];
        charges
            .iter()
            .enumerate()
            .for_each(|(row, charge)| slot_charges[self.owner(row)] += charge);
        let [kept, orphaned] =
            [&kept, &orphaned].map(|o| Soft { key: &o.key, crowd: &o.crowd, scale: &self.scale });

        let slots_for = |&site: &usize| -> Vec<usize> {
            if problem.control.stopped() {
                return Vec::new();
            }
            let (runs, mut added) =
                self.within_reach(&mut self.gauge(), &[self.bounds(&[site])], |node| node.second);
            let mut extra: Vec<f64> =
                slot_charges.iter().map(|c| c * (1.0 - CANCELLATION)).collect();
            let (mut with_owner, mut without_owner) = ([0.0; BATCH], [0.0; BATCH]);
            let mut changed = Vec::new();
            for run in runs {
                let block = targets.tree.points.block(run.clone());
                self.metric().scan(
                    block,
                    &[problem.sites.point(site)],
                    Direction::ToSite,
                    |_, tile, keys| {
                        for part in spans(0..keys.len(), BATCH) {
                            let first = run.start + tile.start + part.start;
                            let (rows, keys) = (first..first + part.len(), &keys[part]);
                            added =
                                rule.combine(added, rule.total_with(kept.part(rows.clone()), keys));
                            if rule.worst_only {
                                continue;
                            }
                            changed.clear();
                            scan::within(
                                keys,
                                &orphaned.key[rows.clone()],
                                self.reach,
                                &mut changed,
                            );
                            rule.costs_with(kept.part(rows.clone()), keys, &mut with_owner);
                            rule.costs_with(orphaned.part(rows), keys, &mut without_owner);
                            for &k in &changed {
                                extra[self.owner(first + k)] +=
                                    without_owner[k] - with_owner[k] - charges[first + k];
                            }
                        }
                    },
                );
            }
            let floor =
                |slot: usize| if rule.worst_only { added } else { added + extra[slot].max(0.0) };
            (0..self.design.len()).filter(|&slot| floor(slot) < self.total).collect()
        };
        let mut by_slot = vec![Vec::new(); self.design.len()];
        for (&site, slots) in
            sites.iter().zip(parallel::map(sites, sites.len() * charges.len(), slots_for))
        {
            slots.into_iter().for_each(|slot| by_slot[slot].push(site));
        }
        by_slot
    }
}
