//! Annealing by trades of levels. The temperature follows the share of uphill trades that are
//! taken, so it needs no knowledge of a criterion's scale.
//!
//! The moves are those of Morris and Mitchell (1995), "Exploratory designs for computational
//! experiments".

use super::budget::Budget;
use super::{Levels, holders};
use crate::criterion::smooth::Trade;
use crate::runtime::error::Result;
use crate::search::Random;
use rand::Rng;

pub trait Landscape {
    /// How many trades are quick enough to pass between looks at the clock.
    const BETWEEN_CHECKS: usize;

    /// About the work of a price.
    fn work(&self) -> f64;

    /// The rise in cost that a trade would bring.
    fn price(&mut self, trade: Trade) -> f64;

    /// Make the trade that was priced last; `levels` already show it.
    fn commit(&mut self, trade: Trade, levels: &Levels);
}

/// Cool so that the odds of an uphill trade fall from `hot` to `cold`.
pub fn anneal<L: Landscape>(
    landscape: &mut L,
    levels: &mut Levels,
    (hot, cold): (f64, f64),
    mut budget: Budget,
    random: &mut Random,
) -> Result<()> {
    let (n, dim) = (levels[0].len(), levels.len());
    let mut holders = holders(levels);
    let (mut temperature, mut steps) = (0.0, 0.0);
    while let Some(done) = budget.used()? {
        let before = steps;
        let odds = hot * (cold / hot).powf(done);
        let gain = (40.0 / (1.0 + odds * steps).sqrt()).clamp(0.01, 0.3);
        let (after_refusal, after_taking) = (1.0 + gain * odds, 1.0 - gain * (1.0 - odds));
        // Points must travel far at first; later only near levels are worth trying.
        let far = ((n - 1) as f64).powf(if done < 0.1 { 1.0 } else { 0.5 }) as usize;
        for _ in 0..L::BETWEEN_CHECKS {
            let bits: u64 = random.random();
            let reach = [1, 1, 1, 1, 2, 3.min(n - 1), far, if n < 32 { n - 1 } else { far }]
                [bits as usize & 7];
            let gap = 1 + (((bits >> 32) * reach as u64) >> 32) as usize;
            let (column, low) = (random.random_range(0..dim), random.random_range(0..n - gap));
            let trade = Trade { column, a: holders[column][low], b: holders[column][low + gap] };
            let rise = landscape.price(trade);
            if rise > 0.0 {
                temperature = if temperature > 0.0 { temperature } else { 0.01 * rise.min(1e300) };
                let taken = rise < 20.0 * temperature
                    && random.random::<f64>() < (-rise / temperature).exp();
                temperature *= if taken { after_taking } else { after_refusal };
                if !taken {
                    continue;
                }
            }
            levels[column].swap(trade.a, trade.b);
            holders[column].swap(low, low + gap);
            landscape.commit(trade, levels);
            // In a large design, whose pairs outgrow the cache, that is the dear part.
            steps += if n > 200 { 15.0 } else { 0.0 };
        }
        steps += L::BETWEEN_CHECKS as f64;
        budget.spend((steps - before) * landscape.work());
    }
    Ok(())
}
