//! Annealing a design whose first points must be good designs too.
//!
//! This is the incremental problem of Mettu and Plaxton (2003), "The online median problem". A
//! phase's *regret* is its loss beyond that of the best design of its size alone, and the search
//! lowers a smooth maximum of the regrets.

use crate::constraint::Occupancy;
use crate::criterion::{Criterion, Tracker};
use crate::runtime::error::Result;
use crate::search::context::{Context, Random};
use crate::search::coreset::Level;
use crate::search::feasibility::random_site;
use crate::search::local::Rated;
use rand::Rng;

/// A regret that is larger by one over this counts e times as much.
const SHARPNESS: f64 = 30.0;
const MOST_REGRET: f64 = 20.0;
const TOLERANCE: f64 = 1e-6;
/// The sites that a point tries at once, and the shares of its moves that go far, or trade phases.
const TRIALS: usize = 8;
const JUMPS: f64 = 0.15;
const TRADES: f64 = 0.1;
/// The temperature falls by this factor.
const COOLING: f64 = 10.0;
/// The moves that are priced to find the scale of a rise.
const PROBES: usize = 64;

/// One cooling: its moves for each point, its most work, and its first temperature as a share of a usual rise.
#[derive(Clone, Copy)]
pub struct PhaseCooling {
    pub moves: f64,
    pub work: f64,
    pub heat: f64,
}

/// The smooth maximum of how far each of `losses` is above its `reference`.
pub fn regret(losses: impl Iterator<Item = f64>, references: &[f64]) -> f64 {
    // An infinite loss that is the best there can be is no regret, and one that is undefined is the worst.
    let term = |(loss, &reference): (f64, &f64)| match loss - reference {
        _ if loss == reference => 1.0,
        gap if gap.is_nan() => (SHARPNESS * MOST_REGRET).exp(),
        gap => (SHARPNESS * gap.clamp(-MOST_REGRET, MOST_REGRET)).exp(),
    };
    losses.zip(references).map(term).sum::<f64>().ln() / SHARPNESS
}

struct Chain<'a> {
    level: &'a Level,
    sizes: &'a [usize],
    references: &'a [f64],
    /// The free points are in the order of their phases. A tracker's are in any order.
    occupancy: Occupancy,
    trackers: Vec<Box<dyn Tracker + 'a>>,
    work: f64,
}

impl PhaseCooling {
    /// The least regret that it meets, with its design. `sizes` rise to that of the whole `start`.
    pub fn cooled(
        self,
        (level, criterion): (&Level, &dyn Criterion),
        (sizes, references): (&[usize], &[f64]),
        start: &[usize],
        mut context: Context,
    ) -> Result<Rated> {
        let track =
            |&size: &usize| criterion.track(&level.problem.with_fixed(&start[..size]), TOLERANCE);
        let (occupancy, trackers) =
            (Occupancy::new(&level.problem, start), sizes.iter().map(track));
        let mut chain =
            Chain { level, sizes, references, occupancy, trackers: trackers.collect(), work: 0.0 };
        let mut best = (chain.regret(), start.to_vec());
        let probes = (0..PROBES).take_while(|_| !context.clock.expired());
        let probes = probes.flat_map(|_| chain.offer(1.0, context.random).1);
        let mut rises: Vec<f64> = probes.map(|(regret, _)| regret - best.0).collect();
        rises.retain(|&rise| rise > 0.0);
        rises.sort_by(f64::total_cmp);
        let hottest = self.heat * rises.get(rises.len() / 2).unwrap_or(&0.0);
        for step in 0.. {
            let done = f64::from(step) / (self.moves * start.len() as f64);
            let done = done.max(chain.work / self.work).max(context.clock.used());
            if done >= 1.0 || context.control().stopped() {
                break;
            }
            context.progress.reach(done);
            let temperature = hottest * COOLING.powf(-done);
            let (slot, offers) = chain.offer(context.random.random(), context.random);
            // The least of the regrets, each less Gumbel noise, is a draw from the heat bath.
            let mut noisy =
                |regret: f64| regret + temperature * (-context.random.random::<f64>().ln()).ln();
            let mut drawn = (noisy(chain.regret()), None);
            for (regret, site) in offers {
                let regret = noisy(regret);
                drawn = if regret < drawn.0 { (regret, Some(site)) } else { drawn };
            }
            if let Some(site) = drawn.1 {
                chain.commit(slot, site);
                if chain.regret() < best.0 {
                    best = (chain.regret(), chain.occupancy.free().to_vec());
                }
            }
        }
        context.check()?;
        Ok(best)
    }
}

