//! Path relinking: improving a design region by region with the points of another.
//!
//! Around each place where they differ, the other's points replace ours from the nearest outwards,
//! and the best design on that path is kept. Glover, Laguna and Martí
//! (2000), "Fundamentals of scatter search and path relinking".

use super::record::Rated;
use crate::constraint::Occupancy;
use crate::criterion::{Criterion, NOISE, Tracker};
use crate::geometry::index::Tree;
use crate::geometry::metric::Direction;
use crate::problem::Problem;
use crate::runtime::error::Result;
use crate::runtime::parallel::{self, HEAVY};
use crate::search::context::Context;

/// What a price may leave out, relative to what it keeps, once a design is nearly settled.
pub const SETTLED_TOLERANCE: f64 = 1e-5;
/// The most points that one region takes. The nearest third of them start no region of their own.
const REGION: usize = 12;
/// A large design is explored in parts of at least this many points, side by side. Each needs a
/// tracker, so they are few.
const PART: usize = 64;
const MOST_PARTS: usize = 8;

/// Pairs of a site that leaves and one that enters.
type Path = Vec<(usize, usize)>;

/// The best of the designs `found`, if there are any, with the better regions of the others.
pub fn combined(
    problem: &Problem,
    criterion: &dyn Criterion,
    found: impl IntoIterator<Item = Rated>,
    context: &Context,
) -> Result<Option<Rated>> {
    let mut found = found.into_iter();
    let relink = |best, other| relinked(problem, criterion, best, other, context);
    found.next().map(|first| found.try_fold(first, relink)).transpose()
}

/// The better of two designs, with what it can gain from the other.
pub fn relinked(
    problem: &Problem,
    criterion: &dyn Criterion,
    a: Rated,
    b: Rated,
    context: &Context,
) -> Result<Rated> {
    let (ours, other) = if b.0 < a.0 - NOISE { (b, a) } else { (a, b) };
    if context.expired() || !ours.0.is_finite() {
        return Ok(ours);
    }
    let relinking = || {
        // A path may break the constraints on its way.
        let occupancy = Occupancy::new(problem, &ours.1).penalised(1.0);
        let tracker = criterion.track(occupancy.design(), SETTLED_TOLERANCE);
        Relinking { problem, occupancy, tracker }
    };
    let (mut whole, other) = (relinking(), &other.1);
    if other.len() < 2 * PART || !criterion.is_local() || !problem.metric.bounds_boxes() {
        whole.explore(other, other, context)?;
    } else {
        let tree = Tree::new(&problem.sites.gather(other), &*problem.metric, &problem.control);
        let parts =
            tree.order.chunks(other.len().div_ceil(MOST_PARTS).max(PART).next_power_of_two());
        let gainful = parallel::map(parts, HEAVY, |part| {
            let centres: Vec<usize> = part.iter().map(|&k| other[k]).collect();
            if context.expired() {
                Ok(Vec::new())
            } else {
                relinking().explore(other, &centres, context)
            }
        });
        for paths in gainful {
            for path in paths?.into_iter().take_while(|_| !context.expired()) {
                problem.control.check()?;
                whole.follow(path);
            }
        }
    }
    Ok((whole.tracker.loss(), whole.occupancy.free().to_vec()))
}

struct Relinking<'a> {
    problem: &'a Problem,
    occupancy: Occupancy,
    tracker: Box<dyn Tracker + 'a>,
}

impl Relinking<'_> {
    /// Follow a path towards `other` around each of `centres`. Returns those that gained.
    fn explore(
        &mut self,
        other: &[usize],
        centres: &[usize],
        context: &Context,
    ) -> Result<Vec<Path>> {
        let (problem, theirs) = (self.problem, Occupancy::unconstrained(self.problem, other));
        let (mut was_tried, mut gainful) = (vec![false; theirs.next_slot()], Vec::new());
        for &centre in centres.iter().take_while(|_| !context.expired()) {
            problem.control.check()?;
            if self.occupancy.slot_of(centre).is_some()
                || theirs.slot_of(centre).is_some_and(|slot| was_tried[slot])
            {
                continue;
            }
            let leaving = nearest_not_in(problem, centre, self.occupancy.free(), &theirs);
            let entering = nearest_not_in(problem, centre, other, &self.occupancy);
            entering
                .iter()
                .take(REGION / 3)
                .filter_map(|&site| theirs.slot_of(site))
                .for_each(|slot| was_tried[slot] = true);
            let path = self.follow(leaving.into_iter().zip(entering).collect());
            gainful.extend(Some(path).filter(|path| !path.is_empty()));
        }
        Ok(gainful)
    }

    /// Stop at the best design on `path`, and return the steps that lead there.
    fn follow(&mut self, mut path: Path) -> Path {
        let Self { occupancy, tracker, .. } = self;
        let (mut undoing, mut best) = (Vec::new(), (tracker.loss() - NOISE, 0));
        for &(leaving, entering) in &path {
            let Some(slot) =
                occupancy.slot_of(leaving).filter(|&slot| occupancy.admits(slot, entering))
            else {
                break;
            };
            undoing.push((slot, occupancy.replace(slot, entering)));
            tracker.commit(slot, entering);
            if tracker.loss() < best.0 && occupancy.is_feasible() {
                best = (tracker.loss(), undoing.len());
            }
        }
        undoing.drain(..best.1);
        undoing.reverse();
        for &(slot, site) in &undoing {
            occupancy.replace(slot, site);
        }
        tracker.commit_all(&undoing);
        path.truncate(best.1);
        path
    }
}

/// Those of `sites` nearest to `centre` that `design` lacks, nearest first.
fn nearest_not_in(
    problem: &Problem,
    centre: usize,
    sites: &[usize],
    design: &Occupancy,
) -> Vec<usize> {
    let sites: Vec<usize> =
        sites.iter().copied().filter(|&site| design.slot_of(site).is_none()).collect();
    let (points, centre) = (problem.sites.gather(&sites), problem.sites.point(centre));
    let keys = problem.metric.keys(&points, centre, Direction::ToSite);
    let mut ranked: Vec<_> = keys.into_iter().map(f64::to_bits).zip(sites).collect();
    if ranked.len() > REGION {
        ranked.select_nth_unstable(REGION);
        ranked.truncate(REGION);
    }
    ranked.sort_unstable();
    ranked.into_iter().map(|(_, site)| site).collect()
}
