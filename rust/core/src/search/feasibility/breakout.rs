//! The breakout method, which mends a design that breaks the constraints.
//!
//! Points that offend move to where the penalties are least, and the penalties of what stays broken rise.
//! Morris (1993), "The breakout method for escaping from local minima".

use crate::constraint::{ConstraintSet, Occupancy};
use crate::geometry::proximity::Proximity;
use crate::problem::{Constraints, Problem};
use crate::runtime::error::Result;
use crate::runtime::parallel::{self, HEAVY};
use crate::search::context::{CHAINS, Context, Random};
use crate::search::coreset::Level;
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use std::sync::Arc;

/// The distance evaluations that the search for a first design may take at effort one, and those
/// that mending a later one may. Among few sites, each pair of them allows only so many.
const START_WORK: f64 = 6e8;
const MENDING_WORK: f64 = 4e6;
const WORK_PER_PAIR: f64 = 2e4;
/// The share of the first that a design gets for which a smaller one will do.
const BRIEFLY: f64 = 0.04;
/// The work of one penalty.
const PENALTY_WORK: f64 = 8.0;
/// A point tries all sites, or past this many a sample of this size and those that it crowds.
const MOST_TRIED: usize = 2000;
/// How many points move between changes of the penalties, besides those that crowd each other.
const MOVERS: usize = 4;
/// The effort for a large set of sites that keep a separation.
const PACKING_EFFORT: f64 = 0.5;

/// Move the points from slot `first` on until the constraints hold. Returns whether they do, and takes
/// the work from `budget`.
fn repair(
    problem: &Problem,
    occupancy: &mut Occupancy,
    first: usize,
    budget: &mut f64,
    context: Context,
) -> Result<bool> {
    let count = problem.sites.len();
    while !occupancy.is_feasible() {
        let (mut offenders, before, mut others) = (occupancy.offenders(), occupancy.work(), 0);
        offenders.retain(|&slot| slot >= first);
        if *budget <= 0.0 || offenders.is_empty() || context.expired() {
            return Ok(false);
        }
        offenders.shuffle(context.random);
        for slot in offenders {
            let is_crowded = occupancy.blockers(occupancy.design()[slot]).next().is_some();
            others += usize::from(!is_crowded);
            if (!is_crowded && others > MOVERS) || !occupancy.offends(slot) {
                continue;
            }
            problem.control.check()?;
            let (start, step) = (context.random.random_range(0..count), count.div_ceil(MOST_TRIED));
            let mut sites: Vec<usize> = (start..count).chain(0..start).step_by(step).collect();
            for near in problem
                .constraints
                .iter()
                .flat_map(|constraints| &constraints.separations)
                .filter(|_| step > 1)
            {
                sites.extend(
                    near.near(occupancy.design()[slot]).iter().map(|near| near.site as usize),
                );
            }
            *budget -= PENALTY_WORK * sites.len() as f64;
            // A move that changes nothing is made too, or a point would never leave a plateau.
            let mut best = (1e-9, None);
            for site in sites.into_iter().filter(|&site| occupancy.admits(slot, site)) {
                let penalty = occupancy.penalty(slot, site);
                best = if penalty < best.0 { (penalty, Some(site)) } else { best };
            }
            best.1.map(|site| occupancy.replace(slot, site));
        }
        *budget -= occupancy.work() - before + 200.0 + PENALTY_WORK * occupancy.free().len() as f64;
        occupancy.adapt_penalties();
    }
    Ok(true)
}

fn allowance(problem: &Problem, work: f64) -> f64 {
    work.min(WORK_PER_PAIR * (problem.sites.len() as f64).powi(2))
}

/// A design like `draft` that keeps the constraints and its first `pinned` points, if one is found. It
/// gets this many times the usual work.
pub fn mended(
    problem: &Problem,
    draft: &[usize],
    pinned: usize,
    patience: f64,
) -> Result<Option<Vec<usize>>> {
    let mut occupancy = Occupancy::new(problem, draft).penalised(1.0);
    let random = &mut Random::seed_from_u64(draft.iter().sum::<usize>() as u64);
    let rounds = 4.0 * PENALTY_WORK * (draft.len() * problem.sites.len().min(MOST_TRIED)) as f64;
    let budget = &mut allowance(problem, patience * (MENDING_WORK + rounds));
    let first = problem.fixed.len() + pinned;
    let holds =
        repair(problem, &mut occupancy, first, budget, Context::untimed(random, &problem.control))?;
    Ok(holds.then(|| occupancy.free().to_vec()))
}

