//! Independent attempts, side by side.

use super::Random;
use super::swap::lowest;
use crate::runtime::clock::{Clock, Progress};
use crate::runtime::error::Result;
use crate::runtime::parallel;
use rand::SeedableRng;

/// Independent attempts at each stage. It is fixed, so that threads do not change the result.
pub const CHAINS: usize = 2;

/// What the attempt with the lowest loss found.
pub fn best_of_chains<'a, T: Send>(
    chains: usize,
    random: &mut Random,
    clock: Clock,
    progress: Progress<'a>,
    attempt: impl Fn(usize, &mut Random, Clock, Progress<'a>) -> Result<(f64, T)> + Sync + Send,
) -> Result<T> {
    let mut found = each_chain(chains, random, clock, progress, attempt)?;
    let losses: Vec<f64> = found.iter().map(|(loss, _)| *loss).collect();
    Ok(found.swap_remove(lowest(&losses).unwrap_or(0)).1)
}

/// What each attempt found.
pub fn each_chain<'a, T: Send>(
    chains: usize,
    random: &mut Random,
    clock: Clock,
    mut progress: Progress<'a>,
    attempt: impl Fn(usize, &mut Random, Clock, Progress<'a>) -> Result<T> + Sync + Send,
) -> Result<Vec<T>> {
    let in_turn = parallel::threads_for(parallel::HEAVY) < chains;
    let streams: Vec<_> = (0..chains)
        .map(|k| (k, Random::from_rng(random), progress.split(1.0 / (chains - k) as f64)))
        .collect();
    let found = parallel::map(streams, parallel::HEAVY, |(k, mut random, progress)| {
        let share = if in_turn { 1.0 / (chains - k) as f64 } else { 1.0 };
        attempt(k, &mut random, clock.part(share), progress)
    });
    found.into_iter().collect()
}
