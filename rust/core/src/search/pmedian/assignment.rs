//! Pricing a site against the removal of every design point, in one pass over its targets.

use super::lists::{Lists, Service};
use crate::constraint::Occupancy;

/// Up to this many slots, a site is priced in each.
const FEW_SLOTS: usize = 24;

/// A design point's cost to a target, and its slot.
pub type Offer = (f32, u32);

/// What a target knows of the design points that list it.
pub trait Served: Copy {
    /// The work of one target in a price.
    const WORK: f64;

    /// `nobody` is the slot that stands for none.
    fn new(unserved: f32, offers: &[Offer], nobody: u32) -> Self;

    /// Whether it changes as an offer at this cost comes or goes.
    fn feels(&self, cost: f32) -> bool;

    fn cost(&self) -> f64;

    /// Add `sign` times what it would cost more without each point to that slot's entry.
    fn charge(&self, sign: f64, removal_loss: &mut [f64]);

    /// What the targets of a site gain by it. What it saves of each slot's removal loss is added to
    /// `saved`, and those slots to `touched`.
    fn price(targets: &[Self], list: &[Service], saved: &mut [f32], touched: &mut Vec<u32>) -> f32;
}

pub struct Assignment<'a, T> {
    lists: &'a Lists,
    pub occupancy: Occupancy,
    served: Vec<T>,
    offers: Vec<Vec<Offer>>,
    /// What each slot's removal would cost. The last entry stands for no slot.
    removal_loss: Vec<f64>,
    /// How much of that a trial would save; all zero between trials.
    saved: Vec<f32>,
    touched: Vec<u32>,
    /// A slot whose removal loss was recently the least.
    spare: usize,
    swaps: usize,
    pub total: f64,
    /// In distance evaluations.
    pub work: f64,
}

impl<'a, T: Served> Assignment<'a, T> {
    pub fn new(lists: &'a Lists, occupancy: Occupancy) -> Self {
        let (size, mut offers) = (occupancy.next_slot(), vec![Vec::new(); lists.unserved.len()]);
        for (&site, slot) in occupancy.design().iter().zip(0..) {
            lists.of_site[site]
                .iter()
                .for_each(|service| offers[service.target as usize].push((service.cost, slot)));
        }
        let served = lists
            .unserved
            .iter()
            .zip(&offers)
            .map(|(&unserved, offers)| T::new(unserved, offers, size as u32));
        let mut assignment = Self {
            lists,
            served: served.collect(),
            offers,
            removal_loss: vec![0.0; size + 1],
            saved: vec![0.0; size + 1],
            touched: Vec::new(),
            spare: occupancy.free_slots().start,
            swaps: 0,
            total: 0.0,
            work: 0.0,
            occupancy,
        };
        assignment.recount();
        assignment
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
        self.removal_loss.fill(0.0);
        self.served.iter().for_each(|served| served.charge(1.0, &mut self.removal_loss));
        self.total = self.served.iter().map(T::cost).sum();
        self.work += 2.0 * T::WORK * self.served.len() as f64;
        self.find_spare();
    }

    fn find_spare(&mut self) {
        let losses = &self.removal_loss;
        self.spare = self
            .occupancy
            .free_slots()
            .fold(self.spare, |a, b| if losses[b] < losses[a] { b } else { a });
        self.work += losses.len() as f64;
    }

    /// Follow a change in the offers to this target.
    #[inline(always)]
    fn renew(&mut self, Service { target, cost }: Service) {
        let (target, old) = (target as usize, self.served[target as usize]);
        if !old.feels(cost) {
            return;
        }
        let new = T::new(
            self.lists.unserved[target],
            &self.offers[target],
            self.occupancy.next_slot() as u32,
        );
        self.total += new.cost() - old.cost();
        old.charge(-1.0, &mut self.removal_loss);
        new.charge(1.0, &mut self.removal_loss);
        self.served[target] = new;
    }

    /// Put `site` in `slot`, and return the site that was there.
    pub fn swap(&mut self, slot: usize, site: usize) -> usize {
        let (lists, leaving) = (self.lists, self.occupancy.replace(slot, site));
        // The new point comes first, so that no sum passes through the vast costs of a hole.
        for &service in &lists.of_site[site] {
            self.offers[service.target as usize].push((service.cost, slot as u32));
            self.renew(service);
        }
        for &service in &lists.of_site[leaving] {
            let offers = &mut self.offers[service.target as usize];
            if let Some(at) = offers.iter().position(|&offer| offer == (service.cost, slot as u32))
            {
                offers.swap_remove(at);
            }
            self.renew(service);
        }
        self.work +=
            10.0 * T::WORK * (lists.of_site[leaving].len() + lists.of_site[site].len()) as f64;
        self.swaps += 1;
        if slot == self.spare || self.swaps.is_multiple_of(1 + self.saved.len() / 64) {
            self.find_spare();
        }
        leaving
    }

    /// Visit some free slots for the vacant `site`, each with about the change in the total: all if
    /// they are few, and else those near it, those that it would crowd, and a few from `first` on.
    pub fn offer(
        &mut self,
        site: usize,
        first: usize,
        mut visit: impl FnMut(&Occupancy, usize, f64),
    ) {
        let Self { occupancy, touched, saved, .. } = self;
        let (list, slots) = (&self.lists.of_site[site], occupancy.free_slots());
        touched.clear();
        let gain = f64::from(T::price(&self.served, list, saved, touched));
        let mut visit = |slot: usize| {
            visit(occupancy, slot, self.removal_loss[slot] - f64::from(saved[slot]) - gain);
        };
        if slots.len() <= FEW_SLOTS {
            slots.clone().for_each(visit);
        } else {
            touched.sort_unstable();
            touched.dedup();
            let some = (first..first + FEW_SLOTS / 2).map(|k| slots.start + k % slots.len());
            let near =
                touched.iter().map(|&slot| slot as usize).filter(|slot| slots.contains(slot));
            near.chain(occupancy.blockers(site))
                .chain(some)
                .chain([self.spare])
                .for_each(&mut visit);
        }
        touched.iter().for_each(|&slot| saved[slot as usize] = 0.0);
        saved[slots.end] = 0.0;
        self.work += 30.0 + T::WORK * list.len() as f64 + 6.0 * slots.len().min(FEW_SLOTS) as f64;
    }

    /// The best slot for `site` of those that admit it, and about the change in the total.
    pub fn best_swap(&mut self, site: usize) -> Option<(usize, f64)> {
        if self.occupancy.slot_of(site).is_some() {
            return None;
        }
        let list = &self.lists.of_site[site];
        self.touched.clear();
        let gain = T::price(&self.served, list, &mut self.saved, &mut self.touched);
        let mut best = (self.spare, f64::INFINITY);
        for slot in self.touched.iter().map(|&slot| slot as usize).chain([self.spare]) {
            let loss = self.removal_loss[slot] - f64::from(std::mem::take(&mut self.saved[slot]));
            if loss < best.1
                && slot < self.occupancy.next_slot()
                && self.occupancy.admits(slot, site)
            {
                best = (slot, loss);
            }
        }
        self.work += 30.0 + T::WORK * list.len() as f64 + 3.0 * self.touched.len() as f64;
        best.1.is_finite().then_some((best.0, best.1 - f64::from(gain)))
    }
}