/// `draft` if it keeps the constraints; else a design like it that does; else the feasible start.
pub fn made_feasible(problem: &Problem, draft: Vec<usize>) -> Result<Vec<usize>> {
    let Some(constraints) = &problem.constraints else { return Ok(draft) };
    Ok(mended(problem, &draft, 0, 1.0)?.unwrap_or_else(|| constraints.feasible_start.clone()))
}

/// The free points on `level` that are most like those of `design` on a `finer` one, which may be the same.
pub fn projected(level: &Level, finer: &Level, design: &[usize]) -> Result<Vec<usize>> {
    if std::ptr::eq(level, finer) {
        return Ok(design.to_vec());
    }
    let mut like = Occupancy::new(&level.problem, &[]);
    for point in finer.problem.sites.points(design) {
        like.waive_if_stuck();
        like.push(level.nearest_admitted(point, &like, like.next_slot()));
    }
    made_feasible(&level.problem, like.free().to_vec())
}

/// How hard a first design is sought.
pub struct Attempt<'a> {
    pub effort: f64,
    /// Sites that are likely to fit together.
    pub hint: &'a [usize],
    /// Whether a smaller design will do, so that failure should come soon.
    pub may_fail: bool,
}

/// The problem under the `constraints` for `size` new points, with a design that keeps them; or else
/// the most points that did fit. They must have passed that size. `pack` finds a large independent
/// set, with a given effort.
pub fn with_feasible_start(
    problem: &Problem,
    constraints: &ConstraintSet,
    (size, Attempt { effort, hint, may_fail }): (usize, Attempt),
    pack: impl FnOnce(&Proximity, f64, Context) -> Result<Vec<usize>>,
    context: &Context,
) -> Result<std::result::Result<Problem, Vec<usize>>> {
    let mut problem = problem.constrained_by(Some(constraints.for_size(size)));
    let order = constraints.promising_order();
    let filled = |first: &[usize]| {
        let mut occupancy = Occupancy::new(&problem, &[]);
        // A hint would leave no room for the groups that it lacks, so those come first.
        for takes_any in [false, true].into_iter().skip(usize::from(first.is_empty())) {
            for &site in first.iter().chain(&order) {
                let is_wanted =
                    occupancy.free().len() < size && (takes_any || occupancy.needs(site));
                if is_wanted && occupancy.admits(occupancy.next_slot(), site) {
                    occupancy.push(site);
                }
            }
        }
        occupancy.free().to_vec()
    };
    let mut drafts = vec![filled(&[]); CHAINS];
    if !hint.is_empty() {
        drafts[0] = std::cmp::max_by_key(filled(&[]), filled(hint), Vec::len);
    } else if let Some((_, near)) =
        constraints.separations.first().filter(|_| drafts[0].len() < size)
    {
        let open = near.restricted(&order, &problem.control);
        let (random, effort) =
            (&mut Random::seed_from_u64(0), PACKING_EFFORT * effort.clamp(1.0, 100.0));
        let set = pack(&open, effort, context.beside(random).within(0.5))?;
        drafts[0] = filled(&set.into_iter().map(|k| order[k]).collect::<Vec<_>>());
    }
    if drafts[0].len() < size && constraints.check_room(size, None, &problem.control).is_err() {
        return Ok(Err(drafts.swap_remove(0)));
    }
    let budget =
        effort.max(1.0) * allowance(&problem, START_WORK) * if may_fail { BRIEFLY } else { 1.0 };
    let grown = |(chain, draft): (usize, Vec<usize>)| -> Result<Vec<usize>> {
        let mut occupancy = Occupancy::new(&problem, &draft).penalised(1.0);
        let (mut fitted, mut budget) = (draft, budget);
        let (random, first) = (&mut Random::seed_from_u64(chain as u64), problem.fixed.len());
        while fitted.len() < size {
            let vacant = order.iter().copied().filter(|&site| occupancy.slot_of(site).is_none());
            let site = vacant.take(MOST_TRIED).min_by_key(|&site| occupancy.blockers(site).count());
            occupancy.push(site.unwrap_or_default());
            if !repair(&problem, &mut occupancy, first, &mut budget, context.beside(random))? {
                break;
            }
            fitted = occupancy.free().to_vec();
        }
        Ok(fitted)
    };
    let mut feasible_start = drafts[0].clone();
    if feasible_start.len() < size {
        for found in parallel::map(drafts.into_iter().enumerate(), HEAVY, grown) {
            let found = found?;
            feasible_start =
                if found.len() > feasible_start.len() { found } else { feasible_start };
        }
    }
    if feasible_start.len() < size {
        return Ok(Err(feasible_start));
    }

    problem.constraints =
        Some(Arc::new(Constraints { feasible_start, ..constraints.for_size(size) }));
    Ok(Ok(problem))
}
