//! What a design may hold. Every search asks [`Occupancy::admits`], and nothing else decides it.

mod start;

pub use start::check_start;

use crate::problem::Problem;
use std::ops::Range;

const VACANT: u32 = u32::MAX;

/// Which site is in each slot of a design. The fixed points take the first slots and never move.
/// Rows that coincide are one site, so a vacant site repeats no point.
pub struct Occupancy {
    design: Vec<usize>,
    slot_of: Vec<u32>,
    fixed: usize,
}

impl Occupancy {
    /// The `fixed` points alone, among this many `sites`.
    pub fn of_fixed(sites: usize, fixed: &[usize]) -> Self {
        let mut slot_of = vec![VACANT; sites];
        fixed.iter().zip(0..).for_each(|(&site, slot)| slot_of[site] = slot);
        Self { design: fixed.to_vec(), slot_of, fixed: fixed.len() }
    }

    /// The problem's fixed points, then `free`.
    pub fn new(problem: &Problem, free: &[usize]) -> Self {
        let mut occupancy = Self::of_fixed(problem.sites.len(), &problem.fixed);
        free.iter().for_each(|&site| occupancy.push(site));
        occupancy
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
        slot >= self.fixed && self.slot_of[site] == VACANT
    }

    /// The sites that `slot` admits, in ascending order.
    pub fn admitted(&self, slot: usize) -> impl Iterator<Item = usize> {
        (0..self.slot_of.len()).filter(move |&site| self.admits(slot, site))
    }

    /// Make infinite the key of each site that `slot` does not admit.
    pub fn bar(&self, slot: usize, keys: &mut [f64]) {
        debug_assert!(slot >= self.fixed);
        self.design.iter().for_each(|&site| keys[site] = f64::INFINITY);
    }

    pub fn push(&mut self, site: usize) {
        debug_assert!(self.admits(self.next_slot(), site));
        self.slot_of[site] = self.design.len() as u32;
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
        leaving
    }

    /// Leave only the fixed points.
    pub fn clear(&mut self) {
        self.design.drain(self.fixed..).for_each(|site| self.slot_of[site] = VACANT);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn admits_vacant_sites_to_free_slots_even_after_an_undoing() {
        let mut occupancy = Occupancy::of_fixed(6, &[4]);
        [0, 1].into_iter().for_each(|site| occupancy.push(site));
        // The second point moves to where the first was; then both go back, the first first.
        for (slot, site) in [(1, 2), (2, 0), (1, 0), (2, 1)] {
            occupancy.replace(slot, site);
        }
        assert_eq!(occupancy.design(), [4, 0, 1]);
        assert_eq!(occupancy.admitted(1).collect::<Vec<_>>(), [2, 3, 5]);
        assert_eq!(occupancy.admitted(0).count(), 0);
    }
}
