//! Reach: the weight of the targets that have a design point, or several, within a radius.
//!
//! Church and ReVelle (1974), "The maximal covering location problem".

use super::{
    CoverCounts, Criterion, CriterionRequest, Family, Objective, Profile, Structure, Tracker, place,
};
use crate::problem::{Problem, Targets};
use crate::runtime::error::{Result, require};
use crate::runtime::message::argument;
use crate::runtime::parallel;
use std::sync::Arc;

/// The loss is the logarithm of the weight that is missed, plus this share of all.
const OFFSET: f64 = 1e-3;
/// The distance evaluations of a query, besides those for the targets that it finds.
const QUERY_WORK: f64 = 600.0;

#[derive(Clone, Copy)]
pub struct WithinRadius {
    pub radius: f64,
    /// How many points a target needs.
    pub times: u32,
}

pub(super) fn parse(request: &CriterionRequest) -> Result<Arc<dyn Objective>> {
    let [radius, times] = request.numbers()?;
    Ok(Arc::new(WithinRadius::new(radius, times)?))
}

impl WithinRadius {
    pub fn new(radius: f64, times: f64) -> Result<Self> {
        require!(
            (0.0..f64::INFINITY).contains(&radius),
            OutOfRange,
            argument("radius"),
            " must be finite and not negative, not {radius}"
        );
        require!(
            times >= 1.0 && times.fract() == 0.0,
            OutOfRange,
            argument("times"),
            " must be a whole number of at least 1, not {times}"
        );
        Ok(Self { radius, times: times as u32 })
    }
}

impl Objective for WithinRadius {
    fn profile(&self) -> Profile {
        let is_once = self.times == 1;
        Profile {
            structure: if is_once {
                Structure::MaximalCover(self.radius)
            } else {
                Structure::General
            },
            tie_breaker: Some(Arc::new(super::Coverage::TOTAL_DISTANCE)),
            supermodular_power: is_once.then_some(1.0),
            merge_norm: 1.0,
            ..Profile::of(Family::Covers)
        }
    }

    fn bind<'a>(&self, problem: &'a Problem, targets: &'a Targets) -> Box<dyn Criterion + 'a> {
        let limit = problem.key_at_most(self.radius);
        let scanned = match problem.metric.bounds_boxes() {
            true => 3.0 * targets.mean_within(problem, limit),
            false => targets.len() as f64,
        };
        let work = QUERY_WORK + scanned * (problem.key_work() + 0.5);
        let total = targets.weights.iter().sum();
        Box::new(Bound { problem, targets, limit, times: self.times, total, work })
    }
}

struct Bound<'a> {
    problem: &'a Problem,
    targets: &'a Targets,
    limit: f64,
    times: u32,
    total: f64,
    work: f64,
}

impl Bound<'_> {
    fn loss(&self, reached: f64) -> f64 {
        (self.total * (1.0 + OFFSET) - reached).ln() + self.targets.weight_unit.ln()
    }
}

impl Criterion for Bound<'_> {
    fn track(&self, design: &[usize], _tolerance: f64) -> Box<dyn Tracker + '_> {
        let counts =
            CoverCounts::new(self.problem, self.targets, (self.limit, self.times as usize), design);
        let reached = (0..self.targets.len()).filter(|&row| !counts.lacks(row));
        let reached = reached.fold(0.0, |sum, row| sum + self.targets.weights[row]);
        Box::new(Reached { bound: self, design: design.to_vec(), counts, reached })
    }

    fn trial_work(&self, _size: usize) -> f64 {
        self.work
    }

    fn sweep_work(&self, size: usize) -> f64 {
        let passes = if self.times == 1 { 1 } else { size };
        self.problem.sites.len() as f64 * (passes as f64 * self.work + size as f64)
    }

    fn is_local(&self) -> bool {
        true
    }
}

struct Reached<'a> {
    bound: &'a Bound<'a>,
    design: Vec<usize>,
    counts: CoverCounts<'a>,
    reached: f64,
}

impl Reached<'_> {
    fn recount(&mut self, site: usize, change: i32) {
        self.counts.recount(site, change, |weight| self.reached += f64::from(change) * weight);
    }
}

impl Tracker for Reached<'_> {
    fn design(&self) -> &[usize] {
        &self.design
    }

    fn value(&self) -> f64 {
        self.reached.max(0.0) * self.bound.targets.weight_unit
    }

    fn loss(&self) -> f64 {
        self.bound.loss(self.reached)
    }

    fn price(&self, slot: usize, trials: &[usize]) -> Vec<f64> {
        let (bound, counts) = (self.bound, &self.counts.of_target);
        let weights = &bound.targets.weights;
        let left = self.design.get(slot).map_or(Vec::new(), |&site| self.counts.within(site));
        let lost = left.iter().filter(|&&row| counts[row] == bound.times).map(|&row| weights[row]);
        let without = self.reached - lost.sum::<f64>();
        parallel::map(trials, self.price_work(slot, trials) as usize / 8, |&site| {
            let mut left = left.iter().peekable();
            let gains = self.counts.within(site).into_iter().filter(|&row| {
                while left.next_if(|&&other| other < row).is_some() {}
                counts[row] + 1 == bound.times + u32::from(left.peek() == Some(&&row))
            });
            bound.loss(without + gains.map(|row| weights[row]).sum::<f64>())
        })
    }

    fn price_work(&self, _slot: usize, trials: &[usize]) -> f64 {
        (1 + trials.len()) as f64 * self.bound.work
    }

    fn commit(&mut self, slot: usize, site: usize) {
        if let Some(leaving) = place(&mut self.design, slot, site) {
            self.recount(leaving, -1);
        }
        self.recount(site, 1);
    }

    fn shortlist(&self, sites: &[usize]) -> Option<Vec<Vec<usize>>> {
        let (bound, weights) = (self.bound, &self.bound.targets.weights);
        if bound.times > 1 {
            return None;
        }
        let (mut owners, mut losses) = (vec![0; bound.targets.len()], vec![0.0; self.design.len()]);
        for (slot, &site) in self.design.iter().enumerate() {
            for row in
                self.counts.within(site).into_iter().filter(|&row| self.counts.of_target[row] == 1)
            {
                owners[row] = slot;
                losses[slot] += weights[row];
            }
        }
        let slots = parallel::map(sites, sites.len() * bound.work as usize, |&site| {
            let (mut gain, mut losses) = (0.0, losses.clone());
            for row in self.counts.within(site) {
                match self.counts.of_target[row] {
                    0 => gain += weights[row],
                    1 => losses[owners[row]] -= weights[row],
                    _ => {}
                }
            }
            (0..losses.len()).filter(|&slot| gain > losses[slot].max(0.0)).collect::<Vec<_>>()
        });
        let mut by_slot = vec![Vec::new(); self.design.len()];
        for (&site, slots) in sites.iter().zip(slots) {
            slots.into_iter().for_each(|slot| by_slot[slot].push(site));
        }
        Some(by_slot)
    }
}
