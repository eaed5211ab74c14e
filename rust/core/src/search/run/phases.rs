//! A design in phases: the best design of each size alone, then one that is near to them all.

use super::task::{Journey, RunSpec, Task};
use crate::criterion::{EXACT, Objective, evaluate};
use crate::runtime::error::Result;
use crate::search::anneal::{PhaseCooling, regret};
use crate::search::context::{CHAINS, Context};
use crate::search::coreset::{Level, lifted};
use crate::search::feasibility::projected;
use crate::search::local::{Run, closing_order, net_swaps};
use crate::search::plan::Method;

/// The first cooling at effort one, and each on a finer level or by a sharper criterion.
const FIRST: PhaseCooling = PhaseCooling { moves: 1000.0, work: 2e9, heat: 0.3 };
const LATER: PhaseCooling = PhaseCooling { moves: 1000.0, work: 2e9, heat: 0.12 };
/// The effort for an earlier phase alone, which only sets the mark for its regret.
const EFFORT_ALONE: f64 = 0.3;

impl Journey<'_> {
    /// `whole` is the run that paid no heed to the earlier phases.
    pub fn phased(self, spec: &RunSpec, whole: &Run, mut context: Context) -> Result<Run> {
        let (Self { levels, task, .. }, finest) = (self, &self.levels[0]);
        let sizes = [&task.phases[..], &[task.size]].concat();
        let mut alone = self.earlier_alone(spec, context.part(0.25))?;
        alone.push(whole.design.clone());
        let losses = |objective: &dyn Objective, designs: &mut dyn Iterator<Item = &[usize]>| {
            let criterion = finest.bind(objective);
            let loss = |free| criterion.track(&finest.problem.with_fixed(free), EXACT).loss();
            designs.map(loss).collect::<Vec<_>>()
        };
        let references = |objective| losses(objective, &mut alone.iter().map(Vec::as_slice));
        let of_phases = |objective, free: &[usize]| {
            losses(objective, &mut sizes.iter().map(|&size| &free[..size]))
        };

        let (coarsest, (smoothest, mut stages)) = (levels.len() - 1, self.stages());
        stages.insert(0, (coarsest, smoothest));
        stages.extend(task.phase_judge.iter().map(|judge| (0, &**judge)));
        let judge = stages[stages.len() - 1].1;
        let marks = Vec::from_iter(stages.iter().map(|stage| references(stage.1)));

        let start = match coarsest {
            0 => whole.design.clone(),
            _ => projected(&levels[coarsest], finest, &whole.design)?,
        };
        let start = in_order(&levels[coarsest], smoothest, start, &context)?;
        let design = context.part(0.95).best_of_chains(CHAINS, |_, mut context| {
            let (mut design, mut depth) = (start.clone(), coarsest);
            for (k, &(next, objective)) in stages.iter().enumerate() {
                (design, depth) = (lifted(levels, &design, depth, next), next);
                let PhaseCooling { moves, work, heat } = if k == 0 { FIRST } else { LATER };
                let heat = if task.method == Method::Best { heat } else { 0.0 };
                let cooling =
                    PhaseCooling { moves: moves * task.effort, work: work * task.effort, heat };
                let (level, left) = (&levels[depth], (stages.len() - k) as f64);

                let (on, phases) = ((level, &*level.bind(objective)), (&sizes[..], &marks[k][..]));
                design = cooling.cooled(on, phases, &design, context.part(1.0 / left))?.1;
            }
            let losses = of_phases(judge, &design);
            Ok((regret(losses.into_iter(), &marks[stages.len() - 1]), design))
        })?;
        let run =
            net_swaps(finest, &*finest.bind(&*task.objective), &whole.start, &design, &context)?;
        // Each run has marks of its own, so runs are ranked by their losses alone.
        let losses = of_phases(judge, &design);
        let loss = losses.iter().filter(|loss| loss.is_finite()).sum::<f64>() / sizes.len() as f64;
        let mut run =
            Run { design, route: format!("{}; then all phases together", whole.route), ..run };
        run.conclude((
            evaluate(&*finest.bind(&*task.objective), &finest.problem.with_fixed(&run.design))?.0,
            loss,
        ));
        Ok(run)
    }

    /// The constraints speak of the whole design, and so these go without.
    fn earlier_alone(self, spec: &RunSpec, mut context: Context) -> Result<Vec<Vec<usize>>> {
        let (Level { problem, targets, .. }, task) = (&self.levels[0], self.task);
        let mut designs = Vec::new();
        for (k, &size) in task.phases.iter().enumerate() {
            let context = context.part(1.0 / (task.phases.len() - k) as f64);
            let task =
                &Task::new(task.objective.clone(), task.method, size, task.effort * EFFORT_ALONE);
            let levels = &mut vec![Level::new(problem.constrained_by(None), targets.clone())];
            let journey = Journey::new(levels, task, (false, false), context.clock.work_left())?;
            designs.push(journey.run(&RunSpec { start: None, ..*spec }, None, context)?.design);
        }
        Ok(designs)
    }
}

/// With the points that would be missed most first, if there is time to find those.
fn in_order(
    level: &Level,
    objective: &dyn Objective,
    free: Vec<usize>,
    context: &Context,
) -> Result<Vec<usize>> {
    let Level { problem, targets, .. } = level;
    let design = problem.with_fixed(&free);
    let work = 200.0 * free.len() as f64 * level.bind(objective).trial_work(design.len());
    if work > context.clock.work_left().min(FIRST.work) {
        return Ok(free);
    }
    let order = closing_order((problem, targets), objective, &design, problem.fixed.len())?;
    Ok(order.iter().rev().map(|closing| design[closing.point]).collect())
}
