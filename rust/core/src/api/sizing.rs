//! Designs whose size follows from a distance.

use super::Selection;
use super::prepared::{fixed_rows, layout, sites};
use crate::constraint::Allowed;
use crate::criterion::{KeptWeight, Objective, WithinRadius, evaluate};
use crate::problem::{Constraint, Distinct, Places, Setting, Targets};
use crate::runtime::clock::{Clock, Progress, check_budget};
use crate::runtime::error::{Error, Result, choose, invalid, require};
use crate::runtime::host::{Control, Host, supervise, thread_count};
use crate::runtime::message::{Message, argument, given, message};
use crate::search::{Access, Context, Covering, Goal, Level, Random, Run, Thinning};
use rand::SeedableRng;
use std::sync::Arc;

/// The most targets that an error names.
const MOST_NAMED: usize = 20;

pub struct SizingArguments<'a> {
    pub method: &'a str,
    /// One for each run. Their designs may differ in size, so only the best is returned.
    pub seeds: Vec<u64>,
    pub effort: f64,
    /// In seconds; infinite for none.
    pub time_limit: f64,
    pub workers: Option<usize>,
}

impl SizingArguments<'_> {
    /// Whether the greedy design is to be improved.
    fn improves(&self) -> Result<bool> {
        check_budget(self.effort, self.time_limit)?;
        choose("method", self.method, &[("best", true), ("greedy", false)])
    }

    /// The run whose loss is the least.
    fn best_run(
        &self,
        clock: Clock,
        control: &Control,
        search: impl Fn(Context) -> Result<Run>,
    ) -> Result<Run> {
        let (count, mut best) = (self.seeds.len(), None::<Run>);
        for (k, &seed) in
            self.seeds.iter().enumerate().take_while(|&(k, _)| k == 0 || !clock.expired())
        {
            let (clock, progress) =
                (clock.part(1.0 / (count - k) as f64), Progress::new(control, 1.0 / count as f64));
            let run = search(Context::new(&mut Random::seed_from_u64(seed), clock, progress))?;
            best = best.filter(|best| best.loss <= run.loss).or(Some(run));
        }
        best.ok_or_else(|| invalid!(OutOfRange, argument("nruns"), " must be at least 1"))
    }
}

/// The fewest new points that bring `share` of the weight within `radius` of `times` points. Its
/// value is the weight that they do bring.
pub fn cover_within(
    setting: &Setting,
    (radius, times, share): (f64, f64, f64),
    arguments: &SizingArguments,
    host: &mut dyn Host,
) -> Result<Selection> {
    let (clock, improves) = (Clock::new(arguments.time_limit), arguments.improves()?);
    let objective = Arc::new(WithinRadius::new(radius, times)?);
    require!(
        share > 0.0 && share <= 1.0,
        OutOfRange,
        argument("share"),
        " must be above 0 and at most 1, not {share}"
    );
    supervise(host, thread_count(arguments.workers, 1e5 * setting.breadth()), |control| {
        let mut embedded = setting.embed_as(
            layout(setting, Access::RoughIfLarge),
            f64::INFINITY,
            false,
            control,
        )?;
        setting.ensure_index_fits(&embedded)?;
        let allowed = Allowed::read(setting, None, &embedded, control)?;
        // Rows that coincide can each be one of a target's several points.
        let distinct = sites(setting, &embedded, allowed.as_ref(), objective.times == 1, control)?;
        require!(
            !distinct.rows.is_empty(),
            Undefined,
            argument("eligible"),
            " leaves no row to choose from"
        );
        let constraints =
            allowed.and_then(|allowed| allowed.constraint_set(&distinct.rows, control));
        let (fixed, outside) =
            (fixed_rows(setting, &embedded), std::mem::take(&mut embedded.outside));
        let (problem, targets) = setting.problem(embedded, &distinct, false, control);
        let goal =
            Goal { limit: problem.key_at_most(radius), times: objective.times as usize, share };
        let level = &Level::new(problem.for_limit(goal.limit), targets);
        let search = (improves, arguments.effort);
        let covering =
            Covering::new(level, (goal, objective.clone()), constraints.as_ref(), search, clock);
        let random = &mut Random::seed_from_u64(0);
        let start = covering
            .greedy(Context::new(random, clock, Progress::new(control, 0.0)))?
            .map_err(|rows| unreached(setting, &level.targets, &rows, (radius, goal)))?;
        let criterion = objective.bind(&level.problem, &level.targets);
        let mut run = arguments.best_run(clock, control, |context| {
            let design = covering.search(&start, context)?;
            let Targets { weights, weight_unit, .. } = &level.targets;
            let value = match covering.route.is_whole {
                true => weights.iter().sum::<f64>() * weight_unit,
                false => evaluate(&*criterion, &level.problem.with_fixed(&design))?.0,
            };
            Ok(Run::finished(&design, (value, design.len() as f64), covering.route))
        })?;
        in_order_of_rows(&mut run, &distinct);
        Ok(Selection::of(vec![run], fixed, outside).timed(clock))
    })
}

