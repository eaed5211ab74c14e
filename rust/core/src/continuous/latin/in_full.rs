//! Annealing a hypercube on any criterion, and keeping the best design met.

use super::annealing::Landscape;
use super::{Levels, coordinates};
use crate::continuous::Surface;
use crate::criterion::smooth::{Trade, Trades};

/// How sharp a limit criterion is taken to be while it is annealed.
const SHARPNESS: f64 = 150.0;

pub struct InFull<'a> {
    pub trades: Box<dyn Trades + 'a>,
    pub best: (f64, Levels),
}

impl<'a> InFull<'a> {
    /// From a design and its true loss.
    pub fn new(surface: &'a Surface<'a>, best: (f64, Levels)) -> Self {
        let points = coordinates(&best.1);
        let trades = match surface.criterion.trades(&surface.region, &points) {
            Some(quick) => quick,
            None => {
                let loss = surface.loss(&points, SHARPNESS, None);
                Box::new(Afresh { surface, points, loss, priced: 0.0 }) as Box<dyn Trades>
            }
        };
        Self { trades, best }
    }
}

impl Landscape for InFull<'_> {
    const BETWEEN_CHECKS: usize = 1;

    fn work(&self) -> f64 {
        self.trades.work()
    }

    fn price(&mut self, trade: Trade) -> f64 {
        self.trades.price(trade)
    }

    fn commit(&mut self, trade: Trade, levels: &Levels) {
        let loss = self.trades.commit(trade);
        if loss < self.best.0 {
            self.best = (loss, levels.clone());
        }
    }
}

/// Prices each trade by the whole loss.
struct Afresh<'a> {
    surface: &'a Surface<'a>,
    points: Vec<f64>,
    loss: f64,
    priced: f64,
}

impl Afresh<'_> {
    fn trade(&mut self, Trade { column, a, b }: Trade) {
        let dim = self.surface.region.dim();
        self.points.swap(a * dim + column, b * dim + column);
    }
}

impl Trades for Afresh<'_> {
    fn work(&self) -> f64 {
        self.surface.work(&self.points)
    }

    fn price(&mut self, trade: Trade) -> f64 {
        self.trade(trade);
        self.priced = self.surface.loss(&self.points, SHARPNESS, None);
        self.trade(trade);
        self.priced - self.loss
    }

    fn commit(&mut self, trade: Trade) -> f64 {
        self.trade(trade);
        self.loss = self.priced;
        self.surface.true_loss(&self.points)
    }
}
