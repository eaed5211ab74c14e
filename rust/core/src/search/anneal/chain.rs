//! Annealing by heat bath: a point is priced at several nearby sites at once, and takes one of
//! them with Boltzmann's odds.
//!
//! The rule is that of Creutz (1980), "Monte Carlo study of quantized SU(2) gauge theory".

use super::colouring::Chromatic;
use super::cooling::{Walk, anneal};
use crate::constraint::Occupancy;
use crate::criterion::{Criterion, NOISE, Tracker, lowest};
use crate::geometry::metric::Direction;
use crate::problem::first_occurrences;
use crate::runtime::error::Result;
use crate::runtime::parallel::{self, HEAVY};
use crate::search::construct::Step;
use crate::search::context::{Context, Random};
use crate::search::coreset::{Level, NEIGHBOURS};
use crate::search::feasibility::random_site;
use crate::search::local::Rated;
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};

/// How many sites a step prices, besides the one that the point is on.
pub const TRIALS: usize = 15;
const FAR_TRIALS: usize = 4;
/// How many points are sampled to learn the scale of losses and the cost of a step.
const PROBES: usize = 32;
/// The points around each end of a jump that may make way for it.
const DISPLACED: usize = 4;
/// The points that are drawn for a jump, of which the one most easily spared makes it.
const DONORS: usize = 4;
/// A site that raises the loss by this many temperatures is never taken.
const HOPELESS: f64 = 12.0;
/// Points drift, and are coloured afresh after this many sweeps.
const SWEEPS_PER_COLOURING: usize = 4;
/// The most steps between changes of any penalties.
const STEPS_PER_UPDATE: usize = 8;

pub struct Chain<'a> {
    level: &'a Level,
    criterion: &'a dyn Criterion,
    tracker: Box<dyn Tracker + 'a>,
    occupancy: Occupancy,
    chromatic: Chromatic,
    random: Random,
    /// The lowest loss that the chain has passed through, and the free points there.
    best: Rated,
}

impl<'a> Chain<'a> {
    pub fn new(
        level: &'a Level,
        criterion: &'a dyn Criterion,
        free: &[usize],
        tolerance: f64,
        chromatic: Chromatic,
        random: Random,
    ) -> Self {
        let occupancy = Occupancy::new(&level.problem, free);
        let tracker = criterion.track(occupancy.design(), tolerance);
        let best = (tracker.loss(), free.to_vec());
        Self { level, criterion, tracker, occupancy, chromatic, random, best }
    }

    /// Let it break any constraints on its way, at penalties whose weights are at least `floor`.
    pub fn penalised(self, floor: f64) -> Self {
        Self { occupancy: self.occupancy.penalised(floor), ..self }
    }

    pub fn into_best(self) -> Rated {
        self.best
    }

    fn free_slots(&self) -> std::ops::Range<usize> {
        self.occupancy.free_slots()
    }

    fn probes(&self) -> impl Iterator<Item = usize> + use<> {
        self.free_slots().step_by(self.free_slots().len().div_ceil(PROBES))
    }

    fn commit(&mut self, slot: usize, site: usize) {
        self.occupancy.replace(slot, site);
        self.tracker.commit(slot, site);
    }

    fn note_if_best(&mut self) {
        if self.tracker.loss() < self.best.0 && self.occupancy.is_feasible() {
            self.best.0 = self.tracker.loss();
            self.best.1.copy_from_slice(self.occupancy.free());
        }
    }

    /// The site in `slot`, then the `count` nearest that it admits.
    fn nearby(&self, slot: usize, count: usize) -> Vec<usize> {
        let site = self.tracker.design()[slot];
        let mut sites = Vec::with_capacity(count + 1);
        sites.push(site);
        sites.extend(
            self.level
                .neighbours(site)
                .filter(|&site| self.occupancy.admits(slot, site))
                .take(count),
        );
        sites
    }

    /// The site in `slot`, then some near it, then `far` anywhere.
    fn drawn(&self, slot: usize, far: usize, random: &mut Random) -> Vec<usize> {
        let mut window = TRIALS;
        while window < NEIGHBOURS / 2 && random.random_bool(0.5) {
            window *= 2;
        }
        let mut trials = self.nearby(slot, window);
        if trials.len() > TRIALS + 1 {
            trials[1..].shuffle(random);
            trials.truncate(TRIALS + 1);
        }
        trials.extend(
            (0..far).map(|_| random_site(&self.level.problem, &self.occupancy, slot, random)),
        );
        trials
    }

