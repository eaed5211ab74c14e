//! Criteria as smooth functions of the coordinates, for points that may lie anywhere in a box.
//! Coordinates are held point after point.

pub(super) mod cells;
pub(super) mod nested;

use crate::runtime::host::Control;

/// The box from the origin to `sides`.
pub struct Region<'a> {
    pub sides: &'a [f64],
    /// How many of the first points are fixed.
    pub fixed: usize,
    /// The points of the [`Sample`], and the logarithm of the share of the box for each.
    pub targets: &'a [f64],
    pub log_shares: Vec<f64>,
    pub control: &'a Control,
}

impl Region<'_> {
    pub fn dim(&self) -> usize {
        self.sides.len()
    }
}

pub trait Smooth: Sync {
    /// The loss; its gradient is added to `slope`. A finite `sharpness` rounds its corners off, as
    /// taking no exponent past that would.
    fn loss(
        &self,
        region: &Region,
        points: &[f64],
        sharpness: f64,
        slope: Option<&mut [f64]>,
    ) -> f64;

    /// About how many distance evaluations the loss of `count` points takes.
    fn work(&self, region: &Region, count: f64) -> f64;

    /// About how much memory its gradient takes.
    fn bytes(&self, region: &Region, count: f64) -> f64;

    fn sample(&self) -> Sample {
        Sample::Nothing
    }

    /// Whether stretching a column changes no ranking of designs, so that any box may be a cube.
    fn ignores_units(&self) -> bool {
        false
    }

    fn hypercube(&self) -> Hypercube;

    /// A quicker way to price the trades of this Latin hypercube than to take each loss afresh.
    fn trades(&self, _region: &Region, _points: &[f64]) -> Option<Box<dyn Trades>> {
        None
    }
}

/// The points that must stand for the box.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sample {
    Nothing,
    Interior,
    WithBoundary,
}

/// How a Latin hypercube is made good by a criterion.
#[derive(Clone, Copy)]
pub struct Hypercube {
    /// It is first annealed on the sum of its distances to minus this power.
    pub pair_exponent: f64,
    pub finish: Finish,
    /// Whether the points may then leave the levels, each within its stratum.
    pub leaves_levels: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Finish {
    /// That sum is the criterion.
    Nothing,
    /// Raise the least distance.
    Widen,
    /// Anneal on the criterion itself.
    InFull,
}

impl Hypercube {
    pub const IN_FULL: Self =
        Self { pair_exponent: 20.0, finish: Finish::InFull, leaves_levels: false };
    pub const WIDEST: Self = Self { finish: Finish::Widen, ..Self::IN_FULL };
}

/// Points `a` and `b` exchange their levels in `column`.
#[derive(Clone, Copy)]
pub struct Trade {
    pub column: usize,
    pub a: usize,
    pub b: usize,
}

/// A Latin hypercube, with what it takes to price trades.
pub trait Trades {
    /// About how many distance evaluations a price takes.
    fn work(&self) -> f64;

    /// The rise in loss that a trade would bring.
    fn price(&mut self, trade: Trade) -> f64;

    /// Make the trade that was priced last, and return the true loss.
    fn commit(&mut self, trade: Trade) -> f64;
}

pub fn squared_distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum()
}
