//! What a cover must reach, and how near a design is to that.

use crate::constraint::Occupancy;
use crate::criterion::CoverCounts;
use crate::search::coreset::Level;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A share that the weights meet but for the rounding of their sum is met.
const ROUNDING: f64 = 1e-12;

#[derive(Clone, Copy)]
pub struct Goal {
    /// A site reaches the targets whose key is at most this.
    pub limit: f64,
    /// How many points a target needs, and the share of the weight that must have them.
    pub times: usize,
    pub share: f64,
}

pub struct Counts<'a> {
    level: &'a Level,
    pub(super) goal: Goal,
    /// The free points.
    pub design: Vec<usize>,
    pub(super) targets: CoverCounts<'a>,
    /// The number and the weight of the targets that lack a point, and the weight that may.
    lacking: usize,
    missed: f64,
    allowed: f64,
}

impl<'a> Counts<'a> {
    pub fn of(level: &'a Level, goal: Goal, free: &[usize]) -> Self {
        let (Level { problem, targets, .. }, design) = (level, free.to_vec());
        let (weights, all) = (&targets.weights, 0..targets.len());
        let targets =
            CoverCounts::new(problem, targets, (goal.limit, goal.times), &problem.with_fixed(free));
        let lacks = all.filter(|&row| targets.lacks(row));
        let (lacking, missed) = (lacks.clone().count(), lacks.map(|row| weights[row]).sum());
        let allowed = weights.iter().sum::<f64>() * (1.0 - goal.share + ROUNDING);
        Self { level, goal, design, targets, lacking, missed, allowed }
    }

    pub fn is_met(&self) -> bool {
        self.lacking == 0 || (self.goal.share < 1.0 && self.missed <= self.allowed)
    }

    /// The share of all the weight by which the goal is missed.
    pub fn shortfall(&self) -> f64 {
        (self.missed - self.allowed) / self.level.targets.weights.iter().sum::<f64>()
    }

    /// Where all must be reached, all count alike.
    pub(super) fn weight(&self, row: usize) -> f64 {
        if self.goal.share < 1.0 { self.level.targets.weights[row] } else { 1.0 }
    }

    /// A point comes to `site`, or leaves it. Returns the targets that it reaches.
    pub fn recount(&mut self, site: usize, change: i32) -> Vec<usize> {
        self.targets.recount(site, change, |weight| {
            self.lacking = self.lacking.wrapping_add_signed(-change as isize);
            self.missed -= f64::from(change) * weight;
        })
    }

    /// Returns the targets that the new point reaches.
    pub fn add(&mut self, site: usize) -> Vec<usize> {
        self.design.push(site);
        self.recount(site, 1)
    }

    /// The weight of the targets that lack a point and that `site` reaches.
    pub fn gain(&self, site: usize) -> f64 {
        let rows = self.targets.within(site).into_iter().filter(|&row| self.targets.lacks(row));
        rows.fold(0.0, |sum, row| sum + self.weight(row))
    }

    fn removal_loss(&self, site: usize) -> f64 {
        let rows =
            self.targets.within(site).into_iter().filter(|&row| self.targets.spares_none(row));
        rows.fold(0.0, |sum, row| sum + self.weight(row))
    }

    /// Take away the point that is missed least, again and again. A removal stands if the design
    /// before it, with the counts after it, passes `stands`; the first that does not is the last.
    pub fn trim(&mut self, stands: impl Fn(&Self) -> bool) {
        // The bits of numbers that are not negative are in their order.
        let entry = |counts: &Self, site| Reverse((counts.removal_loss(site).to_bits(), site));
        let mut queue: BinaryHeap<_> = self.design.iter().map(|&site| entry(self, site)).collect();
        while let Some(Reverse((known, site))) = queue.pop() {
            let now = entry(self, site);
            if now.0.0 > known {
                queue.push(now);
                continue;
            }
            self.recount(site, -1);
            if !stands(self) {
                self.recount(site, 1);
                break;
            }
            self.design.retain(|&own| own != site);
        }
    }

    pub fn drop_needless(&mut self) {
        self.trim(Self::is_met);
    }
}

/// The first `size` of these free points, and any others that it takes.
pub fn resized(level: &Level, mut design: Vec<usize>, size: usize) -> Vec<usize> {
    design.truncate(size);
    let taken = Occupancy::unconstrained(&level.problem, &design);
    design.extend(taken.admitted(taken.next_slot()).take(size - design.len()));
    design
}
