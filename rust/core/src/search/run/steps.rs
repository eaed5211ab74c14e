//! The steps of a run: the start, the search, and the greedy design that it must not fall behind.

use super::greedy;
use super::task::{Journey, RunSpec, Task};
use crate::criterion::{self, Criterion, Fit, Structure, evaluate};
use crate::problem::{Problem, Targets};
use crate::runtime::clock::{Clock, Progress};
use crate::runtime::error::Result;
use crate::runtime::host::Control;
use crate::runtime::parallel::{self, HEAVY};
use crate::search::construct::Sampler;
use crate::search::context::{Context, Random};
use crate::search::coreset::Level;
use crate::search::feasibility::random_start;
use crate::search::local::{Run, SETTLED_TOLERANCE, net_swaps, swap};
use crate::search::plan::{Access, Method, Route, Search, Start};
use rand::SeedableRng;

/// The effort that goes into a start by a cheaper criterion.
const START_EFFORT: f64 = 0.1;
/// The shares of a run's time, and of its progress bar, that its start may take.
const START_TIME: f64 = 0.2;
const START_PROGRESS: f64 = 0.05;
/// The share of both that the whole design takes, before any phases.
const WHOLE_SHARE: f64 = 0.3;
/// Comparing a design with its rivals and writing its history take about this many ratings. They are
/// left out if they would pass a time limit by more than so much work.
const RATINGS: f64 = 5.0;
const GRACE_WORK: f64 = 6e7;
/// Of several runs under a time limit, each gets time for this many ratings while there is any.
const RATINGS_PER_RUN: f64 = 20.0;

/// Make each run with its share of the progress bar. `in_steps` says that a lone run shares short
/// steps between threads.
pub fn each_run<O: Sync, T: Send>(
    specs: &[O],
    in_steps: bool,
    control: &Control,
    search: impl Fn(&O, Progress) -> Result<T> + Sync + Send,
) -> Result<Vec<T>> {
    let share = 1.0 / specs.len() as f64;
    let run = |spec| control.check().and_then(|()| search(spec, Progress::new(control, share)));
    match specs {
        [spec] if in_steps => Ok(vec![parallel::with_partner_awake(|| run(spec))?]),
        _ => parallel::map(specs, HEAVY, run).into_iter().collect(),
    }
}

pub fn run_all(
    problem: Problem,
    targets: Targets,
    task: &Task,
    specs: &[RunSpec],
    clock: Clock,
) -> Result<Vec<Run>> {
    let (control, has_start) = (&problem.control.clone(), specs[0].start.is_some());
    let access = task.access(problem.constraints.is_some());
    let rough = problem.metric.rough();
    if access == Access::Sampling {
        let route = task.route(&problem, &targets, (has_start, rough.is_some()), f64::INFINITY);
        let sampler = &Sampler::new(&problem, route.farthest);
        let criterion = &*task.objective.bind(&problem, &targets);
        let is_least_distance = task.profile.structure == Structure::Dispersion(Fit::Exact);
        return each_run(specs, true, control, |spec, progress| {
            let random = &mut Random::seed_from_u64(spec.seed);
            let context = Context::new(random, clock, progress);
            let design = greedy::farthest_points(sampler, spec, task.size, context)?;
            let rated = if is_least_distance { &sampler.deciding(&design) } else { &design };
            Ok(Run::finished(&design, evaluate(criterion, &problem.with_fixed(rated))?, route))
        });
    }
    // Rough keys steer the search, and a copy of the problem with true keys rates its result.
    let limit = task.profile.structure.radius().map(|radius| problem.key_at_most(radius));
    let (problem, exact) = match (rough.filter(|_| access.may_be_rough()), limit) {
        (Some(rough), None) => {
            let is_by_nearest =
                task.profile.structure.median().is_some_and(|own| own.fit == Fit::Exact);
            let exact = problem.metric.for_nearest().filter(|_| is_by_nearest);
            (problem.under(rough), Some(problem.under(exact.unwrap_or(problem.metric.clone()))))
        }
        (_, Some(limit)) => (problem.for_limit(limit), None),
        (None, None) => (problem, None),
    };
    let (mut levels, count) = (vec![Level::new(problem, targets)], specs.len());
    let clock = clock.after_preparing();
    let least_work = RATINGS_PER_RUN * levels[0].rating_work(task.size);
    let share =
        |runs_left: usize| (least_work / clock.work_left()).clamp(1.0 / runs_left as f64, 1.0);
    let work_left = clock.work_left() * share(count);
    let journey = Journey::new(&mut levels, task, (has_start, exact.is_some()), work_left)?;
    let run = |spec: &RunSpec, clock, progress: Progress| {
        let random = &mut Random::seed_from_u64(spec.seed);
        let mut context = Context::new(random, clock, progress);
        if task.phases.is_empty() {
            return journey.run(spec, exact.as_ref(), context);
        }
        let whole = journey.run(spec, None, context.part(WHOLE_SHARE))?;
        journey.phased(spec, &whole, context)
    };
    if !clock.is_limited() {
        return each_run(specs, task.method != Method::Best, control, |spec, progress| {
            run(spec, clock, progress)
        });
    }
    // In turn, so that each run knows its share of the time.
    let progress = || Progress::new(control, 1.0 / count as f64);
    let mut runs: Vec<Run> = Vec::with_capacity(count);
    for (k, spec) in specs.iter().enumerate() {
        // A run for which no time is left repeats the one before it.
        let last = runs
            .last()
            .filter(|_| clock.work_left() < least_work / 4.0 && spec.start == specs[k - 1].start);
        let found = last
            .cloned()
            .map_or_else(|| run(spec, clock.part(share(count - k)), progress()), Ok)?;
        runs.push(found);
    }
    Ok(runs)
}

