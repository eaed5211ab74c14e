//! Which goals a packing aims at: higher while they are reached, and lower while they are not.

use super::state::{Packing, SAME_KEY};

use crate::runtime::error::Result;
use crate::search::context::{Context, Patience};
use crate::search::coreset::Level;

/// The rounds without a real fall in overlap after which a goal is given up; they grow by a factor
/// with each shake. Nor may a goal take more than a share of the budget.
const PATIENCE: f64 = 15.0;
const MORE_PATIENCE: f64 = 1.15;
const REAL_FALL: f64 = 0.98;
const SHARE_PER_GOAL: f64 = 0.3;
/// The share of the budget that may pass without a better design, and the work that always may.
const OVERALL_PATIENCE: (f64, f64) = (0.35, 6e7);
/// After a failure the stride shrinks by this factor; from the finest on it asks for any gain at all.
const SHRINKING: f64 = 3.0;
const FINEST_STRIDE: f64 = 1e-3;
const ANY_GAIN: f64 = 1e-9;
/// A stride that is far too long, and shakes the design into another arrangement.
const SHAKING_STRIDE: f64 = 0.06;

/// The best design met: its least key, how many pairs have that, and its free points.
pub struct Record {
    pub least: f64,
    count: usize,
    pub free: Vec<usize>,
}

/// The widest design found from `start` within `budget` distance evaluations. The first goal is
/// `stride` above the start's least distance, as a share of it.
pub fn widen(
    level: &Level,
    start: &[usize],
    stride: f64,
    budget: f64,
    context: Context,
) -> Result<Record> {
    let Context { random, clock, mut progress } = context;
    let (control, degree) = (&level.problem.control, level.problem.metric.degree());
    let mut packing = Packing::new(level, start);
    let mut record = Record { least: packing.least_key(), count: usize::MAX, free: start.to_vec() };
    let setting_up = packing.work();
    let used = |work: f64| clock.used().max((work - setting_up) / budget);
    let (mut stride, mut patience) = (stride, PATIENCE);
    let mut overall = Patience::new(budget, OVERALL_PATIENCE);
    while used(packing.work()) < 1.0
        && !overall.has_ended(packing.work())
        && record.least.is_finite()
    {
        packing.aim_at((record.least * (1.0 + stride).powf(degree)).max(f64::MIN_POSITIVE));
        let (mut lowest, mut idle) = (f64::INFINITY, 0.0);
        let ends = (used(packing.work()) + SHARE_PER_GOAL).min(1.0);
        let is_reached = loop {
            control.check()?;
            let (mut least, count, mut overlap) = packing.standing();
            if !packing.occupancy.is_feasible() {
                (least, overlap) = (-1.0, overlap + packing.occupancy.breaches() as f64);
            } else if overlap == 0.0 {
                least = packing.least_key();
            }
            let ties = least >= record.least * (1.0 - SAME_KEY) && overlap > 0.0;
            if least > record.least * (1.0 + SAME_KEY) || (ties && count < record.count) {
                overall.renew(packing.work());
                let count = if overlap > 0.0 { count } else { usize::MAX };
                record = Record { least, count, free: packing.occupancy.free().to_vec() };
            }
            (lowest, idle) =
                if overlap < REAL_FALL * lowest { (overlap, 0.0) } else { (lowest, idle + 1.0) };
            if overlap == 0.0 || idle > patience || used(packing.work()) >= ends {
                break overlap == 0.0;
            }
            packing.round(random, |work| control.stopped() || used(work) >= 1.0);
        };
        progress.reach(used(packing.work()));
        if is_reached {
            continue;
        }
        (stride, patience) = match stride {
            _ if stride > FINEST_STRIDE => (stride / SHRINKING, patience),
            _ if stride > ANY_GAIN => (ANY_GAIN, patience),
            _ => {
                packing.scatter_one(random);
                (SHAKING_STRIDE, patience * MORE_PATIENCE)
            }
        };
    }
    Ok(record)
}
