//! The general calls: choose a design by any criterion, and rate a given one.

use crate::criterion::{Objective, evaluate};
use crate::error::{Result, require};
use crate::host::{Control, Host, supervise, thread_count};
use crate::memory::ensure_memory;
use crate::parallel::{self, HEAVY};
use crate::problem::{Distinct, Rows, Setting, choose};
use crate::search::{Clock, Method, Order, Plan, Run, Search, check_budget, farthest_runs};

use std::collections::HashSet;

pub struct SelectArguments<'a> {
    pub n: usize,
    pub method: &'a str,
    pub start: Option<Rows>,
    /// One for each run of the whole job.
    pub seeds: Vec<u64>,
    /// Make this run alone; the others are made elsewhere.
    pub only_run: Option<usize>,
    pub effort: f64,
    /// In seconds; infinite for none.
    pub time_limit: f64,
    pub workers: Option<usize>,
}

/// The outcome, in rows of the candidates counted from zero.
#[derive(Clone, Debug, PartialEq)]
pub struct Selection {
    /// Each run with its loss, by which runs are ranked: lower is better.
    pub runs: Vec<(Run, f64)>,
    /// The row of each fixed point, if it is a candidate.
    pub fixed: Vec<Option<usize>>,
}

pub fn select(
    setting: &Setting,
    objective: &Objective,
    arguments: &SelectArguments,
    host: &mut dyn Host,
) -> Result<Selection> {
    let clock = Clock::new(arguments.time_limit);
    let work = 2000.0 * setting.breadth() * (arguments.n * arguments.seeds.len()) as f64;
    supervise(host, thread_count(arguments.workers, work), |control| {
        arguments.solve(setting, objective, clock, control)
    })
}

/// The criterion of the design that the setting's fixed points make.
pub fn score(setting: &Setting, objective: &Objective, host: &mut dyn Host) -> Result<f64> {
    supervise(host, thread_count(None, 20.0 * setting.breadth()), |control| {
        objective.check_with(setting)?;
        let embedded = setting.embed(0.0, control)?;
        require!(!embedded.fixed.is_empty(), "ids is empty; name at least one row");
        let mut distinct = Distinct::identity(embedded.places);
        let in_design: HashSet<usize> = embedded.fixed.iter().copied().collect();
        distinct.retain(|row| !objective.looks_within() || in_design.contains(&row));
        let (problem, targets) =
            setting.problem(embedded, &distinct, objective.looks_within(), control);
        objective.check_memory(setting, problem.fixed.len(), 1)?;
        Ok(evaluate(&*objective.bind(&problem, &targets), &problem.fixed)?.0)
    })
}

