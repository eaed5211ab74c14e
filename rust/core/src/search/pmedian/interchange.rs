//! Annealing by fast interchange.
//!
//! Each site in turn is offered to the design in place of whichever point, near or far, makes way
//! most cheaply, so points cross gaps as easily as they shift. That price is from Whitaker (1983), "A
//! fast algorithm for the greedy interchange for large-scale clustering and median location problems".
//!
//! Coolings are short and many, each on a coreset of its own so that their errors differ. The true
//! criterion judges and combines their designs.

use super::cooling::cool;
use super::lists::{Listing, Lists};
use crate::criterion::{Fit, Median, Objective};
use crate::runtime::error::Result;
use crate::search::anneal::HeatBath;
use crate::search::construct::quick_start;
use crate::search::context::{Context, Random};
use crate::search::coreset::{AIMED_PAIRS, Level};
use crate::search::feasibility::{projected, random_design};
use crate::search::local::{Rated, combined};
use rand::Rng;

/// The budget at effort one is this, and some more for each point, in distance evaluations. Sites past
/// `SITES_THAT_COUNT` for each point add nothing.
const BASE_WORK: f64 = 8e6;
const SITES_THAT_COUNT: f64 = 64.0;
/// Constraints make a small problem harder, so it gets this much a pair, up to `CONSTRAINED_WORK`.
const CONSTRAINED_WORK_PER_PAIR: f64 = 4e3;
const CONSTRAINED_WORK: f64 = 4e7;
/// To start a cooling and to judge its design takes about this many moves of each point.
const STEPS_PER_POINT: f64 = 2.5;
/// The work of a move besides its distances, and of making a coreset, for each site.
const STEP_OVERHEAD: f64 = 6e3;
const CORESET_WORK: f64 = 300.0;
/// In many dimensions a coreset errs more, and keeps this many times the sites.
const KEPT_IN_MANY_DIMENSIONS: f64 = 3.0;
/// No coreset has fewer sites than this for each point.
const FEWEST_KEPT: f64 = 8.0;
/// The most coolings that run side by side.
const WAVE: f64 = 8.0;
/// Under a time limit, a wave is cut down until it would fit this many times over.
const TIME_TO_SPARE: f64 = 4.0;

/// How the budget is divided.
struct Sizes {
    /// A cooling may take as long as pricing every site this many times.
    sweeps: f64,
    /// The sites and targets that a coreset keeps for each point, and in all at least.
    kept_per_point: f64,
    least_kept: f64,
    /// Past this many points the work grows only with their square root.
    points_that_count: f64,
    /// The work for each point is the first of these, times its sites to the power of the second.
    work: (f64, f64),
    /// A small problem needs less: at most the first for each pair of sites, or the second for each point.
    small_work: (f64, f64),
}

const SMOOTH: Sizes = Sizes {
    sweeps: 100.0,
    kept_per_point: 45.0,
    least_kept: 1200.0,
    points_that_count: 1000.0,
    work: (2e5, 0.2),
    small_work: (15.0, 6e4),
};
/// Fewer sites show the fringe of each cell, and a cooling soon freezes, so many short ones do better.
const SHARP: Sizes = Sizes {
    sweeps: 60.0,
    kept_per_point: 25.0,
    least_kept: 400.0,
    points_that_count: 80.0,
    work: (2e5, 0.3),
    small_work: (50.0, 1e5),
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interchange {
    pub costs: Median,
    /// If given, a target costs nothing within this distance of a point, and otherwise its weight.
    pub radius: Option<f64>,
    /// Whether only the fringe of each cell counts.
    pub is_sharp: bool,
    pub by_tree: bool,
    /// Past this dimension the lists are longer and the coresets larger.
    pub many_dimensions: f64,
    /// Coolings take coresets, whose weights add up by `norm`, only of a level broader than this.
    pub coreset_past: usize,
    pub norm: f64,
    /// The bytes that one cooling's lists aim to keep to, and the most that they may take.
    pub list_bytes: (f64, f64),
    pub heat_bath: HeatBath,
}

/// What the coolings of one search share.
struct Coolings<'a> {
    how: Interchange,
    level: &'a Level,
    objective: &'a dyn Objective,
    size: usize,
    effort: f64,
    is_many_dimensions: bool,
}

/// All that one cooling needs.
struct Prepared {
    coreset: Option<Level>,
    start: Vec<usize>,
    lists: Lists,
}

impl Interchange {
    fn sizes(&self) -> Sizes {
        if self.is_sharp { SHARP } else { SMOOTH }
    }

    /// Whether warming would mend too little of what the lists miss to be worth its time.
    pub fn is_faithful(&self) -> bool {
        match self.costs.fit {
            Fit::Exact => !self.is_sharp || !self.by_tree,
            _ => self.costs.is_harmonic && !self.by_tree,
        }
    }

    /// At effort one.
    fn budget(&self, level: &Level, size: usize) -> f64 {
        let (breadth, points) = (level.breadth() as f64, (size + level.problem.fixed.len()) as f64);
        let counted = (size as f64).min((size as f64 * self.sizes().points_that_count).sqrt());
        let (per_pair, per_point) = self.sizes().small_work;
        let most = (per_pair * breadth * breadth).max(per_point * size as f64);
        let least = CONSTRAINED_WORK.min(CONSTRAINED_WORK_PER_PAIR * breadth * breadth);
        let (work, power) = self.sizes().work;
        let usual =
            BASE_WORK + work * counted * (breadth / points).min(SITES_THAT_COUNT).powf(power);
        usual.min(most).max(if level.problem.constraints.is_some() { least } else { 0.0 })
    }

