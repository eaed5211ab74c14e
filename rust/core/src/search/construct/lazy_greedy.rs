//! Lazy greedy: the best site to add, of all sites, without pricing most of them.
//!
//! Where a point is worth the less the more there are, its last price bounds its next: Minoux
//! (1978), "Accelerated greedy algorithms for maximizing submodular set functions".

use super::step::Step;
use crate::criterion::{Criterion, NOISE, Tracker};
use crate::geometry::metric::Direction;
use crate::kernel::scan;
use crate::runtime::parallel::{self, HEAVY};

/// Sites are priced in runs of their tree, since a price looks only near its trials.
const RUN: usize = 64;
const MOST_RUNS_AT_ONCE: usize = 64;
/// What a screening price may leave out, and a bound on its error relative to the total.
const TOLERANCE: f64 = 1e-6;
const SLACK: f64 = 1e-4;

pub struct LazyGreedy<'a> {
    supermodular_power: Option<f64>,
    is_worst_case: bool,
    /// Follows the design at quicker, slightly rough prices, if their error can be bounded.
    screen: Option<Box<dyn Tracker + 'a>>,
    /// For each site, the step at which it was last priced, and by what share it changed the total.
    known: Vec<(usize, f64)>,
    /// The loss before each step.
    losses: Vec<f64>,
}

impl<'a> LazyGreedy<'a> {
    pub fn new(
        supermodular_power: Option<f64>,
        is_worst_case: bool,
        criterion: &'a dyn Criterion,
        design: &[usize],
        sites: usize,
    ) -> Self {
        let screen = supermodular_power.map(|_| criterion.track(design, TOLERANCE));
        Self {
            supermodular_power,
            is_worst_case,
            screen,
            known: vec![(0, f64::NEG_INFINITY); sites],
            losses: Vec::new(),
        }
    }

    /// Of equally good sites, as a worst-case criterion has many, the nearest to the worst target.
    pub fn best(&mut self, step: &Step) -> usize {
        let problem = &step.level.problem;
        let worst = step.tracker.costly_target(None).filter(|_| step.slot > 0);
        let from_worst = |points| {
            worst.map(|row| {
                problem.metric.keys(
                    points,
                    step.level.targets.tree.points.point(row),
                    Direction::FromSite,
                )
            })
        };
        let (keys, design) =
            (from_worst(&problem.sites), problem.sites.gather(step.tracker.design()));
        let mut floors = self.floors(step);
        if let (Some(keys), Some(served)) = (&keys, from_worst(&design))
            && self.is_worst_case
        {
            // Only a site that serves the worst target better changes anything.
            let nearest = step
                .occupancy
                .admitted(step.slot)
                .fold(f64::INFINITY, |least, site| least.min(keys[site]));
            let limit = scan::range(&served).0.max(nearest);
            floors
                .iter_mut()
                .zip(keys)
                .filter(|(_, key)| **key > limit)
                .for_each(|(floor, _)| *floor = f64::NAN);
        }
        let mut priced = self.price_the_hopeful(step, &floors);
        let least = priced.iter().fold(f64::INFINITY, |least, &(_, loss)| least.min(loss));
        priced.retain(|&(_, loss)| loss <= least + NOISE || least == f64::INFINITY);
        let key = |site: usize| keys.as_ref().map_or(0.0, |keys| keys[site]);
        let tied = priced.into_iter().map(|(site, _)| site);
        let best = tied.min_by(|&a, &b| key(a).total_cmp(&key(b)).then(a.cmp(&b)));
        let best = best.or_else(|| step.occupancy.admitted(step.slot).next()).unwrap_or_default();
        self.screen.iter_mut().for_each(|screen| screen.commit(step.slot, best));
        best
    }

    /// For each site, the least share by which it can change the total; NaN if it is out of play.
    fn floors(&mut self, step: &Step) -> Vec<f64> {
        let (loss, power) = (step.tracker.loss(), self.supermodular_power.unwrap_or(0.0));
        self.losses.push(loss);
        let growth: Vec<f64> =
            self.losses.iter().map(|then| (power * (then - loss)).exp()).collect();
        let floor = |(site, &(then, share)): (usize, &(usize, f64))| match share * growth[then] {
            _ if !step.occupancy.admits(step.slot, site) => f64::NAN,
            floor if floor.is_finite() => floor,
            _ => f64::NEG_INFINITY,
        };
        self.known.iter().enumerate().map(floor).collect()
    }

    /// The sites whose floors do not rule them out, with their exact losses.
    fn price_the_hopeful(&mut self, step: &Step, floors: &[f64]) -> Vec<(usize, f64)> {
        let power = self.supermodular_power.filter(|_| step.slot > 0);
        let (now, before) = (self.losses.len() - 1, step.tracker.loss());
        let screen = self.screen.as_deref().filter(|_| power.is_some());
        let lowest =
            |run: &[usize]| run.iter().fold(f64::INFINITY, |least, &site| least.min(floors[site]));
        let mut runs: Vec<_> =
            step.level.site_tree.order.chunks(RUN).map(|run| (lowest(run), run)).collect();
        runs.sort_by(|a, b| b.0.total_cmp(&a.0));
        let (mut priced, mut to_beat, mut at_once) = (Vec::new(), f64::MAX, 1);
        while runs.last().is_some_and(|run| run.0 <= to_beat)
            && !step.level.problem.control.stopped()
        {
            let wave = runs.split_off(runs.len().saturating_sub(at_once));
            let found = parallel::map(wave, if at_once > 2 { HEAVY } else { 0 }, |(_, run)| {
                let sites: Vec<usize> =
                    run.iter().copied().filter(|&site| floors[site] <= to_beat).collect();
                let losses = if sites.is_empty() {
                    Vec::new()
                } else {
                    screen.unwrap_or(step.tracker).price(step.slot, &sites)
                };
                sites.into_iter().zip(losses)
            });
            for (site, loss) in found.into_iter().flatten() {
                priced.push((site, loss));
                let Some(power) = power else { continue };
                let ratio = (power * (loss - before)).exp();
                self.known[site].1 = f64::NEG_INFINITY;
                if ratio.is_finite() {
                    self.known[site] = (now, ratio - 1.0 - SLACK * ratio.max(1.0));
                    to_beat = to_beat.min(ratio - 1.0 + SLACK * ratio.max(1.0));
                }
            }
            at_once = MOST_RUNS_AT_ONCE.min(2 * at_once);
        }
        if screen.is_none() {
            return priced;
        }
        let finalists = priced.into_iter().map(|(site, _)| site);
        let finalists: Vec<usize> =
            finalists.filter(|&site| self.known[site].1 <= to_beat).collect();
        let losses = parallel::map(finalists.chunks(RUN), finalists.len() * 1000, |sites| {
            step.tracker.price(step.slot, sites)
        });
        finalists.into_iter().zip(losses.concat()).collect()
    }
}
