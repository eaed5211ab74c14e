//! What the targets of a p-median problem would pay a site, sixteen targets at a time.
//!
//! Targets that lie together form a *group*. A site has a *bid* for each group that it could serve:
//! what each target would pay it or, where costs are harmonic, the reciprocals of that.

use super::limits::Limited;
use super::{LANES, Power, load, vectorised};
use fearless_simd::prelude::*;

pub const GROUP: usize = 2 * LANES;

#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Bid(pub [f32; GROUP]);

pub(super) const NO_TERMS: Bid = Bid([0.0; GROUP]);

/// A site's bids.
#[derive(Default)]
pub struct List {
    pub groups: Box<[u32]>,
    pub bids: Box<[Bid]>,
    /// The nearest target among them.
    pub(super) home: u32,
}

impl List {
    /// Have its bids brought to the cache, and the place in memory of a `later` list.
    #[inline]
    pub fn prefetch(&self, _later: &List) {
        #[cfg(target_arch = "x86_64")]
        if let Some(sse2) = fearless_simd::Level::baseline().as_sse2() {
            prefetch(sse2, self, _later);
        }
    }
}

#[cfg(target_arch = "x86_64")]
fearless_simd::kernel!(
    #[inline]
    fn prefetch(sse2: Sse2, list: &List, later: &List) {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        /// Past this many bids the processor sees for itself that a list is being read.
        const MOST: usize = 32;
        _mm_prefetch::<_MM_HINT_T0>(std::ptr::from_ref(later).cast());
        for groups in list.groups.chunks(GROUP).take(MOST / GROUP + 1) {
            _mm_prefetch::<_MM_HINT_T0>(groups.as_ptr().cast());
        }
        for bid in list.bids.iter().take(MOST) {
            _mm_prefetch::<_MM_HINT_T0>(std::ptr::from_ref(bid).cast());
        }
    }
);

/// How a key becomes a cost.
#[derive(Clone, Copy)]
pub enum Tariff<'a> {
    /// Times its target's scale, to this power, and within the limits.
    Powered { scales: &'a [f64], power: Power, limits: (f64, f64), is_harmonic: bool },
    /// Next to nothing up to this key, and past it more than any target can pay. Costs still rise with
    /// the keys, so that the nearest points can be told.
    Within(f64),
}

/// The groups that a site reaches and its keys to them, as they are found.
#[derive(Clone, Default)]
pub struct Draft {
    groups: Vec<u32>,
    keys: Vec<[f64; GROUP]>,
}

impl Draft {
    /// Take up each group in which a key is within its target's `reach`. `keys` begin at the
    /// target `first`, which begins a group.
    pub fn extend(&mut self, first: usize, keys: &[f64], reach: &[f64]) {
        let ((whole, rest), mut last) = (keys.as_chunks::<GROUP>(), [f64::MAX; GROUP]);
        last[..rest.len()].copy_from_slice(rest);
        let groups = whole.iter().chain((!rest.is_empty()).then_some(&last));
        let reach = reach[first..].as_chunks::<GROUP>().0;
        vectorised!(simd => for (at, (keys, reach)) in groups.zip(reach).enumerate() {
            let (halves, limits) = (keys.as_chunks::<LANES>().0, reach.as_chunks::<LANES>().0);
            let low = load(simd, halves[0]).simd_le(load(simd, limits[0]));
            if (low | load(simd, halves[1]).simd_le(load(simd, limits[1]))).any_true() {
                self.groups.push((first / GROUP + at) as u32);
                self.keys.push(*keys);
            }
        })
    }

    /// The finished list. The draft is left empty.
    pub fn priced(&mut self, tariff: Tariff) -> List {
        let mut bids = vec![NO_TERMS; self.groups.len()];
        let mut nearest = (f64::INFINITY, 0);
        vectorised!(simd => for (at, (keys, bid)) in self.keys.iter().zip(&mut bids).enumerate() {
            let halves = keys.as_chunks::<LANES>().0;
            let least = load(simd, halves[0]).at_most(load(simd, halves[1])).reduce_min();
            nearest = if least < nearest.0 { (least, at) } else { nearest };
            for (half, keys) in halves.iter().enumerate() {
                let keys = load(simd, *keys);
                let costs = match tariff {
                    Tariff::Powered { scales, power, limits, is_harmonic } => {
                        let scales = scales.as_chunks().0[2 * self.groups[at] as usize + half];
                        let costs = power.raise(keys * load(simd, scales));
                        let costs = costs.at_least(limits.0).at_most(limits.1);
                        if is_harmonic { super::splat(simd, 1.0) / costs } else { costs }
                    }
                    Tariff::Within(limit) => {
                        let ratios = (keys * (1.0 / limit.max(1e-300))).at_most(1e6);
                        keys.simd_le(limit).select(ratios * 1e-20, ratios * 1e3 + 1e3)
                    }
                };
                for (out, cost) in bid.0[half * LANES..].iter_mut().zip(costs.to_array()) {
                    *out = cost as f32;
                }
            }
        });
        let home = self.keys.get(nearest.1).map_or(0, |keys| {
            let lane = keys.iter().position(|&key| key == nearest.0).unwrap_or(0);
            self.groups[nearest.1] * GROUP as u32 + lane as u32
        });
        let list = List { groups: self.groups[..].into(), bids: bids.into(), home };
        self.groups.clear();
        self.keys.clear();
        list
    }
}
