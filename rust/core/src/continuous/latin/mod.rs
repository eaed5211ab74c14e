//! Latin hypercubes: each column holds each of the levels 0 to n - 1 once.

mod annealing;
mod in_full;
mod pairs;
mod periodic;

use super::Surface;
use super::hopping::polish;
use crate::criterion::smooth::{Finish, Hypercube};
use crate::kernel::Power;
use crate::kernel::spread::PairCost;
use crate::runtime::clock::{Clock, Progress};
use crate::runtime::error::Result;
use crate::runtime::host::Control;
use crate::runtime::memory::ensure_memory;
use crate::search::{CHAINS, Random, best_of_chains};
use annealing::{Budget, anneal};
use in_full::InFull;
use pairs::Pairs;
use rand::SeedableRng;
use rand::seq::SliceRandom;

/// The distance evaluations that a chain may take at effort one, and the trades for each cell.
const WORK: f64 = 8e8;
const TRADES_PER_CELL: f64 = 20_000.0;

/// Column by column.
type Levels = Vec<Vec<usize>>;

/// A design of `n` points in the unit cube, point after point. Level k lies at k / (n - 1).
pub fn latin_hypercube(
    surface: &Surface,
    n: usize,
    effort: f64,
    clock: Clock,
    seed: u64,
) -> Result<Vec<f64>> {
    let (dim, control) = (surface.region.dim(), surface.region.control);
    let bytes = 8.0 * CHAINS as f64 * n as f64 * (n as f64 + 8.0 * dim as f64);
    ensure_memory(bytes, || format!("a Latin hypercube of {n} x {dim}"))?;
    let search = Search { surface, n, dim, effort, control };
    let random = &mut Random::seed_from_u64(seed);
    let attempt = |_, random: &mut Random, clock, progress| search.run(random, clock, progress);
    let leaves_levels = surface.criterion.hypercube().leaves_levels && n > 2;
    let on_levels = clock.part(if leaves_levels { 0.7 } else { 1.0 });
    let levels = match n < 3 || dim == 1 {
        true => vec![(0..n).collect(); dim],
        false => best_of_chains(CHAINS, random, on_levels, Progress::new(control, 1.0), attempt)?,
    };
    let points = coordinates(&levels);
    if !leaves_levels {
        return Ok(points);
    }
    // Each point stays in its own n-th of every column.
    let stratum = |k: usize| {
        let level = levels[k % dim][k / dim] as f64;
        let inset =
            |edge: f64, by: f64| if edge == 0.0 || edge == n as f64 { edge } else { edge + by };
        (inset(level, 1e-6) / n as f64, inset(level + 1.0, -1e-6) / n as f64)
    };
    Ok(polish(surface, &points, &(0..points.len()).map(stratum).collect(), clock))
}

fn coordinates(levels: &Levels) -> Vec<f64> {
    let n = levels[0].len();
    let at = |level: usize| if n == 1 { 0.5 } else { level as f64 / (n - 1) as f64 };
    (0..n).flat_map(|row| levels.iter().map(move |column| at(column[row]))).collect()
}

struct Search<'a> {
    surface: &'a Surface<'a>,
    n: usize,
    dim: usize,
    effort: f64,
    control: &'a Control,
}

impl<'a> Search<'a> {
    /// A `share` of the effort, in trades that each take `work`.
    fn budget(&self, share: f64, work: f64, clock: Clock, progress: Progress<'a>) -> Budget<'a> {
        let trades = (WORK / work).min(TRADES_PER_CELL * (self.n * self.dim) as f64);
        Budget { steps: share * self.effort * trades, clock, progress, control: self.control }
    }

    fn run(
        &self,
        random: &mut Random,
        clock: Clock,
        mut progress: Progress<'a>,
    ) -> Result<(f64, Levels)> {
        let shuffled = |_| {
            let mut column: Vec<usize> = (0..self.n).collect();
            column.shuffle(random);
            column
        };
        let mut levels: Levels = (0..self.dim).map(shuffled).collect();
        let Hypercube { pair_exponent, finish, .. } = self.surface.criterion.hypercube();
        let share = if finish == Finish::Nothing { 1.0 } else { 0.06 };
        let mut pairs = Pairs::new(&levels, None, self.control);
        pairs.cost = PairCost::Inverse(pairs.typical_key(), Power::new(pair_exponent / 2.0));
        let budget = self.budget(
            share,
            60.0 + 3.0 * self.n as f64,
            clock.part(share),
            progress.split(share),
        );
        anneal(&mut pairs, &mut levels, (0.3, 0.002), budget, random)?;
        if finish == Finish::Widen {
            pairs.recount(&levels);
            return self.widen(pairs, levels, random, clock, progress);
        }
        drop(pairs);
        let mut in_full = InFull::new(self.surface, &levels);
        if finish == Finish::InFull {
            let budget = self.budget(2.0, in_full.trades.work(), clock, progress);
            anneal(&mut in_full, &mut levels, (0.15, 0.005), budget, random)?;
        }
        Ok(in_full.best)
    }

    /// Raise the least distance: by periodic designs, and by annealing what pairs lack of a goal.
    fn widen(
        &self,
        mut pairs: Pairs,
        mut levels: Levels,
        random: &mut Random,
        clock: Clock,
        mut progress: Progress<'a>,
    ) -> Result<(f64, Levels)> {
        let work = 60.0 + self.n as f64;
        let share = if self.dim <= periodic::MOST_COLUMNS { 0.2 } else { 0.0 };
        let budget = self.budget(share, 60.0, clock.part(share), progress.split(share));
        if let Some(periodic) = periodic::search(self.n, self.dim, budget, random)? {
            pairs = Pairs::new(&periodic, Some(pairs.record), self.control);
        }
        // Small designs freeze early, and gain more from many tries than from a slow one.
        let trades = self.budget(1.0, work, clock, progress.split(0.0)).steps;
        let trades = trades.min(clock.seconds_left() * 5e8 / work);
        let rounds =
            (trades / (200.0 * (self.n * self.n * self.dim) as f64)).clamp(2.0, 1e4) as usize;
        for round in (0..rounds).take_while(|_| !clock.expired()) {
            let (is_last, left) = (round + 1 == rounds, (rounds - round) as f64);
            if round == 0 || is_last {
                levels = if is_last { pairs.record.levels.clone() } else { levels };
                pairs = Pairs::new(&levels, Some(pairs.record), self.control);
            }
            let (share, odds, margin) = match is_last {
                true => (1.0, (0.02, 0.001), 0.01),
                false => (1.0 / (left - 0.7), (0.2, 0.004), 0.05),
            };
            pairs.cost = PairCost::Shortfall(pairs.record.least * (1.0 + margin) + 1.0);
            let effort = if is_last { 0.3 } else { 1.0 } / (rounds as f64 - 0.7);
            let budget = self.budget(effort, work, clock.part(share), progress.split(share));
            anneal(&mut pairs, &mut levels, odds, budget, random)?;
            pairs.recount(&levels);
        }
        let record = pairs.record;
        Ok((record.count as f64 / (self.n * self.n) as f64 - record.least, record.levels))
    }
}
