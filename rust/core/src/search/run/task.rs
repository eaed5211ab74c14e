//! What is asked for, and the measurements from which its route is planned.

use crate::criterion::{Objective, Profile};
use crate::problem::{Problem, Targets};
use crate::runtime::error::Result;
use crate::search::coreset::{Level, probes};
use crate::search::local::enumeration;
use crate::search::plan::{Access, Method, Route, Shape, access, plan};
use std::sync::Arc;

pub struct Task {
    pub objective: Arc<dyn Objective>,
    pub profile: Profile,
    pub method: Method,
    /// The number of free points.
    pub size: usize,
    pub effort: f64,
    /// The rising sizes, below that of the whole, at which its first points must be a good design too.
    pub phases: Vec<usize>,
    /// What they are judged by in the end, if not by the criterion.
    pub phase_judge: Option<Arc<dyn Objective>>,
}

/// What sets one run apart.
pub struct RunSpec<'a> {
    pub number: usize,
    /// For a greedy run, its first points.
    pub start: Option<&'a [usize]>,
    pub seed: u64,
}

impl Task {
    pub fn new(objective: Arc<dyn Objective>, method: Method, size: usize, effort: f64) -> Self {
        Self {
            profile: objective.profile(),
            objective,
            method,
            size,
            effort,
            phases: Vec::new(),
            phase_judge: None,
        }
    }

    /// The same by another criterion.
    pub fn by(&self, objective: Arc<dyn Objective>) -> Self {
        Self {
            phases: self.phases.clone(),
            phase_judge: self.phase_judge.clone(),
            ..Self::new(objective, self.method, self.size, self.effort)
        }
    }

    /// Phases need true keys.
    pub fn access(&self, is_constrained: bool) -> Access {
        match self.phases.is_empty() {
            true => access(&self.profile, self.method, is_constrained),
            false => Access::Indexed,
        }
    }

    pub(super) fn route(
        &self,
        problem: &Problem,
        targets: &Targets,
        (has_start, is_rough): (bool, bool),
        work_left: f64,
    ) -> Route {
        let (criterion, size) = (self.objective.bind(problem, targets), self.size);
        let (sites, points) = (problem.sites.len(), size + problem.fixed.len());
        let limit = self.profile.structure.radius().map(|radius| problem.key_at_most(radius));
        let shape = Shape {
            sites,
            breadth: sites.max(targets.len()),

            points,
            within: limit.map(|limit| targets.mean_within(problem, limit)),
            overscan: overscan(problem, targets),
            is_symmetric: problem.metric.symmetric(),
            is_rough,
            has_site_weights: problem.weights.is_some(),
            is_constrained: problem.constraints.is_some(),
            has_barred_rows: problem.metric.has_floors()
                || (targets.are_candidates && sites < targets.len()),
            has_start,
            key_work: problem.key_work(),
            greedy_work: sites as f64 * size as f64 * criterion.trial_work(size),
            sweep_work: criterion.sweep_work(points),
            enumeration_work: enumeration::work(problem, &*criterion, size),
            work_left,
        };
        plan(&self.profile, self.method, self.effort, &shape)
    }
}

/// How many targets a search of their tree looks at for each that it wants.
fn overscan(problem: &Problem, targets: &Targets) -> f64 {
    const WANTED: usize = 64;
    match problem.metric.bounds_boxes() && targets.len() > 0 {
        true => targets.tree.overscan(&*problem.metric, &probes(problem), WANTED),
        false => f64::INFINITY,
    }
}

/// A task on its route.
#[derive(Clone, Copy)]
pub(super) struct Journey<'a> {
    /// The problem, then ever coarser coresets.
    pub levels: &'a [Level],
    pub task: &'a Task,
    pub route: Route,
}

/// A design and its start, as sites of the finest level.
pub(super) struct Found {
    pub start: Vec<usize>,
    pub design: Vec<usize>,
    /// Whether fast interchange was planned, but could not be had.
    pub lacks_lists: bool,
}

impl<'a> Journey<'a> {
    /// Plan the route on the first of `levels`, and add the coresets that it needs.
    pub fn new(
        levels: &'a mut Vec<Level>,
        task: &'a Task,
        (has_start, is_rough): (bool, bool),
        work_left: f64,
    ) -> Result<Self> {
        let mut route =
            task.route(&levels[0].problem, &levels[0].targets, (has_start, is_rough), work_left);
        route.coreset.map_or(Ok(()), |coreset| coreset.extend(levels))?;
        route.coreset = route.coreset.filter(|_| levels.len() > 1);
        Ok(Self { levels, task, route })
    }
}
