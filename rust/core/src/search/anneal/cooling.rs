//! Geometric cooling, whatever the moves and the penalties.
//!
//! Kirkpatrick, Gelatt and Vecchi (1983), "Optimization by simulated annealing".

use crate::runtime::error::Result;
use crate::search::context::Context;

/// Progress is reported in steps of this share, since threads would contend for the bar.
const REPORTED: f64 = 0.005;

/// A design with its neighbourhood, and any penalties on the constraints.
pub trait Walk {
    /// The share of its budget that is spent.
    fn spent(&self) -> f64;

    /// Make some moves, with the share `done` of the cooling behind it.
    fn step(&mut self, temperature: f64, done: f64, context: &mut Context) -> Result<()>;
}

/// Cool from the `first` temperature to `ratio` times that, over the walk's budget, or by the clock if
/// that runs out sooner.
pub fn anneal(
    walk: &mut impl Walk,
    (first, ratio): (f64, f64),
    mut context: Context,
) -> Result<()> {
    let mut reported = 0.0;
    loop {
        context.check()?;
        let done = context.clock.used().max(walk.spent());
        if done >= 1.0 {
            return Ok(());
        }
        if done > reported + REPORTED {
            context.progress.reach(done);
            reported = done;
        }
        walk.step(if first > 0.0 { first * ratio.powf(done) } else { 0.0 }, done, &mut context)?;
    }
}
