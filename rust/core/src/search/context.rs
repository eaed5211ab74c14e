//! What every step of a search is handed: its random stream, its time and its share of the progress bar.

use crate::criterion::lowest;
use crate::runtime::clock::{Clock, Progress};
use crate::runtime::error::Result;
use crate::runtime::host::Control;
use crate::runtime::parallel;
use rand::SeedableRng;

pub type Random = rand_xoshiro::Xoshiro256PlusPlus;

/// Independent attempts at each stage. It is fixed, so that threads do not change the result.
pub const CHAINS: usize = 2;

/// A step that only watches the time borrows this; any other takes it, or a part of it.
pub struct Context<'a> {
    pub random: &'a mut Random,
    pub clock: Clock,
    pub progress: Progress<'a>,
}

impl<'a> Context<'a> {
    pub fn new(random: &'a mut Random, clock: Clock, progress: Progress<'a>) -> Self {
        Self { random, clock, progress }
    }

    /// With no time limit, and no share of the progress bar.
    pub fn untimed(random: &'a mut Random, control: &'a Control) -> Self {
        Self::new(random, Clock::unlimited(), Progress::new(control, 0.0))
    }

    /// For work beside this, on the same clock and a stream of its own.
    pub fn beside<'b>(&'b self, random: &'b mut Random) -> Context<'b> {
        Context { clock: self.clock, ..Context::untimed(random, self.control()) }
    }

    /// For a step with this `share` of the progress that is left, and all the time.
    pub fn split(&mut self, share: f64) -> Context<'_> {
        Context::new(self.random, self.clock, self.progress.split(share))
    }

    /// The same with this `share` of the time that is left.
    pub fn within(self, share: f64) -> Self {
        Self { clock: self.clock.part(share), ..self }
    }

    /// For a step with this `share` of both.
    pub fn part(&mut self, share: f64) -> Context<'_> {
        self.split(share).within(share)
    }

    /// For a step with this `share` of the time, which reports no progress.
    pub fn timed(&mut self, share: f64) -> Context<'_> {
        self.split(0.0).within(share)
    }

    pub fn control(&self) -> &'a Control {
        self.progress.control()
    }

    /// Fail if the job has failed or was interrupted.
    pub fn check(&self) -> Result<()> {
        self.control().check()
    }

    pub fn expired(&self) -> bool {
        self.clock.expired()
    }

    /// Whether further work is wasted, for either reason.
    pub fn is_over(&self) -> bool {
        self.control().stopped() || self.expired()
    }

    /// What each of `count` attempts found, side by side and each on a stream of its own.
    pub fn chains<T: Send>(
        mut self,
        count: usize,
        attempt: impl Fn(usize, Context) -> Result<T> + Sync + Send,
    ) -> Result<Vec<T>> {
        let (in_turn, share) =
            (parallel::threads_for(parallel::HEAVY) < count, |k| 1.0 / (count - k) as f64);
        let streams =
            (0..count).map(|k| (k, Random::from_rng(self.random), self.progress.split(share(k))));
        let found = parallel::map(streams, parallel::HEAVY, |(k, mut random, progress)| {
            let context = Context::new(&mut random, self.clock, progress);
            attempt(k, context.within(if in_turn { share(k) } else { 1.0 }))
        });
        found.into_iter().collect()
    }

    /// What the attempt with the lowest loss found.
    pub fn best_of_chains<T: Send>(
        self,
        count: usize,
        attempt: impl Fn(usize, Context) -> Result<(f64, T)> + Sync + Send,
    ) -> Result<T> {
        let mut found = self.chains(count, attempt)?;
        let losses: Vec<f64> = found.iter().map(|(loss, _)| *loss).collect();
        Ok(found.swap_remove(lowest(&losses).unwrap_or(0)).1)
    }
}

/// Tells a search that its gains have stopped. Work is in distance evaluations.
pub struct Patience {
    /// The work that may pass without a gain, unless half as much again as all before the last is more.
    idle_work: f64,
    gained_at: f64,
}

impl Patience {
    /// It lasts for this `share` of the `budget`, but for the `least` work in any case.
    pub fn new(budget: f64, (share, least): (f64, f64)) -> Self {
        Self { idle_work: (share * budget).max(least), gained_at: 0.0 }
    }

    /// Note a gain, after this much `work`.
    pub fn renew(&mut self, work: f64) {
        self.gained_at = work;
    }

    pub fn has_ended(&self, work: f64) -> bool {
        work - self.gained_at > self.idle_work.max(1.5 * self.gained_at)
    }
}
