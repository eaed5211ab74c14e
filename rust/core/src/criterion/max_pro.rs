//! MaxPro: the d-th root of the mean, over pairs of design points, of one over the product of their
//! squared gaps in the d columns. It is low only if the design is spread in every set of columns.
//!
//! Joseph, Gul and Ba (2015), "Maximum projection designs for computer experiments".
//!
//! A pair's *term* is that reciprocal. Terms are held as logarithms, since they overflow.

use super::smooth::nested::into_shares;
use super::smooth::{Hypercube, Region, Smooth, Trade, Trades};
use super::{
    Criterion, CriterionRequest, Family, GreedyRule, Objective, Profile, Tracker, log_norm, place,
};
use crate::geometry::points::Points;
use crate::kernel::{LANES, spread::reciprocal_products};
use crate::problem::{Problem, Setting, Targets};
use crate::runtime::error::{Result, require};
use crate::runtime::parallel;
use std::sync::Arc;

/// The gap of equal values, relative to the column's range. Above zero, a design with such ties
/// has a finite loss, which falls as they go.
const TIE: f64 = 1e-150;
/// A sum is taken afresh once subtractions have left less than the exponential of this of it.
const CANCELLED: f64 = -6.0;

struct MaxPro;

pub(super) fn parse(request: &CriterionRequest) -> Result<Arc<dyn Objective>> {
    request.numbers().map(|[]| Arc::new(MaxPro) as _)
}

impl Objective for MaxPro {
    fn profile(&self) -> Profile {
        Profile { greedy: GreedyRule::BestAdditionToWidestPair, ..Profile::of(Family::Separates) }
    }

    fn bind<'a>(&self, problem: &'a Problem, _targets: &'a Targets) -> Box<dyn Criterion + 'a> {
        Box::new(BoundMaxPro::new(problem))
    }

    fn check(&self, setting: &Setting) -> Result<()> {
        require!(
            setting.weights.is_none() && setting.metric.is_euclidean,
            Incompatible,
            "MaxPro takes no weights, and no metric but the Euclidean"
        );
        Ok(())
    }

    fn smooth(&self) -> Option<&dyn Smooth> {
        Some(self)
    }
}

/// The logarithm of the term of a pair with these gaps, which are at most about one.
fn log_term(gaps: impl Iterator<Item = f64>) -> f64 {
    let (mut product, mut log) = (1.0f64, 0.0);
    for gap in gaps {
        if product < TIE {
            (product, log) = (1.0, log + product.ln());
        }
        product *= gap.abs().max(TIE);
    }
    -2.0 * (log + product.ln())
}

fn log_sum(logs: &[f64]) -> f64 {
    let largest = logs.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    if largest.is_infinite() {
        return largest;
    }
    largest + logs.iter().map(|log| (log - largest).exp()).sum::<f64>().ln()
}

/// The loss of `count` points in `dim` columns, whose pairs' terms have this logarithmic sum.
fn loss_of(log_total: f64, count: usize, dim: usize) -> f64 {
    (log_total - ((count * count.saturating_sub(1) / 2).max(1) as f64).ln()) / dim as f64
}

struct BoundMaxPro<'a> {
    problem: &'a Problem,
    /// The sites with each column over a power of two near its range, and what that adds to a loss.
    sites: Points,
    offset: f64,
    /// The first slots, whose pairs with each other are left out of the loss: two fixed points that
    /// tie would hide every change. `held_total` is the logarithmic sum of their terms.
    held: usize,
    held_total: f64,
}

impl<'a> BoundMaxPro<'a> {
    fn new(problem: &'a Problem) -> Self {
        let given = &problem.sites;
        let unit = |column| {
            let (low, high) = crate::kernel::scan::range(given.whole().column(column));
            if high > low { (high - low).log2().ceil().max(-1022.0).exp2() } else { 1.0 }
        };
        let units: Vec<f64> = (0..given.dim()).map(unit).collect();
        let sites = Points::from_fn(given.len(), given.dim(), |row, column| {
            given.get(row, column) / units[column]
        });
        let mean_log_unit = units.iter().map(|unit| unit.ln()).sum::<f64>() / units.len() as f64;
        let offset = -2.0 * (mean_log_unit + problem.unit.ln());
        let mut bound = Self { problem, sites, offset, held: 0, held_total: f64::NEG_INFINITY };
        let held_total = MaxProTracker::new(&bound, &problem.fixed).total.log;
        (bound.held, bound.held_total) = (problem.fixed.len(), held_total);
        bound
    }
}

impl Criterion for BoundMaxPro<'_> {
    fn track(&self, design: &[usize], _tolerance: f64) -> Box<dyn Tracker + '_> {
        Box::new(MaxProTracker::new(self, design))
    }

    fn trial_work(&self, size: usize) -> f64 {
        80.0 + size as f64 * (0.4 + 0.1 * self.sites.dim() as f64)
    }

    fn sweep_work(&self, size: usize) -> f64 {
        self.sites.len() as f64 * size as f64 * self.trial_work(size)
    }
}

