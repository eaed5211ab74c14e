//! The rows that could best stand in for each new point of a design.

use super::prepared::sites;
use super::reachability::Reachability;
use super::score::{checked_objective, ensure_trackers_fit};
use crate::constraint::Allowed;
use crate::criterion::{CriterionRequest, Family};
use crate::problem::{Rows, Setting};
use crate::runtime::error::Result;
use crate::runtime::host::{Host, supervise, thread_count};
use crate::search::{self, Backup, Level};
use std::sync::Arc;

/// For each of the `new` rows, which join the setting's fixed points, up to `count` rows that keep
/// its constraints in that row's place, the best first.
pub fn backups(
    setting: &Setting,
    criterion: &CriterionRequest,
    new: &Rows,
    count: usize,
    host: &mut dyn Host,
) -> Result<Vec<Backup>> {
    let objective = checked_objective(setting, criterion)?;
    let within = objective.profile().family == Family::Separates;
    supervise(host, thread_count(None, 2000.0 * setting.breadth()), |control| {
        let embedded = setting.embed(f64::INFINITY, within, control)?;
        let new = setting.reader(within, control).rows("design", new)?;
        if new.is_empty() {
            return Ok(Vec::new());
        }
        ensure_trackers_fit(setting, &*objective, new.len() + embedded.fixed.len(), 1)?;
        let allowed = Allowed::read(setting, None, &embedded, control)?;
        allowed.as_ref().map_or(Ok(()), |allowed| allowed.check_rows("design", &new))?;
        let mut distinct = sites(setting, &embedded, allowed.as_ref(), false, control)?;
        if let Some(weights) = setting.weights.filter(|_| within) {
            let mut is_held = vec![false; embedded.places];
            embedded.fixed.iter().chain(&new).for_each(|&row| is_held[row] = true);
            distinct.retain(|row| is_held[row] || weights[row] > 0.0);
        }
        let constraints =
            allowed.and_then(|allowed| allowed.constraint_set(&distinct.rows, control));
        let (mut problem, targets) = setting.problem(embedded, &distinct, within, control);
        problem.constraints =
            constraints.map(|constraints| Arc::new(constraints.for_size(new.len())));
        let level = Level::new(problem, targets.clone());
        let criterion = objective.bind(&level.problem, &targets);
        let mut found = search::backups(&level, &*criterion, &distinct.sites_of(&new), count)?;
        let reachability = Reachability::of(setting);
        for backup in &mut found {
            (backup.site, backup.value) =
                (distinct.rows[backup.site], reachability.true_value(backup.value));
        }
        Ok(found)
    })
}
