//! Changes to a given design: the rows that could stand in for its points, and the points that could go.

use super::far::as_minimised;
use super::prepared::sites;
use super::reachability::Reachability;
use super::score::{checked_objective, ensure_trackers_fit};
use crate::constraint::Allowed;
use crate::criterion::{CriterionRequest, Family, Objective};
use crate::problem::{Constraint, Distinct, Embedded, Problem, Rows, Setting, Targets};
use crate::runtime::error::Result;
use crate::runtime::host::{Control, Host, supervise, thread_count};
use crate::runtime::parallel::{self, HEAVY};
use crate::search::{self, Backup, Closing, Level, Wanted};
use std::sync::Arc;

pub struct BackupArguments<'a> {
    /// For each point.
    pub count: usize,
    /// A separation that a backup keeps from the point that it replaces.
    pub apart: Option<Constraint<'a>>,
    /// Whether no row may serve twice.
    pub distinct: bool,
}

/// For each of the `new` rows, which join the setting's fixed points, rows that keep its
/// constraints in that row's place, the best first.
pub fn backups(
    setting: &Setting,
    criterion: &CriterionRequest,
    new: &Rows,
    &BackupArguments { count, ref apart, distinct }: &BackupArguments,
    host: &mut dyn Host,
) -> Result<Vec<Backup>> {
    let objective = checked_objective(setting, criterion)?;
    supervise(host, thread_count(None, 2000.0 * setting.breadth()), |control| {
        let given = Given::read(setting, &*objective, new, control)?;
        if given.new.is_empty() {
            return Ok(Vec::new());
        }
        let rows = &given.sites.rows.clone();
        let near = |apart| Allowed::proximity(setting, apart, &given.embedded, rows, control);
        let apart = apart.as_ref().map(near).transpose()?.flatten();
        let (problem, targets, free) = given.problem(criterion, control)?;
        let level = Level::new(problem, targets.clone());
        let (criterion, wanted) =
            (objective.bind(&level.problem, &targets), Wanted { count, apart, distinct });
        let mut found = search::backups(&level, &*criterion, &free, &wanted)?;
        let reachability = Reachability::of(setting);
        for backup in &mut found {
            (backup.site, backup.value) =
                (rows[backup.site], reachability.true_value(backup.value));
        }
        Ok(found)
    })
}

/// A design's points in the order in which to close them. They are numbered through the `new` rows
/// and then the setting's fixed points.
pub fn importance(
    setting: &Setting,
    criterion: &CriterionRequest,
    new: &Rows,
    host: &mut dyn Host,
) -> Result<Vec<Closing>> {
    let objective = checked_objective(setting, criterion)?;
    supervise(host, thread_count(None, 2000.0 * setting.breadth()), |control| {
        let given = Given::read(setting, &*objective, new, control)?;
        let size = given.new.len() + given.embedded.fixed.len();
        ensure_trackers_fit(setting, &*objective, size, parallel::threads_for(HEAVY))?;
        let (mut problem, targets, free) = given.problem(criterion, control)?;
        // Any point may close, so none is fixed, and every pair counts.
        let design = [free, std::mem::take(&mut problem.fixed)].concat();
        let mut order = search::closing_order((&problem, &targets), &*objective, &design, 0)?;
        let reachability = Reachability::of(setting);
        for value in order.iter_mut().flat_map(|own| [&mut own.alone, &mut own.after]) {
            *value = reachability.true_value(*value);
        }
        Ok(order)
    })
}

/// A design, in the setting that it was chosen in.
struct Given<'a> {
    setting: &'a Setting<'a>,
    embedded: Embedded,
    new: Vec<usize>,
    allowed: Option<Allowed<'a>>,
    sites: Distinct,
    within: bool,
}

impl<'a> Given<'a> {
    fn read(
        setting: &'a Setting,
        objective: &dyn Objective,
        new: &Rows,
        control: &Control,
    ) -> Result<Self> {
        let within = objective.profile().family == Family::Separates;
        let embedded = setting.embed(f64::INFINITY, within, control)?;
        let new = setting.reader(within, control).rows("design", new)?;
        ensure_trackers_fit(setting, objective, new.len() + embedded.fixed.len(), 1)?;
        let allowed = Allowed::read(setting, None, &embedded, control)?;
        allowed.as_ref().map_or(Ok(()), |allowed| allowed.check_rows("design", &new))?;
        let mut sites = sites(setting, &embedded, allowed.as_ref(), false, control)?;
        if let Some(weights) = setting.weights.filter(|_| within) {
            let mut is_held = vec![false; embedded.places];
            embedded.fixed.iter().chain(&new).for_each(|&row| is_held[row] = true);
            sites.retain(|row| is_held[row] || weights[row] > 0.0);
        }
        Ok(Self { setting, embedded, new, allowed, sites, within })
    }

    /// With the sites of the new rows.
    fn problem(
        self,
        criterion: &CriterionRequest,
        control: &Control,
    ) -> Result<(Problem, Targets, Vec<usize>)> {
        let Self { setting, embedded, new, allowed, sites, within } = self;
        let constraints = allowed.and_then(|allowed| allowed.constraint_set(&sites.rows, control));
        let (mut problem, targets) = setting.problem(embedded, &sites, within, control);
        problem.constraints =
            constraints.filter(|_| !new.is_empty()).map(|own| Arc::new(own.for_size(new.len())));
        let (problem, targets) = as_minimised(criterion, (problem, targets), new.len())?;
        Ok((problem, targets, sites.sites_of(&new)))
    }
}
