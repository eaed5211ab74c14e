//! Improving a design region by region with the points of another.
//!
//! Around each place where they differ, the other's points replace ours from the nearest outwards,
//! and the best design on that path is kept. This is the path relinking of Glover, Laguna and Martí
//! (2000), "Fundamentals of scatter search and path relinking".

use super::Rated;
use super::schedule::SCHEDULE;
use crate::constraint::Occupancy;
use crate::criterion::Criterion;
use crate::geometry::metric::Direction;
use crate::problem::Problem;
use crate::runtime::clock::Clock;
use crate::runtime::error::Result;
use crate::search::swap::NOISE;

/// The most points that one region takes. The nearest third of them start no region of their own.
const REGION: usize = 12;

/// The better of two designs, with what it can gain from the other.
pub fn relinked(
    problem: &Problem,
    criterion: &dyn Criterion,
    a: Rated,
    b: Rated,
    clock: Clock,
) -> Result<Rated> {
    let (ours, other) = if b.0 < a.0 - NOISE { (b, a) } else { (a, b) };
    if clock.expired() || !ours.0.is_finite() {
        return Ok(ours);
    }
    let (mut occupancy, theirs) =
        (Occupancy::new(problem, &ours.1), Occupancy::new(problem, &other.1));
    let mut tracker = criterion.track(occupancy.design(), SCHEDULE.cold_tolerance);
    let mut was_tried = vec![false; theirs.next_slot()];
    for &centre in other.1.iter().take_while(|_| !clock.expired()) {
        problem.control.check()?;
        if occupancy.slot_of(centre).is_some()
            || theirs.slot_of(centre).is_some_and(|slot| was_tried[slot])
        {
            continue;
        }
        let nearest_not_in = |sites: &[usize], design: &Occupancy| {
            let sites: Vec<usize> =
                sites.iter().copied().filter(|&site| design.slot_of(site).is_none()).collect();
            let keys = problem.metric.keys(
                &problem.sites.gather(&sites),
                problem.sites.point(centre),
                Direction::ToSite,
            );
            let mut ranked: Vec<_> = keys.into_iter().map(f64::to_bits).zip(sites).collect();
            if ranked.len() > REGION {
                ranked.select_nth_unstable(REGION);
                ranked.truncate(REGION);
            }
            ranked.sort_unstable();
            ranked.into_iter().map(|(_, site)| site).collect::<Vec<_>>()
        };
        let (leaving, entering) =
            (nearest_not_in(occupancy.free(), &theirs), nearest_not_in(&other.1, &occupancy));
        entering
            .iter()
            .take(REGION / 3)
            .filter_map(|&site| theirs.slot_of(site))
            .for_each(|slot| was_tried[slot] = true);
        let (mut path, mut best) = (Vec::new(), (tracker.loss() - NOISE, 0));
        for (leaving, entering) in leaving.into_iter().zip(entering) {
            let Some(slot) =
                occupancy.slot_of(leaving).filter(|&slot| occupancy.admits(slot, entering))
            else {
                break;
            };
            path.push((slot, occupancy.replace(slot, entering)));
            tracker.commit(slot, entering);
            if tracker.loss() < best.0 {
                best = (tracker.loss(), path.len());
            }
        }
        for (slot, site) in path.drain(best.1..).rev() {
            occupancy.replace(slot, site);
            tracker.commit(slot, site);
        }
    }
    Ok((tracker.loss(), occupancy.free().to_vec()))
}
