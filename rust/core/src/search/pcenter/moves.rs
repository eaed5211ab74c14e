//! The swaps that bring a cover nearer to being met.

use super::state::{BARE, Cover, SLOTS};
use crate::search::context::Random;
use rand::Rng;
use rand::seq::IndexedRandom;

const FORBIDDEN: i64 = i64::MAX / 2;
const MOVES_AT_ONCE: usize = 16;
/// Under constraints a site is priced in every slot up to this many, and else in those near it and so many more.
const FEW_SLOTS: usize = 24;
/// The sites anywhere that a point tries when it moves for the constraints' sake.
const FAR_TRIALS: usize = 32;

/// A site, and the slot that it takes.
type Swap = (usize, usize);

impl Cover<'_> {
    /// Make a few moves; false if none can help.
    pub fn make_moves(&mut self, random: &mut Random) -> bool {
        (0..MOVES_AT_ONCE).all(|_| self.is_met() || self.make_move(random))
    }

    /// Make the best swap that covers one uncovered target, or that moves one offending point.
    fn make_move(&mut self, random: &mut Random) -> bool {
        self.moves += 1;
        let mends = !self.occupancy.is_feasible() && (self.uncovered.is_empty() || random.random());
        let swap = if mends {
            self.best_mend(random)
        } else {
            let target = self.uncovered[random.random_range(0..self.uncovered.len())] as usize;
            let sites = &self.demands[target].sites;
            if sites.len() < self.times || self.occupancy.free().is_empty() {
                return false;
            }
            match self.times == 1 && !self.occupancy.is_penalised() {
                true => self.best_swap(target, random),
                false => self.best_of(&self.sites_of(target), None, random),
            }
        };
        let Some((site, slot)) = swap else { return true };
        let (leaving, uncovered_before) = (self.occupancy.design()[slot], self.uncovered.len());
        // Leaving first keeps a slot from covering a target twice.
        self.recount_all(leaving, slot, false);
        self.recount_all(site, slot, true);
        self.occupancy.replace(slot, site);
        self.occupancy.adapt_penalties();
        self.frozen[site] = self.moves + 1;
        self.frozen[leaving] = self.moves + random.random_range(1..=2);
        if self.uncovered.len() >= uncovered_before {
            for k in 0..self.uncovered.len() {
                let target = self.uncovered[k];
                if self.standings[target as usize].weight < u32::MAX {
                    self.standings[target as usize].weight += 1;
                    self.charge(target, 1);
                }
            }
        }
        true
    }

    fn sites_of(&self, target: usize) -> Vec<usize> {
        self.demands[target].sites.iter().map(|&(_, site)| site as usize).collect()
    }

    fn is_frozen(&self, site: usize) -> bool {
        self.frozen[site] >= self.moves
    }

    /// The free slot that is most easily spared and not frozen, and each class's price.
    fn prices(&mut self, random: &mut Random) -> (usize, Vec<i64>) {
        let (slots, design) = (self.occupancy.free_slots(), self.occupancy.design());
        let mut prices = self.removal_losses.clone();
        prices[..SLOTS + slots.start].fill(FORBIDDEN);
        for slot in slots.clone().filter(|&slot| self.is_frozen(design[slot])) {
            prices[SLOTS + slot] = FORBIDDEN;
        }
        let first = random.random_range(slots.clone());
        let cheapest =
            (first..slots.end).chain(slots.start..first).min_by_key(|&slot| prices[SLOTS + slot]);
        self.work += 2 * slots.end + 50;
        (cheapest.unwrap_or(first), prices)
    }

    /// For targets that need one point, and no constraints.
    fn best_swap(&mut self, target: usize, random: &mut Random) -> Option<Swap> {
        let (cheapest, prices) = self.prices(random);
        let sites = &self.demands[target].sites;
        let (head, tail) = sites.split_at(random.random_range(0..sites.len()));
        let (mut lowest, mut best) = (FORBIDDEN / 2, None);
        for site in tail.iter().chain(head).map(|&(_, site)| site as usize) {
            if self.is_frozen(site) {
                continue;
            }
            let standings = || self.reached[site].iter().map(|&k| self.standings[k as usize]);
            standings().for_each(|s| self.rescued[s.class as usize] += i64::from(s.weight));
            let gain = self.rescued[BARE];
            let (mut loss, mut class) = (prices[SLOTS + cheapest], SLOTS + cheapest);
            for own in standings().map(|standing| standing.class as usize) {
                let net = prices[own] - std::mem::take(&mut self.rescued[own]);
                (loss, class) = if net < loss { (net, own) } else { (loss, class) };
            }
            self.work += 2 * self.reached[site].len() + 10;
            if loss - gain < lowest && self.occupancy.admits(class - SLOTS, site) {
                (lowest, best) = (loss - gain, Some((site, class - SLOTS)));
            }
        }
        best
    }

    /// A point that offends goes to a site that serves one of its targets too, or to one anywhere.
    fn best_mend(&mut self, random: &mut Random) -> Option<Swap> {
        let slot = *self.occupancy.offenders().choose(random)?;
        let mut targets = self.reached[self.occupancy.design()[slot]].clone();
        targets.retain(|&target| self.demands[target as usize].slots.len() <= self.times);
        let (mut sites, count) = match targets.choose(random) {
            Some(&target) => (self.sites_of(target as usize), FAR_TRIALS),
            None => (Vec::new(), 8 * FAR_TRIALS),
        };
        sites.extend((0..count).map(|_| random.random_range(0..self.level.problem.sites.len())));
        self.best_of(&sites, Some(slot), random)
    }

    /// The best of `sites`, in the slot given or else in any, penalties included.
    fn best_of(
        &mut self,
        sites: &[usize],
        slot: Option<usize>,
        random: &mut Random,
    ) -> Option<Swap> {
        let (cheapest, prices) = self.prices(random);
        let free = self.occupancy.free_slots();
        let is_local = slot.is_none() && (free.len() > FEW_SLOTS || !self.occupancy.is_penalised());
        let always: Vec<usize> = match slot {
            Some(slot) => vec![slot],
            None if !self.occupancy.is_penalised() => vec![cheapest],
            None if is_local => (0..FEW_SLOTS / 2)
                .map(|_| random.random_range(free.clone()))
                .chain([cheapest])
                .collect(),
            None => free.collect(),
        };
        let reliefs = always.iter().map(|&slot| self.occupancy.most_relief(slot));
        let always: Vec<(usize, f64)> = always.iter().copied().zip(reliefs).collect();
        let (head, tail) = sites.split_at(random.random_range(0..sites.len()));
        let (mut lowest, mut best, mut touched) = ((FORBIDDEN / 2) as f64, None, Vec::new());
        for &site in tail.iter().chain(head) {
            if self.is_frozen(site) || self.occupancy.slot_of(site).is_some() {
                continue;
            }
            let mut gain = 0;
            for &target in &self.reached[site] {
                let (standing, slots) =
                    (self.standings[target as usize], &self.demands[target as usize].slots);
                if standing.class == BARE as u32 {
                    gain += i64::from(standing.weight);
                } else if slots.len() == self.times {
                    for &slot in slots {
                        let rescued = &mut self.rescued[SLOTS + slot as usize];
                        touched.extend((*rescued == 0).then_some(slot as usize));
                        *rescued += i64::from(standing.weight);
                    }
                }
            }
            let near = touched.iter().copied().chain(self.occupancy.blockers(site));
            let near = near.take_while(|_| is_local).map(|slot| (slot, f64::INFINITY));
            for (slot, relief) in near.chain(always.iter().copied()) {
                let net = (prices[SLOTS + slot] - self.rescued[SLOTS + slot] - gain) as f64;
                if prices[SLOTS + slot] < FORBIDDEN && net - relief < lowest {
                    let cost = net + self.occupancy.penalty(slot, site);
                    (lowest, best) =
                        if cost < lowest { (cost, Some((site, slot))) } else { (lowest, best) };
                }
            }
            touched.drain(..).for_each(|slot| self.rescued[SLOTS + slot] = 0);
            self.work += 3 * (self.reached[site].len() + always.len()) + 20;
        }
        best
    }
}
