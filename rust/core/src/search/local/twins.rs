//! Under constraints each row is a site, so that rows which coincide could both be chosen.

use super::record::Run;
use crate::constraint::Occupancy;
use crate::criterion::{Criterion, EXACT, evaluate, lowest};
use crate::problem::Problem;
use crate::runtime::error::Result;
use std::collections::HashMap;

/// The most sites that are priced for one point.
const MOST_TRIALS: usize = 1000;

/// Move each free point that shares its place with another, if the constraints allow it any other place.
/// `places` has that of each site.
pub fn part_twins(
    problem: &Problem,
    criterion: &dyn Criterion,
    places: &[usize],
    run: &mut Run,
) -> Result<()> {
    let (mut occupancy, mut points) = (Occupancy::new(problem, &run.design), HashMap::new());
    occupancy.design().iter().for_each(|&site| *points.entry(places[site]).or_insert(0) += 1);
    let mut tracker = None;
    for slot in occupancy.free_slots().rev() {
        let own = places[occupancy.design()[slot]];
        if points[&own] == 1 {
            continue;
        }
        problem.control.check()?;
        let open = occupancy.admitted(slot).filter(|&site| !points.contains_key(&places[site]));
        let open: Vec<usize> = open.collect();
        let step = open.len().div_ceil(MOST_TRIALS).max(1);
        let trials: Vec<usize> = open.into_iter().step_by(step).collect();
        if trials.is_empty() {
            continue;
        }
        let tracker = tracker.get_or_insert_with(|| criterion.track(occupancy.design(), EXACT));
        let site = trials[lowest(&tracker.price(slot, &trials)).unwrap_or(0)];
        occupancy.replace(slot, site);
        tracker.commit(slot, site);
        run.record(slot - problem.fixed.len(), site, tracker.value());
        points.entry(own).and_modify(|count| *count -= 1);
        points.insert(places[site], 1);
    }
    if tracker.is_some() {
        run.conclude(evaluate(criterion, occupancy.design())?);
    }
    Ok(())
}
