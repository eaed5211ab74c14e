//! What targets pay a whole design, given its sites' bids, as its points come and go.

use super::bids::{Bid, GROUP, List, NO_TERMS};
use super::limits::Limited;
use super::vectorised;
use fearless_simd::{f32x16, prelude::*};

/// A site is priced exactly against the removal of this many design points.
pub const RIVALS: usize = 3;
pub const NOBODY: u32 = u32::MAX;
/// A harmonic term below this share of those beside it can be taken off their sum.
const SLIGHT: f32 = 0.05;

type Singles<S> = f32x16<S>;

/// What a group knows of the design: its best bid, and whose that is. `others` is the second best, or
/// where costs are harmonic the sum of the other terms.
#[derive(Clone, Copy)]
struct Standing {
    best: Bid,
    others: Bid,
    owner: Bid,
}

#[derive(Clone, Copy)]
struct Loaded<S: Simd, const HARMONIC: bool> {
    best: Singles<S>,
    others: Singles<S>,
    owner: Singles<S>,
}

#[inline(always)]
fn lanes<S: Simd>(simd: S, bid: &Bid) -> Singles<S> {
    Singles::load_array(simd, bid.0)
}

impl<S: Simd, const HARMONIC: bool> Loaded<S, HARMONIC> {
    #[inline(always)]
    fn of(simd: S, own: &Standing) -> Self {
        let (best, others) = (lanes(simd, &own.best), lanes(simd, &own.others));
        Self { best, others, owner: lanes(simd, &own.owner) }
    }

    #[inline(always)]
    fn afresh(simd: S, unserved: &Bid, offers: &[Offer]) -> Self {
        let (others, owner) = (lanes(simd, unserved), Singles::splat(simd, -1.0));
        let best = if HARMONIC { Singles::splat(simd, 0.0) } else { others };
        let mut standing = Self { best, others, owner };
        for offer in offers {
            standing.insert(lanes(simd, offer.bid), offer.slot);
        }
        standing
    }

    #[inline(always)]
    fn stored(self) -> Standing {
        let (best, others) = (Bid(self.best.to_array()), Bid(self.others.to_array()));
        Standing { best, others, owner: Bid(self.owner.to_array()) }
    }

    #[inline(always)]
    fn insert(&mut self, bid: Singles<S>, slot: u32) {
        let slot = Singles::splat(bid.simd, slot as f32);
        if HARMONIC {
            self.owner = bid.simd_gt(self.best).select(slot, self.owner);
            self.others += bid.at_most(self.best);
            self.best = self.best.at_least(bid);
        } else {
            self.owner = bid.simd_lt(self.best).select(slot, self.owner);
            self.others = self.others.at_most(bid.at_least(self.best));
            self.best = self.best.at_most(bid);
        }
    }

    /// The least cost, or the sum of the terms.
    #[inline(always)]
    fn level(self) -> Singles<S> {
        if HARMONIC { self.best + self.others } else { self.best }
    }

    /// The same without the point in `slot`. Its `bid` is read only where costs are harmonic.
    #[inline(always)]
    fn without(self, slot: u32, bid: Singles<S>) -> Singles<S> {
        let lesser =
            if HARMONIC { self.best + (self.others - bid).at_least(0.0) } else { self.best };
        self.owner.simd_eq(slot as f32).select(self.others, lesser)
    }

    #[inline(always)]
    fn costs(self) -> Singles<S> {
        if HARMONIC { Singles::splat(self.best.simd, 1.0) / self.level() } else { self.best }
    }

    /// What targets at this `level` gain by a further `bid`.
    #[inline(always)]
    fn gains(level: Singles<S>, bid: Singles<S>) -> Singles<S> {
        if HARMONIC { bid / (level * (level + bid)) } else { (level - bid).at_least(0.0) }
    }
}

#[derive(Clone, Copy)]
struct Offer<'a> {
    bid: &'a Bid,
    slot: u32,
}

/// Targets, served by a design.
pub struct Served<'a> {
    is_harmonic: bool,
    /// For each group, the bid that stands where no site's does.
    unserved: &'a [Bid],
    standings: Vec<Standing>,
    offers: Vec<Vec<Offer<'a>>>,
    /// For each slot: its site's list, what its removal would cost, and whether that is out of date.
    lists: Vec<&'a List>,
    removal_losses: Vec<f32>,
    is_stale: Vec<bool>,
    /// For each group, the bids of the rivals in a harmonic price; none between prices.
    rival_bids: Vec<[&'a Bid; RIVALS]>,
    /// The steps on one group so far.
    pub steps: usize,
}

