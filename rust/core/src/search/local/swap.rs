//! Swap descent: point swapping in sound arithmetic, until no single swap helps.
//!
//! Royle and Nychka (1997), "An algorithm for the construction of spatial coverage designs with
//! implementation in SPLUS".

use super::neighbours::nearest_open;
use super::pairs::gainful_pair;
use super::record::Run;
use crate::constraint::Occupancy;
use crate::criterion::{Criterion, EXACT, NOISE, Screen, Tracker, lowest};
use crate::geometry::metric::Direction;
use crate::problem::Problem;
use crate::runtime::error::Result;
use crate::search::context::Context;
use crate::search::feasibility::open_count;

/// How many sites one shortlist is drawn from.
const SHORTLIST_BATCH: usize = 2048;
/// The nearest sites that a point tries before a design is settled.
const NEAR: usize = 100;
/// The distance evaluations that moves of two points may take: in a search, and in settling a design.
const PAIR_WORK: f64 = 1e9;
const SETTLING_PAIR_WORK: f64 = 1e8;

/// Passes try each point's `neighbours` nearest sites. When those stop helping, all are tried.
/// If it `may_screen` and the criterion has a screen, all are tried from the first.
pub fn search(
    problem: &Problem,
    criterion: &dyn Criterion,
    start: &[usize],
    (neighbours, may_screen): (usize, bool),
    context: Context,
) -> Result<Run> {
    let mut descent = Descent::new(problem, criterion, (start, EXACT), context);
    let design = descent.occupancy.design();
    if may_screen
        && let Some(screen) = criterion.screen(design, descent.context.clock)
        && descent.exchange(screen)?
    {
        descent.move_pairs(criterion, PAIR_WORK)?;
        return Ok(descent.run);
    }
    let tries_all = neighbours >= open_count(problem) - start.len();
    while descent.pass(neighbours)? || (!tries_all && descent.sweep()?) {}
    descent.move_pairs(criterion, PAIR_WORK)?;
    Ok(descent.run)
}

/// The design that a nearly settled one comes to when no single swap helps, by prices of this `tolerance`.
pub fn settle(
    problem: &Problem,
    criterion: &dyn Criterion,
    (start, tolerance): (&[usize], f64),
    context: Context,
) -> Result<Vec<usize>> {
    let mut descent = Descent::new(problem, criterion, (start, tolerance), context);
    // Most gains are near by, and far cheaper to find there.
    let is_large = problem.sites.len() > 20 * NEAR && criterion.is_local();
    loop {
        while is_large && descent.pass(NEAR)? {}
        if !descent.sweep()? {
            break;
        }
    }
    descent.move_pairs(criterion, SETTLING_PAIR_WORK)?;
    Ok(descent.run.design)
}

struct Descent<'a> {
    problem: &'a Problem,
    tracker: Box<dyn Tracker + 'a>,
    occupancy: Occupancy,
    run: Run,
    /// The lowest loss so far. A tracker's own may drift by rounding as swaps are undone.
    reached: f64,
    context: Context<'a>,
}

impl<'a> Descent<'a> {
    fn new(
        problem: &'a Problem,
        criterion: &'a dyn Criterion,
        (start, tolerance): (&[usize], f64),
        context: Context<'a>,
    ) -> Self {
        let occupancy = Occupancy::new(problem, start);
        let tracker = criterion.track(occupancy.design(), tolerance);
        let run = Run::new(start, tracker.value());
        Self { problem, reached: tracker.loss(), tracker, occupancy, run, context }
    }

