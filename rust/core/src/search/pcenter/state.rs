//! Which points cover each active target, and what their removal would uncover.

use crate::constraint::Occupancy;
use crate::geometry::metric::Direction;
use crate::kernel::scan;
use crate::search::coreset::Level;
use smallvec::SmallVec;

/// Keys closer than this are the same radius.
pub(super) const SAME_RADIUS: f64 = 1e-12;
/// The classes of a target that lacks a point, and of any other that is not the class of one slot.
pub(super) const BARE: usize = 0;
const SHARED: usize = 1;
/// The class of slot zero.
pub(super) const SLOTS: usize = 2;
/// The least weight of a broken constraint, beside a target's first weight of one.
const LEAST_PENALTY: f64 = 0.1;

/// An active target, as the inner loop reads it.
#[derive(Clone, Copy)]
pub(super) struct Standing {
    pub class: u32,
    pub weight: u32,
}

pub(super) struct Demand {
    /// The sites within its reach, with their weighted keys, nearest first.
    pub sites: Vec<(f64, u32)>,
    /// Those of the design points among them.
    pub slots: SmallVec<[u32; 4]>,
}

pub struct Cover<'a> {
    pub(super) level: &'a Level,
    pub occupancy: Occupancy,
    /// A site reaches the targets whose weighted key is at most this.
    pub limit: f64,
    /// How many points a target needs.
    pub(super) times: usize,
    /// If set, the only sites that are tried, but for a target that has too few of them.
    pub usable: Option<Vec<bool>>,
    is_active: Vec<bool>,
    pub(super) standings: Vec<Standing>,
    pub(super) demands: Vec<Demand>,
    /// The active targets within each site's reach.
    pub(super) reached: Vec<Vec<u32>>,
    pub(super) uncovered: Vec<u32>,
    /// For each slot's class, the weight of the targets that cannot spare its point.
    pub(super) removal_losses: Vec<i64>,
    /// The weight of each class within a trial's reach; all zero between trials.
    pub(super) rescued: Vec<i64>,
    /// The move until which each site may not enter or leave again.
    pub(super) frozen: Vec<u64>,
    pub(super) moves: u64,
    pub pairs: usize,
    pub work: usize,
}

impl<'a> Cover<'a> {
    pub fn new(level: &'a Level, occupancy: Occupancy, limit: f64, times: usize) -> Self {
        let (sites, classes) = (level.problem.sites.len(), occupancy.design().len() + SLOTS);
        Self {
            level,
            occupancy: occupancy.penalised(LEAST_PENALTY),
            limit,
            times,
            usable: None,
            is_active: vec![false; level.targets.len()],
            standings: Vec::new(),
            demands: Vec::new(),
            reached: vec![Vec::new(); sites],
            uncovered: Vec::new(),
            removal_losses: vec![0; classes],
            rescued: vec![0; classes],
            frozen: vec![0; sites],
            moves: 0,
            pairs: 0,
            work: 0,
        }
    }

    /// In distance evaluations.
    pub fn spent(&self) -> f64 {
        self.work as f64 + self.occupancy.work()
    }

    /// Whether the active targets are covered and the constraints hold.
    pub fn is_met(&self) -> bool {
        self.uncovered.is_empty() && self.occupancy.is_feasible()
    }

    /// The free points, those that are most easily spared last.
    pub fn by_need(&self) -> Vec<usize> {
        let mut slots: Vec<usize> = self.occupancy.free_slots().collect();
        slots.sort_by_key(|&slot| -self.removal_losses[SLOTS + slot]);
        slots.into_iter().map(|slot| self.occupancy.design()[slot]).collect()
    }

    /// Go on from another design, of any size, with the targets and the weights so far.
    pub fn restart(&mut self, occupancy: Occupancy) {
        self.work += self.occupancy.work() as usize + self.frozen.len() + 10 * self.demands.len();
        self.occupancy = occupancy.penalised(LEAST_PENALTY);
        let size = self.occupancy.design().len();
        (self.removal_losses, self.rescued) = (vec![0; size + SLOTS], vec![0; size + SLOTS]);
        self.demands.iter_mut().for_each(|demand| demand.slots.clear());
        self.standings.iter_mut().for_each(|standing| standing.class = BARE as u32);
        self.uncovered = (0..self.demands.len() as u32).rev().collect();
        (0..size).for_each(|slot| self.recount_all(self.occupancy.design()[slot], slot, true));
    }

