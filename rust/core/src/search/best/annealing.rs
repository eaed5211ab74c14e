//! The schedule of the annealing: which level, which criterion, how hot and how long.
//!
//! Its numbers were fitted by measurement, on the problems of `benchmarks/select_quality.py`.

use super::chain::{Chain, TRIALS};
use super::{CHAINS, best_of_chains};
use crate::criterion::Objective;
use crate::error::Result;
use crate::search::greedy::{self, Care};
use crate::search::level::Level;
use crate::search::{Clock, Plan, Progress, Random};
use rand::{Rng, SeedableRng};

/// What a price may leave out, relative to what it keeps, while the design is warm and after.
const WARM_TOLERANCE: f64 = 1e-2;
const COLD_TOLERANCE: f64 = 1e-5;
/// A step of up to this many distance evaluations gets the full number of sweeps.
const CHEAP_STEP: f64 = 8000.0;
/// One of more than this many gets fewer than the usual least.
const DEAR_STEP: f64 = 1e6;

pub struct Annealing<'a> {
    pub levels: &'a [Level],
    pub plan: &'a Plan,
    pub effort: f64,
}

/// One cooling, on one level and by one criterion.
struct Stage<'a> {
    depth: usize,
    objective: &'a Objective,
    /// Whether it melts the design, or only warms it.
    melts: bool,
}

impl Annealing<'_> {
    pub fn run(
        &self,
        given: Option<&[usize]>,
        random: &mut Random,
        clock: Clock,
        mut progress: Progress,
    ) -> Result<(Vec<usize>, Vec<usize>)> {
        let (guides, deepest) = (self.plan.objective.guides(), self.levels.len() - 1);
        let finer = (0..deepest).rev().map(|depth| (depth, &guides[0]));
        let later: Vec<Stage> = (finer.chain(guides[1..].iter().map(|guide| (0, guide))))
            .map(|(depth, objective)| Stage { depth, objective, melts: false })
            .collect();

        let (level, first) =
            (&self.levels[deepest], Stage { depth: deepest, objective: &guides[0], melts: true });
        let share = if later.is_empty() { 1.0 } else { 0.6 };
        let attempt = |chain: usize, random: &mut Random, clock: Clock, mut progress: Progress| {
            let start = match given.filter(|_| chain == 0) {
                Some(given) => self.coarsest_like(given),
                None => {
                    let criterion = first.objective.bind(&level.problem, &level.targets);
                    let (wanted, progress) = ((&[][..], self.plan.size), progress.split(0.02));
                    greedy::grow(level, &*criterion, wanted, Care::Rough, random, clock, progress)?
                }
            };
            let (loss, design) = self.cool(&first, &start, random, clock, progress)?;
            Ok((loss, (start, design)))
        };
        let (start, mut design) =
            best_of_chains(CHAINS, random, clock.part(share), progress.split(share), attempt)?;

        let mut depth = deepest;
        for (k, stage) in later.iter().enumerate() {
            design = self.lifted(&design, depth, stage.depth);
            depth = stage.depth;
            // Chains on a large level would end alike; there the threads share each step instead.
            let chains = if depth == deepest { CHAINS } else { 1 };
            let share = 1.0 / (later.len() - k) as f64;
            let attempt = |_, random: &mut Random, clock, progress| {
                self.cool(stage, &design, random, clock, progress)
            };
            design =
                best_of_chains(chains, random, clock.part(share), progress.split(share), attempt)?;
        }
        Ok((self.lifted(&start, deepest, 0), design))
    }

    /// The sites of a design on level `from`, as numbered on the finer level `to`.
    fn lifted(&self, design: &[usize], from: usize, to: usize) -> Vec<usize> {
        let levels = || self.levels[to + 1..=from].iter().rev();
        design.iter().map(|&site| levels().fold(site, |site, level| level.origin[site])).collect()
    }

    /// The design on the coarsest level that is most like `given`, one on the finest.
    fn coarsest_like(&self, given: &[usize]) -> Vec<usize> {
        let [finest, .., coarsest] = self.levels else { return given.to_vec() };
        let mut inside = coarsest.problem.membership(&coarsest.problem.fixed);
        let stand_in = |&site: &usize| {
            let site = coarsest.vacancy_near(finest.problem.sites.point(site), &inside);
            inside[site] = true;
            site
        };
        given.iter().map(stand_in).collect()
    }

    fn cool(
        &self,
        stage: &Stage,
        start: &[usize],
        random: &mut Random,
        clock: Clock,
        progress: Progress,
    ) -> Result<(f64, Vec<usize>)> {
        if clock.expired() {
            return Ok((f64::INFINITY, start.to_vec()));
        }
        let (level, size) = (&self.levels[stage.depth], start.len() as f64);
        let criterion = stage.objective.bind(&level.problem, &level.targets);
        let seeded = || Random::seed_from_u64(random.clone().random());
        let mut chain = Chain::new(level, &*criterion, start, WARM_TOLERANCE, seeded());
        chain.descend(TRIALS, if stage.melts { 4 } else { 1 }, clock.part(0.3))?;

        // Dear steps get fewer sweeps, but not in proportion: such problems are the harder ones.
        let step_work = chain.step_work();
        let thrift = (CHEAP_STEP / step_work).sqrt().min(1.0);
        let fewest = (30.0 * (DEAR_STEP / step_work).sqrt()).clamp(3.0, 30.0);
        let mut sweeps = self.effort * (thrift * (4500.0 / size).clamp(40.0, 100.0)).max(fewest);
        let (rank, jump_every) = if stage.melts {
            let room = level.problem.sites.len() as f64 / (size + level.problem.fixed.len() as f64);
            // Where points have little room, it is jumps that move them.
            ((0.06 * room).clamp(1.0, 24.0) as usize, (0.6 * room * room).clamp(10.0, 200.0) as u32)
        } else {
            let coarsest = &self.levels[self.levels.len() - 1];
            sweeps *= 0.3 * (coarsest.breadth() as f64 / level.breadth() as f64).sqrt();
            (1, 400)
        };
        // In many dimensions a point has many ways out, and melts sooner.
        let dimension = level.dimension(start);
        let softness = (2.0 / dimension).powf(1.4).clamp(0.15, 1.0);
        // There a sum of distances also has many optima that are nearly as good as each other.
        if dimension > 4.0 && matches!(stage.objective, Objective::Coverage { q, .. } if *q <= 2.0)
        {
            sweeps *= 1.5;
        }
        let hot = softness * chain.excitation(rank, clock);
        chain.anneal((hot, hot / 5.0), sweeps, jump_every, clock.part(0.9), progress)?;
        let (loss, design) = chain.into_best();
        if clock.expired() || stage.depth > 0 && !stage.melts {
            return Ok((loss, design));
        }
        let mut chain = Chain::new(level, &*criterion, &design, COLD_TOLERANCE, seeded());
        chain.descend(2 * TRIALS, (sweeps / 8.0).clamp(2.0, 20.0) as usize, clock)?;
        Ok(chain.into_best())
    }
}
