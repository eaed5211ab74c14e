//! The legacy call: fields' arguments, checked, and the search that they ask for.

use crate::criterion::Objective;
use crate::error::{Dialect, Result, require};
use crate::host::{BRIEF_WORK, Control, Host, run_briefly, supervise, thread_count};
use crate::memory::ensure_memory;
use crate::metric::{Context, MetricSpec};
use crate::points::Points;
use crate::problem::{
    Distinct, Problem, RowReader, Rows, Scaling, Table, Targets, choose, truncated_count,
};
use crate::search::fields::Replay;
use crate::search::{self, Clock, Method, Order, Plan, Run, Search, each_run, swap};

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
    pub dialect: Dialect,
}

/// The outcome, in rows of the table counted from zero.
#[derive(Clone, Debug, PartialEq)]
pub struct CoverDesign {
    pub runs: Vec<Run>,
    /// Which run won.
    pub best: usize,
    /// The true criterion of its design.
    pub value: f64,
    pub fixed: Vec<usize>,
    /// Whether each point tried only its `num_nn` nearest rows.
    pub nn: bool,
    pub num_nn: f64,
    pub scaling: Scaling,
    pub warnings: Vec<String>,
}

/// The checked arguments, in sites.
struct Job {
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
        && arguments.metric != MetricSpec::Function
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
    fn name(&self, argument: &str) -> String {
        self.dialect.argument(argument)
    }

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
            Some((name, count)) => truncated_count(&self.name(name), count, &mut warnings)?,
            None => usize::MAX,
        };
        let mut distinct = self.distinct_rows(control, &mut warnings)?;
        // fields compares with nd as given, even where a start of another length replaces it.
        let tries_all = neighbours as f64 >= distinct.rows.len() as f64 - self.nd;
        let neighbours = if tries_all { usize::MAX } else { neighbours };
        let method = self.method(neighbours)?;
        let sites = self.table.gather(&distinct.rows);
        let scaling = self.scaling(&sites, &mut warnings)?;
        let reader = RowReader { table: &self.table, dialect: self.dialect, control };
        let fixed_rows =
            self.fixed.as_ref().map_or(Ok(Vec::new()), |given| reader.rows("fixed", given))?;
        let fixed = search::distinct(distinct.adopt(&fixed_rows));
        let starts = self.starts(&reader, &mut distinct, &fixed, sample, &mut warnings)?;

        let job = Job { method, sites: scaling.apply(sites)?, fixed, starts, neighbours };
        let (mut runs, best, value) = match self.replay(&job, control)? {
            Some(outcome) => outcome,
            None => self.search_soundly(&job, control)?,
        };
        runs.iter_mut().for_each(|run| run.renumber(&distinct.rows));
        let num_nn = self.neighbours().map_or(self.num_nn, |(_, count)| count.trunc());
        Ok(CoverDesign {
            runs,
            best,
            value,
            fixed: fixed_rows,
            nn: !tries_all,
            num_nn,
            scaling,
            warnings,
        })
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
            "method=\"greedy\" has no use for start; give points to build on as fixed"
        );
        Ok(method)
    }

    fn check_numbers(&self, warnings: &mut Vec<String>) -> Result<()> {
        let Self { p, q, max_loop, .. } = *self;
        require!(p.abs() > 0.0, "P must be a number other than zero, usually negative, not {p}");
        require!(q.abs() > 0.0, "Q must be a number other than zero, usually positive, not {q}");
        require!(
            max_loop >= 0.0,
            "{} must not be negative or missing: {max_loop}",
            self.name("max_loop")
        );
        if p > 0.0 {
            warnings.push(format!(
                "P={p} is positive, which gathers the points in the centre; was nruns={p} meant?"
            ));
        }
        Ok(())
    }

    fn distinct_rows(&self, control: &Control, warnings: &mut Vec<String>) -> Result<Distinct> {
        let table = &self.table;
        let (rows, columns) = (table.rows, table.columns);
        let copies = if self.metric == MetricSpec::Precomputed { 2.0 } else { 5.0 };
        ensure_memory(rows as f64 * (8.0 * copies * columns as f64 + 200.0), || {
            format!("a search among {rows} x {columns} candidates")
        })?;
        table.check_values(self.dialect)?;
        match self.metric {
            MetricSpec::Precomputed => {
                return table.check_square().map(|()| Distinct::identity(rows));
            }
            MetricSpec::GreatCircle(_) => match table.check_degrees(self.dialect) {
                Err(complaint) if self.lenient_metric && columns >= 2 => {
                    warnings.push(complaint.to_string())
                }
                checked => checked?,
            },
            _ => {}
        }
        let distinct =
            Distinct::find((rows, columns), |row, column| table.get(row, column), control)?;
        let kept = distinct.rows.len();
        if kept < rows {
            warnings.push(format!(
                "{} has {} duplicate rows; the design is chosen from its {kept} distinct rows",
                table.argument,
                rows - kept
            ));
        }
        Ok(distinct)
    }

    fn scaling(&self, sites: &Points, warnings: &mut Vec<String>) -> Result<Scaling> {
        let [kind, center, scale] =
            ["scale_type", "R_center", "R_scale"].map(|name| self.name(name));
        let mut fits = Scaling::FITTED.map(|(name, fit)| (name, Some(fit))).to_vec();
        fits.push(("user", None));
        let fit = choose(&kind, self.scale_type, &fits)?;
        require!(
            self.metric != MetricSpec::Precomputed || self.scale_type == "unscaled",
            "{kind}={:?} cannot apply to precomputed distances; leave it \"unscaled\"",
            self.scale_type
        );
        let Some(fit) = fit else {
            return Scaling::given(
                sites.dim(),
                (&center, self.center.as_deref()),
                (&scale, self.scale.as_deref()),
            );
        };
        if self.center.is_some() || self.scale.is_some() {
            warnings.push(format!("{center} and {scale} are ignored unless {kind}=\"user\""));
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
        warnings: &mut Vec<String>,
    ) -> Result<Vec<Vec<usize>>> {
        let (nd, sites) = (self.nd, distinct.rows.len());
        let mut nruns = truncated_count("nruns", self.nruns, warnings)?;
        let given =
            self.start.as_ref().map(|given| reader.starts(given, nd as usize)).transpose()?;
        let size = given.as_ref().map_or(nd.trunc(), |starts| starts[0].len() as f64);
        require!(given.is_none() || size > 0.0, "start is empty; name at least one row");
        require!(
            size >= 1.0 && size <= (sites - fixed.len()) as f64,
            "nd={} must be from 1 to {}: {} has {sites} distinct rows{}",
            if given.is_some() { size } else { nd },
            sites - fixed.len(),
            self.table.argument,
            if fixed.is_empty() {
                String::new()
            } else {
                format!(", of which {} are fixed", fixed.len())
            }
        );
        // A run keeps its start, its design and a history of some swaps for each point.
        ensure_memory(nruns as f64 * (200.0 * size + 300.0), || format!("nruns={}", self.nruns))?;
        let mut is_fixed = vec![false; sites];
        fixed.iter().for_each(|&site| is_fixed[site] = true);

        let Some(given) = given else {
            let size = truncated_count("nd", nd, warnings)?;
            let free: Vec<usize> = (0..sites).filter(|&site| !is_fixed[site]).collect();
            let drawn = sample(free.len(), size, nruns)?;
            return Ok(drawn
                .chunks(size)
                .map(|run| run.iter().map(|&k| free[k]).collect())
                .collect());
        };
        if given.len() > 1 {
            require!(
                nruns == 1 || nruns == given.len(),
                "start has {} rows, one for each run, but nruns={nruns}; make them agree",
                given.len()
            );
            nruns = given.len();
        }
        for rows in &given {
            distinct.check_start(rows, &is_fixed, self.dialect)?;
        }
        let starts: Vec<_> = given.iter().map(|rows| distinct.adopt(rows)).collect();
        Ok(starts.into_iter().cycle().take(nruns).collect())
    }

    fn problem(&self, job: &Job, replay: bool, control: &Control) -> Result<Problem> {
        let expected_pairs = self.expected_pairs() * if replay { 1.0 } else { 10.0 };
        let context = Context {
            replay,
            expected_pairs,
            ..Context::new(control, self.dialect, "DIST", job.sites.len())
        };
        Ok(Problem::new(
            self.metric.embed(job.sites.clone(), &context)?,
            job.fixed.clone(),
            control,
        ))
    }

    /// fields' runs, the winner and its true criterion; `None` where fields has no sound answer.
    fn replay(&self, job: &Job, control: &Control) -> Result<Option<(Vec<Run>, usize, f64)>> {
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
        let runs =
            each_run(&job.starts, true, control, |start, progress| replay.run(start, progress))?;
        let Some(runs) = runs.into_iter().collect::<Option<Vec<Run>>>() else { return Ok(None) };
        let best = (0..runs.len())
            .fold(0, |best, k| if runs[k].value < runs[best].value { k } else { best });
        Ok(replay.true_value(&runs[best].design).map(|value| (runs, best, value)))
    }

    fn search_soundly(&self, job: &Job, control: &Control) -> Result<(Vec<Run>, usize, f64)> {
        let problem = self.problem(job, false, control)?;
        let (targets, size) = (Targets::sites(&problem), job.starts[0].len());
        let has_choice = size + job.fixed.len() < job.sites.len();
        let method = job
            .method
            .filter(|_| has_choice)
            .unwrap_or(Method::Swap { neighbours: job.neighbours });
        let objective = Objective::Coverage { p: self.p, q: self.q };
        // The start is all that R's stream has to say about a run, so it seeds the rest.
        let order = |(number, start): (usize, &'_ Vec<usize>)| {
            let mix =
                |seed: u64, &site: &usize| seed.wrapping_mul(1_000_003).wrapping_add(site as u64);
            (number, start.iter().fold(number as u64, mix))
        };
        let orders: Vec<Order> = (job.starts.iter().enumerate().map(order))
            .map(|(number, seed)| Order {
                number,
                seed,
                start: (method != Method::Greedy).then_some(&job.starts[number][..]),
            })
            .collect();
        let search = Search::new(problem, targets, Plan { objective, method, size, effort: 1.0 })?;
        let (runs, losses): (Vec<Run>, Vec<f64>) =
            search.run_all(&orders, Clock::unlimited())?.into_iter().unzip();
        let best = swap::lowest(&losses).unwrap_or(0);
        let value = runs[best].value;
        Ok((runs, best, value))
    }
}
