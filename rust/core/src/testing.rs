//! What the unit tests share: seeded problems, and a host that does nothing.

use crate::geometry::metric::{Context, MetricSpec};
use crate::geometry::points::Points;
use crate::problem::Problem;
use crate::runtime::Matrix;
use crate::runtime::error::{Error, Result};
use crate::runtime::host::{Host, supervise};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand::seq::index;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

pub struct IdleHost;

impl Host for IdleHost {
    fn poll(&mut self, _progress: f64) -> Result<()> {
        Ok(())
    }

    fn distances(&mut self, _from: Matrix, _to: Matrix) -> Result<Matrix> {
        Err(Error::Stopped)
    }

    fn sample(&mut self, _population: usize, _size: usize, _times: usize) -> Result<Vec<usize>> {
        Err(Error::Stopped)
    }
}

pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    }
}

/// Random points under some metric.
#[derive(Clone, Debug)]
pub struct Case {
    pub seed: u64,
    pub len: usize,
    pub dim: usize,
    /// Its name and parameter.
    pub metric: (&'static str, Option<f64>),
    /// Whether the points lie on a lattice, where distances tie.
    pub lattice: bool,
}

pub fn cases(max_len: usize) -> impl Strategy<Value = Case> {
    let metrics = vec![
        ("euclidean", None),
        ("manhattan", None),
        ("chebyshev", None),
        ("minkowski", Some(2.7)),
        ("hamming", None),
        ("cosine", None),
        ("mixed", Some(2.0)),
        ("great_circle", Some(1.0)),
    ];
    (any::<u64>(), 40..max_len, 2..6usize, prop::sample::select(metrics), any::<bool>()).prop_map(
        |(seed, len, dim, metric, lattice)| {
            // A lattice has points of one direction, and one of none.
            Case { seed, len, dim, metric, lattice: lattice && metric.0 != "cosine" }
        },
    )
}

impl Case {
    /// Uniform points in a square of side 30.
    pub fn plane(seed: u64, len: usize) -> Self {
        Self { seed, len, dim: 2, metric: ("euclidean", None), lattice: false }
    }

    /// Call `test` with the problem and its sites in a random order.
    pub fn check(&self, test: impl FnOnce(&Problem, Vec<usize>) + Send) {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(self.seed);
        let values: Vec<f64> =
            (0..self.len * self.dim).map(|_| random.random_range(0.0..30.0)).collect();
        let side = (self.len as f64).powf(1.0 / self.dim as f64).ceil() as usize;
        let table = Points::from_fn(self.len, self.dim, |row, column| match self.lattice {
            true => (row / side.pow(column as u32) % side) as f64,
            false => values[row * self.dim + column],
        });
        let shuffled = index::sample(&mut random, self.len, self.len).into_vec();
        let outcome = supervise(&mut IdleHost, 1, |control| {
            let context = Context::new(control, &|row| ("", row), self.len);
            let metric = MetricSpec::parse("", self.metric.0, self.metric.1, &[1])?;
            test(&Problem::new(metric.embed(table, &context)?, Vec::new(), control), shuffled);
            Ok(())
        });
        assert_eq!(outcome, Ok(()));
    }
}

#[track_caller]
pub fn assert_same_loss(ours: f64, expected: f64) {
    assert!(ours == expected || (ours - expected).abs() < 1e-10, "{ours} is not {expected}");
}
