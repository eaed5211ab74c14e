//! What `select` does about targets that no allowed site comes near, and what it says of them.

use crate::criterion::{BY_EXCESS, Coverage, CriterionRequest, Structure, lowest};
use crate::problem::{Problem, Setting, Targets};
use crate::runtime::clock::Clock;
use crate::runtime::error::Result;
use crate::runtime::message::{Message, chosen, message};
use crate::search::{self, Chance, Floors, Lookout, Method, Run, RunSpec, Task, Urgency};
use std::sync::Arc;

/// The far targets that a warning names.
const NAMED: usize = 3;
/// Where every target is a site and weighs the same, the default is meant to seek the outskirts, at
/// some cost in mean distance. It warns if that passes random designs' by this factor.
const PLAIN_MARGIN: f64 = 1.3;
/// That check keeps a copy of the sites, and is left out past this many coordinates.
const MOST_COPIED: usize = 4_000_000;

/// What a caller must know of a design, beyond its rows.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Remarks {
    /// If the default gave way to the criterion "excess", that one's numbers.
    pub excess: Option<[f64; 2]>,
    /// The rows of the far targets, the farthest first, and the least distance that each can have.
    pub far: Vec<(usize, f64)>,
    pub warnings: Vec<Message>,
}

/// The problem that `criterion` speaks of: for "excess", that of distances beyond the floors.
pub(super) fn as_minimised(
    criterion: &CriterionRequest,
    (problem, targets): (Problem, Targets),
    size: usize,
) -> Result<(Problem, Targets)> {
    let ("excess", &[radius, limit]) = (criterion.name, criterion.numbers) else {
        return Ok((problem, targets));
    };
    let floors = Lookout::new((&problem, &targets), size, &Coverage::MINIMAX, Clock::unlimited())
        .floors()?;
    Ok(floors.excess(Urgency { radius, limit }, false))
}

/// A search that looks out for far targets.
pub(super) struct Watch<'a> {
    pub setting: &'a Setting<'a>,
    pub task: &'a Task,
    /// Each site's place, if constraints have kept rows that coincide apart.
    pub places: Option<&'a [usize]>,
    pub is_default: bool,
    pub clock: Clock,
}

