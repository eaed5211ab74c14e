//! Pricing a site against the removal of the design points that it might replace.

use super::lists::{Lists, PRICE_WORK};
use crate::constraint::Occupancy;
use crate::kernel::serving::{NOBODY, RIVALS, Served};

/// Up to this many slots, a site is offered to each.
const FEW_SLOTS: usize = 24;
/// Up to this many bids, a far slot's removal loss is cheap enough to find afresh for each offer.
const FEW_BIDS: usize = 40;
/// The work of a swap besides its steps.
const SWAP_WORK: f64 = 100.0;

pub struct Assignment<'a> {
    pub lists: &'a Lists,
    pub occupancy: Occupancy,
    served: Served<'a>,
    /// A slot whose removal loss was recently the least.
    spare: usize,
    swaps: usize,
    pub total: f64,
    /// In distance evaluations, besides the steps of `served`.
    pub overhead: f64,
}

impl<'a> Assignment<'a> {
    pub fn new(lists: &'a Lists, occupancy: Occupancy) -> Self {
        let own = occupancy.design().iter().map(|&site| &lists.of_site[site]).collect();
        let mut assignment = Self {
            lists,
            served: Served::new(lists.is_harmonic, &lists.unserved, own),
            spare: occupancy.free_slots().start,
            swaps: 0,
            total: 0.0,
            overhead: 0.0,
            occupancy,
        };
        assignment.recount();
        assignment
    }

    /// In distance evaluations.
    pub fn work(&self) -> f64 {
        self.overhead + self.served.steps as f64 + self.occupancy.work()
    }

    /// The total, and the free points.
    pub fn rated(&self) -> (f64, Vec<usize>) {
        (self.total, self.occupancy.free().to_vec())
    }

    /// Make the swaps that leave these `free` points.
    pub fn move_to(&mut self, free: &[usize]) {
        let (mut lacking, mut is_kept) = (Vec::new(), vec![false; self.occupancy.next_slot()]);
        for &site in free {
            match self.occupancy.slot_of(site) {
                Some(slot) => is_kept[slot] = true,
                None => lacking.push(site),
            }
        }
        for (slot, site) in self.occupancy.free_slots().filter(|&slot| !is_kept[slot]).zip(lacking)
        {
            self.swap(slot, site);
        }
    }

    /// Sum the costs afresh, since running sums drift.
    pub fn recount(&mut self) {
        self.total = self.served.recount();
        for slot in self.occupancy.free_slots() {
            self.served.removal_loss(slot);
        }
        self.find_spare();
    }

    fn find_spare(&mut self) {
        let losses = self.served.known_losses();
        self.spare = self
            .occupancy
            .free_slots()
            .fold(self.spare, |a, b| if losses[b] < losses[a] { b } else { a });
        self.overhead += losses.len() as f64;
    }

    /// Put `site` in `slot`, and return the site that was there.
    pub fn swap(&mut self, slot: usize, site: usize) -> usize {
        self.total += self.served.replace(slot, &self.lists.of_site[site]);
        self.overhead += SWAP_WORK;
        self.swaps += 1;
        if slot == self.spare || self.swaps.is_multiple_of(1 + self.occupancy.next_slot() / 32) {
            self.served.removal_loss(slot);
            self.find_spare();
        }
        self.occupancy.replace(slot, site)
    }

    /// What the vacant `site` would gain beside the design, and the change in the total were it to
    /// replace each of the free points nearest to it.
    #[inline]
    fn price(&mut self, site: usize) -> (f64, [(usize, f64); RIVALS]) {
        let list = &self.lists.of_site[site];
        let rivals = self.served.rivals(list, self.occupancy.free_slots().start);
        let (beside, instead) = self.served.gains(list, rivals);
        self.overhead += PRICE_WORK;
        let change = |k: usize| match rivals[k] {
            NOBODY => (self.spare, f64::INFINITY),
            slot => {
                (slot as usize, f64::from(self.served.removal_loss(slot as usize) - instead[k]))
            }
        };
        (f64::from(beside), std::array::from_fn(change))
    }

    /// Visit some free slots for the vacant `site`, each with the change in the total, or for one
    /// that is far an estimate: all if they are few, and else those near it, those that it
    /// would crowd, and a few from `first` on.
    pub fn offer(
        &mut self,
        site: usize,
        first: usize,
        mut visit: impl FnMut(&Occupancy, usize, f64),
    ) {
        let (gain, near) = self.price(site);
        let Self { occupancy, served, .. } = self;
        for (slot, change) in near.into_iter().filter(|near| near.1.is_finite()) {
            visit(occupancy, slot, change);
        }
        let slots = occupancy.free_slots();
        let is_far = |slot: &usize| near.iter().all(|near| near.0 != *slot || near.1.is_infinite());
        let is_cheap = self.lists.of_site[site].groups.len() <= FEW_BIDS;
        let visit = |slot: usize| {
            let loss =
                if is_cheap { served.removal_loss(slot) } else { served.known_losses()[slot] };
            visit(occupancy, slot, f64::from(loss) - gain);
        };
        if slots.len() <= FEW_SLOTS {
            slots.clone().filter(is_far).for_each(visit);
        } else {
            let some = (first..first + FEW_SLOTS / 2).map(|k| slots.start + k % slots.len());
            occupancy.blockers(site).chain(some).chain([self.spare]).filter(is_far).for_each(visit);
        }
        self.overhead += 6.0 * slots.len().min(FEW_SLOTS) as f64;
    }

    /// The best slot for the vacant `site`, of those near it and the spare one, and the change in the
    /// total. Constraints are left aside.
    pub fn best_swap(&mut self, site: usize) -> (usize, f64) {
        let (gain, near) = self.price(site);
        let far = (self.spare, f64::from(self.served.removal_loss(self.spare)) - gain);
        near.into_iter().fold(far, |best, next| if next.1 < best.1 { next } else { best })
    }
}