    /// Where among `trials`, of which the first is its own site, the point in `slot` moves, if at all.
    fn choice(
        &self,
        slot: usize,
        trials: &[usize],
        temperature: f64,
        random: &mut Random,
    ) -> Option<usize> {
        let mut losses = self.tracker.price(slot, trials);
        if self.occupancy.is_penalised() {
            for (loss, &site) in losses.iter_mut().zip(trials) {
                *loss += self.occupancy.penalty(slot, site);
            }
        }
        if temperature > 0.0 {
            // The lowest loss after Gumbel noise is a draw with Boltzmann's odds.
            let ceiling =
                losses.iter().copied().fold(f64::INFINITY, f64::min) + HOPELESS * temperature;
            for loss in losses.iter_mut().filter(|loss| **loss <= ceiling) {
                *loss += temperature * (-random.random_range(1e-12..1.0f64).ln()).ln();
            }
        }
        lowest(&losses).filter(|&choice| choice > 0).map(|choice| trials[choice])
    }

    /// Move each point in `slots` to one of its `trials`, all priced against the design as it
    /// stands. Returns whether any moved.
    fn step(
        &mut self,
        slots: &[usize],
        trials: impl Fn(&Self, usize, &mut Random) -> Vec<usize> + Sync,
        temperature: f64,
        context: &Context,
    ) -> bool {
        let mut random = self.random.clone();
        let choose = |slot: usize, random: &mut Random| {
            if context.is_over() {
                return None;
            }
            Some((slot, self.choice(slot, &trials(self, slot, random), temperature, random)?))
        };
        let chosen = if let [slot] = *slots {
            vec![choose(slot, &mut random)]
        } else {
            let streams = slots.iter().map(|&slot| (slot, Random::from_rng(&mut random)));
            parallel::map(streams, HEAVY, |(slot, mut random)| choose(slot, &mut random))
        };
        self.random = random;
        let mut moves = Vec::new();
        for (slot, site) in chosen.into_iter().flatten() {
            // Two points may have chosen one site.
            if self.occupancy.admits(slot, site) {
                self.occupancy.replace(slot, site);
                moves.push((slot, site));
            }
        }
        if !moves.is_empty() {
            self.tracker.commit_all(&moves);
        }
        !moves.is_empty()
    }

    /// About how many distance evaluations a step takes.
    pub fn step_work(&self) -> f64 {
        let slots = self.probes().step_by(4);
        let works = parallel::map(slots, self.level.breadth(), |slot| {
            self.tracker.price_work(slot, &self.nearby(slot, TRIALS))
        });
        works.iter().sum::<f64>() / works.len() as f64
    }

    /// The typical rise in loss at the `rank`-th best of a point's nearby sites.
    pub fn typical_rise(&self, rank: usize, context: &Context) -> f64 {
        let rise = |slot| {
            let losses = self.tracker.price(slot, &self.nearby(slot, TRIALS.max(2 * rank)));
            let rises = losses.iter().map(|loss| loss - losses[0]);
            let mut rises: Vec<f64> =
                rises.filter(|r| r.is_finite() && *r > 10.0 * NOISE).collect();
            rises.sort_by(f64::total_cmp);
            rises.get(rank - 1).or(rises.last()).copied()
        };
        let rises = parallel::map(self.probes(), self.level.breadth(), |slot| {
            if context.expired() { None } else { rise(slot) }
        });
        let mut rises: Vec<f64> = rises.into_iter().flatten().collect();
        rises.sort_by(f64::total_cmp);
        rises.get(rises.len() / 2).copied().unwrap_or(0.0)
    }

    /// Move each point to the best of its `count` nearest sites, for at most `sweeps` rounds.
    pub fn descend(&mut self, count: usize, sweeps: usize, context: &Context) -> Result<()> {
        let colours = self.chromatic.colours(self.level, self.criterion, &self.occupancy);
        for _ in 0..sweeps {
            let mut moved = false;
            for slots in colours.iter().take_while(|_| !context.expired()) {
                self.level.problem.control.check()?;
                moved |= self.step(slots, |chain, slot, _| chain.nearby(slot, count), 0.0, context);
            }
            self.note_if_best();
            if !moved {
                break;
            }
        }
        Ok(())
    }

