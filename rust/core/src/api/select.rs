//! Choosing a design by any criterion.

use super::far::{Remarks, Watch};
use super::prepared::{fixed_rows, layout, sites};
use super::reachability::{Reachability, require_reachable};
use super::score::{checked_objective, ensure_trackers_fit};
use super::selection::Selection;
use crate::constraint::{Allowed, ConstraintSet, Occupancy, check_kept, check_start};
use crate::criterion::{Coverage, CriterionRequest, Family, Objective, evaluate};
use crate::geometry::Table;
use crate::problem::{Distinct, Embedded, Problem, RowReader, Rows, Setting, Targets};
use crate::runtime::clock::{Clock, Progress, check_budget};
use crate::runtime::error::{Error, Result, choose, require};
use crate::runtime::host::{Control, Host, supervise, thread_count};
use crate::runtime::memory::ensure_memory;
use crate::runtime::message::{argument, given};
use crate::runtime::parallel::{self, HEAVY};
use crate::search::{self, Access, Context, Method, Random, Run, RunSpec, Task};
use rand::SeedableRng;
use std::sync::Arc;

/// Phases compete for points, and the default's norm would settle that by leaving a few targets far
/// from one phase. So with no criterion named they are finished by nearly the largest distance.
const DEFAULT_PHASE_JUDGE: Coverage = Coverage { p: f64::NEG_INFINITY, q: 96.0 };

pub struct SelectArguments<'a> {
    pub n: usize,
    pub method: &'a str,
    /// The sizes at which the first points must be a good design too.
    pub phases: &'a [usize],
    pub start: Option<Rows>,
    /// One for each run of the whole job.
    pub seeds: Vec<u64>,
    /// Make this run alone; the others are made elsewhere, for [`Selection::merged`].
    pub only_run: Option<usize>,
    pub effort: f64,
    /// In seconds; infinite for none.
    pub time_limit: f64,
    pub workers: Option<usize>,
}

pub fn select(
    setting: &Setting,
    criterion: &CriterionRequest,
    arguments: &SelectArguments,
    host: &mut dyn Host,
) -> Result<Selection> {
    let clock = Clock::new(arguments.time_limit);
    let objective = checked_objective(setting, criterion)?;
    let work = 2000.0 * setting.breadth() * arguments.n as f64 * arguments.seeds.len() as f64;
    let mut selection = supervise(host, thread_count(arguments.workers, work), |control| {
        let task = arguments.task(objective.clone(), criterion.name == "default")?;
        arguments.solve(setting, (&task, criterion.name == "default"), clock, control)
    })?;
    Reachability::of(setting).correct(&mut selection);
    if arguments.only_run.is_none() {
        check_selection(setting, criterion, &selection)?;
    }
    Ok(selection.timed(clock))
}

/// Refuse the result of a whole job if it leaves a target cut off. One bad run of several is no fault.
pub fn check_selection(
    setting: &Setting,
    criterion: &CriterionRequest,
    selection: &Selection,
) -> Result<()> {
    match criterion.objective()?.profile().family {
        Family::Covers => require_reachable(selection, setting.covered(), setting.weights),
        Family::Separates => Ok(()),
    }
}

/// The rows that a search may choose and begin at, and how they become its sites.
struct Choices<'a> {
    allowed: Option<Allowed<'a>>,
    distinct: Distinct,
    /// The fixed points that are candidates.
    fixed: Vec<usize>,
    starts: Vec<Vec<usize>>,
    constraints: Option<ConstraintSet>,
    /// Each site's place, if constraints have kept rows that coincide apart.
    places: Option<Vec<usize>>,
}

impl Choices<'_> {
    fn site_starts(&self) -> Vec<Vec<usize>> {
        self.starts.iter().map(|rows| self.distinct.sites_of(rows)).collect()
    }
}

