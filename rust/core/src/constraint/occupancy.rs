//! The state of a design, which every search asks what it may do next.

use super::penalties::Penalties;
use super::tally::{Breach, Tally};
use crate::problem::{Constraints, Problem};
use std::ops::Range;
use std::sync::Arc;

const VACANT: u32 = u32::MAX;

/// Which site is in each slot of a design. The fixed points take the first slots and never move.
/// Without constraints, rows that coincide are one site, so a vacant site repeats no point.
pub struct Occupancy {
    design: Vec<usize>,
    slot_of: Vec<u32>,
    fixed: usize,
    tally: Option<Box<Tally>>,
    /// If penalised the constraints may be broken, at a penalty.
    penalties: Option<Box<Penalties>>,
}

impl Occupancy {
    /// The `fixed` points alone, among this many `sites`.
    pub fn of_fixed(sites: usize, fixed: &[usize]) -> Self {
        let mut slot_of = vec![VACANT; sites];
        fixed.iter().zip(0..).for_each(|(&site, slot)| slot_of[site] = slot);
        Self { design: fixed.to_vec(), slot_of, fixed: fixed.len(), tally: None, penalties: None }
    }

    /// The problem's fixed points, then `free`, under its constraints.
    pub fn new(problem: &Problem, free: &[usize]) -> Self {
        Self::under(problem.constraints.as_ref(), problem, free)
    }

    /// The same without the constraints.
    pub fn unconstrained(problem: &Problem, free: &[usize]) -> Self {
        Self::under(None, problem, free)
    }

    /// The same under these `constraints`, which `free` need not keep.
    pub fn under(
        constraints: Option<&Arc<Constraints>>,
        problem: &Problem,
        free: &[usize],
    ) -> Self {
        let mut occupancy = Self::of_fixed(problem.sites.len(), &problem.fixed);
        occupancy.tally = constraints.map(|constraints| Box::new(Tally::new(constraints)));
        free.iter().for_each(|&site| occupancy.push(site));
        occupancy
    }

    /// Admit moves that break the constraints, at penalties whose weights are at least `floor`.
    pub fn penalised(mut self, floor: f64) -> Self {
        self.penalties =
            self.tally.as_ref().map(|tally| Box::new(Penalties::new(&tally.constraints, floor)));
        self
    }

    pub fn is_penalised(&self) -> bool {
        self.penalties.is_some()
    }

    /// The site in each slot.
    pub fn design(&self) -> &[usize] {
        &self.design
    }

    /// The sites that may move.
    pub fn free(&self) -> &[usize] {
        &self.design[self.fixed..]
    }

    pub fn free_slots(&self) -> Range<usize> {
        self.fixed..self.design.len()
    }

    /// The slot of a point that is added.
    pub fn next_slot(&self) -> usize {
        self.design.len()
    }

    #[inline]
    pub fn slot_of(&self, site: usize) -> Option<usize> {
        Some(self.slot_of[site]).filter(|&slot| slot != VACANT).map(|slot| slot as usize)
    }

    /// Whether `site` may go in `slot`, in place of the point that is there.
    #[inline]
    pub fn admits(&self, slot: usize, site: usize) -> bool {
        slot >= self.fixed
            && self.slot_of[site] == VACANT
            && (self.is_penalised() || self.stays_feasible(slot, site))
    }

    /// Whether every constraint would hold after that move. The constraints do not speak of a point more than
    /// the design is to have, which a search tries only to find where one is needed.
    #[inline]
    pub fn stays_feasible(&self, slot: usize, site: usize) -> bool {
        let leaving = self.design.get(slot).copied();
        self.tally.as_ref().is_none_or(|tally| {
            (leaving.is_none() && tally.missing == 0) || tally.keeps(slot, leaving, site)
        })
    }

    /// The sites that `slot` admits, in ascending order.
    pub fn admitted(&self, slot: usize) -> impl Iterator<Item = usize> {
        (0..self.slot_of.len()).filter(move |&site| self.admits(slot, site))
    }

    /// Make infinite the key of each site that `slot` does not admit.
    pub fn bar(&self, slot: usize, keys: &mut [f64]) {
        debug_assert!(slot >= self.fixed);
        self.design.iter().for_each(|&site| keys[site] = f64::INFINITY);
        if self.tally.is_some() {
            let barred = (0..self.slot_of.len()).filter(|&site| !self.admits(slot, site));
            barred.for_each(|site| keys[site] = f64::INFINITY);
        }
    }

