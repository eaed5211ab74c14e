//! An allowance of work and of time, and its share of the progress bar.

use crate::runtime::clock::{Clock, Progress};
use crate::runtime::error::Result;
use crate::runtime::host::Control;

/// A unit of work takes about a nanosecond. A plan that must fit a time limit counts on this many.
const WORK_PER_SECOND: f64 = 8e8;

pub struct Budget<'a> {
    work: f64,
    spent: f64,
    clock: Clock,
    progress: Progress<'a>,
    pub control: &'a Control,
}

impl<'a> Budget<'a> {
    pub fn new(work: f64, clock: Clock, progress: Progress<'a>, control: &'a Control) -> Self {
        Self { work, spent: 0.0, clock, progress, control }
    }

    /// Hand a `share` of what is left to a part of the work, which starts now.
    pub fn part(&mut self, share: f64) -> Self {
        let work = (self.work - self.spent).max(0.0) * share;
        self.spent += if work.is_finite() { work } else { 0.0 };
        Self::new(work, self.clock.part(share), self.progress.split(share), self.control)
    }

    /// About how much more work can be done.
    pub fn left(&self) -> f64 {
        (self.work - self.spent).min(self.clock.seconds_left() * WORK_PER_SECOND).max(0.0)
    }

    pub fn spend(&mut self, work: f64) {
        self.spent += work;
    }

    /// Whether a piece of work that has begun must be given up.
    pub fn is_cut_short(&self) -> bool {
        self.control.stopped() || self.clock.expired()
    }

    /// The share that is used, unless all is.
    pub fn used(&mut self) -> Result<Option<f64>> {
        self.control.check()?;
        let done = self.clock.used().max((self.spent + 1.0) / self.work);
        self.progress.reach(done);
        Ok((done < 1.0).then_some(done))
    }
}