impl Journey<'_> {
    pub(super) fn run(
        self,
        spec: &RunSpec,
        exact: Option<&Problem>,
        mut context: Context,
    ) -> Result<Run> {
        let (Level { problem, targets, .. }, mut route) = (&self.levels[0], self.route);
        let criterion = &*self.task.objective.bind(problem, targets);
        let start =
            self.start(spec, criterion, context.split(START_PROGRESS).within(START_TIME))?;
        let mut run = match route.search {
            Search::Greedy => Run::new(&self.greedy(spec, criterion, context)?, f64::NAN),
            Search::Swap { neighbours, may_screen } => {
                let start = start
                    .map_or_else(|| random_start(problem, self.task.size, context.random), Ok)?;
                swap::search(problem, criterion, &start, (neighbours, may_screen), context)?
            }
            _ => self.best_run(spec, criterion, start, &mut route, context)?,
        };
        run.route = route.to_string();
        let Some(exact) = exact else {
            run.conclude(evaluate(criterion, &problem.with_fixed(&run.design))?);
            return Ok(run);
        };
        let criterion = &*self.task.objective.bind(exact, targets);
        if run.history.is_empty() {
            run.conclude(evaluate(criterion, &exact.with_fixed(&run.design))?);
            return Ok(run);
        }
        let at_start =
            Run::finished(&run.start, evaluate(criterion, &exact.with_fixed(&run.start))?, route);
        run.start_value = at_start.value;
        run.conclude(evaluate(criterion, &exact.with_fixed(&run.design))?);
        Ok(if at_start.loss < run.loss { at_start } else { run })
    }

    /// The caller's start, or the one that the route asks for.
    fn start(
        self,
        spec: &RunSpec,
        criterion: &dyn Criterion,
        context: Context,
    ) -> Result<Option<Vec<usize>>> {
        Ok(match (self.route.start, &self.task.profile.start) {
            (Start::Greedy, _) => {
                let (clock, control) = (context.clock, context.control());
                let untimed = &mut context.random.clone();
                let design = self.greedy(spec, criterion, context)?;
                // A hurried sample may have two points side by side.
                Some(match clock.expired() {
                    true => self.rival_greedy(
                        spec,
                        criterion,
                        true,
                        Context::untimed(untimed, control),
                    )?,
                    false => design,
                })
            }
            (Start::ByCheaper(first), criterion::Start::DesignBy(cheaper)) => {
                let task = &Task::new(cheaper.clone(), Method::Best, self.task.size, START_EFFORT);
                Some(Journey { task, ..self }.annealed(first, START_EFFORT, None, context)?.design)
            }
            _ => spec.start.map(<[usize]>::to_vec),
        })
    }

    /// The strongest search, with the greedy design made beside it. `taken` learns of any detour.
    fn best_run(
        self,
        spec: &RunSpec,
        criterion: &dyn Criterion,
        given: Option<Vec<usize>>,
        taken: &mut Route,
        mut context: Context,
    ) -> Result<Run> {
        let (control, clock) = (context.control(), context.clock);
        let (level, margin) = (&self.levels[0], self.route.greedy_margin);
        let rating_work = level.rating_work(self.task.size + level.problem.fixed.len());
        let is_dispersion = matches!(self.task.profile.structure, Structure::Dispersion(_));
        let has_time =
            || is_dispersion || RATINGS * rating_work <= clock.work_left().max(0.0) + GRACE_WORK;
        let floor = |is_rough| {
            let random = &mut Random::seed_from_u64(0);
            let context = Context::new(random, clock, Progress::new(control, 0.0));
            let is_wanted = self.route.has_greedy_floor && !context.is_over() && has_time();
            is_wanted.then(|| self.rival_greedy(spec, criterion, is_rough, context)).transpose()
        };
        // Farthest points are a good design, and quicker than any search, so they come first.
        let random = &mut Random::seed_from_u64(0);
        let first = (is_dispersion && clock.is_limited() && given.is_none())
            .then(|| self.rival_greedy(spec, criterion, true, Context::untimed(random, control)))
            .transpose()?;
        // Under a time limit the two run in turn, so that the floor gets only what the search leaves.
        let work = if clock.is_limited() { 0 } else { HEAVY };
        let search = || self.search(given.as_deref(), context.part(0.95));
        let (found, rival) = parallel::join(work, search, || floor(margin.is_some()));
        let (found, mut rival) = (found?, rival?);
        taken.lacks_lists = found.lacks_lists;
        if given.is_none() && !has_time() {
            return Ok(Run::new(&found.design, f64::NAN));
        }
        if let (Some(margin), Some(rough)) = (margin, &rival) {
            let loss =
                |free| criterion.track(&level.problem.with_fixed(free), SETTLED_TOLERANCE).loss();
            if loss(rough) <= loss(&found.design) + margin {
                rival = floor(false)?.or(rival);
            }
        }
        let start = given.or(first).unwrap_or(found.start);
        // Rough keys could not tell the design from its start; true keys compare them at the end.
        let design = match self.route.is_rough && rival.is_none() {
            true => found.design,
            false => {
                self.no_worse_than(criterion, &start, rival, found.design, context.split(0.0))?
            }
        };
        let design = match self.route.ties {
            Some(ties) => {
                ties.improved((&self.levels[0], self.task.profile.family), design, &context)?
            }
            None => design,
        };
        net_swaps(&self.levels[0], criterion, &start, &design, &context)
    }
}