/// The logarithmic sum of some terms, and the highest that it has been since it was summed.
#[derive(Clone, Copy)]
struct Sum {
    log: f64,
    peak: f64,
}

struct MaxProTracker<'a> {
    criterion: &'a BoundMaxPro<'a>,
    design: Vec<usize>,
    points: Points,
    total: Sum,
}

impl<'a> MaxProTracker<'a> {
    fn new(criterion: &'a BoundMaxPro<'a>, design: &[usize]) -> Self {
        let (points, total) = (criterion.sites.gather(design), Sum { log: 0.0, peak: 0.0 });
        let mut tracker = Self { criterion, design: design.to_vec(), points, total };
        tracker.total = tracker.summed_without(design.len());
        tracker
    }

    /// One for each design point that makes a pair with the one in `slot`, and else zero.
    fn partners(&self, slot: usize) -> Vec<f64> {
        let mut counts = vec![1.0; self.points.padded()];
        counts[self.design.len()..].fill(0.0);
        counts.get_mut(slot).into_iter().for_each(|own| *own = 0.0);
        if slot < self.criterion.held {
            counts[..self.criterion.held.min(self.design.len())].fill(0.0);
        }
        counts
    }

    /// The logarithmic sum of the terms of `site` with these `partners`, which may be the first few.
    fn terms(&self, site: usize, partners: &[f64]) -> f64 {
        let (point, mut vast) = (self.criterion.sites.point(site), Vec::new());
        if self.criterion.problem.control.stopped() || partners.is_empty() {
            return f64::NEG_INFINITY;
        }
        let block = self.points.block(0..partners.len());
        let plain = reciprocal_products(block, partners, point, &mut vast).ln();
        if vast.is_empty() {
            return plain;
        }
        let term = |slot| log_term((0..block.dim).map(|c| point.get(c) - self.points.get(slot, c)));
        log_sum(&Vec::from_iter(vast.into_iter().map(term).chain([plain])))
    }

    fn summed_without(&self, leaving: usize) -> Sum {
        let mut earlier = vec![0.0; self.points.padded()];
        let mut logs = Vec::with_capacity(self.design.len());
        for (slot, &site) in self.design.iter().enumerate().filter(|&(slot, _)| slot != leaving) {
            if slot >= self.criterion.held {
                logs.push(self.terms(site, &earlier[..slot.next_multiple_of(LANES)]));
            }
            earlier[slot] = 1.0;
        }
        let log = log_sum(&logs);
        Sum { log, peak: log }
    }

    /// The total once the point in `leaving`, if there is one, has gone from its `partners`.
    fn without(&self, leaving: usize, partners: &[f64]) -> Sum {
        let Some(&site) = self.design.get(leaving) else { return self.total };
        let Sum { log, peak } = self.total;
        let log = log + (-(self.terms(site, partners) - log).exp()).ln_1p();
        if log > peak + CANCELLED { Sum { log, peak } } else { self.summed_without(leaving) }
    }

    fn loss_at(&self, log_total: f64, count: usize) -> f64 {
        loss_of(log_total, count, self.criterion.sites.dim()) + self.criterion.offset
    }

    fn has_ties(&self) -> bool {
        let sites = &self.criterion.sites;
        (0..sites.dim()).any(|column| {
            let mut values: Vec<f64> =
                self.design.iter().map(|&site| sites.get(site, column)).collect();
            values.sort_unstable_by(f64::total_cmp);
            values.windows(2).any(|pair| pair[1] - pair[0] <= TIE)
        })
    }
}

impl Tracker for MaxProTracker<'_> {
    fn design(&self) -> &[usize] {
        &self.design
    }

    fn value(&self) -> f64 {
        if self.has_ties() {
            return f64::INFINITY;
        }
        let log_total = log_norm(self.total.log, self.criterion.held_total, 1.0);
        self.loss_at(log_total, self.design.len()).exp()
    }

    fn loss(&self) -> f64 {
        self.loss_at(self.total.log, self.design.len())
    }

    fn price(&self, slot: usize, trials: &[usize]) -> Vec<f64> {
        let (partners, count) = (self.partners(slot), self.design.len().max(slot + 1));
        let rest = self.without(slot, &partners).log;
        let loss =
            |&site: &usize| self.loss_at(log_norm(rest, self.terms(site, &partners), 1.0), count);
        let work = self.price_work(slot, trials) as usize / 10;
        parallel::map(trials.chunks(64), work, |trials| trials.iter().map(loss).collect::<Vec<_>>())
            .concat()
    }

    fn price_work(&self, _slot: usize, trials: &[usize]) -> f64 {
        (trials.len() + 3) as f64 * self.criterion.trial_work(self.design.len())
    }

    fn commit(&mut self, slot: usize, site: usize) {
        let (partners, sites) = (self.partners(slot), &self.criterion.sites);
        let rest = self.without(slot, &partners);
        let log = log_norm(rest.log, self.terms(site, &partners), 1.0);
        self.total = Sum { log, peak: rest.peak.max(log) };
        match place(&mut self.design, slot, site) {
            Some(_) => self.points.set(slot, sites.point(site)),
            None => self.points = sites.gather(&self.design),
        }
    }
}