    /// Let the target in `row` take part, whose keys have this `factor`. Returns whether it is new.
    pub fn activate(&mut self, row: usize, factor: f64) -> bool {
        if std::mem::replace(&mut self.is_active[row], true) {
            return false;
        }
        let Level { problem, targets, site_tree, .. } = self.level;
        let (point, limit) = (targets.tree.points.point(row), self.limit / factor);
        let near = site_tree.within(&*problem.metric, point, limit * (1.0 + SAME_RADIUS));
        let near = near.into_iter().map(|(key, site)| (key * factor, site as u32));
        let mut sites: Vec<_> = near.filter(|&(key, _)| key <= self.limit).collect();
        if let Some(usable) = &mut self.usable {
            let has_few =
                sites.iter().filter(|near| usable[near.1 as usize]).count() < 4 * self.times;
            sites.retain(|&(_, site)| {
                has_few || usable[site as usize] || self.occupancy.slot_of(site as usize).is_some()
            });
        }
        sites.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        sites.shrink_to_fit();
        let target = self.demands.len() as u32;
        sites.iter().for_each(|&(_, site)| self.reached[site as usize].push(target));
        self.pairs += sites.len();
        self.work += 30 * sites.len();
        let slots: Vec<_> =
            sites.iter().filter_map(|near| self.occupancy.slot_of(near.1 as usize)).collect();
        self.demands.push(Demand { sites, slots: SmallVec::new() });
        self.standings.push(Standing { class: BARE as u32, weight: 1 });
        self.uncovered.push(target);
        slots.into_iter().for_each(|slot| self.recount(target, slot, true));
        true
    }

    pub fn shrink(&mut self, limit: f64) {
        self.limit = limit;
        self.work += self.demands.len();
        for target in 0..self.demands.len() as u32 {
            while let Some((_, site)) = self.demands[target as usize].sites.pop_if(|s| s.0 > limit)
            {
                self.reached[site as usize].retain(|&other| other != target);
                self.pairs -= 1;
                if let Some(slot) = self.occupancy.slot_of(site as usize) {
                    self.recount(target, slot, false);
                }
            }
        }
    }

    /// The point in `slot` comes to `site`, or leaves it.
    pub(super) fn recount_all(&mut self, site: usize, slot: usize, comes: bool) {
        for k in 0..self.reached[site].len() {
            self.recount(self.reached[site][k], slot, comes);
        }
        self.work += 8 * self.reached[site].len();
    }

    /// Add `weight` to the removal loss of each point that `target` cannot spare.
    pub(super) fn charge(&mut self, target: u32, weight: i64) {
        let slots = &self.demands[target as usize].slots;
        if slots.len() <= self.times {
            slots.iter().for_each(|&slot| self.removal_losses[SLOTS + slot as usize] += weight);
        }
    }

    /// The point in `slot` has come to cover `target`, or ceased to.
    fn recount(&mut self, target: u32, slot: usize, comes: bool) {
        let Standing { class: before, weight } = self.standings[target as usize];
        self.charge(target, -i64::from(weight));
        let slots = &mut self.demands[target as usize].slots;
        if comes {
            slots.push(slot as u32);
        } else if let Some(at) = slots.iter().position(|&own| own == slot as u32) {
            slots.swap_remove(at);
        }
        let class = match slots[..] {
            _ if slots.len() < self.times => BARE,
            [only] => SLOTS + only as usize,
            _ => SHARED,
        };
        if class == BARE && before != BARE as u32 {
            self.uncovered.push(target);
        } else if class != BARE && before == BARE as u32 {
            self.uncovered
                .iter()
                .rposition(|&own| own == target)
                .map(|at| self.uncovered.remove(at));
        }
        self.standings[target as usize].class = class as u32;
        self.charge(target, i64::from(weight));
    }
}

/// From the target in this row of their tree to the nearest point of `design`.
pub(super) fn nearest_key(level: &Level, design: &[usize], row: usize) -> f64 {
    let Level { problem, targets, .. } = level;
    let (design, target) = (problem.sites.gather(design), targets.tree.points.point(row));
    scan::range(&problem.metric.keys(&design, target, Direction::FromSite)).0
}
