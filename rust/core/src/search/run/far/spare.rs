//! Where a floor sets the largest distance, the points that cannot lower it go to the targets' excess.

use super::floors::{Floors, Urgency};
use super::lookout::Lookout;
use crate::criterion::{Family, NOISE, evaluate};
use crate::runtime::clock::{Clock, Progress};
use crate::runtime::error::Result;
use crate::search::context::{Context, Random};
use crate::search::coreset::Level;
use crate::search::local::{Run, net_swaps};
use crate::search::plan::{Method, lexicographic};
use crate::search::run::best::polish;
use crate::search::run::steps::run_all;
use crate::search::run::task::{RunSpec, Task};
use rand::SeedableRng;

const ROUTE: &str = "by the excess over far targets' floors";

impl Lookout<'_> {
    /// The runs of a `task` for the largest distance. `by_excess` is the same for the excess.
    pub fn with_spare_points(
        &self,
        floors: &Floors,
        (task, by_excess): (&Task, &Task),
        specs: &[RunSpec],
    ) -> Result<Vec<Run>> {
        if task.method == Method::Greedy {
            let runs = self.plain(task, specs, self.clock.part(0.5))?.into_iter().zip(specs);
            return runs.map(|(run, spec)| self.regrown(floors, by_excess, run, spec)).collect();
        }
        let Some(urgency) = self.affordable(floors, &[0.0])? else {
            return self.plain(task, specs, self.clock);
        };
        let (problem, targets) = floors.excess(urgency, true);
        let runs =
            run_all(problem.clone(), targets.clone(), by_excess, specs, self.clock.part(0.6))?;
        let excess = Level::new(problem, targets);
        let level = || Level::new(self.problem.clone(), self.targets.clone());
        let (whole, least) = (level(), floors.largest() * (1.0 + NOISE));
        let finished = |(found, spec): (Run, &RunSpec)| {
            let (random, control) = (&mut Random::seed_from_u64(spec.seed), &self.problem.control);
            let mut context =
                Context::new(random, self.clock.part(0.3), Progress::new(control, 0.0));
            let mut design = found.design;
            if task.phases.is_empty() {
                design = lexicographic(task.effort).improved(
                    (&excess, Family::Covers),
                    design,
                    &context,
                )?;
                if self.rating(&design)?.0 > least {
                    let task =
                        Task::new(task.objective.clone(), Method::Polish, task.size, task.effort);
                    design = polish(level(), &task, &design, context.split(0.0))?;
                }
                // Only a design at a floor that bounds all designs is known to be the best.
                if self.rating(&design)?.0 > least || !floors.are_bounds {
                    let clock = self.clock.part(1.0 / specs.len() as f64);
                    let again = self.plain(task, std::slice::from_ref(spec), clock)?.remove(0);
                    if again.loss < self.rating(&design)?.1 - NOISE {
                        return Ok(again);
                    }
                }
            }
            let mut run =
                net_swaps(&whole, &*whole.bind(self.largest), &found.start, &design, &context)?;
            run.conclude(self.rating(&design)?);
            let loss = if task.phases.is_empty() { run.loss } else { found.loss };
            Ok(Run { design, loss, route: format!("{}; {ROUTE}", found.route), ..run })
        };
        runs.into_iter().zip(specs).map(finished).collect()
    }

    /// A greedy `run` that has reached the largest floor, with the points after that chosen again.
    fn regrown(&self, floors: &Floors, by_excess: &Task, run: Run, spec: &RunSpec) -> Result<Run> {
        let kept = self.useful(&run.design, NOISE).len().max(spec.start.map_or(0, <[_]>::len));
        if run.value > floors.largest() * (1.0 + NOISE) || kept == self.size {
            return Ok(run);
        }
        let (problem, targets) = floors.excess(Urgency { radius: 0.0, limit: 0.0 }, true);
        let spec = RunSpec { start: Some(&run.design[..kept]), ..*spec };
        let found = run_all(problem, targets, by_excess, &[spec], self.clock)?.remove(0);
        Ok(Run::finished(
            &found.design,
            self.rating(&found.design)?,
            format!("{}; then {ROUTE}", run.route),
        ))
    }

    fn plain(&self, task: &Task, specs: &[RunSpec], clock: Clock) -> Result<Vec<Run>> {
        run_all(self.problem.clone(), self.targets.clone(), task, specs, clock)
    }

    fn rating(&self, free: &[usize]) -> Result<(f64, f64)> {
        evaluate(&*self.largest.bind(self.problem, self.targets), &self.problem.with_fixed(free))
    }
}
