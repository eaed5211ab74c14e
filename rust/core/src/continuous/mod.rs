//! Designs whose points may lie anywhere in a box. Their coordinates are held point after point.

mod cells;
mod descent;
mod moves;
mod surface;

pub(crate) use surface::Surface;

use crate::criterion::Objective;
use crate::error::{Result, require};
use crate::host::{Control, Host, supervise, thread_count};
use crate::memory::ensure_memory;
use crate::search::{CHAINS, Clock, Progress, Random, best_of_chains};
use descent::{Limits, descend};
use rand::{Rng, SeedableRng};

/// The distance evaluations that each chain's hops may take at effort one, and the hops a point.
const WORK: f64 = 1.5e9;
const HOPS_PER_POINT: f64 = 40.0;
/// How sharp the criterion is made, step by step, for a hop and for the last descent.
const HOP_LADDER: [f64; 3] = [40.0, 200.0, 1500.0];
const LAST_LADDER: [f64; 4] = [1500.0, 1e4, 1e5, 1e7];

/// The box is from the origin to `sides`, of which the longest is one.
pub struct RefineArguments<'a> {
    pub points: &'a [f64],
    /// How many of the first points are fixed; they may lie outside the box.
    pub fixed: usize,
    pub sides: &'a [f64],
    /// Points that stand for the box under a coverage criterion, and the share of it for each.
    pub targets: (&'a [f64], &'a [f64]),
    pub effort: f64,
    pub seed: u64,
    pub workers: Option<usize>,
}

/// The points, moved so that the criterion is no worse.
pub fn refine(
    objective: &Objective,
    arguments: &RefineArguments,
    host: &mut dyn Host,
) -> Result<Vec<f64>> {
    let RefineArguments { points, fixed, sides, targets, effort, seed, workers } = *arguments;
    objective.check()?;
    require!(
        effort > 0.0 && effort.is_finite(),
        "effort must be positive and finite, not {effort}"
    );
    supervise(host, thread_count(workers, f64::INFINITY), |control| {
        let surface = Surface::new(objective, sides, fixed, targets, control);
        ensure_memory(CHAINS as f64 * surface.bytes(points), || "refining these points".into())?;
        let ends = |k: usize| match k < fixed * sides.len() {
            true => (points[k], points[k]),
            false => (0.0, sides[k % sides.len()]),
        };
        let limits: Limits = (0..points.len()).map(ends).collect();
        let hopping = Hopping { surface: &surface, limits: &limits, control, effort };
        let (random, clock) = (&mut Random::seed_from_u64(seed), Clock::unlimited());
        let attempt = |_, random: &mut Random, _, progress| hopping.run(points, random, progress);
        best_of_chains(CHAINS, random, clock, Progress::new(control, 1.0), attempt)
    })
}

/// The nearest optimum within `limits`, or `start` if that is no better.
pub(crate) fn polish(surface: &Surface, start: &[f64], limits: &Limits, clock: Clock) -> Vec<f64> {
    let (mut points, mut work) = (start.to_vec(), 0.0);
    let affordable = (WORK / 4.0 / surface.work(start)).clamp(20.0, 1500.0);
    let steps = affordable.min(clock.seconds_left() * WORK / 10.0 / surface.work(start)) as usize;
    let mut best = (surface.true_loss(start), points.clone());
    for sharpness in LAST_LADDER {
        descend(surface, sharpness, &mut points, limits, (steps, 1e-13), &mut work);
        let loss = surface.true_loss(&points);
        if loss < best.0 {
            best = (loss, points.clone());
        }
    }
    best.1
}

/// Basin hopping: shake the design, descend, and keep what is better.
struct Hopping<'a> {
    surface: &'a Surface<'a>,
    limits: &'a Limits,
    control: &'a Control,
    effort: f64,
}

impl Hopping<'_> {
    fn run(
        &self,
        start: &[f64],
        random: &mut Random,
        mut progress: Progress,
    ) -> Result<(f64, Vec<f64>)> {
        let (surface, dim) = (self.surface, self.surface.sides.len());
        let free = start.len() / dim - surface.fixed;
        let mut best = (surface.true_loss(start), start.to_vec());
        // The current design, with its loss on each rung; a hop that lags on one is given up.
        let mut current = ([f64::INFINITY; HOP_LADDER.len()], start.to_vec());
        let (mut work, mut stale, hops) = (0.0, 0, self.effort * HOPS_PER_POINT * free as f64);
        let steps =
            (self.effort.max(1.0) * WORK / 4.0 / surface.work(start)).clamp(20.0, 150.0) as usize;
        for hop in 0.. {
            self.control.check()?;
            let done = (f64::from(hop) / hops).max(work / (WORK * self.effort));
            if done >= 1.0 || free == 0 || best.0 == f64::NEG_INFINITY {
                break;
            }
            progress.reach(0.95 * done);
            // After long without a gain, a new funnel is likelier to pay than this one.
            let restarts = stale > 3 * free + 10;
            if restarts {
                (current.0, stale) = ([f64::INFINITY; HOP_LADDER.len()], 0);
            }
            let reach = if hop == 0 {
                1e-4
            } else if restarts {
                3.0
            } else {
                random.random_range(0.0..0.9)
            };
            let crystal = (hop % 6 == 1 && surface.fixed == 0 && dim <= 4)
                .then(|| moves::crystal(surface.sides, free, f64::from(surface.covers()), random))
                .flatten();
            let (from, reach) = crystal.as_ref().map_or((&current.1, reach), |from| (from, 0.02));
            let (mut losses, mut points) =
                (current.0, moves::shaken(surface, from, self.limits, reach, random));
            let mut rungs = HOP_LADDER.into_iter().enumerate();
            let keeps_up = rungs.all(|(rung, sharpness)| {
                let stop = (steps, 2e-4 / sharpness);
                losses[rung] =
                    descend(surface, sharpness, &mut points, self.limits, stop, &mut work);
                let slack = if rung + 1 < losses.len() { 0.4 / sharpness } else { -1e-5 };
                losses[rung] < current.0[rung] + slack
            });
            stale += 1;
            if keeps_up {
                let loss = surface.true_loss(&points);
                if loss < best.0 {
                    best = (loss, points.clone());
                }
                (current, stale) = ((losses, points), 0);
            }
        }
        let points = polish(surface, &best.1, self.limits, Clock::unlimited());
        Ok((surface.true_loss(&points), points))
    }
}

fn squared_distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum()
}