    /// The best design by `objective`, unless not even one cooling fits in memory or in time. The
    /// first begins at `start`.
    pub fn search(
        self,
        level: &Level,
        objective: &dyn Objective,
        start: &[usize],
        effort: f64,
        mut context: Context,
    ) -> Result<Option<Rated>> {
        let (size, budget) = (start.len(), effort * self.budget(level, start.len()));
        let dimension =
            level.dimension(&random_design(&level.problem, size.min(32), context.random));
        let is_many_dimensions = dimension > self.many_dimensions;
        let coolings = Coolings { how: self, level, objective, size, effort, is_many_dimensions };
        let judge = &*level.bind(objective);
        let step_work = self.heat_bath.step_work(level, judge, start) + STEP_OVERHEAD;
        let overhead =
            STEPS_PER_POINT * size as f64 * step_work + CORESET_WORK * level.breadth() as f64;
        let (mut best, mut work, mut last_work) = (None::<Rated>, 0.0, 0.0);
        while work + 0.5 * last_work < budget && 0.5 * last_work < context.clock.work_left() {
            let Some(first) = coolings.prepared(best.is_none().then_some(start), &mut context)?
            else {
                break;
            };

            // The coolings share what is left, but none is shorter than its preparation.
            let (preparing, left) = (first.lists.work + overhead, budget - work);
            let sweeps = self.sizes().sweeps * effort.clamp(1.0, 100.0).sqrt();
            let usual = (sweeps * first.lists.sweep_work()).max(preparing);
            let in_budget = (left / (preparing + usual)).floor().max(1.0);
            let length = match left.is_finite() {
                true => (left / in_budget - preparing).max(effort.min(1.0) * preparing),
                false => usual,
            };
            last_work = preparing + length;
            let in_time = (context.clock.work_left() / (TIME_TO_SPARE * last_work)).floor();
            let in_memory = (self.list_bytes.0 / first.lists.bytes()).floor();
            let count = in_budget.min(WAVE).min(in_time).min(in_memory).max(1.0);
            work += count * last_work;

            let wave = context.split((count * last_work / left).min(1.0));
            let found = wave.chains(count as usize, |k, mut context| {
                let own = if k > 0 { coolings.prepared(None, &mut context)? } else { None };
                let Some(prepared) = own.as_ref().or((k == 0).then_some(&first)) else {
                    return Ok(None);
                };
                let design = coolings.cooled(prepared, length, context.split(1.0).within(0.9))?;
                self.heat_bath.descended(level, judge, &design, 1, &context).map(Some)
            })?;
            best = combined(
                &level.problem,
                judge,
                best.into_iter().chain(found.into_iter().flatten()),
                &context,
            )?;
            context.progress.reach(context.clock.used());
        }
        Ok(best)
    }
}

impl Coolings<'_> {
    /// A coreset with a start on it, like the one `given` or else grown, unless its lists do not fit
    /// in memory or in time.
    fn prepared(&self, given: Option<&[usize]>, context: &mut Context) -> Result<Option<Prepared>> {
        context.check()?;
        let Self { how, level, size, .. } = *self;
        let points = (size + level.problem.fixed.len()) as f64;
        let listing = Listing {
            radius: how.radius,
            bytes: how.list_bytes,
            ..Listing::new(self.is_many_dimensions, how.by_tree)
        };
        let coreset = self.coreset(points, listing.rank, context.random);
        let own = coreset.as_ref().unwrap_or(level);
        let criterion = own.bind(self.objective);
        let start = match given {
            Some(given) => projected(own, level, given)?,
            None => quick_start(own, &*criterion, size, context.split(0.0))?,
        };
        let (_, start) =
            how.heat_bath.descended(own, &*criterion, &start, 1, &context.timed(0.2))?;
        drop(criterion);
        let (design, context) = (own.problem.with_fixed(&start), &context.timed(0.5));
        let lists = Lists::new(own, &design, listing, how.costs, context);
        Ok(lists.map(|lists| Prepared { coreset, start, lists }))
    }

    /// The design after a cooling of this `length`, as sites of the whole level.
    fn cooled(&self, prepared: &Prepared, length: f64, context: Context) -> Result<Vec<usize>> {
        let Prepared { coreset, start, lists } = prepared;
        let own = coreset.as_ref().unwrap_or(self.level);
        let (_, design) = cool(&own.problem, lists, start, length, context)?;
        Ok(design
            .into_iter()
            .map(|site| coreset.as_ref().map_or(site, |own| own.origin[site]))
            .collect())
    }

    fn coreset(&self, points: f64, rank: usize, random: &mut Random) -> Option<Level> {
        let Sizes { kept_per_point, least_kept, .. } = self.how.sizes();
        let more = if self.is_many_dimensions { KEPT_IN_MANY_DIMENSIONS } else { 1.0 };
        let count = (more * kept_per_point * points).max(least_kept);
        let count =
            count.min((AIMED_PAIRS * points / rank as f64).sqrt()).max(FEWEST_KEPT * points);
        let count =
            count * self.effort.clamp(1.0, 16.0).powf(0.25) * random.random_range(0.8..1.25);
        let breadth = self.level.breadth();
        let is_smaller = breadth > self.how.coreset_past && breadth as f64 > 1.4 * count;
        let coreset = is_smaller.then(|| self.level.coarser(count as usize, self.how.norm));
        coreset.filter(|coreset| coreset.problem.sites.len() as f64 >= 2.0 * points)
    }
}
