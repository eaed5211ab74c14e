//! A short history for a search that makes far more swaps than are worth keeping.

use super::record::Run;
use crate::constraint::Occupancy;
use crate::criterion::{Criterion, EXACT};
use crate::geometry::metric::Direction;
use crate::runtime::error::Result;
use crate::runtime::parallel::{self, HEAVY};
use crate::search::context::Context;
use crate::search::coreset::Level;

/// Past this many pairs of a target and a design point, a history's values are approximate.
const EXACT_HISTORY_PAIRS: usize = 100_000_000;
const HISTORY_TOLERANCE: f64 = 1e-6;
/// This many seconds past a time limit, they are no longer worked out.
const HISTORY_GRACE: f64 = 0.25;
/// A long history is worked out in segments of at least this many swaps, side by side. Each needs a
/// tracker, so they are few.
const SEGMENT: usize = 128;
const MOST_SEGMENTS: usize = 4;

/// The run that gets from `start` to `end` by moving each point once, to the nearest site left.
pub fn net_swaps(
    level: &Level,
    criterion: &dyn Criterion,
    start: &[usize],
    end: &[usize],
    context: &Context,
) -> Result<Run> {
    let problem = &level.problem;
    let (in_start, in_end) =
        (Occupancy::unconstrained(problem, start), Occupancy::unconstrained(problem, end));
    let entering: Vec<usize> =
        end.iter().copied().filter(|&site| in_start.slot_of(site).is_none()).collect();
    let entering_points = problem.sites.gather(&entering);
    let mut open: Vec<usize> = (0..entering.len()).collect();
    let mut moves = Vec::new();
    for (position, &leaving) in
        start.iter().enumerate().filter(|&(_, &site)| in_end.slot_of(site).is_none())
    {
        problem.control.check()?;
        let keys =
            problem.metric.keys(&entering_points, problem.sites.point(leaving), Direction::ToSite);
        let nearest = (0..open.len()).min_by(|&a, &b| keys[open[a]].total_cmp(&keys[open[b]]));
        moves.push((position, entering[open.swap_remove(nearest.unwrap_or(0))]));
    }

    let exact = level.targets.len() * start.len() <= EXACT_HISTORY_PAIRS;
    let tolerance = if exact { EXACT } else { HISTORY_TOLERANCE };
    let (fixed, has_time) = (problem.fixed.len(), || context.clock.seconds_left() > -HISTORY_GRACE);
    let segments =
        if criterion.is_local() { (moves.len() / SEGMENT).clamp(1, MOST_SEGMENTS) } else { 1 };
    // The value before each segment, and after each of its swaps.
    let values = parallel::map(0..segments, HEAVY, |segment| {
        let (first, last) =
            (segment * moves.len() / segments, (segment + 1) * moves.len() / segments);
        let mut values = vec![f64::NAN; 1 + last - first];
        if segment > 0 && !has_time() {
            return values;
        }
        let mut design = in_start.design().to_vec();
        moves[..first].iter().for_each(|&(position, site)| design[fixed + position] = site);
        let mut tracker = criterion.track(&design, tolerance);
        values[0] = tracker.value();
        let swaps =
            moves[first..last].iter().take_while(|_| has_time() && !problem.control.stopped());
        for (&(position, site), value) in swaps.zip(&mut values[1..]) {
            tracker.commit(fixed + position, site);
            *value = tracker.value();
        }
        values
    });
    problem.control.check()?;
    let mut run = Run::new(start, values[0][0]);
    for (&(position, site), &value) in
        moves.iter().zip(values.iter().flat_map(|segment| &segment[1..]))
    {
        run.record(position, site, value);
    }
    Ok(run)
}
