//! The legacy call: fields' arguments, checked, and the search that they ask for.

use super::Selection;
use super::reachability::{Reachability, require_reachable};
use crate::constraint::{Occupancy, check_start};
use crate::criterion::Coverage;
use crate::fields::{self, Replay};
use crate::geometry::Table;
use crate::geometry::metric::{Context, Input, MetricSpec};
use crate::geometry::points::Points;
use crate::problem::{Distinct, Problem, RowReader, Rows, Scaling, Targets, first_occurrences};
use crate::runtime::Matrix;
use crate::runtime::clock::Clock;
use crate::runtime::error::{Error, Result, choose, require};
use crate::runtime::host::{BRIEF_WORK, Control, Host, run_briefly, supervise, thread_count};
use crate::runtime::memory::ensure_memory;
use crate::runtime::message::{Message, argument, chosen, given, message};
use crate::search::{Method, Run, RunSpec, Task, each_run, run_all};
use std::sync::Arc;

/// The arguments of `fields::cover.design`. Counts are doubles, as R passes them.
pub struct CoverArguments<'a> {
    pub table: Table<'a>,
    pub nd: f64,
    pub p: f64,
    pub q: f64,
    pub nruns: f64,
    pub metric: MetricSpec,
    /// Whether the metric was passed as one of fields' functions, which take any latitude.
    pub lenient_metric: bool,
    pub fixed: Option<Rows>,
    pub start: Option<Rows>,
    /// One (true) to try `num_nn` neighbours, zero or NaN to try all rows, or else a count.
    pub nn: f64,
    pub num_nn: f64,
    pub scale_type: &'a str,
    pub center: Option<Vec<f64>>,
    pub scale: Option<Vec<f64>>,
    pub max_loop: f64,
    pub method: &'a str,
    pub workers: Option<usize>,
}

/// The design, and what fields reports of its arguments.
#[derive(Clone, Debug, PartialEq)]
pub struct CoverDesign {
    pub selection: Selection,
    /// Whether each point tried only its `num_nn` nearest rows.
    pub nn: bool,
    pub num_nn: f64,
    /// fields' `(nruns - 1) / (nd + fixed)`, of the arguments as given.
    pub nloop: f64,
    pub scaling: Scaling,
    pub warnings: Vec<Message>,
}

/// The checked arguments, in sites.
struct Job<'a> {
    /// The row of each site.
    rows: &'a [usize],
    /// `None` replays fields.
    method: Option<Method>,
    /// Scaled, before the metric embeds them.
    sites: Points,
    fixed: Vec<usize>,
    starts: Vec<Vec<usize>>,
    neighbours: usize,
}

pub fn cover_design(arguments: &CoverArguments, host: &mut dyn Host) -> Result<CoverDesign> {
    let table = &arguments.table;
    let thoroughness = if arguments.method == "best" { 10.0 } else { 1.0 };
    let work = thoroughness * arguments.expected_pairs() * table.columns.div_ceil(4) as f64;
    // The estimate knows nothing of given rows, or of the time that a function takes.
    let predictable = arguments.method == "fields"
        && arguments.metric.input != Input::Opaque
        && arguments.start.is_none()
        && arguments.fixed.is_none();
    if predictable && work < BRIEF_WORK {
        return run_briefly(|control| {
            arguments.solve(control, |population, size, times| host.sample(population, size, times))
        });
    }
    supervise(host, thread_count(arguments.workers, work), |control| {
        arguments.solve(control, |population, size, times| {
            control.ask(move |host| host.sample(population, size, times))
        })
    })
}

/// The host's [`Host::sample`].
trait Sample: FnOnce(usize, usize, usize) -> Result<Vec<usize>> {}
impl<F: FnOnce(usize, usize, usize) -> Result<Vec<usize>>> Sample for F {}

