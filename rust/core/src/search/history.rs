//! A short history for a search that makes far more swaps than are worth keeping.

use super::Run;
use super::level::Level;
use crate::constraint::Occupancy;
use crate::criterion::{Criterion, EXACT};
use crate::geometry::metric::Direction;
use crate::runtime::clock::Clock;
use crate::runtime::error::Result;

/// Past this many pairs of a target and a design point, a history's values are approximate.
const EXACT_HISTORY_PAIRS: usize = 100_000_000;
const HISTORY_TOLERANCE: f64 = 1e-6;
/// This many seconds past a time limit, they are no longer worked out.
const HISTORY_GRACE: f64 = 0.25;

/// The run that gets from `start` to `end` by moving each point once, to the nearest site left.
pub fn net_swaps(
    level: &Level,
    criterion: &dyn Criterion,
    start: &[usize],
    end: &[usize],
    clock: Clock,
) -> Result<Run> {
    let problem = &level.problem;
    let (in_start, in_end) = (Occupancy::new(problem, start), Occupancy::new(problem, end));
    let entering: Vec<usize> =
        end.iter().copied().filter(|&site| in_start.slot_of(site).is_none()).collect();
    let entering_points = problem.sites.gather(&entering);
    let mut open: Vec<usize> = (0..entering.len()).collect();
    let exact = level.targets.len() * start.len() <= EXACT_HISTORY_PAIRS;
    let tolerance = if exact { EXACT } else { HISTORY_TOLERANCE };
    let mut tracker = criterion.track(in_start.design(), tolerance);
    let mut run = Run::new(start, tracker.value());
    for (position, &leaving) in
        start.iter().enumerate().filter(|&(_, &site)| in_end.slot_of(site).is_none())
    {
        problem.control.check()?;
        let keys =
            problem.metric.keys(&entering_points, problem.sites.point(leaving), Direction::ToSite);
        let nearest = (0..open.len()).min_by(|&a, &b| keys[open[a]].total_cmp(&keys[open[b]]));
        let site = entering[open.swap_remove(nearest.unwrap_or(0))];
        let has_time = clock.seconds_left() > -HISTORY_GRACE;
        if has_time {
            tracker.commit(problem.fixed.len() + position, site);
        }
        run.record(position, site, if has_time { tracker.value() } else { f64::NAN });
    }
    Ok(run)
}
