//! Designs that need no candidates. Coordinates go point after point.

use crate::continuous::{self, Surface};
use crate::criterion::smooth::{Region, Sample, Smooth};
use crate::criterion::{CriterionRequest, Objective};
use crate::runtime::clock::{Clock, check_budget};
use crate::runtime::error::{Result, invalid, require};
use crate::runtime::host::{Host, supervise, thread_count};
use crate::runtime::message::{argument, chosen};

pub struct BoxArguments<'a> {
    pub criterion: CriterionRequest<'a>,
    /// The box is from the origin to these, of which the longest is one.
    pub sides: &'a [f64],
    /// The points that [`box_sample`] asks for, and the share of the box for each.
    pub sample: (&'a [f64], &'a [f64]),
    pub effort: f64,
    pub seed: u64,
    pub workers: Option<usize>,
}

fn smooth<'a>(objective: &'a dyn Objective, name: &str) -> Result<&'a dyn Smooth> {
    let refusal = || {
        invalid!(
            Incompatible,
            chosen("criterion", name),
            " needs candidates; use select, on a grid of the box"
        )
    };
    objective.smooth().ok_or_else(refusal)
}

/// The points that must stand for the box under this criterion.
pub fn box_sample(criterion: &CriterionRequest) -> Result<Sample> {
    Ok(smooth(&*criterion.objective()?, criterion.name)?.sample())
}

impl BoxArguments<'_> {
    fn solve(
        &self,
        fixed: usize,
        host: &mut dyn Host,
        search: impl FnOnce(&Surface) -> Result<Vec<f64>> + Send,
    ) -> Result<Vec<f64>> {
        let objective = self.criterion.objective()?;
        let criterion = smooth(&*objective, self.criterion.name)?;
        supervise(host, thread_count(self.workers, f64::INFINITY), |control| {
            search(&Surface::new(criterion, self.sides, fixed, self.sample, control))
        })
    }
}

/// The points, moved so that the criterion is no worse. The first `fixed` of them stay, and may lie
/// outside the box.
pub fn refine(
    arguments: &BoxArguments,
    points: &[f64],
    fixed: usize,
    host: &mut dyn Host,
) -> Result<Vec<f64>> {
    let BoxArguments { effort, seed, .. } = *arguments;
    require!(
        effort > 0.0 && effort.is_finite(),
        OutOfRange,
        argument("effort"),
        " must be positive and finite, not {effort}"
    );
    arguments.solve(fixed, host, |surface| {
        let Region { sides, control, .. } = surface.region;
        if !surface.criterion.ignores_units() {
            return continuous::refine(surface, points, effort, seed);
        }
        // A descent is ill conditioned where the sides differ much.
        let (ones, sides) = (vec![1.0; sides.len()], sides.iter().cycle());
        let cube = Surface::new(surface.criterion, &ones, fixed, (&[], &[]), control);
        let start: Vec<f64> = points.iter().zip(sides.clone()).map(|(x, side)| x / side).collect();
        let found = continuous::refine(&cube, &start, effort, seed)?;
        Ok(found.iter().zip(sides).map(|(x, side)| x * side).collect())
    })
}

/// A Latin hypercube of `n` points. The box must be the unit cube.
pub fn latin_hypercube(
    arguments: &BoxArguments,
    n: usize,
    time_limit: f64,
    host: &mut dyn Host,
) -> Result<Vec<f64>> {
    let BoxArguments { effort, seed, .. } = *arguments;
    check_budget(effort, time_limit)?;
    let clock = Clock::new(time_limit);
    arguments.solve(0, host, |surface| continuous::latin_hypercube(surface, n, effort, clock, seed))
}
