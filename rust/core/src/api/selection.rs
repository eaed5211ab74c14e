//! The finished result of a search.

use super::far::Remarks;
use crate::criterion::lowest;
use crate::runtime::Matrix;
use crate::runtime::clock::Clock;
use crate::runtime::message::{given, message};
use crate::search::Run;

/// In rows of the candidates, counted from zero.
#[derive(Clone, Debug, PartialEq)]
pub struct Selection {
    pub runs: Vec<Run>,
    /// Which run won, and the true criterion of its design.
    pub best: usize,
    pub value: f64,
    /// The fixed points that are candidates, and the coordinates of the others.
    pub fixed: Vec<usize>,
    pub outside: Matrix,
    pub remarks: Remarks,
}

impl Selection {
    /// The first of the best `runs` wins.
    pub(super) fn of(runs: Vec<Run>, fixed: Vec<usize>, outside: Matrix) -> Self {
        let losses: Vec<f64> = runs.iter().map(|run| run.loss).collect();
        let best = lowest(&losses).unwrap_or(0);
        Self { value: runs[best].value, runs, best, fixed, outside, remarks: Remarks::default() }
    }

    /// The same, with a warning if it has come well after the time limit.
    pub(super) fn timed(mut self, clock: Clock) -> Self {
        if let Some((limit, taken)) = clock.overrun() {
            self.remarks.warnings.push(message!(
                given("time_limit", limit),
                " was too short for a first design: preparing the candidates, making one and rating it ",
                "took {taken:.2} s. The design is valid, but little improved; allow more time, or give fewer rows"
            ));
        }
        self
    }

    /// The result of a job whose runs were made apart, in this order. Its remarks are left to the caller.
    pub fn merged(parts: Vec<Self>) -> Option<Self> {
        let (fixed, outside) =
            parts.first().map(|part| (part.fixed.clone(), part.outside.clone()))?;
        Some(Self::of(parts.into_iter().flat_map(|part| part.runs).collect(), fixed, outside))
    }
}
