//! Time limits, and the share of the progress bar that goes with a piece of work.

use crate::runtime::error::{Result, require};
use crate::runtime::host::Control;
use crate::runtime::message::{argument, given};
use std::time::Instant;

/// Roughly what one thread evaluates in a second, to judge what a time limit allows.
const WORK_PER_SECOND: f64 = 3e8;
/// A limit counts as kept up to this factor and so many seconds more, which ending a search may take.
const OVERRUN: (f64, f64) = (1.4, 0.1);

/// Refuse an effort and a time limit that allow no work, or endless work.
pub fn check_budget(effort: f64, time_limit: f64) -> Result<()> {
    require!(effort > 0.0, OutOfRange, argument("effort"), " must be positive, not {effort}");
    require!(
        time_limit > 0.0,
        OutOfRange,
        argument("time_limit"),
        " must be positive, in seconds, not {time_limit}"
    );
    require!(
        effort.is_finite() || time_limit.is_finite(),
        Incompatible,
        given("effort", effort),
        " never ends without a ",
        argument("time_limit"),
        "; give one"
    );
    Ok(())
}

/// An allowance of time. Without a limit it never looks at the time, so results repeat.
#[derive(Clone, Copy)]
pub struct Clock {
    began: Instant,
    seconds: f64,
}

impl Clock {
    pub fn new(seconds: f64) -> Self {
        Self { began: Instant::now(), seconds }
    }

    pub fn unlimited() -> Self {
        Self::new(f64::INFINITY)
    }

    pub fn is_limited(&self) -> bool {
        self.seconds.is_finite()
    }

    pub fn seconds_left(&self) -> f64 {
        self.seconds - self.began.elapsed().as_secs_f64()
    }

    /// About how many distance evaluations one thread can still make.
    pub fn work_left(&self) -> f64 {
        WORK_PER_SECOND * self.seconds_left()
    }

    /// The share of the allowance that is gone.
    pub fn used(&self) -> f64 {
        if self.is_limited() { self.began.elapsed().as_secs_f64() / self.seconds } else { 0.0 }
    }

    pub fn expired(&self) -> bool {
        self.used() >= 1.0
    }

    /// The allowance for a search, once its problem is prepared. Rating the result will take about half
    /// as long as that did, and a first design is worth a tenth of it, however late.
    pub fn after_preparing(&self) -> Self {
        let taken = self.began.elapsed().as_secs_f64();
        Self::new((self.seconds - 1.5 * taken).max(0.1 * taken.min(self.seconds)))
    }

    /// The seconds allowed and taken, if those are clearly more.
    pub fn overrun(&self) -> Option<(f64, f64)> {
        let taken = self.began.elapsed().as_secs_f64();
        (taken > OVERRUN.0 * self.seconds + OVERRUN.1).then_some((self.seconds, taken))
    }

    /// An allowance that starts now, of `fraction` of what is left.
    pub fn part(&self, fraction: f64) -> Self {
        Self::new((self.seconds_left() * fraction).max(1e-12))
    }
}

/// A share of the job's progress bar. What is left of it is reported when it is dropped.
pub struct Progress<'a> {
    control: &'a Control,
    share: f64,
    remaining: f64,
}

impl<'a> Progress<'a> {
    pub fn new(control: &'a Control, share: f64) -> Self {
        Self { control, share, remaining: share }
    }

    pub fn control(&self) -> &'a Control {
        self.control
    }

    /// Report `fraction` of what is left, which suits work of unknown length.
    pub fn advance(&mut self, fraction: f64) {
        drop(self.split(fraction));
    }

    /// Report that `done` of the whole share is done.
    pub fn reach(&mut self, done: f64) {
        let step = (self.remaining - self.share * (1.0 - done.min(1.0))).max(0.0);
        self.remaining -= step;
        self.control.advance(step);
    }

    /// Hand `fraction` of what is left to a part of the work.
    pub fn split(&mut self, fraction: f64) -> Self {
        let share = self.remaining * fraction;
        self.remaining -= share;
        Self::new(self.control, share)
    }
}

impl Drop for Progress<'_> {
    fn drop(&mut self) {
        self.control.advance(self.remaining);
    }
}
