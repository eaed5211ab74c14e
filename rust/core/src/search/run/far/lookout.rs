//! Finding whether floors matter, and how much the design can do for the far targets.

use super::floors::{Floors, Urgency};
use super::probe::Probe;
use crate::constraint::Occupancy;
use crate::criterion::{EXACT, Objective, evaluate};
use crate::problem::{Problem, Targets};
use crate::runtime::clock::{Clock, Progress};
use crate::runtime::error::Result;
use crate::search::construct::{Late, Trials, grow};
use crate::search::context::{Context, Random};
use crate::search::coreset::Level;
use rand::SeedableRng;
use std::cell::OnceCell;

/// A greedy design's largest distance is about a quarter above the best. So floors set the best if one is this share of it.
const SETTING_SHARE: f64 = 0.8;
/// The power by which the worst targets of that design are drawn.
const WORST: f64 = 20.0;
/// By what share the largest distance may pass the largest floor: the first of these that the points can afford.
const ALLOWANCES: [f64; 4] = [0.005, 0.02, 0.08, 0.32];
/// They can if that leaves the other targets' excess within this factor.
const AFFORDABLE: f64 = 2.0;
/// A look takes about this much work for each target, and none is taken that would pass a time limit by more than so much.
const WORK_PER_TARGET: f64 = 500.0;
const GRACE_WORK: f64 = 6e7;
const NO_URGENCY: Urgency = Urgency { radius: 0.0, limit: 0.0 };

pub struct Lookout<'a> {
    pub problem: &'a Problem,
    pub targets: &'a Targets,
    /// The number of free points.
    pub size: usize,
    /// The criterion of the largest distance.
    pub largest: &'a dyn Objective,
    pub clock: Clock,
    /// Each is found on first use.
    greedy: OnceCell<(Vec<usize>, f64)>,
    allowed: OnceCell<Allowed>,
}

/// Sites from which floors are measured, the fixed ones first; and whether they are all that a design could hold.
type Allowed = (Vec<usize>, bool);