impl SelectArguments<'_> {
    fn check(&self, objective: &Objective) -> Result<Method> {
        let Self { n, effort, time_limit, .. } = *self;
        check_budget(effort, time_limit)?;
        let runs = self.seeds.len();
        ensure_memory(runs as f64 * (200.0 * n as f64 + 300.0), || format!("nruns={runs}"))?;
        let swap = Method::Swap { neighbours: objective.swap_neighbours() };
        let methods = [("best", Method::Best), ("swap", swap), ("greedy", Method::Greedy)];
        choose("method", self.method, &methods)
    }

    fn solve(
        &self,
        setting: &Setting,
        objective: &Objective,
        clock: Clock,
        control: &Control,
    ) -> Result<Selection> {
        objective.check_with(setting)?;
        let candidates = setting.candidates.rows;
        let embedded = setting.embed(f64::INFINITY, control)?;
        let fixed: Vec<_> = embedded.fixed.iter().map(|&r| (r < candidates).then_some(r)).collect();
        let taken = fixed.iter().flatten().count();
        require!(
            (1..=candidates - taken).contains(&self.n),
            "n={} must be from 1 to {}: there are {candidates} candidates{}",
            self.n,
            candidates - taken,
            if taken == 0 { String::new() } else { format!(", of which {taken} are fixed") }
        );
        let method = self.check(objective)?;
        objective.check_memory(setting, self.n + fixed.len(), parallel::threads_for(HEAVY) + 2)?;
        // Farthest-point sampling meets repeats last anyway, and is quicker than finding them.
        let samples = *objective == Objective::MAXIMIN && method == Method::Greedy;
        let mut distinct = match samples && setting.weights.is_none() {
            true => Distinct::identity(embedded.places),
            false => setting.sites(&embedded, control)?,
        };
        let marks = |distinct: &Distinct| {
            let mut is_fixed = vec![false; distinct.rows.len()];
            embedded.fixed.iter().for_each(|&row| is_fixed[distinct.sites[row]] = true);
            is_fixed
        };
        let starts = self.starts(setting, method, &distinct, &marks(&distinct), control)?;
        let within = objective.looks_within();
        if within {
            setting.weigh_sites(&mut distinct, &embedded.fixed, &starts, self.n)?;
        }
        let is_fixed = marks(&distinct);
        let chosen_runs = self.only_run.map_or(0..self.seeds.len(), |run| run..run + 1);

        // With no choice left there is nothing to search, though sampling still gives an order.
        let free = is_fixed.iter().filter(|&&fixed| !fixed).count();
        if self.n > free || (self.n == free && !samples) {
            let (problem, targets) = setting.problem(embedded, &distinct, within, control);
            let rows = distinct.every_site_and_repeats(self.n, &is_fixed, &fixed);
            let sites = rows.iter().map(|&row| distinct.sites[row]);
            let design: Vec<usize> = problem.fixed.iter().copied().chain(sites).collect();
            let (value, loss) = evaluate(&*objective.bind(&problem, &targets), &design)?;
            let run = (Run::new(&rows, value), loss);
            return Ok(Selection { runs: vec![run; chosen_runs.len()], fixed });
        }
        let start_sites = |rows: &Vec<usize>| rows.iter().map(|&row| distinct.sites[row]).collect();
        let start_sites: Vec<Vec<usize>> = starts.iter().map(start_sites).collect();
        let order = |number: usize| Order {
            number,
            start: start_sites.get(number % starts.len().max(1)).map(Vec::as_slice),
            seed: self.seeds[number],
        };
        let orders: Vec<_> = chosen_runs.map(order).collect();
        let mut runs = if samples {
            farthest_runs(
                &setting.problem_within(embedded, &distinct, control),
                self.n,
                &orders,
                clock,
            )?
        } else {
            let (problem, targets) = setting.problem(embedded, &distinct, within, control);
            let plan =
                Plan { objective: objective.clone(), method, size: self.n, effort: self.effort };
            Search::new(problem, targets, plan)?.run_all(&orders, clock)?
        };
        // A site's weight is that of the row that stands for it, which must then stay.
        if !within || setting.weights.is_none() {
            starts.iter().for_each(|rows| drop(distinct.adopt(rows)));
        }
        runs.iter_mut().for_each(|(run, _)| run.renumber(&distinct.rows));
        Ok(Selection { runs, fixed })
    }

    /// The rows that runs start from: none, one list for all, or one for each.
    fn starts(
        &self,
        setting: &Setting,
        method: Method,
        distinct: &Distinct,
        is_fixed: &[bool],
        control: &Control,
    ) -> Result<Vec<Vec<usize>>> {
        let Some(given) = &self.start else { return Ok(Vec::new()) };
        let starts = setting.reader(control).starts(given, self.n)?;
        let (n, size, nruns) = (self.n, starts[0].len(), self.seeds.len());
        require!(
            size == n || (method == Method::Greedy && size < n),
            "start has {size} points but n={n}; make them agree"
        );
        require!(
            starts.len() == 1 || starts.len() == nruns,
            "start has {} rows, one for each run, but nruns={nruns}; make them agree",
            starts.len()
        );
        starts.iter().try_for_each(|rows| distinct.check_start(rows, is_fixed, setting.dialect))?;
        Ok(starts)
    }
}