impl SelectArguments<'_> {
    fn solve(
        &self,
        setting: &Setting,
        (task, is_default): (&Task, bool),
        clock: Clock,
        control: &Control,
    ) -> Result<Selection> {
        let within = task.profile.family == Family::Separates;
        let (embedded, access) = embed(setting, task, control)?;
        let places = (!setting.constraints.list.is_empty())
            .then(|| setting.sites(&embedded, control))
            .transpose()?;
        let places = places.filter(|places| places.rows.len() < embedded.places);
        let outside = embedded.outside.clone();
        let posed = |embedded: Embedded, merges: bool| {
            let choices = self.choices(
                setting,
                task,
                (&embedded, access),
                (places.as_ref(), merges),
                control,
            )?;
            let open = choices.constraints.iter().flat_map(|own| &own.open).filter(|&&open| open);
            require!(!merges || open.count() > self.n, OutOfRange, "too few places");
            let (problem, targets) = setting.problem(embedded, &choices.distinct, within, control);
            let clock = clock.part(if merges { 0.5 } else { 0.8 });
            Ok((self.constrained(problem, &choices, &setting.candidates, clock)?, targets, choices))
        };
        // A swap descent from a given start gives the same design in every release.
        let may_merge = !matches!(task.method, Method::Swap { .. });
        // Constraints may need a place twice, and only then are its rows kept apart.
        let (problem, targets, mut choices) =
            match places.as_ref().filter(|_| may_merge).map(|_| posed(embedded.clone(), true)) {
                None | Some(Err(Error::Invalid(..))) => posed(embedded, false),
                Some(merged) => merged,
            }?;
        let (runs, remarks) =
            match self.only_design(&problem, &choices, access, setting.candidates.rows) {
                Some(rows) => (
                    self.without_choice(problem, targets, task, (&choices, &rows), clock)?,
                    Remarks::default(),
                ),
                None => {
                    let watch = Watch {
                        setting,
                        task,
                        places: choices.places.as_deref(),
                        is_default,
                        clock,
                    };
                    let (mut runs, remarks) =
                        watch.run_all(problem, targets, &self.specs(&choices.site_starts()))?;
                    // A site's weight is that of the row that stands for it, which must then stay.
                    if !within || setting.weights.is_none() {
                        choices.starts.iter().for_each(|rows| drop(choices.distinct.adopt(rows)));
                    }
                    runs.iter_mut().for_each(|run| run.renumber(&choices.distinct.rows));
                    (runs, remarks)
                }
            };
        Ok(Selection { remarks, ..Selection::of(runs, choices.fixed, outside) })
    }

    fn task(&self, objective: Arc<dyn Objective>, is_default: bool) -> Result<Task> {
        let swap = Method::Swap { neighbours: objective.profile().swap_neighbours };
        let methods = [("best", Method::Best), ("swap", swap), ("greedy", Method::Greedy)];
        let method = choose("method", self.method, &methods)?;
        let Self { n, phases, .. } = *self;
        require!(
            phases.is_sorted_by(|a, b| a < b) && phases.iter().all(|size| (1..=n).contains(size)),
            OutOfRange,
            argument("phases"),
            " must be rising totals of new points, from 1 to ",
            given("n", n),
            ", not {phases:?}"
        );
        // The first points of a greedy design are already the greedy design of their number.
        let earlier = phases.iter().copied().filter(|&size| size < n && method != Method::Greedy);
        let phase_judge = is_default.then(|| Arc::new(DEFAULT_PHASE_JUDGE) as _);
        Ok(Task {
            phases: earlier.collect(),
            phase_judge,
            ..Task::new(objective, method, n, self.effort)
        })
    }

    fn run_numbers(&self) -> std::ops::Range<usize> {
        self.only_run.map_or(0..self.seeds.len(), |run| run..run + 1)
    }

    fn check_counts(&self, candidates: usize, taken: usize) -> Result<()> {
        let Self { n, effort, time_limit, .. } = *self;
        let (most, runs) = (candidates - taken, self.seeds.len());
        let aside =
            if taken == 0 { String::new() } else { format!(", of which {taken} are fixed") };
        require!(
            (1..=most).contains(&n),
            OutOfRange,
            given("n", n),
            " must be from 1 to {most}: there are {candidates} candidates{aside}"
        );
        check_budget(effort, time_limit)?;
        ensure_memory(runs as f64 * (200.0 * n as f64 + 300.0), || format!("nruns={runs}"))
    }

    /// Under constraints, rows that coincide have `places`, and those that no constraint tells apart may be one site.
    fn choices<'a>(
        &self,
        setting: &'a Setting,
        task: &Task,
        (embedded, access): (&Embedded, Access),
        (places, merges_alike): (Option<&Distinct>, bool),
        control: &Control,
    ) -> Result<Choices<'a>> {
        let (fixed, within) =
            (fixed_rows(setting, embedded), task.profile.family == Family::Separates);
        self.check_counts(setting.candidates.rows, fixed.len())?;
        let allowed = Allowed::read(setting, None, embedded, control)?;
        allowed.iter().try_for_each(|allowed| allowed.check_room(self.n, given("n", self.n)))?;
        let trackers = parallel::threads_for(HEAVY) + 2;
        ensure_trackers_fit(setting, &*task.objective, self.n + embedded.fixed.len(), trackers)?;
        if access != Access::Sampling {
            setting.ensure_index_fits(embedded)?;
        }
        // Sampling is quicker than finding the repeats.
        let merges = access != Access::Sampling || setting.weights.is_some();
        let mut distinct = match allowed.as_ref().zip(places).filter(|_| merges_alike) {
            Some((allowed, places)) => {
                let mut alike = allowed.told_apart(places, control)?;
                alike.retain_rows(|row| allowed.keeps(row));
                alike
            }
            None => sites(setting, embedded, allowed.as_ref(), merges, control)?,
        };
        let reader = setting.reader(within, control);
        let starts =
            self.starts(&reader, task.method, allowed.as_ref(), &distinct, &embedded.fixed)?;
        if within {
            setting.weigh_sites(&mut distinct, &embedded.fixed, &starts, self.n)?;
        }
        let constraints =
            allowed.as_ref().and_then(|allowed| allowed.constraint_set(&distinct.rows, control));
        let places = places.map(|places| places.sites_of(&distinct.rows));
        Ok(Choices { allowed, distinct, fixed, starts, constraints, places })
    }

    /// The problem under any constraints, unless no design is found that keeps them or a start does not.
    fn constrained(
        &self,
        problem: Problem,
        choices: &Choices,
        table: &Table,
        clock: Clock,
    ) -> Result<Problem> {
        let Choices { constraints: Some(constraints), distinct, starts, .. } = choices else {
            return Ok(problem);
        };
        constraints.check(self.n)?;
        if !constraints.for_size(self.n).can_bind() {
            return Ok(problem);
        }
        let random = &mut Random::seed_from_u64(0);
        let context = Context::new(random, clock, Progress::new(&problem.control, 0.0));
        let problem = search::constrained(&problem, constraints, self.n, self.effort, &context)?
            .map_err(|fitted| constraints.failure(self.n, fitted, &problem.control))?;
        for rows in starts {
            let start = Occupancy::new(&problem, &distinct.sites_of(rows));
            check_kept("start", &start, (constraints, self.n), (table, &distinct.rows))?;
        }
        Ok(problem)
    }

    /// Where there is no choice, the rows of every open site, and then as many of their repeats as it takes.
    fn only_design(
        &self,
        problem: &Problem,
        choices: &Choices,
        access: Access,
        candidates: usize,
    ) -> Option<Vec<usize>> {
        let Choices { allowed, distinct, fixed, .. } = choices;
        let held = Occupancy::unconstrained(problem, &[]);
        let mut rows = Vec::from_iter(
            held.admitted(held.next_slot()).take(self.n + 1).map(|site| distinct.rows[site]),
        );
        if rows.len() > self.n || (rows.len() == self.n && access == Access::Sampling) {
            return None;
        }
        let taken = Occupancy::of_fixed(candidates, &[&fixed[..], &rows].concat());
        let others = taken.admitted(taken.next_slot());
        let others =
            others.filter(|&row| allowed.as_ref().is_none_or(|allowed| allowed.is_open(row)));
        rows.extend(others.take(self.n - rows.len()));
        Some(rows)
    }

    /// The runs of the only design, which has these `rows`. Where their order matters, it is the greedy one.
    fn without_choice(
        &self,
        problem: Problem,
        targets: Targets,
        task: &Task,
        (choices, rows): (&Choices, &[usize]),
        clock: Clock,
    ) -> Result<Vec<Run>> {
        let sites = choices.distinct.sites_of(rows);
        let rating =
            evaluate(&*task.objective.bind(&problem, &targets), &problem.with_fixed(&sites))?;
        let held = Occupancy::unconstrained(&problem, &[]);
        let open = held.admitted(held.next_slot()).count();
        if open < 2 || (task.method != Method::Greedy && task.phases.is_empty()) {
            return Ok(vec![
                Run::finished(rows, rating, "every open row");
                self.run_numbers().len()
            ]);
        }
        let phases = task.phases.iter().copied().filter(|&size| size < open).collect();
        let task =
            Task { phases, ..Task::new(task.objective.clone(), Method::Greedy, open, task.effort) };
        let starts =
            Vec::from_iter(choices.site_starts().into_iter().filter(|own| own.len() <= open));
        let runs = search::run_all(problem, targets, &task, &self.specs(&starts), clock)?;
        let in_order = |mut run: Run| {
            run.renumber(&choices.distinct.rows);
            Run::finished(&[&run.design, &rows[open..]].concat(), rating, run.route)
        };
        Ok(runs.into_iter().map(in_order).collect())
    }

    fn specs<'a>(&self, starts: &'a [Vec<usize>]) -> Vec<RunSpec<'a>> {
        let spec = |number: usize| RunSpec {
            number,
            start: starts.get(number % starts.len().max(1)).map(Vec::as_slice),
            seed: self.seeds[number],
        };
        self.run_numbers().map(spec).collect()
    }

    /// The rows that runs start from: none, one list for all, or one for each.
    fn starts(
        &self,
        reader: &RowReader,
        method: Method,
        allowed: Option<&Allowed>,
        distinct: &Distinct,
        fixed: &[usize],
    ) -> Result<Vec<Vec<usize>>> {
        let Some(start) = &self.start else { return Ok(Vec::new()) };
        let starts = reader.starts(start, self.n)?;
        let (n, size, count, nruns) = (self.n, starts[0].len(), starts.len(), self.seeds.len());
        require!(
            size == n || (method == Method::Greedy && size < n),
            Shape,
            argument("start"),
            " has {size} points but ",
            given("n", n),
            "; make them agree"
        );
        require!(
            count == 1 || count == nruns,
            Shape,
            argument("start"),
            " has {count} rows, one for each run, but ",
            given("nruns", nruns),
            "; make them agree"
        );
        let mut occupancy = Occupancy::of_fixed(distinct.rows.len(), &distinct.sites_of(fixed));
        for rows in &starts {
            allowed.map_or(Ok(()), |allowed| allowed.check_rows("start", rows))?;
            check_start(rows, reader.table, distinct, &mut occupancy)?;
        }
        Ok(starts)
    }
}

/// The setting, laid out as the task's search needs it.
fn embed(setting: &Setting, task: &Task, control: &Control) -> Result<(Embedded, Access)> {
    let access = task.access(!setting.constraints.list.is_empty());
    let within = task.profile.family == Family::Separates;
    Ok((setting.embed_as(layout(setting, access), f64::INFINITY, within, control)?, access))
}
