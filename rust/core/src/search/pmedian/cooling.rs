//! One cooling by fast interchange, under Metropolis's rule. Its temperatures follow the rises in
//! cost that it meets.
//!
//! It may break constraints, at a penalty. It then notes each feasible design on its way, and each
//! that is one move away.

use super::assignment::Assignment;
use super::lists::Lists;

use crate::constraint::Occupancy;

use crate::problem::Problem;
use crate::runtime::error::Result;
use crate::runtime::parallel::spans;
use crate::search::anneal::{Walk, anneal};
use crate::search::context::{Context, Random};
use crate::search::local::Rated;
use rand::Rng;
use rand::seq::SliceRandom;
use std::ops::Range;

/// The first and last temperatures, and the least weight of a penalty, relative to the median change
/// that the sites offer the design.
const HOT: f64 = 0.25;
const COLD: f64 = 0.02;
const LEAST_PENALTY: f64 = 0.02;
/// A site whose last rise was past this many temperatures is offered ever less often, down to these
/// odds. Penalties change, and so leave it better odds.
const HOPEFUL: f64 = 8.0;
const LEAST_ODDS: f32 = 0.03;
const LEAST_PENALISED_ODDS: f32 = 0.1;
/// Sites are picked in batches, so that the list of one this far ahead can be on its way from memory.
const BATCH: usize = 256;
const AHEAD: usize = 2;
const FIRST_DESCENTS: usize = 2;
const LAST_DESCENTS: usize = 10;
/// How often in a sweep the penalties change.
const UPDATES_PER_SWEEP: usize = 4;
/// Mending a tight separation scatters the design. So once this share of the work is done, it goes
/// back to the best after so many changes of the penalties.
const RETURNING: f64 = 0.4;
const UPDATES_PER_RETURN: usize = 30;
/// A feasible design must be better by this share to count, since the totals are rough.
const GAIN: f64 = 1e-7;

/// The best feasible design met from `start`, which is one, within `budget` distance evaluations;
/// with its total on the lists.
pub fn cool(
    problem: &Problem,
    lists: &Lists,
    start: &[usize],
    budget: f64,
    context: Context,
) -> Result<Rated> {
    let design = Chain::run(problem, lists, start, budget, context)?;
    Ok((Assignment::new(lists, Occupancy::unconstrained(problem, &design)).total, design))
}

struct Chain<'a> {
    assignment: Assignment<'a>,
    /// In the order in which they are offered.
    sites: Vec<usize>,
    /// What each site would have added to the total when it was last offered.
    rises: Vec<f32>,
    best: Rated,
    /// The work before the cooling, and that which it may take.
    began: f64,
    budget: f64,
    /// How often the penalties have changed, and whether any is on a separation.
    updates: usize,
    has_separation: bool,
}

impl<'a> Chain<'a> {
    fn run(
        problem: &Problem,
        lists: &'a Lists,
        start: &[usize],
        budget: f64,
        mut context: Context,
    ) -> Result<Vec<usize>> {
        let (constraints, mut sites) = (problem.constraints.as_ref(), lists.sites.clone());
        sites.shuffle(context.random);
        let assignment = Assignment::new(lists, Occupancy::new(problem, start));
        let (rises, best) = (vec![0.0; lists.of_site.len()], assignment.rated());
        let has_separation = constraints.is_some_and(|own| !own.separations.is_empty());
        let mut chain =
            Self { assignment, sites, rises, best, began: 0.0, budget, updates: 0, has_separation };
        let scale = if constraints.is_some() {
            chain.median_change()
        } else {
            chain.settle(&mut context)?
        };
        chain.assignment.occupancy = chain.assignment.occupancy.penalised(LEAST_PENALTY * scale);
        chain.began = chain.work();
        if scale > 0.0 {
            anneal(&mut chain, (scale * HOT, COLD / HOT), context.split(1.0).within(0.95))?;
        }
        if constraints.is_none() {
            for _ in 0..LAST_DESCENTS {
                let before = chain.assignment.total;
                chain.sweep(0.0, HOPEFUL * COLD * scale, &mut context)?;
                if chain.assignment.total >= before {
                    break;
                }
            }
            chain.note_if_best();
        }
        Ok(chain.best.1)
    }

    fn work(&self) -> f64 {
        self.assignment.work()
    }

    fn note_if_best(&mut self) -> bool {
        let is_best = self.assignment.total < self.best.0;
        if is_best {
            self.best = self.assignment.rated();
        }
        is_best
    }

    /// Descend a little. Returns the median rise that the sites then offer.
    fn settle(&mut self, context: &mut Context) -> Result<f64> {
        (0..FIRST_DESCENTS).try_for_each(|_| self.sweep(0.0, f64::INFINITY, context))?;
        self.best = self.assignment.rated();
        Ok(median(self.rises.iter().filter(|rise| rise.is_normal()).map(|&rise| f64::from(rise))))
    }

    /// The median size of the change in the total as a site takes its best slot, constraints aside.
    fn median_change(&mut self) -> f64 {
        let change = |&site: &usize| {
            let mut least = f64::INFINITY;
            if self.assignment.occupancy.slot_of(site).is_none() {
                self.assignment.offer(site, 0, |_, _, rise| least = least.min(rise));
            }
            least.abs()
        };
        median(self.sites.iter().take(512).map(change).filter(|change| change.is_normal()))
    }