impl Smooth for MaxPro {
    /// Each gap is widened by the mean spacing over the sharpness, so that points can pass.
    fn loss(
        &self,
        region: &Region,
        points: &[f64],
        sharpness: f64,
        slope: Option<&mut [f64]>,
    ) -> f64 {
        let (dim, count) = (region.dim(), points.len() / region.dim());
        let widened = |a: usize, b: usize, column: usize| {
            let gap = points[a * dim + column] - points[b * dim + column];
            (gap.abs() + region.sides[column] / (count as f64 * sharpness)).copysign(gap)
        };
        let pairs = || {
            (region.fixed..count)
                .flat_map(|a| (0..a).map(move |b| (a, b)))
                .take_while(|_| !region.control.stopped())
        };
        let mut shares: Vec<f64> =
            pairs().map(|(a, b)| log_term((0..dim).map(|column| widened(a, b, column)))).collect();
        let loss = loss_of(into_shares(&mut shares, 1.0), count, dim);
        let Some(slope) = slope else { return loss };
        for ((a, b), share) in pairs().zip(shares).filter(|&(_, share)| share > 0.0) {
            for column in 0..dim {
                let push = 2.0 * share / (dim as f64 * widened(a, b, column));
                slope[a * dim + column] -= push;
                slope[b * dim + column] += push;
            }
        }
        loss
    }

    fn work(&self, region: &Region, count: f64) -> f64 {
        150.0 + count * count * (10.0 + 2.0 * region.dim() as f64)
    }

    fn bytes(&self, _region: &Region, count: f64) -> f64 {
        8.0 * count * count
    }

    fn ignores_units(&self) -> bool {
        true
    }

    fn hypercube(&self) -> Hypercube {
        Hypercube::IN_FULL
    }

    fn trades(&self, region: &Region, points: &[f64]) -> Option<Box<dyn Trades>> {
        Some(Box::new(TermMatrix::new(points, region.dim())))
    }
}

/// All terms of a hypercube. A trade multiplies one point's by the factors that divide the other's.
struct TermMatrix {
    columns: Vec<Vec<f64>>,
    /// A row for each point, relative to the exponential of `log_unit`; zero on the diagonal.
    terms: Vec<f64>,
    log_unit: f64,
    total: f64,
    /// The highest total since the terms were summed.
    peak: f64,
    priced: f64,
}

impl TermMatrix {
    fn new(points: &[f64], dim: usize) -> Self {
        let count = points.len() / dim;
        let log = |a: usize, b: usize| match a == b {
            true => f64::NEG_INFINITY,
            false => log_term((0..dim).map(|k| points[a * dim + k] - points[b * dim + k])),
        };
        let mut terms: Vec<f64> =
            (0..count * count).map(|at| log(at / count, at % count)).collect();
        let log_unit = log_sum(&terms);
        terms.iter_mut().for_each(|term| *term = (*term - log_unit).exp());
        let columns =
            (0..dim).map(|k| points[k..].iter().step_by(dim).copied().collect()).collect();
        Self { columns, terms, log_unit, total: 0.5, peak: 0.5, priced: 0.5 }
    }

    /// Each other point, with the factor on its term with `a`.
    fn factors(values: &[f64], a: usize, b: usize) -> impl Iterator<Item = (usize, f64)> {
        let others = (0..values.len()).filter(move |&k| k != a && k != b);
        others.map(move |k| (k, ((values[a] - values[k]) / (values[b] - values[k])).powi(2)))
    }
}

impl Trades for TermMatrix {
    fn work(&self) -> f64 {
        120.0 + 4.0 * self.columns[0].len() as f64
    }

    fn price(&mut self, Trade { column, a, b }: Trade) -> f64 {
        let (values, mut change) = (&self.columns[column], 0.0);
        for (k, factor) in Self::factors(values, a, b) {
            let (of_a, of_b) = (self.terms[a * values.len() + k], self.terms[b * values.len() + k]);
            change += (factor - 1.0) * (of_a - of_b / factor);
        }
        self.priced = (self.total + change).max(f64::MIN_POSITIVE);
        (self.priced / self.total).ln() / self.columns.len() as f64
    }

    fn commit(&mut self, Trade { column, a, b }: Trade) -> f64 {
        let count = self.columns[0].len();
        for (k, factor) in Self::factors(&self.columns[column], a, b) {
            for (own, factor) in [(a, factor), (b, 1.0 / factor)] {
                self.terms[own * count + k] *= factor;
                self.terms[k * count + own] = self.terms[own * count + k];
            }
        }
        self.columns[column].swap(a, b);
        (self.total, self.peak) = (self.priced, self.peak.max(self.priced));
        if self.total < self.peak * CANCELLED.exp() {
            self.total = self.terms.iter().sum::<f64>() / 2.0;
            self.peak = self.total;
        }
        loss_of(self.total.ln() + self.log_unit, count, self.columns.len())
    }
}