impl CoverArguments<'_> {
    /// How many neighbours each point tries, if not all, and the argument that says so.
    fn neighbours(&self) -> Option<(&str, f64)> {
        match self.nn {
            nn if nn == 0.0 || nn.is_nan() => None,
            1.0 => Some(("num_nn", self.num_nn)),
            count => Some(("nn", count)),
        }
    }

    /// Roughly how many distances fields would compute.
    fn expected_pairs(&self) -> f64 {
        let rows = self.table.rows as f64;
        3.0 * rows
            * self.neighbours().map_or(rows, |(_, count)| count.min(rows))
            * self.nd.max(1.0)
            * self.nruns
    }

    fn solve(&self, control: &Control, sample: impl Sample) -> Result<CoverDesign> {
        let mut warnings = Vec::new();

        self.check_numbers(&mut warnings)?;
        let neighbours = match self.neighbours() {
            Some((name, count)) => truncated_count(name, count, &mut warnings)?,
            None => usize::MAX,
        };
        let mut distinct = self.distinct_rows(control, &mut warnings)?;
        // fields compares with nd as given, even where a start of another length replaces it.
        let tries_all = neighbours as f64 >= distinct.rows.len() as f64 - self.nd;
        let neighbours = if tries_all { usize::MAX } else { neighbours };
        let method = self.method(neighbours)?;
        let sites = self.table.gather(&distinct.rows);
        let mut scaling = self.scaling(&sites, &mut warnings)?;
        if method.is_none()
            && self.scale_type == "user"
            && self.center.is_none()
            && self.scale.is_some()
        {
            scaling.center = fields::column_means(&sites);
        }
        let reader = RowReader { table: &self.table, weights: None, control };
        let fixed_rows =
            self.fixed.as_ref().map_or(Ok(Vec::new()), |given| reader.rows("fixed", given))?;
        let fixed = first_occurrences(distinct.adopt(&fixed_rows));
        let starts = self.starts(&reader, &mut distinct, &fixed, sample, &mut warnings)?;

        let applied = match (method, self.scale_type) {
            (None, "unit.sd") => fields::applied_unit_sd(&sites, &scaling),
            _ => scaling.clone(),
        };
        let job = Job {
            rows: &distinct.rows,
            method,
            sites: applied.apply(sites)?,
            fixed,
            starts,
            neighbours,
        };
        let mut selection = match self.replay(&job, control)? {
            Some(selection) => selection,
            None => self.search_soundly(&job, control)?,
        };
        selection.runs.iter_mut().for_each(|run| run.renumber(&distinct.rows));
        selection.fixed = fixed_rows;
        Reachability::in_tables(self.metric.input, [&self.table]).correct(&mut selection);
        require_reachable(&selection, &self.table, None)?;
        let num_nn = self.neighbours().map_or(self.num_nn, |(_, count)| count);
        let Selection { runs, fixed, .. } = &selection;
        let size = if self.start.is_some() { runs[0].design.len() as f64 } else { self.nd };
        let nloop = (self.nruns.max(runs.len() as f64) - 1.0) / (size + fixed.len() as f64);
        Ok(CoverDesign { selection, nn: !tries_all, num_nn, nloop, scaling, warnings })
    }

    fn method(&self, neighbours: usize) -> Result<Option<Method>> {
        let methods = [
            ("fields", None),
            ("swap", Some(Method::Swap { neighbours })),
            ("greedy", Some(Method::Greedy)),
            ("best", Some(Method::Best)),
        ];
        let method = choose("method", self.method, &methods)?;
        require!(
            method != Some(Method::Greedy) || self.start.is_none(),
            Incompatible,
            chosen("method", "greedy"),
            " has no use for ",
            argument("start"),
            "; give points to build on as ",
            argument("fixed")
        );
        Ok(method)
    }

    fn check_numbers(&self, warnings: &mut Vec<Message>) -> Result<()> {
        let Self { p, q, max_loop, .. } = *self;
        require!(
            p.abs() > 0.0,
            OutOfRange,
            argument("P"),
            " must be a number other than zero, usually negative, not {p}"
        );
        require!(
            q.abs() > 0.0,
            OutOfRange,
            argument("Q"),
            " must be a number other than zero, usually positive, not {q}"
        );
        require!(
            max_loop >= 0.0,
            OutOfRange,
            argument("max_loop"),
            " must not be negative or missing: {max_loop}"
        );
        if p > 0.0 {
            warnings.push(message!(
                given("P", p),
                " is positive, which gathers the points in the centre; was ",
                given("nruns", p),
                " meant?"
            ));
        }
        Ok(())
    }

    fn distinct_rows(&self, control: &Control, warnings: &mut Vec<Message>) -> Result<Distinct> {
        let table = &self.table;
        let (rows, columns) = (table.rows, table.columns);
        let copies = if self.metric.input == Input::Distances { 2.0 } else { 3.0 };
        ensure_memory(rows as f64 * (8.0 * copies * columns as f64 + 80.0), || {
            format!("a search among {rows} x {columns} candidates")
        })?;
        if self.metric.input == Input::Distances {
            table.check_distances()?;
            return table.check_square().map(|()| Distinct::identity(rows));
        }
        table.check_values()?;
        if let Input::Degrees(_) = self.metric.input {
            match table.check_degrees() {
                Err(Error::Invalid(_, complaint)) if self.lenient_metric && columns >= 2 => {
                    warnings.push(complaint)
                }
                checked => checked?,
            }
        }
        let distinct =
            Distinct::find((rows, columns), |row, column| table.get(row, column), control)?;
        let kept = distinct.rows.len();
        if kept < rows {
            warnings.push(message!(
                table.name(),
                " has ",
                rows - kept,
                " duplicate rows; the design is chosen from its {kept} distinct rows"
            ));
        }
        Ok(distinct)
    }

    fn scaling(&self, sites: &Points, warnings: &mut Vec<Message>) -> Result<Scaling> {
        let mut fits = Scaling::FITTED.map(|(name, fit)| (name, Some(fit))).to_vec();
        fits.push(("user", None));
        let fit = choose("scale_type", self.scale_type, &fits)?;
        require!(
            !matches!(self.metric.input, Input::Distances | Input::Sets)
                || self.scale_type == "unscaled",
            Incompatible,
            chosen("scale_type", self.scale_type),
            " cannot apply to precomputed distances or to jaccard; leave it \"unscaled\""
        );
        let Some(fit) = fit else {
            return Scaling::given(
                sites.dim(),
                ("R_center", self.center.as_deref()),
                ("R_scale", self.scale.as_deref()),
            );
        };
        if self.center.is_some() || self.scale.is_some() {
            warnings.push(message!(
                argument("R_center"),
                " and ",
                argument("R_scale"),
                " are ignored unless ",
                chosen("scale_type", "user")
            ));
        }
        Ok(fit(sites))
    }

    /// Each run's start: the caller's, or drawn by the host as fields draws it.
    fn starts(
        &self,
        reader: &RowReader,
        distinct: &mut Distinct,
        fixed: &[usize],
        sample: impl Sample,
        warnings: &mut Vec<Message>,
    ) -> Result<Vec<Vec<usize>>> {
        let (nd, sites) = (self.nd, distinct.rows.len());
        let mut nruns = truncated_count("nruns", self.nruns, warnings)?;
        let named =
            self.start.as_ref().map(|start| reader.starts(start, nd as usize)).transpose()?;
        let size = named.as_ref().map_or(nd.trunc(), |starts| starts[0].len() as f64);
        require!(
            named.is_none() || size > 0.0,
            Shape,
            argument("start"),
            " is empty; name at least one row"
        );
        let (taken, most) = (fixed.len(), sites - fixed.len());
        let aside =
            if taken == 0 { String::new() } else { format!(", of which {taken} are fixed") };
        require!(
            size >= 1.0 && size <= most as f64,
            OutOfRange,
            given("nd", if named.is_some() { size } else { nd }),
            " must be from 1 to {most}: ",
            self.table.name(),
            " has {sites} distinct rows{aside}"
        );
        // A run keeps its start, its design and a history of some swaps for each point.
        ensure_memory(nruns as f64 * (200.0 * size + 300.0), || format!("nruns={}", self.nruns))?;
        let mut occupancy = Occupancy::of_fixed(sites, fixed);

        let Some(named) = named else {
            let size = truncated_count("nd", nd, warnings)?;
            let open: Vec<usize> = occupancy.admitted(taken).collect();
            let drawn = sample(open.len(), size, nruns)?;
            return Ok(drawn
                .chunks(size)
                .map(|run| run.iter().map(|&k| open[k]).collect())
                .collect());
        };
        if named.len() > 1 {
            require!(
                nruns == 1 || nruns == named.len(),
                Shape,
                argument("start"),
                " has ",
                named.len(),
                " rows, one for each run, but ",
                given("nruns", nruns),
                "; make them agree"
            );
            nruns = named.len();
        }
        for rows in &named {
            check_start(rows, &self.table, distinct, &mut occupancy)?;
        }
        let starts: Vec<_> = named.iter().map(|rows| distinct.adopt(rows)).collect();
        Ok(starts.into_iter().cycle().take(nruns).collect())
    }

    fn problem(&self, job: &Job, replay: bool, control: &Control) -> Result<Problem> {
        let expected_pairs = self.expected_pairs() * if replay { 1.0 } else { 10.0 };
        let origin = |site: usize| (self.table.argument, job.rows[site]);
        let context = Context { expected_pairs, ..Context::new(control, &origin, job.sites.len()) };
        let embed = if replay { fields::distance::embed } else { MetricSpec::embed };
        let space = embed(&self.metric, job.sites.clone(), &context)?;
        Ok(Problem::new(space, job.fixed.clone(), control))
    }

    /// fields' runs; `None` where fields has no sound answer.
    fn replay(&self, job: &Job, control: &Control) -> Result<Option<Selection>> {
        let size = job.starts[0].len() + job.fixed.len();
        let limits = self.p.is_infinite() || self.q.is_infinite();
        if job.method.is_some() || limits || size == 1 || size == job.sites.len() {
            return Ok(None);
        }
        let problem = self.problem(job, true, control)?;
        if problem.unit != 1.0 {
            return Ok(None);
        }
        let passes = (self.max_loop.ceil() as usize).max(1);
        let replay = Replay::new(&problem, self.p, self.q, job.neighbours, passes);
        let replay = if self.metric.is_euclidean { replay.euclidean() } else { replay };
        let runs = each_run(&job.starts, replay.has_short_steps(), control, |start, progress| {
            replay.run(start, job.starts.len() > 1, progress)
        })?;
        let Some(runs) = runs.into_iter().collect::<Option<Vec<Run>>>() else { return Ok(None) };
        // fields ranks its runs by the last bit.
        let best = (0..runs.len())
            .fold(0, |best, k| if runs[k].value < runs[best].value { k } else { best });
        let Some(value) = replay.true_value(&runs[best].design) else { return Ok(None) };
        Ok(Some(Selection {
            runs,
            best,
            value,
            fixed: Vec::new(),
            outside: Matrix::default(),
            remarks: Default::default(),
        }))
    }

    fn search_soundly(&self, job: &Job, control: &Control) -> Result<Selection> {
        let problem = self.problem(job, false, control)?;
        let (targets, size) = (Targets::sites(&problem), job.starts[0].len());
        let has_choice = size + job.fixed.len() < job.sites.len();
        let method = job
            .method
            .filter(|_| has_choice)
            .unwrap_or(Method::Swap { neighbours: job.neighbours });
        let mut specs = Vec::new();
        for (number, start) in job.starts.iter().enumerate() {
            // The start is all that R's stream has to say about a run, so it seeds the rest.
            let mix =
                |seed: u64, &site: &usize| seed.wrapping_mul(1_000_003).wrapping_add(site as u64);
            let seed = start.iter().fold(number as u64, mix);
            specs.push(RunSpec {
                number,
                seed,
                start: (method != Method::Greedy).then_some(start),
            });
        }
        let task = Task::new(Arc::new(Coverage { p: self.p, q: self.q }), method, size, 1.0);
        let runs = run_all(problem, targets, &task, &specs, Clock::unlimited())?;
        Ok(Selection::of(runs, Vec::new(), Matrix::default()))
    }
}

/// A count of at least one. A fraction is cut off, as R does, with a warning.
fn truncated_count(name: &str, value: f64, warnings: &mut Vec<Message>) -> Result<usize> {
    require!(value >= 1.0, OutOfRange, argument(name), " must be at least 1, not {value}");
    if value.is_finite() && value.fract() != 0.0 {
        warnings.push(message!(
            given(name, value),
            " is not a whole number; using ",
            value.trunc()
        ));
    }
    Ok(value as usize)
}