    fn sweep(&mut self, temperature: f64, hopeful: f64, context: &mut Context) -> Result<()> {
        self.offer_each(0..self.sites.len(), temperature, hopeful, context)?;
        self.assignment.recount();
        Ok(())
    }

    /// Offer this `part` of the sites, though seldom one whose last rise was far past `hopeful`.
    fn offer_each(
        &mut self,
        part: Range<usize>,
        temperature: f64,
        hopeful: f64,
        context: &mut Context,
    ) -> Result<()> {
        let is_penalised = self.assignment.occupancy.is_penalised();
        let least_odds = if is_penalised { LEAST_PENALISED_ODDS } else { LEAST_ODDS };
        let (lists, mut batch) = (&self.assignment.lists.of_site, [0; BATCH]);
        for part in spans(part.clone(), BATCH) {
            if context.is_over() {
                break;
            }
            let (random, mut count) = (&mut *context.random, 0);
            for &site in &self.sites[part] {
                let shortfall = hopeful as f32 / self.rises[site];
                batch[count] = site;
                count +=
                    usize::from(random.random::<f32>() < (shortfall * shortfall).max(least_odds));
            }
            let batch = &batch[..count];
            for (k, &site) in batch.iter().enumerate() {
                let ahead = |steps: usize| &lists[batch[(k + steps).min(count - 1)]];
                ahead(AHEAD).prefetch(ahead(2 * AHEAD));
                self.offer(site, temperature, random);
            }
        }
        self.assignment.overhead += 2.0 * part.len() as f64;
        context.check()
    }

    fn offer(&mut self, site: usize, temperature: f64, random: &mut Random) {
        let is_penalised = self.assignment.occupancy.is_penalised();
        let swap = match is_penalised {
            _ if self.assignment.occupancy.slot_of(site).is_some() => None,
            true => self.penalised_swap(site, random),
            false => Some(self.assignment.best_swap(site)),
        };
        let Some((slot, rise)) = swap else { return };
        self.rises[site] = rise.max(0.0) as f32;
        // Minus the logarithm of a draw is at most its reciprocal less one, which mostly settles it.
        let draw = random.random_range(1e-9..1.0f64);
        if rise * draw < temperature * (1.0 - draw) && rise < -temperature * draw.ln() {
            self.swap_within(-temperature * draw.ln(), slot, site);
        }
    }

    /// Make a swap, and undo it if its price was too low and it truly costs more than is `allowed`.
    fn swap_within(&mut self, allowed: f64, slot: usize, site: usize) {
        let Self { assignment, rises, .. } = self;
        let (before, penalty) = (assignment.total, assignment.occupancy.penalty(slot, site));
        let leaving = assignment.swap(slot, site);
        rises[leaving] = 0.0;
        if assignment.total - before + penalty > allowed {
            if !assignment.occupancy.is_penalised() {
                rises[site] = (assignment.total - before) as f32;
            }
            assignment.swap(slot, leaving);
        }
    }

    /// The cheapest slot for `site`, and its cost with the penalties. `None` if the site was instead
    /// put where it makes the best feasible design so far.
    fn penalised_swap(&mut self, site: usize, random: &mut Random) -> Option<(usize, f64)> {
        let to_beat = self.best.0 * (1.0 - GAIN) - self.assignment.total;
        let (mut cheapest, mut record) = ((0, f64::INFINITY), (to_beat, None));
        self.assignment.offer(site, random.random::<u16>().into(), |occupancy, slot, rise| {
            if rise < record.0 && occupancy.stays_feasible(slot, site) {
                record = (rise, Some(slot));
            }
            let cost = rise + occupancy.penalty(slot, site);
            cheapest = if cost < cheapest.1 { (slot, cost) } else { cheapest };
        });
        if let Some(slot) = record.1 {
            let leaving = self.assignment.swap(slot, site);
            if self.note_if_best() {
                self.rises[leaving] = 0.0;
                return None;
            }
            self.assignment.swap(slot, leaving);
        }
        Some(cheapest)
    }
}

impl Walk for Chain<'_> {
    fn spent(&self) -> f64 {
        (self.work() - self.began) / self.budget
    }

    fn step(&mut self, temperature: f64, done: f64, context: &mut Context) -> Result<()> {
        if !self.assignment.occupancy.is_penalised() {
            self.sweep(temperature, HOPEFUL * temperature, context)?;
            self.note_if_best();
            return Ok(());
        }
        let (count, width) =
            (self.sites.len(), self.sites.len().div_ceil(UPDATES_PER_SWEEP).min(1024));
        let first = self.updates % count.div_ceil(width) * width;
        self.offer_each(
            first..count.min(first + width),
            temperature,
            HOPEFUL * temperature,
            context,
        )?;
        self.assignment.occupancy.adapt_penalties();
        if self.has_separation
            && done > RETURNING
            && self.updates.is_multiple_of(UPDATES_PER_RETURN)
        {
            self.assignment.move_to(&self.best.1);
        }
        if self.updates.is_multiple_of(UPDATES_PER_SWEEP) {
            self.assignment.recount();
        }
        self.updates += 1;
        Ok(())
    }
}

/// Zero if there are no values.
fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values = Vec::from_iter(values);
    values.sort_unstable_by(f64::total_cmp);
    values.get(values.len() / 2).copied().unwrap_or(0.0)
}