/// The error for the targets in these `rows` of their tree, which too few candidates reach.
fn unreached(
    setting: &Setting,
    targets: &Targets,
    rows: &[usize],
    (radius, goal): (f64, Goal),
) -> Error {
    let (covered, count) = (setting.covered(), rows.len());
    let counted =
        (0..covered.rows).filter(|&row| setting.weights.is_none_or(|weights| weights[row] > 0.0));
    let counted: Vec<usize> = counted.collect();
    let mut named: Vec<usize> = rows.iter().map(|&row| counted[targets.tree.order[row]]).collect();
    named.sort_unstable();
    let labels = named.iter().take(MOST_NAMED).map(|&row| Message::from(covered.row_label(row)));
    let labels =
        labels.reduce(|first, next| message!(first, ", ", next)).unwrap_or_else(|| "".into());
    let more = if count > MOST_NAMED {
        format!(" and {} more", count - MOST_NAMED)
    } else {
        String::new()
    };
    let missed = rows.iter().map(|&row| targets.weights[row]).sum::<f64>()
        / targets.weights.iter().sum::<f64>();
    let (times, most) = (goal.times, ((1.0 - missed) * 1e4).floor() / 1e4);
    let few =
        if times == 1 { "no candidate".into() } else { format!("fewer than {times} candidates") };
    let has = if count == 1 { "1 target has".into() } else { format!("{count} targets have") };
    invalid!(
        Undefined,
        "{has} {few} that may be chosen within ",
        given("radius", radius),
        ": ",
        labels,
        "{more} of ",
        covered.name(),
        ". Raise the radius",
        if times > 1 { message!(", lower ", argument("times")) } else { "".into() },
        if most > 0.0 {
            message!(", or ask for a ", argument("share"), " of at most {most}")
        } else {
            "".into()
        }
    )
}

/// The most rows, or with weights the heaviest, of which no new one is closer than `distance` to
/// another. Its value is their number or their weight.
pub fn thin(
    setting: &Setting,
    distance: f64,
    arguments: &SizingArguments,
    host: &mut dyn Host,
) -> Result<Selection> {
    let (clock, improves) = (Clock::new(arguments.time_limit), arguments.improves()?);
    setting.require_site_distances("thinning")?;
    supervise(host, thread_count(arguments.workers, 1e5 * setting.breadth()), |control| {
        let mut embedded = setting.embed_as(
            layout(setting, Access::RoughIfLarge),
            f64::INFINITY,
            true,
            control,
        )?;
        setting.ensure_index_fits(&embedded)?;
        let own = Constraint::Separation { distance, on: Places::Scaled, metric: None };
        let lost = || Error::Internal("a thinning has no separation".into());
        let allowed = Allowed::read(setting, Some(&own), &embedded, control)?.ok_or_else(lost)?;
        let (fixed, outside) =
            (fixed_rows(setting, &embedded), std::mem::take(&mut embedded.outside));
        let weight = |&row: &usize| setting.weights.map_or(1.0, |weights| weights[row]);
        let mut distinct = Distinct::identity(embedded.places);
        distinct.retain(|row| allowed.is_open(row) && weight(&row) > 0.0);
        let constraints = &allowed.constraint_set(&distinct.rows, control).ok_or_else(lost)?;
        embedded.fixed.clear();
        let (problem, _) = &setting.problem(embedded, &distinct, true, control);
        let weights: Option<Vec<f64>> =
            setting.weights.map(|_| distinct.rows.iter().map(weight).collect());
        let (weights, effort) = (weights.as_deref(), improves.then_some(arguments.effort));
        let thinning =
            Thinning { problem, constraints, weights, objective: Arc::new(KeptWeight), effort };
        let mut run = arguments.best_run(clock, control, |context| {
            let route = thinning.route(&context);
            let design = thinning.search(route, context)?;
            let rows = design.iter().map(|&site| &distinct.rows[site]).chain(&fixed);
            let kept = rows.map(weight).fold(0.0, |sum, weight| sum + weight);
            Ok(Run::finished(&design, (kept, -kept), route))
        })?;
        in_order_of_rows(&mut run, &distinct);
        Ok(Selection::of(vec![run], fixed, outside).timed(clock))
    })
}

fn in_order_of_rows(run: &mut Run, distinct: &Distinct) {
    run.renumber(&distinct.rows);
    run.design.sort_unstable();
    run.start.sort_unstable();
}