    /// Move the free point at `position` to the best of `trials`, if that helps.
    fn improve(&mut self, position: usize, trials: &[usize]) -> Result<bool> {
        self.problem.control.check()?;
        let (slot, leaving) = (self.problem.fixed.len() + position, self.run.design[position]);
        if trials.is_empty() || self.context.expired() {
            return Ok(false);
        }
        let (before, losses) = (self.reached, self.tracker.price(slot, trials));
        let Some(best) = lowest(&losses).filter(|&k| losses[k] < before - NOISE) else {
            return Ok(false);
        };
        self.tracker.commit(slot, trials[best]);
        if self.tracker.loss() >= before {
            // The price was rounding noise, which extreme exponents magnify. Keeping the loss
            // strictly falling is what makes the search end.
            self.tracker.commit(slot, leaving);
            return Ok(false);
        }
        self.reached = self.tracker.loss();
        self.occupancy.replace(slot, trials[best]);
        self.run.record(position, trials[best], self.tracker.value());
        Ok(true)
    }

    /// Under constraints, move two points at once while that helps, and settle the design after each pair.
    fn move_pairs(&mut self, criterion: &dyn Criterion, mut budget: f64) -> Result<()> {
        loop {
            let Self { problem, tracker, occupancy, run, reached, context } = self;
            let pricing = (criterion, &mut **tracker as &mut dyn Tracker);
            let found = gainful_pair(problem, pricing, occupancy, *reached, &mut budget, context)?;
            let Some(moves) = found else { return Ok(()) };
            for (slot, site) in moves {
                occupancy.replace(slot, site);
                tracker.commit(slot, site);
                run.record(slot - problem.fixed.len(), site, tracker.value());
            }
            *reached = tracker.loss();
            while self.sweep()? {}
        }
    }

    /// Give each free point in turn the best of all sites, until none moves. Returns whether the
    /// screen served to the end.
    fn exchange(&mut self, mut screen: Box<dyn Screen + '_>) -> Result<bool> {
        let (size, mut settled) = (self.run.design.len(), 0);
        for position in (0..size).cycle() {
            self.problem.control.check()?;
            if settled == size || self.context.expired() {
                break;
            }
            let (slot, occupancy) = (self.problem.fixed.len() + position, &self.occupancy);
            let admits = |site| occupancy.admits(slot, site);
            let Some(trials) = screen.hopeful(slot, self.tracker.loss(), &admits) else {
                return Ok(false);
            };
            if self.improve(position, &trials)? {
                screen.commit(slot, self.run.design[position]);
                settled = 0;
            }
            settled += 1;
            self.context.progress.advance(0.15 / size as f64);
        }
        Ok(true)
    }

    /// Offer each free point its nearest outside sites; returns whether any moved.
    fn pass(&mut self, neighbours: usize) -> Result<bool> {
        let (problem, size) = (self.problem, self.run.design.len());
        let (mut moved, clock) = (false, self.context.clock);
        for position in (0..size).take_while(|_| !clock.expired()) {
            let site = self.run.design[position];
            let mut keys =
                problem.metric.keys(&problem.sites, problem.sites.point(site), Direction::ToSite);
            self.occupancy.bar(problem.fixed.len() + position, &mut keys);
            let trials = nearest_open(problem, site, neighbours, &mut keys);
            moved |= self.improve(position, &trials)?;
            self.context.progress.advance(0.15 / size as f64);
        }
        Ok(moved)
    }

    /// Offer each free point every outside site that might help; returns whether any moved.
    fn sweep(&mut self) -> Result<bool> {
        let count = self.problem.sites.len();
        let (mut moved, clock) = (false, self.context.clock);
        for batch in crate::runtime::parallel::spans(0..count, SHORTLIST_BATCH)
            .take_while(|_| !clock.expired())
        {
            let sites: Vec<usize> =
                batch.filter(|&site| self.occupancy.slot_of(site).is_none()).collect();
            let shortlist = self.tracker.shortlist(&sites);
            for position in 0..self.run.design.len() {
                let slot = self.problem.fixed.len() + position;
                let mut trials = shortlist.as_ref().map_or(&sites, |list| &list[slot]).clone();
                trials.retain(|&site| self.occupancy.admits(slot, site));
                moved |= self.improve(position, &trials)?;
            }
        }
        Ok(moved)
    }
}