/// Call a method in the form that suits the costs, compiled for the chosen level.
macro_rules! by_rule {
    ($served:ident.$method:ident($($argument:expr),*)) => {
        match $served.is_harmonic {
            true => vectorised!(simd => $served.$method::<_, true>(simd, $($argument),*)),
            false => vectorised!(simd => $served.$method::<_, false>(simd, $($argument),*)),
        }
    };
}

impl<'a> Served<'a> {
    /// `lists` has that of each slot's site. Call [`Self::recount`] next.
    pub fn new(is_harmonic: bool, unserved: &'a [Bid], lists: Vec<&'a List>) -> Self {
        let mut offers = vec![Vec::new(); unserved.len()];
        for (list, slot) in lists.iter().zip(0..) {
            for (&group, bid) in list.groups.iter().zip(&list.bids) {
                offers[group as usize].push(Offer { bid, slot });
            }
        }
        let blank = Standing { best: NO_TERMS, others: NO_TERMS, owner: NO_TERMS };
        Self {
            is_harmonic,
            unserved,
            standings: vec![blank; unserved.len()],
            offers,
            removal_losses: vec![0.0; lists.len()],
            is_stale: vec![true; lists.len()],
            lists,
            rival_bids: vec![[&NO_TERMS; RIVALS]; if is_harmonic { unserved.len() } else { 0 }],
            steps: 0,
        }
    }

    /// Find every cost afresh, since running sums drift. Returns their total.
    pub fn recount(&mut self) -> f64 {
        self.is_stale.fill(true);
        by_rule!(self.recount_as())
    }

    #[inline(always)]
    fn recount_as<S: Simd, const HARMONIC: bool>(&mut self, simd: S) -> f64 {
        let mut total = 0.0;
        for (group, standing) in self.standings.iter_mut().enumerate() {
            let offers = &self.offers[group];
            let found = Loaded::<S, HARMONIC>::afresh(simd, &self.unserved[group], offers);
            total += f64::from(found.costs().reduce_sum());
            *standing = found.stored();
            self.steps += 3 + offers.len();
        }
        total
    }

    /// What the total would rise by without the point in `slot`.
    #[inline]
    pub fn removal_loss(&mut self, slot: usize) -> f32 {
        if std::mem::take(&mut self.is_stale[slot]) {
            self.removal_losses[slot] = by_rule!(self.removal_loss_as(slot));
            self.steps += self.lists[slot].groups.len();
        }
        self.removal_losses[slot]
    }

    /// For each slot, the last that was found of that.
    pub fn known_losses(&self) -> &[f32] {
        &self.removal_losses
    }

    #[inline(always)]
    fn removal_loss_as<S: Simd, const HARMONIC: bool>(&self, simd: S, slot: usize) -> f32 {
        let (list, mut loss) = (self.lists[slot], Singles::splat(simd, 0.0));
        for (&group, bid) in list.groups.iter().zip(&list.bids) {
            let standing = Loaded::<S, HARMONIC>::of(simd, &self.standings[group as usize]);
            let bid = lanes(simd, bid);
            let without = standing.without(slot as u32, bid);
            loss +=
                if HARMONIC { bid / (without * standing.level()) } else { without - standing.best };
        }
        loss.reduce_sum()
    }

    /// The slots from `first` on whose points are nearest to the site of `list`, and then nobody.
    #[inline]
    pub fn rivals(&self, list: &List, first: usize) -> [u32; RIVALS] {
        let (group, lane) = (list.home as usize / GROUP, list.home as usize % GROUP);
        let (flip, mut least) = (if self.is_harmonic { u32::MAX } else { 0 }, [u64::MAX; RIVALS]);
        for &Offer { bid, slot } in &self.offers[group] {
            // The bits of numbers that are not negative are in their order.
            let rank = u64::from(bid.0[lane].to_bits() ^ flip) << 32 | u64::from(slot);
            let mut rank = if (slot as usize) < first { u64::MAX } else { rank };
            for kept in &mut least {
                (*kept, rank) = (rank.min(*kept), rank.max(*kept));
            }
        }
        least.map(|rank| rank as u32)
    }