    /// Cool in `sweeps` rounds. One step in `jump_every` is followed by a jump.
    pub fn anneal(
        &mut self,
        temperatures: (f64, f64),
        sweeps: f64,
        jump_every: u32,
        context: Context,
    ) -> Result<()> {
        let budget = sweeps * self.free_slots().len() as f64;
        // A chain that cannot say where to jump, or may not, gets some far trials in every step.
        let is_blind = self.occupancy.is_penalised() || self.tracker.costly_target(None).is_none();
        let far = if is_blind { FAR_TRIALS } else { 0 };
        let mut walk =
            Sweeps { chain: self, colours: Vec::new(), turn: 0, steps: 0, budget, far, jump_every };
        anneal(&mut walk, temperatures, context)
    }

    /// Take a point that can be spared to a place in need, let those around both ends settle, and
    /// undo it all unless it paid. Near steps alone would never carry a point between clusters.
    fn jump(&mut self, context: &Context) {
        let (before, slots) = (self.tracker.loss(), self.free_slots());
        let Self { level, tracker, occupancy, random, .. } = self;
        let site =
            Step { level, tracker: &**tracker, slot: slots.end, occupancy }.best_of_few(random);
        let mut donors: Vec<usize> =
            (0..DONORS).map(|_| self.random.random_range(slots.clone())).collect();
        donors.retain(|&slot| self.occupancy.admits(slot, site));
        let work = DONORS * self.level.breadth() / slots.len();
        let losses = parallel::map(&donors, work, |&k| self.tracker.price(k, &[site])[0]);
        let Some(best) = lowest(&losses).filter(|&k| losses[k] < f64::INFINITY) else { return };
        let slot = donors[best];

        let original = self.tracker.design().to_vec();
        self.commit(slot, site);
        let displaced =
            first_occurrences([self.slots_near(original[slot]), self.slots_near(site)].concat());
        for &slot in displaced.iter().cycle().take(2 * displaced.len()) {
            self.step(&[slot], |chain, slot, _| chain.nearby(slot, TRIALS), 0.0, context);
        }
        // The settling is an unfair edge over the warm design before, so there is no allowance.
        if self.tracker.loss() < before {
            return;
        }
        let touched = first_occurrences(displaced.into_iter().chain([slot]).collect());
        let mut undoing: Vec<_> = touched.into_iter().map(|slot| (slot, original[slot])).collect();
        undoing.retain(|&(slot, site)| self.occupancy.replace(slot, site) != site);
        self.tracker.commit_all(&undoing);
    }

    /// The slots of the free points nearest to `site`.
    fn slots_near(&self, site: usize) -> Vec<usize> {
        let (problem, slots) = (&self.level.problem, self.free_slots());
        let points = problem.sites.gather(self.tracker.design());
        let keys = problem.metric.keys(&points, problem.sites.point(site), Direction::ToSite);
        let mut slots: Vec<usize> = slots.collect();
        if slots.len() > DISPLACED {
            slots.select_nth_unstable_by(DISPLACED, |&a, &b| keys[a].total_cmp(&keys[b]));
            slots.truncate(DISPLACED);
        }
        slots
    }
}

/// A chain as it cools: each step moves the points of one colour.
struct Sweeps<'a, 'b> {
    chain: &'b mut Chain<'a>,
    colours: Vec<Vec<usize>>,
    /// The colours that have moved since the last colouring.
    turn: usize,
    /// The points that have been offered a move, and how many are to be.
    steps: usize,
    budget: f64,
    far: usize,
    jump_every: u32,
}

impl Walk for Sweeps<'_, '_> {
    fn spent(&self) -> f64 {
        if self.chain.best.0 == f64::NEG_INFINITY { 1.0 } else { self.steps as f64 / self.budget }
    }

    fn step(&mut self, temperature: f64, _done: f64, context: &mut Context) -> Result<()> {
        let Self { chain, colours, turn, far, .. } = self;
        if *turn == SWEEPS_PER_COLOURING * colours.len() {
            (*colours, *turn) =
                (chain.chromatic.colours(chain.level, chain.criterion, &chain.occupancy), 0);
        }
        let slots = &colours[*turn % colours.len()];
        *turn += 1;
        chain.step(
            slots,
            |chain, slot, random| chain.drawn(slot, *far, random),
            temperature,
            context,
        );
        for _ in slots {
            if self.steps.is_multiple_of(chain.free_slots().len().min(STEPS_PER_UPDATE)) {
                chain.occupancy.adapt_penalties();
            }
            if !chain.occupancy.is_penalised()
                && chain.random.random_ratio(1, self.jump_every)
                && !context.is_over()
            {
                chain.note_if_best();
                chain.jump(context);
            }
            self.steps += 1;
        }
        chain.note_if_best();
        Ok(())
    }
}
