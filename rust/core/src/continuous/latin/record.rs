//! A design, with how far apart its points are.

use super::Levels;

#[derive(Clone)]
pub struct Record {
    /// The least squared distance, in levels.
    pub least: f64,
    /// How many pairs have it.
    pub count: usize,
    pub levels: Levels,
}

impl Record {
    /// A design whose least squared distance is only estimated. It loses every tie.
    pub fn about(least: f64, levels: Levels) -> Self {
        Self { least, count: usize::MAX, levels }
    }

    pub fn is_beaten_by(&self, least: f64, count: usize) -> bool {
        least > self.least || (least == self.least && count < self.count)
    }

    /// Keep the wider of the two.
    pub fn offer(&mut self, other: Self) {
        if self.is_beaten_by(other.least, other.count) {
            *self = other;
        }
    }

    /// A number that is lower for a wider design.
    pub fn loss(&self) -> f64 {
        -self.least - 1.0 / (1.0 + self.count as f64)
    }
}
