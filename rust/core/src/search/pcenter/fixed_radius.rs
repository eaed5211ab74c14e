//! Covering every target with a given number of points, by weighted local search. A target takes
//! part only from the first time that a design which covers the others misses it.

use super::goal::{Counts, Goal, resized};
use super::state::{Cover, nearest_key};
use crate::constraint::{ConstraintSet, Occupancy};
use crate::runtime::error::Result;
use crate::search::context::{Context, Random};
use crate::search::coreset::Level;
use rand::Rng;
use std::sync::Arc;

/// The distance evaluations for one size at effort one: a base and so many for each point, but no
/// more than so many for each pair of a site and a target. Constraints multiply it.
const BASE_WORK: f64 = 2e7;
const WORK_PER_POINT: f64 = 4e5;
const WORK_PER_PAIR: f64 = 1000.0;
const CONSTRAINED: f64 = 4.0;
const LEAST_CONSTRAINED_EFFORT: f64 = 0.2;
/// All sizes together get no more than so many times that.
const SIZES_WORTH: f64 = 12.0;
/// Of this many targets that are missed, the farthest from the design comes to take part.
const COMPARED: usize = 12;

pub struct FixedRadius<'a> {
    effort: f64,
    cover: Cover<'a>,
    /// Those of the design when the active targets were last covered.
    counts: Counts<'a>,
    /// The targets that it misses, among some that it no longer does.
    missed: Vec<usize>,
    /// The work so far without constraints.
    unconstrained_work: f64,
}

impl<'a> FixedRadius<'a> {
    /// `start` covers every target. Beside its points, only the `usable` sites are tried.
    pub fn new(
        level: &'a Level,
        goal: Goal,
        usable: Option<&[bool]>,
        start: &[usize],
        effort: f64,
    ) -> Self {
        let mut cover = Cover::new(
            level,
            Occupancy::unconstrained(&level.problem, start),
            goal.limit,
            goal.times,
        );
        cover.usable = usable.map(<[bool]>::to_vec);
        let kept = level.problem.fixed.iter().chain(start);
        cover
            .usable
            .iter_mut()
            .for_each(|usable| kept.clone().for_each(|&site| usable[site] = true));
        let counts = Counts::of(level, goal, start);
        Self { effort, cover, counts, missed: Vec::new(), unconstrained_work: 0.0 }
    }

    /// A design of `size` free points that covers every target and keeps any `constraints`.
    pub fn attempt(
        &mut self,
        size: usize,
        last: &[usize],
        constraints: Option<&ConstraintSet>,
        context: Context,
    ) -> Result<Option<Vec<usize>>> {
        let (level, problem) = (self.cover.level, &self.cover.level.problem);
        let sized = constraints.map(|constraints| Arc::new(constraints.for_size(size)));
        if self.cover.occupancy.free() != last {
            self.cover.restart(Occupancy::unconstrained(problem, last));
        }
        let draft = resized(level, self.cover.by_need(), size);
        self.cover.restart(Occupancy::under(sized.as_ref(), problem, &draft));

        let pairs = (problem.sites.len() * level.targets.len()) as f64;
        let plain = (BASE_WORK + WORK_PER_POINT * size as f64).min(WORK_PER_PAIR * pairs);
        let usual = self.effort * plain;
        let budget = match constraints {
            // Too little effort would find no design at all.
            Some(_) => {
                CONSTRAINED * usual.max(LEAST_CONSTRAINED_EFFORT * plain).min(1e3 * BASE_WORK)
            }
            None => usual.min(SIZES_WORTH * usual - self.unconstrained_work),
        };
        let began = self.cover.spent();
        let Context { random, clock, .. } =
            context.within(if constraints.is_some() { 0.5 } else { 1.0 });
        let is_met = loop {
            problem.control.check()?;
            if self.cover.is_met() {
                match self.worst_missed(random) {
                    Some(row) if self.cover.activate(row, 1.0) => {}
                    found => break found.is_none(),
                }
            } else if !self.cover.make_moves(random) {
                break false;
            }
            if self.cover.spent() - began > budget || clock.expired() {
                break false;
            }
        };
        self.unconstrained_work += self.cover.spent() - began;
        Ok(is_met.then(|| self.cover.occupancy.free().to_vec()))
    }

    /// A target that the design misses by far, if it misses any.
    fn worst_missed(&mut self, random: &mut Random) -> Option<usize> {
        let Self { cover, counts, missed, .. } = self;
        let mut before = std::mem::replace(&mut counts.design, cover.occupancy.free().to_vec());
        // Most points have kept their slots.
        before.resize(before.len().max(counts.design.len()), usize::MAX);
        let after = |k: usize| cover.occupancy.free().get(k).copied().unwrap_or(usize::MAX);
        let changed = || (0..before.len()).filter(|&k| before[k] != after(k));
        let mut work = before.len();
        for site in changed().map(after).filter(|&site| site != usize::MAX) {
            work += 500 + 4 * counts.recount(site, 1).len();
        }
        for site in changed().map(|k| before[k]).filter(|&site| site != usize::MAX) {
            let rows = counts.recount(site, -1);
            work += 500 + 4 * rows.len();
            missed.extend(rows.into_iter().filter(|&row| counts.targets.lacks(row)));
        }
        let mut worst = None;
        for _ in 0..COMPARED {
            while !missed.is_empty() {
                let (at, last) = (random.random_range(0..missed.len()), missed.len() - 1);
                missed.swap(at, last);
                if counts.targets.lacks(missed[last]) {
                    break;
                }
                missed.pop();
            }
            let Some(&row) = missed.last() else { break };
            let key = nearest_key(cover.level, cover.occupancy.design(), row);
            worst = worst.filter(|&(far, _)| far >= key).or(Some((key, row)));
            work += 100 + 2 * cover.occupancy.next_slot();
        }
        cover.work += work;
        worst.map(|(_, row)| row)
    }
}
