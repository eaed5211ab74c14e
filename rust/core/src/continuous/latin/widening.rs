//! Raising the least distance. Which kind of design is widest varies from one size to the next:
//! a lattice where a good one happens to fit, and otherwise a jammed packing. So the methods race,
//! and those that fall behind leave their work to the rest.
//!
//! The racing of Maron and Moore (1997), "The racing algorithm: model selection for lazy learners".

use super::annealing::anneal;
use super::budget::Budget;
use super::pairs::Pairs;
use super::record::Record;
use super::relaxation::{self, COOL, MOLTEN, relax};
use super::{Levels, breakout, lattice, near, periodic, shuffled};
use crate::kernel::spread::PairCost;
use crate::runtime::error::Result;
use crate::search::Random;

/// The most rounds of the race. Each has this many times the work of the one before.
const ROUNDS: i32 = 3;
const GROWTH: f64 = 2.0;
/// A method stays in the race while its squared distance is within this share of the leader's,
/// which is about what more work can make up. The share halves with each round.
const IN_REACH: f64 = 0.03;
/// The shares of the work for the first lattice, and of what is left after it for the race.
const OPENING: f64 = 0.04;
const RACE: f64 = 0.9;
/// The share of an attempt for its own method; local search has the rest. A lattice is soon found.
const MAIN: f64 = 0.7;
const FOR_A_LATTICE: f64 = 0.25;
/// A small design freezes within this much work for each cell and point. More than that goes as
/// much into further attempts as into slower ones.
const FREEZING: f64 = 2000.0;
/// With more points than this a level is so small a step that relaxing, which ignores the levels,
/// always beats annealing on them.
const LEVELS_MATTER: usize = 100;
/// Annealing aims at this many times the record, and the odds of an uphill trade fall like this.
const AMBITION: f64 = 1.06;
const ODDS: (f64, f64) = (0.2, 0.004);
/// Local search gets nowhere without the work of this many sweeps for near pairs, and that of
/// some dozens of trades for each point.
const FEWEST_SWEEPS: f64 = 4.0;
pub const LEAST_WORK_PER_POINT: f64 = 10_000.0;

#[derive(Clone, Copy, PartialEq)]
enum Method {
    Lattice,
    Periodic,
    /// Random points, relaxed.
    Packing,
    RelaxedLattice,
    /// Random levels, annealed on what all pairs lack of a goal.
    Annealing,
    /// The widest design so far, relaxed again.
    Reheating,
}

struct Race<'a> {
    n: usize,
    dim: usize,
    best: Record,
    random: &'a mut Random,
}

/// The widest design found.
pub fn widen(n: usize, dim: usize, mut budget: Budget, random: &mut Random) -> Result<Record> {
    let mut best = lattice::search(n, dim, budget.part(OPENING), random)?;
    let sweep = near::work(n, dim, best.least);
    if budget.left() < FEWEST_SWEEPS * sweep + LEAST_WORK_PER_POINT * n as f64 {
        if !budget.is_cut_short() {
            best.offer(lattice::search(n, dim, budget, random)?);
        }
        return Ok(best);
    }
    let mut race = Race { n, dim, best, random };
    // With no work, local search only finds the true least distance.
    let measured = breakout::widen(&race.best, budget.part(0.0), race.random)?;
    budget.spend(sweep);
    race.best = measured.unwrap_or(race.best);
    let attempt = relaxation::least_work(n, dim, sweep);
    if budget.left() > attempt {
        race.run(attempt, budget.part(RACE))?;
    }
    let last = breakout::widen(&race.best, budget, race.random)?;
    last.into_iter().for_each(|found| race.best.offer(found));
    Ok(race.best)
}

impl Race<'_> {
    /// Run as many rounds as leave every method in them at least the work of `attempt`.
    fn run(&mut self, attempt: f64, mut budget: Budget) -> Result<()> {
        use Method::*;
        let mut field = vec![Lattice, Packing, RelaxedLattice];
        field.extend(periodic::suits(self.n, self.dim).then_some(Periodic));
        field.extend((self.n <= LEVELS_MATTER).then_some(Annealing));
        let first_share = |rounds: i32| (GROWTH - 1.0) / (GROWTH.powi(rounds) - 1.0);
        let attempts = budget.left() / attempt / field.len() as f64;
        let Some(rounds) = (2..=ROUNDS).rfind(|&rounds| attempts * first_share(rounds) >= 1.0)
        else {
            return self.attempt(Reheating, budget).map(drop);
        };
        let mut field: Vec<(Method, f64)> = field.into_iter().map(|method| (method, 0.0)).collect();
        for round in 0..rounds {
            let (mut budget, count) = (budget.part(first_share(rounds - round)), field.len());
            for (k, (method, widest)) in field.iter_mut().enumerate() {
                let found = self.attempts(*method, budget.part(1.0 / (count - k) as f64))?;
                *widest = widest.max(found);
            }
            let leader = field.iter().fold(0.0, |most, entry| entry.1.max(most));
            field.retain(|entry| entry.1 >= leader * (1.0 - IN_REACH / 2f64.powi(round)));
            if round + 2 == rounds {
                field.push((Reheating, 0.0));
            }
        }
        Ok(())
    }

    /// The largest least squared distance of as many attempts as suit the budget.
    fn attempts(&mut self, method: Method, mut budget: Budget) -> Result<f64> {
        let freezing = FREEZING * (self.n as f64).powi(2) * self.dim as f64;
        let mut widest: f64 = 0.0;
        for left in (1..=(budget.left() / freezing).sqrt().max(1.0) as usize).rev() {
            if budget.is_cut_short() {
                break;
            }
            widest = widest.max(self.attempt(method, budget.part(1.0 / left as f64))?);
        }
        Ok(widest)
    }

    fn attempt(&mut self, method: Method, mut budget: Budget) -> Result<f64> {
        let (n, dim, random) = (self.n, self.dim, &mut *self.random);
        let relaxed = |start: &Levels, heat, budget: &mut Budget, random: &mut Random| {
            relax(start, heat, budget.part(MAIN), random)
        };
        let start = match method {
            Method::Lattice => lattice::search(n, dim, budget.part(FOR_A_LATTICE), random)?,
            Method::Periodic => match periodic::search(n, dim, budget.part(MAIN), random)? {
                Some(found) => found,
                None => return Ok(0.0),
            },
            Method::Packing => relaxed(&shuffled(n, dim, random), MOLTEN, &mut budget, random)?,
            Method::RelaxedLattice => {
                let start = lattice::search(n, dim, budget.part(OPENING), random)?;
                relaxed(&start.levels, COOL, &mut budget, random)?
            }
            Method::Annealing => {
                let (mut levels, goal) =
                    (shuffled(n, dim, random), self.best.least * AMBITION + 1.0);
                let mut pairs = Pairs::new(&levels, PairCost::Shortfall(goal), budget.control);
                anneal(&mut pairs, &mut levels, ODDS, budget.part(MAIN), random)?;
                Record::about(self.best.least, levels)
            }
            Method::Reheating => relaxed(&self.best.levels, COOL, &mut budget, random)?,
        };
        let Some(found) = breakout::widen(&start, budget, random)? else { return Ok(0.0) };
        let least = found.least;
        self.best.offer(found);
        Ok(least)
    }
}