    /// Forget the constraints if they admit no further point. The finished design then needs repair.
    pub fn waive_if_stuck(&mut self) {
        if self.tally.is_some() && self.admitted(self.next_slot()).next().is_none() {
            self.tally = None;
        }
    }

    /// How many pairs, points and budgets break the constraints.
    pub fn breaches(&self) -> usize {
        self.tally.as_ref().map_or(0, |tally| tally.breaches())
    }

    pub fn is_feasible(&self) -> bool {
        self.breaches() == 0
    }

    pub(super) fn breach_at(&self, slot: usize) -> Option<Breach> {
        self.tally.as_ref()?.breach_at(slot, self.design[slot])
    }

    /// Whether moving the point in a free `slot` might help to mend a broken constraint.
    pub fn offends(&self, slot: usize) -> bool {
        self.breach_at(slot).is_some()
    }

    pub fn offenders(&self) -> Vec<usize> {
        let slots = if self.is_feasible() { 0..0 } else { self.free_slots() };
        slots.filter(|&slot| self.offends(slot)).collect()
    }

    /// Whether a group of `site` still lacks a point.
    pub fn needs(&self, site: usize) -> bool {
        let mut rules =
            self.tally.iter().flat_map(|tally| tally.counts.iter().zip(&tally.constraints.quotas));
        rules.any(|(counts, quota)| {
            let group = quota.groups[site] as usize;
            counts.of_group[group] < quota.limits[group].0
        })
    }

    /// The slots whose points are too close to `site`.
    pub fn blockers(&self, site: usize) -> impl Iterator<Item = usize> {
        let crowds = self.tally.iter().flat_map(|tally| &tally.crowds);
        crowds.flat_map(move |crowd| &crowd.blockers[site]).map(|blocker| blocker.0 as usize)
    }

    /// If penalised, what it adds to the penalties to move the point in a free `slot` to `site`.
    #[inline]
    pub fn penalty(&self, slot: usize, site: usize) -> f64 {
        match (&self.penalties, &self.tally) {
            (Some(penalties), Some(tally)) => {
                penalties.penalty(tally, slot, self.design[slot], site)
            }
            _ => 0.0,
        }
    }

    /// No penalty for that slot is below minus this.
    pub fn most_relief(&self, slot: usize) -> f64 {
        match (&self.penalties, &self.tally) {
            (Some(penalties), Some(tally)) => penalties.most_relief(tally, slot, self.design[slot]),
            _ => 0.0,
        }
    }

    /// If penalised, raise the penalties of the constraints that are broken; or if none is, lower all.
    pub fn adapt_penalties(&mut self) {
        if let (Some(penalties), Some(tally)) = (&mut self.penalties, &mut self.tally) {
            penalties.adapt(tally, self.design.iter().copied().enumerate().skip(self.fixed));
            tally.work += 100 + 4 * self.design.len();
        }
    }

    /// The distance evaluations that following the constraints has taken so far.
    pub fn work(&self) -> f64 {
        self.tally.as_ref().map_or(0.0, |tally| tally.work as f64)
    }

    pub fn push(&mut self, site: usize) {
        debug_assert!(self.slot_of[site] == VACANT);
        self.slot_of[site] = self.design.len() as u32;
        self.tally.iter_mut().for_each(|tally| tally.note(self.design.len(), site, 1));
        self.design.push(site);
    }

    /// Put `site` in a free `slot`, and return the site that was there. While several moves are
    /// undone, a site may briefly stand in two slots.
    pub fn replace(&mut self, slot: usize, site: usize) -> usize {
        debug_assert!(slot >= self.fixed);
        let leaving = std::mem::replace(&mut self.design[slot], site);
        if self.slot_of(leaving) == Some(slot) {
            self.slot_of[leaving] = VACANT;
        }
        self.slot_of[site] = slot as u32;
        if let Some(tally) = &mut self.tally {
            tally.note(slot, leaving, -1);
            tally.note(slot, site, 1);
        }
        leaving
    }

    /// Leave only the fixed points, and no constraints.
    pub fn clear(&mut self) {
        self.design.drain(self.fixed..).for_each(|site| self.slot_of[site] = VACANT);
        (self.tally, self.penalties) = (None, None);
    }
}
