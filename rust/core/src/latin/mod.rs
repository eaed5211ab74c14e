//! Latin hypercubes: each column holds each of the levels 0 to n - 1 once.

mod annealing;
mod pairs;
mod periodic;

use crate::continuous::{Surface, polish};
use crate::criterion::Objective;
use crate::error::Result;
use crate::host::{Control, Host, supervise, thread_count};
use crate::kernel::Power;
use crate::kernel::spread::PairCost;
use crate::memory::ensure_memory;
use crate::search::{CHAINS, Clock, Progress, Random, best_of_chains, check_budget};
use annealing::{Budget, Landscape, Trade, anneal};
use pairs::Pairs;
use rand::SeedableRng;
use rand::seq::SliceRandom;

/// The distance evaluations that a chain may take at effort one, and the trades for each cell.
const WORK: f64 = 8e8;
const TRADES_PER_CELL: f64 = 20_000.0;
/// How sharp a limit criterion is taken to be while it is annealed in full.
const SHARPNESS: f64 = 150.0;

/// Column by column.
type Levels = Vec<Vec<usize>>;

pub struct LatinArguments<'a> {
    pub n: usize,
    pub dim: usize,
    /// As for [`crate::refine`], in the unit cube.
    pub targets: (&'a [f64], &'a [f64]),
    pub effort: f64,
    pub time_limit: f64,
    pub seed: u64,
    pub workers: Option<usize>,
}

/// A design in the unit cube, point after point. Level k lies at k / (n - 1).
pub fn latin_hypercube(
    objective: &Objective,
    arguments: &LatinArguments,
    host: &mut dyn Host,
) -> Result<Vec<f64>> {
    let LatinArguments { n, dim, effort, time_limit, .. } = *arguments;
    objective.check()?;
    check_budget(effort, time_limit)?;
    let bytes = 8.0 * CHAINS as f64 * n as f64 * (n as f64 + 8.0 * dim as f64);
    ensure_memory(bytes, || format!("a Latin hypercube of {n} x {dim}"))?;
    let (clock, sides) = (Clock::new(time_limit), vec![1.0; dim]);
    supervise(host, thread_count(arguments.workers, f64::INFINITY), |control| {
        let surface = Surface::new(objective, &sides, 0, arguments.targets, control);
        let search = Search { objective, surface: &surface, n, dim, effort, control };
        let random = &mut Random::seed_from_u64(arguments.seed);
        let attempt = |_, random: &mut Random, clock, progress| search.run(random, clock, progress);
        let leaves_levels = matches!(objective, Objective::Projection { .. }) && n > 2;
        let on_levels = clock.part(if leaves_levels { 0.7 } else { 1.0 });
        let levels = match n < 3 || dim == 1 {
            true => vec![(0..n).collect(); dim],
            false => {
                best_of_chains(CHAINS, random, on_levels, Progress::new(control, 1.0), attempt)?
            }
        };
        let points = coordinates(&levels);
        if !leaves_levels {
            return Ok(points);
        }
        // On the levels every design has the same projections. So the points may leave them, but
        // each stays in its own n-th of every column.
        let stratum = |k: usize| {
            let level = levels[k % dim][k / dim] as f64;
            let inset =
                |edge: f64, by: f64| if edge == 0.0 || edge == n as f64 { edge } else { edge + by };
            (inset(level, 1e-6) / n as f64, inset(level + 1.0, -1e-6) / n as f64)
        };
        Ok(polish(&surface, &points, &(0..points.len()).map(stratum).collect(), clock))
    })
}

fn coordinates(levels: &Levels) -> Vec<f64> {
    let n = levels[0].len();
    let at = |level: usize| if n == 1 { 0.5 } else { level as f64 / (n - 1) as f64 };
    (0..n).flat_map(|row| levels.iter().map(move |column| at(column[row]))).collect()
}

struct Search<'a> {
    objective: &'a Objective,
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
        let (is_maximin, exponent) = match *self.objective {
            Objective::Spread { p, q } if p.max(q).is_finite() => (false, (-p.max(q)).min(60.0)),
            Objective::Coverage { .. } => (false, 20.0),
            _ => (true, 20.0),
        };
        let is_pairwise =
            matches!(*self.objective, Objective::Spread { p, q } if p == q && p >= -60.0);
        let share = if is_pairwise { 1.0 } else { 0.06 };
        let mut pairs = Pairs::new(&levels, None, self.control);
        pairs.cost = PairCost::Inverse(pairs.typical_key(), Power::new(exponent / 2.0));
        let budget = self.budget(
            share,
            60.0 + 3.0 * self.n as f64,
            clock.part(share),
            progress.split(share),
        );
        anneal(&mut pairs, &mut levels, (0.3, 0.002), budget, random)?;
        if is_maximin {
            pairs.recount(&levels);
            return self.widen(pairs, levels, random, clock, progress);
        }
        let mut whole = Whole::new(self.surface, &levels);
        if !is_pairwise {
            let budget = self.budget(2.0, self.surface.work(&whole.points), clock, progress);
            anneal(&mut whole, &mut levels, (0.15, 0.005), budget, random)?;
        }
        Ok((whole.best.0, whole.best.1))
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

/// Any criterion, evaluated in full for each trade.
struct Whole<'a> {
    surface: &'a Surface<'a>,
    points: Vec<f64>,
    loss: f64,
    priced: f64,
    best: (f64, Levels),
}

impl<'a> Whole<'a> {
    fn new(surface: &'a Surface<'a>, levels: &Levels) -> Self {
        let points = coordinates(levels);
        let best = (surface.true_loss(&points), levels.clone());
        Self { surface, loss: surface.loss(&points, SHARPNESS, None), priced: 0.0, points, best }
    }

    fn trade(&mut self, Trade { column, a, b }: Trade) {
        let dim = self.surface.sides.len();
        self.points.swap(a * dim + column, b * dim + column);
    }
}

impl Landscape for Whole<'_> {
    const BETWEEN_CHECKS: usize = 1;

    fn price(&mut self, trade: Trade) -> f64 {
        self.trade(trade);
        self.priced = self.surface.loss(&self.points, SHARPNESS, None);
        self.trade(trade);
        self.priced - self.loss
    }

    fn commit(&mut self, trade: Trade, levels: &Levels) {
        self.trade(trade);
        self.loss = self.priced;
        let loss = self.surface.true_loss(&self.points);
        if loss < self.best.0 {
            self.best = (loss, levels.clone());
        }
    }
}