impl Chain<'_> {
    fn regret(&self) -> f64 {
        regret(self.trackers.iter().map(|tracker| tracker.loss()), self.references)
    }

    /// The first phase that holds the point in a free slot.
    fn phase(&self, slot: usize) -> usize {
        self.sizes.partition_point(|&size| self.level.problem.fixed.len() + size <= slot)
    }

    /// The phases that change if `site` goes in `slot`. A point of a later phase trades places.
    fn changed(&self, slot: usize, site: usize) -> std::ops::Range<usize> {
        let last = self.occupancy.slot_of(site).map_or(self.sizes.len(), |other| self.phase(other));
        self.phase(slot)..last
    }

    fn slot_in(&self, phase: usize, slot: usize) -> usize {
        let (site, design) = (self.occupancy.design()[slot], self.trackers[phase].design());
        design.iter().rposition(|&own| own == site).unwrap_or(slot)
    }

    /// A slot, and some sites for it with the regret after each. `kind` is a uniform draw.
    fn offer(&mut self, kind: f64, random: &mut Random) -> (usize, Vec<(f64, usize)>) {
        let (Level { problem, targets, .. }, occupancy) = (self.level, &self.occupancy);
        let (fixed, phases) = (problem.fixed.len(), self.sizes.len());
        let within = self.sizes[random.random_range(0..phases)];
        let slot = fixed + random.random_range(0..within);
        let (own, phase) = (occupancy.design()[slot], self.phase(slot));
        let later = &occupancy.free()[self.sizes[phase]..];
        let trials = if kind < TRADES && !later.is_empty() {
            vec![later[random.random_range(0..later.len())]]
        } else {
            let mut centre = own;
            if kind < TRADES + JUMPS {
                let tracker = &self.trackers[random.random_range(phase..phases)];
                centre = match tracker.costly_target(Some(random.random())) {
                    Some(row) => self.level.nearest(targets.tree.points.point(row), 1)[0],
                    None => random_site(problem, occupancy, slot, random),
                };
            }
            let near: Vec<usize> = self.level.neighbours(centre).collect();
            let reach = near.len().min((2 * TRIALS) << random.random_range(0..4));
            let mut drawn =
                Vec::from_iter((0..TRIALS).map(|_| near[random.random_range(0..reach)]));
            drawn.sort_unstable();
            drawn.dedup();
            drawn.retain(|&site| occupancy.admits(slot, site));
            drawn
        };
        self.work += 1000.0;
        let Some(&first) = trials.first() else { return (slot, Vec::new()) };
        let mut losses =
            Vec::from_iter(self.trackers.iter().map(|own| vec![own.loss(); trials.len()]));
        for phase in self.changed(slot, first) {
            let (tracker, slot) = (&self.trackers[phase], self.slot_in(phase, slot));
            losses[phase] = tracker.price(slot, &trials);
            self.work += tracker.price_work(slot, &trials);
        }
        let after = |k: usize| regret(losses.iter().map(|losses| losses[k]), self.references);
        (slot, trials.iter().enumerate().map(|(k, &site)| (after(k), site)).collect())
    }

    fn commit(&mut self, slot: usize, site: usize) {
        for phase in self.changed(slot, site) {
            let slot = self.slot_in(phase, slot);
            self.trackers[phase].commit(slot, site);
        }
        match self.occupancy.slot_of(site) {
            None => drop(self.occupancy.replace(slot, site)),
            Some(other) => {
                let mut free = self.occupancy.free().to_vec();
                let fixed = self.level.problem.fixed.len();
                free.swap(slot - fixed, other - fixed);
                self.occupancy = Occupancy::new(&self.level.problem, &free);
            }
        }
    }
}