    /// What the targets gain as the site of `list` joins the design: as it is, and without each of the `rivals`.
    pub fn gains(&mut self, list: &List, rivals: [u32; RIVALS]) -> (f32, [f32; RIVALS]) {
        if !self.is_harmonic {
            self.steps += list.groups.len();
            return vectorised!(simd => self.gains_as::<_, false>(simd, list, rivals));
        }
        let theirs = rivals.map(|slot| self.lists.get(slot as usize).copied());
        for (k, list) in theirs.iter().enumerate() {
            for (&group, bid) in list.iter().flat_map(|list| list.groups.iter().zip(&list.bids)) {
                self.rival_bids[group as usize][k] = bid;
            }
        }
        let gains = vectorised!(simd => self.gains_as::<_, true>(simd, list, rivals));
        for list in theirs.iter().flatten() {
            list.groups.iter().for_each(|&at| self.rival_bids[at as usize] = [&NO_TERMS; RIVALS]);
        }
        self.steps += 4 * list.groups.len();
        gains
    }

    #[inline(always)]
    fn gains_as<S: Simd, const HARMONIC: bool>(
        &self,
        simd: S,
        list: &List,
        rivals: [u32; RIVALS],
    ) -> (f32, [f32; RIVALS]) {
        let zero = Singles::splat(simd, 0.0);
        let (mut beside, mut instead) = (zero, [zero; RIVALS]);
        for (&group, bid) in list.groups.iter().zip(&list.bids) {
            let standing = Loaded::<S, HARMONIC>::of(simd, &self.standings[group as usize]);
            let bid = lanes(simd, bid);
            beside += Loaded::<S, HARMONIC>::gains(standing.level(), bid);
            for k in 0..RIVALS {
                let theirs =
                    if HARMONIC { lanes(simd, self.rival_bids[group as usize][k]) } else { zero };
                instead[k] +=
                    Loaded::<S, HARMONIC>::gains(standing.without(rivals[k], theirs), bid);
            }
        }
        let mut totals = [0.0; RIVALS];
        for k in 0..RIVALS {
            totals[k] = instead[k].reduce_sum();
        }
        (beside.reduce_sum(), totals)
    }

    /// Put the site of `list` in `slot`. Returns the change in the total.
    pub fn replace(&mut self, slot: usize, list: &'a List) -> f64 {
        let leaving = std::mem::replace(&mut self.lists[slot], list);
        let change = by_rule!(self.replace_as(slot as u32, leaving, list));
        let touched = || list.groups.iter().chain(&leaving.groups);
        let crowd = self.offers[list.home as usize / GROUP].len();
        if crowd * (list.groups.len() + leaving.groups.len()) > 4 * self.is_stale.len() {
            self.is_stale.fill(true);
        } else {
            for offer in touched().flat_map(|&group| &self.offers[group as usize]) {
                self.is_stale[offer.slot as usize] = true;
            }
            self.is_stale[slot] = true;
        }
        change
    }

    /// The new point comes first, so that no sum passes through the vast costs of a hole.
    #[inline(always)]
    fn replace_as<S: Simd, const HARMONIC: bool>(
        &mut self,
        simd: S,
        slot: u32,
        leaving: &List,
        entering: &'a List,
    ) -> f64 {
        let (mut fall, mut rise) = (Singles::splat(simd, 0.0), Singles::splat(simd, 0.0));
        for (&group, bid) in entering.groups.iter().zip(&entering.bids) {
            let kept = &mut self.standings[group as usize];
            let mut standing = Loaded::<S, HARMONIC>::of(simd, kept);
            fall += Loaded::<S, HARMONIC>::gains(standing.level(), lanes(simd, bid));
            standing.insert(lanes(simd, bid), slot);
            *kept = standing.stored();
            self.offers[group as usize].push(Offer { bid, slot });
        }
        for (&group, bid) in leaving.groups.iter().zip(&leaving.bids) {
            let (kept, offers) =
                (&mut self.standings[group as usize], &mut self.offers[group as usize]);
            // Points that have moved lately are the likeliest to move again.
            if let Some(at) = offers.iter().rposition(|offer| std::ptr::eq(offer.bid, bid)) {
                offers.swap_remove(at);
            }
            let (before, bid) = (Loaded::<S, HARMONIC>::of(simd, kept), lanes(simd, bid));
            let is_felt = if HARMONIC {
                bid.simd_gt(before.others * SLIGHT)
            } else {
                bid.simd_le(before.others)
            };
            let after = match (is_felt | before.owner.simd_eq(slot as f32)).any_true() {
                true => {
                    self.steps += offers.len();
                    Loaded::afresh(simd, &self.unserved[group as usize], offers)
                }
                false if HARMONIC => Loaded { others: before.others - bid, ..before },
                false => before,
            };
            rise += after.costs() - before.costs();
            *kept = after.stored();
        }
        self.steps += 3 * entering.groups.len() + 8 * leaving.groups.len();
        f64::from(rise.reduce_sum()) - f64::from(fall.reduce_sum())
    }
}
