//! Annealing by any criterion: a descent, a cooling by heat bath, and a last descent.

use super::chain::{Chain, TRIALS};
use super::colouring::Chromatic;
use super::schedule::SCHEDULE;
use crate::criterion::{Criterion, NOISE};
use crate::runtime::error::Result;
use crate::search::context::{Context, Random};
use crate::search::coreset::Level;
use crate::search::local::{Rated, SETTLED_TOLERANCE};
use rand::{Rng, SeedableRng};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct HeatBath {
    pub chromatic: Chromatic,
    /// Past this dimension a flat sum gets more sweeps.
    pub many_dimensions: f64,
}

/// One cooling of a multilevel search.
pub struct Stage {
    pub heat: Heat,
    pub effort: f64,
    pub is_flat_sum: bool,
}

#[derive(PartialEq)]
pub enum Heat {
    /// So hot that the start is forgotten.
    Melting,
    /// Only enough to shift a design that was found on a level of this breadth. No last descent
    /// is needed unless this level is the finest.
    Warming { breadth: usize, is_finest: bool },
}

impl HeatBath {
    fn settled_chain<'a>(
        self,
        level: &'a Level,
        criterion: &'a dyn Criterion,
        free: &[usize],
        seed: u64,
    ) -> Chain<'a> {
        Chain::new(
            level,
            criterion,
            free,
            SETTLED_TOLERANCE,
            self.chromatic,
            Random::seed_from_u64(seed),
        )
    }

    /// About how many distance evaluations it takes to move one point of this design.
    pub fn step_work(self, level: &Level, criterion: &dyn Criterion, free: &[usize]) -> f64 {
        self.settled_chain(level, criterion, free, 0).step_work()
    }

    /// A design after at most `sweeps` rounds of plain descent.
    pub fn descended(
        self,
        level: &Level,
        criterion: &dyn Criterion,
        free: &[usize],
        sweeps: usize,
        context: &Context,
    ) -> Result<Rated> {
        let mut chain = self.settled_chain(level, criterion, free, 0);
        chain.descend(TRIALS, sweeps, context)?;
        Ok(chain.into_best())
    }

    pub fn cooled(
        self,
        level: &Level,
        criterion: &dyn Criterion,
        start: &[usize],
        stage: Stage,
        mut context: Context,
    ) -> Result<Rated> {
        if context.expired() {
            return Ok((f64::INFINITY, start.to_vec()));
        }
        let (size, melts, seed) =
            (start.len(), stage.heat == Heat::Melting, context.random.clone().random());
        let random = Random::seed_from_u64(seed);
        let mut chain =
            Chain::new(level, criterion, start, SCHEDULE.warm_tolerance, self.chromatic, random);
        chain.descend(
            TRIALS,
            if melts { SCHEDULE.first_descents } else { 1 },
            &context.timed(0.3),
        )?;

        let mut sweeps = stage.effort * SCHEDULE.sweeps(size as f64, chain.step_work());
        let (rank, jump_every) = match stage.heat {
            Heat::Melting => SCHEDULE.melting(
                level.problem.sites.len() as f64 / (size + level.problem.fixed.len()) as f64,
            ),
            Heat::Warming { breadth, .. } => {
                sweeps *=
                    SCHEDULE.warming_sweeps * (breadth as f64 / level.breadth() as f64).sqrt();
                (1, SCHEDULE.warming_jump_every)
            }
        };
        let dimension = level.dimension(start);
        if dimension > self.many_dimensions && stage.is_flat_sum {
            sweeps *= SCHEDULE.sweeps_for_sums;
        }
        // Where constraints leave no move, only the rises to the sites that they forbid give a scale.
        chain = if melts { chain.penalised(NOISE) } else { chain };
        let hot = SCHEDULE.softness(dimension) * chain.typical_rise(rank, &context);
        let cold = hot / SCHEDULE.cooling;
        chain = if melts { chain.penalised(NOISE.max(cold)) } else { chain };
        chain.anneal((hot, cold / hot), sweeps, jump_every, context.split(1.0).within(0.9))?;
        let (loss, design) = chain.into_best();
        if context.expired() || matches!(stage.heat, Heat::Warming { is_finest: false, .. }) {
            return Ok((loss, design));
        }
        let mut chain = self.settled_chain(level, criterion, &design, seed);
        chain.descend(2 * TRIALS, SCHEDULE.last_descents.of(sweeps) as usize, &context)?;
        Ok(chain.into_best())
    }
}
