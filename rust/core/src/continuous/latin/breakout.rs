//! Weighted local search for a design with no pair nearer than a goal, which rises each time it is
//! met. Only trades that part a pair short of it are tried, and a pair that stays short gains weight.
//!
//! The breakout method of Morris (1993), "The breakout method for escaping from local minima".

use super::Levels;
use super::budget::Budget;
use super::neighbours::Neighbours;
use super::record::Record;
use crate::criterion::smooth::Trade;
use crate::runtime::error::Result;
use crate::search::Random;
use rand::Rng;

/// How many trades are tried between looks at the clock.
const BETWEEN_CHECKS: usize = 128;
/// What a pair's weight, at first one, gains from each trade that fails to part it.
const GAIN: f32 = 0.3;
/// After this many trades for each cell, weights keep this share of their gains, so that old faults
/// do not hide new ones.
const FADING: (usize, f32) = (2, 0.4);
/// A trade may go this many levels further than it takes to part a pair.
const OVERSHOOT: f64 = 0.6;
/// Setting a goal takes some passes over the pairs. One that is met within the work of this many
/// was too near, and one that is not met within that many too far.
const PATIENCE: (f64, f64) = (8.0, 40.0);
/// The most that a goal lies past the record, as a share of it over the number of columns.
const LONGEST_STRIDE: f64 = 0.2;

/// A trade that takes one end of a pair away from the other, unless it is at the edge.
fn parting(neighbours: &Neighbours, pair: usize, random: &mut Random) -> Option<Trade> {
    let (levels, ends, end) =
        (&neighbours.levels, neighbours.ends(pair), random.random_range(0..2));
    let (a, other) = (ends[end], ends[1 - end]);
    let apart = |column: usize| levels[column][a].abs_diff(levels[column][other]);
    // The column in which they differ more parts them faster.
    let [first, second] = [(); 2].map(|_| random.random_range(0..levels.len()));
    let column = if apart(first) >= apart(second) { first } else { second };
    let width = apart(column) as f64;
    let enough = (width * width + neighbours.lack(pair)).sqrt() - width;
    let gap = 1 + (random.random::<f64>() * (enough + OVERSHOOT)) as usize;
    let level = levels[column][a];
    let to = if level > levels[column][other] { level + gap } else { level.checked_sub(gap)? };
    Some(Trade { column, a, b: *neighbours.holders[column].get(to)? })
}

/// Try trades until the goal is met or `patience` is spent; the work done, unless the budget ends.
fn strive(
    neighbours: &mut Neighbours,
    patience: f64,
    budget: &mut Budget,
    random: &mut Random,
) -> Result<Option<f64>> {
    let (mut work, each) = (0.0, neighbours.trade_work());
    let period = FADING.0 * neighbours.levels.len() * neighbours.levels[0].len();
    for trial in 0usize.. {
        if trial % BETWEEN_CHECKS == 0 && budget.used()?.is_none() {
            return Ok(None);
        }
        let pair = neighbours.short_pair(|count| random.random_range(0..count));
        let Some(pair) = pair.filter(|_| work < patience) else { break };
        let mut step = each;
        match parting(neighbours, pair, random) {
            Some(trade) if neighbours.price(trade) <= 0.0 => {
                neighbours.commit(trade);
                step += 2.0 * each;
            }
            _ => neighbours.add_weight(pair, GAIN),
        }
        if trial % period == period - 1 {
            neighbours.fade(FADING.1);
            step += neighbours.pass_work();
        }
        budget.spend(step);
        work += step;
    }
    Ok(Some(work))
}

/// The near pairs of a design, among which is its nearest, listed for at least this goal.
fn listed(levels: &Levels, mut goal: f64, budget: &mut Budget) -> Option<Neighbours> {
    loop {
        let neighbours = Neighbours::new(levels.clone(), goal, budget)?;
        if neighbours.least().0 < neighbours.horizon() {
            return Some(neighbours);
        }
        goal *= 1.0 + 1.0 / levels.len() as f64;
    }
}

/// The widest design met from `start`, with its true least distance. None if not even that could
/// be found.
pub fn widen(start: &Record, mut budget: Budget, random: &mut Random) -> Result<Option<Record>> {
    let Some(mut neighbours) = listed(&start.levels, start.least.max(1.0), &mut budget) else {
        return Ok(None);
    };
    let (least, count) = neighbours.least();
    let mut record = Record { least, count, levels: start.levels.clone() };
    let mut stride: f64 = 0.0;
    loop {
        let (goal, pass) = (record.least + 1.0 + stride, neighbours.pass_work());
        neighbours.aim_at(goal);
        let patience = if stride > 0.0 { PATIENCE.1 * pass } else { f64::INFINITY };
        let work = strive(&mut neighbours, patience, &mut budget, random)?;
        budget.spend(4.0 * pass);
        let (mut least, mut count) = neighbours.least();
        if least >= neighbours.horizon() {
            let Some(afresh) = listed(&neighbours.levels, goal, &mut budget) else { break };
            neighbours = afresh;
            (least, count) = neighbours.least();
        }
        if record.is_beaten_by(least, count) {
            record = Record { least, count, levels: neighbours.levels.clone() };
        }
        let Some(work) = work else { break };
        stride = if work < PATIENCE.0 * pass { 2.0 * stride + 1.0 } else { stride / 2.0 };
        stride = stride.min(LONGEST_STRIDE * record.least / start.levels.len() as f64).floor();
    }
    Ok(Some(record))
}
