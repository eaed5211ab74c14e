//! Latin hypercubes: each column holds each of the levels 0 to n - 1 once.

mod annealing;
mod breakout;
mod budget;
mod in_full;
mod lattice;
mod near;
mod neighbours;
mod pairs;
mod periodic;
mod record;
mod relaxation;
#[cfg(test)]
mod tests;
mod widening;

use super::Surface;
use super::hopping::polish;
use crate::criterion::smooth::{Finish, Hypercube};
use crate::runtime::clock::{Clock, Progress};
use crate::runtime::error::Result;
use crate::runtime::memory::ensure_memory;
use crate::search::{CHAINS, Context, Random};
use annealing::anneal;
use budget::Budget;
use in_full::InFull;
use pairs::Pairs;
use rand::SeedableRng;
use rand::seq::SliceRandom;
use widening::widen;

/// The work of a chain that raises the least distance, at effort one: for each cell, and in all.
const WIDENING_PER_CELL: f64 = 3e6;
const WIDENING: f64 = 2e9;
/// The same for annealing, whose cells are counted in trades.
const TRADES_PER_CELL: f64 = 20_000.0;
const ANNEALING: f64 = 8e8;
/// The share of that work for a design that is only a start.
const FOR_A_START: f64 = 0.2;
/// The share of annealing for a rough design, which may suit a criterion better than a wide one.
const ROUGH: f64 = 0.06;
/// The odds of an uphill trade, first and last: from a random design, from a wide one that must
/// not melt, and on the criterion itself.
const FROM_RANDOM: (f64, f64) = (0.3, 0.002);
const FROM_WIDE: (f64, f64) = (0.03, 0.002);
const IN_FULL: (f64, f64) = (0.15, 0.005);
/// What a chain keeps for a cell: copies of the design, and the lists of near pairs.
const BYTES_PER_CELL: f64 = 40.0;
const BYTES_OF_LISTS: f64 = 400.0;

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
    let search = Search { surface, n, dim, effort };
    ensure_memory(search.bytes(), || format!("a Latin hypercube of {n} x {dim}"))?;
    let random = &mut Random::seed_from_u64(seed);
    let attempt = |_, context: Context| search.run(context.random, context.clock, context.progress);
    let leaves_levels = surface.criterion.hypercube().leaves_levels && n > 2;
    let on_levels = clock.part(if leaves_levels { 0.7 } else { 1.0 });
    let levels = match n < 3 || dim == 1 {
        true => vec![(0..n).collect(); dim],
        false => Context::new(random, on_levels, Progress::new(control, 1.0))
            .best_of_chains(CHAINS, attempt)?,
    };
    let points = coordinates(&levels);
    // Leaving the levels takes many losses, and gains little where they lie so close that one is dear.
    let affordable =
        Budget::new(effort.max(1.0) * WIDENING, clock, Progress::new(control, 0.0), control);
    if !leaves_levels || surface.work(&points) > affordable.left() {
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
}

impl<'a> Search<'a> {
    fn cells(&self) -> f64 {
        self.n as f64 * self.dim as f64
    }

    /// About the most memory that the search takes.
    fn bytes(&self) -> f64 {
        let Surface { criterion, region } = self.surface;
        let (n, Hypercube { finish, leaves_levels, .. }) = (self.n as f64, criterion.hypercube());
        let lists_pairs = self.widening_work() > widening::LEAST_WORK_PER_POINT * n;
        let per_cell = BYTES_PER_CELL + if lists_pairs { BYTES_OF_LISTS } else { 0.0 };
        let all_pairs = if finish == Finish::Widen { 0.0 } else { 8.0 * n * n };
        let gradient = if leaves_levels { criterion.bytes(region, n) } else { 0.0 };
        (CHAINS as f64 * (per_cell * self.cells() + all_pairs)).max(gradient)
    }

    fn widening_work(&self) -> f64 {
        self.effort * WIDENING.min(WIDENING_PER_CELL * self.cells())
    }

    /// For trades that each take this work.
    fn annealing_work(&self, trade: f64) -> f64 {
        self.effort * ANNEALING.min(TRADES_PER_CELL * self.cells() * trade)
    }

    fn run(
        &self,
        random: &mut Random,
        clock: Clock,
        mut progress: Progress<'a>,
    ) -> Result<(f64, Levels)> {
        let (n, dim, control) = (self.n, self.dim, self.surface.region.control);
        let Hypercube { pair_exponent, finish, .. } = self.surface.criterion.hypercube();
        // A stage has its own work, and a share of the time that is left.
        let mut stage =
            |work, share| Budget::new(work, clock.part(share), progress.split(share), control);
        if finish == Finish::Widen {
            let widest = widen(n, dim, stage(self.widening_work(), 1.0), random)?;
            return Ok((widest.loss(), widest.levels));
        }
        let rated = |levels: Levels| (self.surface.true_loss(&coordinates(&levels)), levels);
        let cost = pairs::inverse_power(n, dim, pair_exponent);
        let on_pairs = |mut levels: Levels, odds, budget, random: &mut Random| {
            let mut pairs = Pairs::new(&levels, cost, control);
            anneal(&mut pairs, &mut levels, odds, budget, random).map(|()| rated(levels))
        };
        let lower = |a: (f64, Levels), b: (f64, Levels)| if b.0 < a.0 { b } else { a };
        let pair_work = self.annealing_work(Pairs::trade_work(n, cost));
        let wide = widen(n, dim, stage(FOR_A_START * self.widening_work(), FOR_A_START), random)?;
        if finish == Finish::Nothing {
            let budget = stage(FOR_A_START * pair_work, FOR_A_START);
            let best = on_pairs(wide.levels, FROM_WIDE, budget, random)?;
            if clock.expired() {
                return Ok(best);
            }
            let start = shuffled(n, dim, random);
            return Ok(lower(best, on_pairs(start, FROM_RANDOM, stage(pair_work, 1.0), random)?));
        }
        let mut best = rated(wide.levels);
        if !clock.expired() {
            let (start, budget) = (shuffled(n, dim, random), stage(ROUGH * pair_work, ROUGH));
            best = lower(best, on_pairs(start, FROM_RANDOM, budget, random)?);
        }
        let mut levels = best.1.clone();
        let mut in_full = InFull::new(self.surface, best);
        let budget = stage(2.0 * self.annealing_work(in_full.trades.work()), 1.0);
        anneal(&mut in_full, &mut levels, IN_FULL, budget, random)?;
        Ok(in_full.best)
    }
}

fn shuffled(n: usize, dim: usize, random: &mut Random) -> Levels {
    let column = |_| {
        let mut column: Vec<usize> = (0..n).collect();
        column.shuffle(random);
        column
    };
    (0..dim).map(column).collect()
}

/// For each column, the row that holds each level.
fn holders(levels: &Levels) -> Levels {
    let mut holders = levels.clone();
    for (holders, column) in holders.iter_mut().zip(levels) {
        column.iter().enumerate().for_each(|(row, &level)| holders[level] = row);
    }
    holders
}

fn common_divisor(a: usize, b: usize) -> usize {
    if b == 0 { a } else { common_divisor(b, a % b) }
}
