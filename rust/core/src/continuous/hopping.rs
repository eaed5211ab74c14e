//! Monotonic basin hopping: shake the design, descend, and keep what is better.
//!
//! Wales and Doye (1997), "Global optimization by basin-hopping and the lowest energy structures of
//! Lennard-Jones clusters containing up to 110 atoms".

use super::descent::{Limits, descend};
use super::{Surface, moves};
use crate::criterion::smooth::{Region, Sample};
use crate::runtime::clock::{Clock, Progress};
use crate::runtime::error::Result;
use crate::runtime::memory::ensure_memory;
use crate::search::{CHAINS, Context, Random};
use rand::{Rng, SeedableRng};

/// The distance evaluations that each chain's hops may take at effort one, and the hops a point.
const WORK: f64 = 1.5e9;
const HOPS_PER_POINT: f64 = 40.0;
/// How sharp the criterion is made, step by step, for a hop and for the last descent.
const HOP_LADDER: [f64; 3] = [40.0, 200.0, 1500.0];
const LAST_LADDER: [f64; 4] = [1500.0, 1e4, 1e5, 1e7];
/// How far a hop shakes the points, in spacings: the first, a usual one at most, one from a
/// lattice, and one that starts afresh.
const FIRST_SHAKE: f64 = 1e-4;
const USUAL_SHAKE: f64 = 0.9;
const LATTICE_SHAKE: f64 = 0.02;
const RESTART_SHAKE: f64 = 3.0;
/// In up to this many columns, one hop in so many starts from a lattice.
const LATTICE_COLUMNS: usize = 4;
const LATTICE_EVERY: u32 = 6;

/// The points, moved so that the criterion is no worse.
pub fn refine(surface: &Surface, points: &[f64], effort: f64, seed: u64) -> Result<Vec<f64>> {
    let Region { sides, fixed, control, .. } = surface.region;
    let bytes = surface.criterion.bytes(&surface.region, (points.len() / sides.len()) as f64);
    ensure_memory(CHAINS as f64 * bytes, || "refining these points".into())?;
    let ends = |k: usize| match k < fixed * sides.len() {
        true => (points[k], points[k]),
        false => (0.0, sides[k % sides.len()]),
    };
    let limits: Limits = (0..points.len()).map(ends).collect();
    let hopping = Hopping { surface, limits: &limits, effort };
    let random = &mut Random::seed_from_u64(seed);
    let context = Context::new(random, Clock::unlimited(), Progress::new(control, 1.0));
    context
        .best_of_chains(CHAINS, |_, context| hopping.run(points, context.random, context.progress))
}

/// The nearest optimum within `limits`, or `start` if that is no better.
pub(super) fn polish(surface: &Surface, start: &[f64], limits: &Limits, clock: Clock) -> Vec<f64> {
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

struct Hopping<'a> {
    surface: &'a Surface<'a>,
    limits: &'a Limits,
    effort: f64,
}

impl Hopping<'_> {
    fn run(
        &self,
        start: &[f64],
        random: &mut Random,
        mut progress: Progress,
    ) -> Result<(f64, Vec<f64>)> {
        let (surface, Region { sides, fixed, control, .. }) = (self.surface, &self.surface.region);
        let free = start.len() / sides.len() - fixed;
        let mut best = (surface.true_loss(start), start.to_vec());
        // The current design, with its loss on each rung; a hop that lags on one is given up.
        let mut current = ([f64::INFINITY; HOP_LADDER.len()], start.to_vec());
        let (mut work, mut stale, hops) = (0.0, 0, self.effort * HOPS_PER_POINT * free as f64);
        let steps =
            (self.effort.max(1.0) * WORK / 4.0 / surface.work(start)).clamp(20.0, 150.0) as usize;
        for hop in 0.. {
            control.check()?;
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
            let reach = match hop {
                0 => FIRST_SHAKE,
                _ if restarts => RESTART_SHAKE,
                _ => random.random_range(0.0..USUAL_SHAKE),
            };
            let mut lattice = None;
            if hop % LATTICE_EVERY == 1 && *fixed == 0 && sides.len() <= LATTICE_COLUMNS {
                // Points that cover the box keep away from its walls.
                let inset = f64::from(surface.criterion.sample() != Sample::Nothing);
                lattice = moves::lattice(sides, free, inset, random);
            }
            let (from, reach) =
                lattice.as_ref().map_or((&current.1, reach), |from| (from, LATTICE_SHAKE));
            let mut points = moves::shaken(surface, from, self.limits, reach, random);
            let (mut losses, mut keeps_up) = (current.0, true);
            for (rung, sharpness) in HOP_LADDER.into_iter().enumerate() {
                let stop = (steps, 2e-4 / sharpness);
                losses[rung] =
                    descend(surface, sharpness, &mut points, self.limits, stop, &mut work);
                let slack = if rung + 1 < losses.len() { 0.4 / sharpness } else { -1e-5 };
                keeps_up = losses[rung] < current.0[rung] + slack;
                if !keeps_up {
                    break;
                }
            }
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