impl Watch<'_> {
    pub fn run_all(
        &self,
        problem: Problem,
        targets: Targets,
        specs: &[RunSpec],
    ) -> Result<(Vec<Run>, Remarks)> {
        let (&Self { setting, task, is_default, clock, .. }, mut remarks) =
            (self, Remarks::default());
        let rules = &setting.constraints;
        let may_be_far =
            setting.targets.is_some() || rules.eligible.is_some() || !rules.list.is_empty();
        let is_small = problem.sites.len() * problem.sites.dim() <= MOST_COPIED;
        let is_watched = may_be_far || (is_default && is_small);
        let power = match task.profile.structure {
            Structure::PCenter(_) => Some(f64::INFINITY),
            Structure::PMedian(_) => task.profile.supermodular_power.or(Some(f64::INFINITY)),
            _ => None,
        };
        let Some(power) = power.filter(|_| is_watched) else {
            let runs = match self.places {
                // A large problem is not copied for nothing.
                None => search::run_all(problem, targets, task, specs, clock)?,
                Some(_) => self.plain((&problem, &targets), task, specs)?,
            };
            return Ok((runs, remarks));
        };
        let has_spares = matches!(task.profile.structure, Structure::PCenter(_))
            && matches!(task.method, Method::Best | Method::Greedy);
        let lookout = Lookout::new((&problem, &targets), task.size, &Coverage::MINIMAX, clock);
        let floors = match may_be_far && (is_default || has_spares) {
            true => lookout.decisive_floors()?,
            false => None,
        };
        let runs = match &floors {
            None => self.plain((&problem, &targets), task, specs)?,
            Some(floors) if is_default => {
                self.by_excess(floors, lookout.urgency(floors)?, specs, &mut remarks)?
            }
            Some(floors) => self.parted(
                (&problem, &targets),
                task,
                lookout.with_spare_points(floors, (task, &task.by(Arc::new(BY_EXCESS))), specs)?,
            )?,
        };
        let best = lowest(&Vec::from_iter(runs.iter().map(|run| run.loss)));
        let best = &runs[best.unwrap_or(0)].design;
        if is_default {
            let margin = if may_be_far || setting.weights.is_some() { 1.0 } else { PLAIN_MARGIN };
            let means = search::against_chance(&problem, &targets, best, margin, clock)?;
            remarks.warnings.extend(means.map(no_better_than_chance));
        } else if may_be_far && let Some(floors) = lookout.setting_floors(best, power)? {
            let far = self.named(&floors, &mut remarks);
            remarks.warnings.push(message!(
                far,
                ". The farthest set this criterion's value, whatever the design does for the other targets; ",
                "name no criterion to serve those too, or give the far ones weight zero"
            ));
        }
        problem.control.check()?;
        Ok((runs, remarks))
    }

    fn by_excess(
        &self,
        floors: &Floors,
        urgency: Urgency,
        specs: &[RunSpec],
        remarks: &mut Remarks,
    ) -> Result<Vec<Run>> {
        let far = self.named(floors, remarks);
        remarks.excess = Some([urgency.radius, urgency.limit]);
        remarks.warnings.push(message!(
            far,
            ". So the design minimises each target's distance beyond the least that it could have, ",
            "the farthest counting most, and the criterion's value is of that excess; name a criterion to keep its formula"
        ));
        let (problem, targets) = floors.excess(urgency, true);
        self.plain((&problem, &targets), &self.task.by(Arc::new(BY_EXCESS)), specs)
    }

    fn plain(
        &self,
        on @ (problem, targets): (&Problem, &Targets),
        task: &Task,
        specs: &[RunSpec],
    ) -> Result<Vec<Run>> {
        self.parted(
            on,
            task,
            search::run_all(problem.clone(), targets.clone(), task, specs, self.clock)?,
        )
    }

    /// The same runs, with no two points in one place.
    fn parted(
        &self,
        (problem, targets): (&Problem, &Targets),
        task: &Task,
        mut runs: Vec<Run>,
    ) -> Result<Vec<Run>> {
        if let Some(places) = self.places {
            let criterion = task.objective.bind(problem, targets);
            runs.iter_mut()
                .try_for_each(|run| search::part_twins(problem, &*criterion, places, run))?;
        }
        Ok(runs)
    }

    /// Note the far targets, and say which they are.
    fn named(&self, floors: &Floors, remarks: &mut Remarks) -> Message {
        let (covered, weights) = (self.setting.covered(), self.setting.weights);
        let counts = |&row: &usize| weights.is_none_or(|weights| weights[row] > 0.0);
        let rows = Vec::from_iter((0..covered.rows).filter(counts));
        remarks.far = floors.farthest().into_iter().map(|(k, floor)| (rows[k], floor)).collect();
        let count = remarks.far.len();
        let subject =
            if count == 1 { "1 target is".into() } else { format!("{count} targets are") };
        let left = if floors.are_bounds { "" } else { " that the budget or the quotas leave" };
        let mut parts = vec![message!("{subject} far from every allowed site{left}: ")];
        for (k, &(row, floor)) in remarks.far.iter().take(NAMED).enumerate() {
            let comma = if k == 0 { "" } else { ", " };
            parts.push(message!("{comma}", covered.row_label(row), " (", rounded(floor), " away)"));
        }
        parts.extend((count > NAMED).then(|| message!(" and ", count - NAMED, " more")));
        Message::joined(parts)
    }
}

fn no_better_than_chance(Chance { own, median }: Chance) -> Message {
    message!(
        "the mean distance from a target to this design is ",
        rounded(own),
        ", which is no better than many random designs give (their median is ",
        rounded(median),
        "), since the default serves the worst-off targets first; for the least mean, give ",
        chosen("criterion", "total_distance")
    )
}

/// To three figures.
fn rounded(value: f64) -> String {
    let scientific = format!("{value:.2e}");
    match scientific.parse::<f64>() {
        Ok(plain) if plain == 0.0 || (1e-4..1e9).contains(&plain) => plain.to_string(),
        _ => scientific,
    }
}
