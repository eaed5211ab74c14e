//! Rating a given design.

use super::reachability::Reachability;
use crate::criterion::{CriterionRequest, Family, Objective, evaluate};
use crate::problem::{Distinct, Setting};
use crate::runtime::error::{Result, require};
use crate::runtime::host::{Host, supervise, thread_count};
use crate::runtime::memory::ensure_memory;
use crate::runtime::message::argument;
use std::collections::HashSet;

/// The criterion of the design that the setting's fixed points make.
pub fn score(setting: &Setting, criterion: &CriterionRequest, host: &mut dyn Host) -> Result<f64> {
    let objective = checked_objective(setting, criterion)?;
    let within = objective.profile().family == Family::Separates;
    supervise(host, thread_count(None, 20.0 * setting.breadth()), |control| {
        let embedded = setting.embed(0.0, within, control)?;
        require!(
            !embedded.fixed.is_empty(),
            Shape,
            argument("ids"),
            " is empty; name at least one row"
        );
        if !within {
            setting.ensure_index_fits(&embedded)?;
        }
        let mut distinct = Distinct::identity(embedded.places);
        let in_design: HashSet<usize> = embedded.fixed.iter().copied().collect();
        distinct.retain(|row| !within || in_design.contains(&row));
        let (problem, targets) = setting.problem(embedded, &distinct, within, control);
        ensure_trackers_fit(setting, &*objective, problem.fixed.len(), 1)?;
        let (value, _) = evaluate(&*objective.bind(&problem, &targets), &problem.fixed)?;
        Ok(Reachability::of(setting).true_value(value))
    })
}

/// The criterion, if it can honour the setting.
pub(super) fn checked_objective(
    setting: &Setting,
    criterion: &CriterionRequest,
) -> Result<std::sync::Arc<dyn Objective>> {
    let objective = criterion.objective()?;
    if criterion.model.is_some() || objective.profile().family == Family::Separates {
        setting.require_site_distances("this criterion")?;
    }
    require!(
        setting.targets.is_none() || objective.profile().family == Family::Covers,
        Incompatible,
        argument("targets"),
        " has no part in this criterion, which looks only at the design's own points; leave it out"
    );
    objective.check(setting)?;
    Ok(objective)
}

/// Refuse `count` designs of `size` at once, if what their trackers keep would not fit.
pub(super) fn ensure_trackers_fit(
    setting: &Setting,
    objective: &dyn Objective,
    size: usize,
    count: usize,
) -> Result<()> {
    let targets = setting.covered().rows;
    ensure_memory(count as f64 * objective.tracker_bytes(targets, size), || {
        format!("this criterion, for {size} of {targets} points,")
    })
}
