//! Simulated annealing in stages: which level and which criterion each cooling has.
//!
//! Kirkpatrick, Gelatt and Vecchi (1983), "Optimization by simulated annealing".

use super::chain::{Chain, TRIALS};
use super::schedule::SCHEDULE;
use super::{CHAINS, best_of_chains};
use crate::constraint::Occupancy;
use crate::criterion::{Aggregate, Objective};
use crate::runtime::clock::{Clock, Progress};
use crate::runtime::error::Result;
use crate::search::greedy::{self, Trials};
use crate::search::level::Level;
use crate::search::{Plan, Random};
use rand::{Rng, SeedableRng};

pub struct Annealing<'a> {
    pub levels: &'a [Level],
    pub plan: &'a Plan,
    pub effort: f64,
}

/// One cooling, on one level and by one criterion.
struct Stage<'a> {
    depth: usize,
    objective: &'a dyn Objective,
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
        let Plan { objective, profile, .. } = self.plan;
        let criteria: Vec<&dyn Objective> =
            profile.stand_ins.iter().chain([objective]).map(|one| &**one).collect();
        let deepest = self.levels.len() - 1;
        let finer = (0..deepest).rev().map(|depth| (depth, criteria[0]));
        let later: Vec<Stage> = (finer.chain(criteria[1..].iter().map(|&sharper| (0, sharper))))
            .map(|(depth, objective)| Stage { depth, objective, melts: false })
            .collect();

        let (level, first) =
            (&self.levels[deepest], Stage { depth: deepest, objective: criteria[0], melts: true });
        let share = if later.is_empty() { 1.0 } else { SCHEDULE.melting_share };
        let attempt = |chain: usize, random: &mut Random, clock: Clock, mut progress: Progress| {
            let start = match given.filter(|_| chain == 0) {
                Some(given) => self.coarsest_like(given),
                None => {
                    let criterion = first.objective.bind(&level.problem, &level.targets);
                    let (wanted, progress) = ((&[][..], self.plan.size), progress.split(0.02));
                    greedy::grow(level, &*criterion, wanted, Trials::Few, random, clock, progress)?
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
        let mut like = Occupancy::new(&coarsest.problem, &[]);
        for point in finest.problem.sites.points(given) {
            like.push(coarsest.nearest_admitted(point, &like, like.next_slot()));
        }
        like.free().to_vec()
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
        let schedule = &SCHEDULE;
        let mut chain = Chain::new(level, &*criterion, start, schedule.warm_tolerance, seeded());
        chain.descend(
            TRIALS,
            if stage.melts { schedule.first_descents } else { 1 },
            clock.part(0.3),
        )?;

        let mut sweeps = self.effort * schedule.sweeps(size, chain.step_work());
        let (rank, jump_every) = if stage.melts {
            schedule.melting(
                level.problem.sites.len() as f64 / (size + level.problem.fixed.len() as f64),
            )
        } else {
            let coarsest = &self.levels[self.levels.len() - 1];
            sweeps *= schedule.warming_sweeps
                * (coarsest.breadth() as f64 / level.breadth() as f64).sqrt();
            (1, schedule.warming_jump_every)
        };
        let dimension = level.dimension(start);
        if dimension > schedule.many_dimensions && self.plan.profile.aggregate == Aggregate::Sum {
            sweeps *= schedule.sweeps_for_sums;
        }
        let hot = schedule.softness(dimension) * chain.typical_rise(rank, clock);
        chain.anneal(
            (hot, hot / schedule.cooling),
            sweeps,
            jump_every,
            clock.part(0.9),
            progress,
        )?;
        let (loss, design) = chain.into_best();
        if clock.expired() || stage.depth > 0 && !stage.melts {
            return Ok((loss, design));
        }
        let mut chain = Chain::new(level, &*criterion, &design, schedule.cold_tolerance, seeded());
        chain.descend(2 * TRIALS, schedule.last_descents.of(sweeps) as usize, clock)?;
        Ok(chain.into_best())
    }
}