impl<'a> Lookout<'a> {
    pub fn new(
        (problem, targets): (&'a Problem, &'a Targets),
        size: usize,
        largest: &'a dyn Objective,
        clock: Clock,
    ) -> Self {
        Self {
            problem,
            targets,
            size,
            largest,
            clock,
            greedy: OnceCell::new(),
            allowed: OnceCell::new(),
        }
    }
    pub fn floors(&self) -> Result<Floors<'a>> {
        Ok(self.floors_from(self.allowed()?))
    }

    /// The floors, if they would set the largest distance of a good design.
    pub fn decisive_floors(&self) -> Result<Option<Floors<'a>>> {
        if !self.has_time() {
            return Ok(None);
        }
        let ((free, value), allowed) = (self.own_greedy()?, self.allowed()?);
        let probe = Probe::new((self.problem, self.targets), &allowed.0, free, WORST);
        let decide =
            probe.largest_floor() >= SETTING_SHARE * value && probe.has_outstanding_floor();
        Ok(decide.then(|| self.floors_from(allowed)))
    }

    /// The floors, if a few of them make most of a design's sum of distances to this `power`.
    pub fn setting_floors(&self, free: &[usize], power: f64) -> Result<Option<Floors<'a>>> {
        if !self.has_time() {
            return Ok(None);
        }
        let allowed = self.allowed()?;
        let probe = Probe::new((self.problem, self.targets), &allowed.0, free, power);
        Ok(probe.is_set_by_far_floors().then(|| self.floors_from(allowed)))
    }

    /// That of the default criterion.
    pub fn urgency(&self, floors: &Floors) -> Result<Urgency> {
        Ok(self.affordable(floors, &ALLOWANCES)?.unwrap_or(NO_URGENCY))
    }

    /// That for the first of these `allowances` which the points can afford.
    pub(super) fn affordable(
        &self,
        floors: &Floors,
        allowances: &[f64],
    ) -> Result<Option<Urgency>> {
        let radius_under = |urgency| {
            let (problem, targets) = floors.excess(urgency, true);
            self.greedy(&problem, &targets).map(|found| found.1)
        };
        let plain = radius_under(NO_URGENCY)?;
        for allowance in allowances {
            let urgency = Urgency { radius: plain, limit: floors.largest() * (1.0 + allowance) };
            let radius = radius_under(urgency)?;
            if radius <= AFFORDABLE * plain {
                return Ok(Some(Urgency { radius: radius.max(plain), ..urgency }));
            }
        }
        Ok(None)
    }

    /// The first of the `free` points, up to where the others lower the largest distance by no more than this `share`.
    pub(super) fn useful<'b>(&self, free: &'b [usize], share: f64) -> &'b [usize] {
        let rough = self.problem.metric.rough().map(|rough| self.problem.under(rough));
        let criterion = self.largest.bind(rough.as_ref().unwrap_or(self.problem), self.targets);
        let value =
            |count: usize| criterion.track(&self.problem.with_fixed(&free[..count]), EXACT).value();
        let (enough, counts) = (value(free.len()) * (1.0 + share), Vec::from_iter(1..free.len()));
        &free[..1 + counts.partition_point(|&count| value(count) > enough)]
    }

    fn floors_from(&self, (sites, are_bounds): &Allowed) -> Floors<'a> {
        Floors::new(self.problem, self.targets, sites, *are_bounds)
    }

    fn has_time(&self) -> bool {
        WORK_PER_TARGET * self.targets.len() as f64 <= self.clock.work_left().max(0.0) + GRACE_WORK
    }

    fn own_greedy(&self) -> Result<&(Vec<usize>, f64)> {
        once(&self.greedy, || self.greedy(self.problem, self.targets))
    }

    fn allowed(&self) -> Result<&Allowed> {
        once(&self.allowed, || self.find_allowed())
    }

    /// A budget or a quota may allow a site on either of two islands, but not on both. A greedy design
    /// then stalls, and only the sites that are allowed beside its first points count.
    fn find_allowed(&self) -> Result<Allowed> {
        let Self { problem, targets, size, .. } = *self;
        let beside = |first: &[usize]| {
            let held = Occupancy::new(problem, first);
            Vec::from_iter(held.design().iter().copied().chain(held.admitted(held.next_slot())))
        };
        let all = beside(&[]);
        if problem.constraints.as_ref().is_none_or(|own| own.budgets.len() + own.quotas.len() == 0)
        {
            return Ok((all, true));
        }
        let (free, value) = self.own_greedy()?;
        let first = self.useful(free, 0.05);
        let sets = |sites: &[usize]| {
            Probe::new((problem, targets), sites, free, WORST).largest_floor()
                >= SETTING_SHARE * value
        };
        let left = (2 * first.len() <= size && !sets(&all)).then(|| beside(first));
        Ok(left
            .filter(|left| left.len() >= problem.fixed.len() + size && sets(left))
            .map_or((all, true), |left| (left, false)))
    }

    /// A design that puts each point at the worst target, with its largest weighted distance.
    fn greedy(&self, problem: &Problem, targets: &Targets) -> Result<(Vec<usize>, f64)> {
        let rough = problem.under(problem.metric.rough().unwrap_or(problem.metric.clone()));
        let (level, random) = (Level::new(rough, targets.clone()), &mut Random::seed_from_u64(0));
        let (criterion, progress) =
            (level.bind(self.largest), Progress::new(&problem.control, 0.0));
        let context = Context::new(random, self.clock.part(0.1), progress);
        let free = grow(
            &level,
            &*criterion,
            (&[], self.size),
            (Trials::AtWorstTarget, Late::GivesUp),
            context,
        )?;
        let value = evaluate(&*criterion, &problem.with_fixed(&free))?.0;
        Ok((free, value))
    }
}

fn once<T>(cell: &OnceCell<T>, find: impl FnOnce() -> Result<T>) -> Result<&T> {
    match cell.get() {
        Some(found) => Ok(found),
        None => find().map(|found| cell.get_or_init(|| found)),
    }
}
