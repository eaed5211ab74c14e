//! One target for each run of their tree, with the run's weight: a cheap estimate of any sum over
//! the targets, and of where that sum is made.

use super::Process;
use super::panel::PANEL;
use crate::geometry::index::{Bounds, Gauge, LEAF};
use crate::geometry::metric::Direction;
use crate::geometry::points::{Point, Points};
use crate::kernel::scan;
use crate::problem::Targets;
use crate::runtime::parallel::spans;
use std::ops::Range;
use std::sync::OnceLock;

/// A sample can miss a peak that is narrower than a panel, so it does not speak for what is nearer
/// to the peak than its point of this rank.
const NEAR: usize = 2;

pub struct Sample {
    /// Those of the targets' tree.
    pub rows: Vec<usize>,
    pub points: Points,
    /// Zero on the padding.
    pub weights: Vec<f64>,
}

impl Sample {
    /// The target nearest to the centre of mass of each `run` of them.
    fn new(targets: &Targets, run: usize) -> Self {
        let all = &targets.tree.points;
        let central = |rows: Range<usize>| {
            let mass = targets.weights[rows.clone()].iter().sum::<f64>();
            (all.central(rows, &targets.weights, mass), mass)
        };
        let (rows, mut weights): (Vec<_>, Vec<_>) = spans(0..all.len(), run).map(central).unzip();
        let points = all.gather(&rows);
        weights.resize(points.padded(), 0.0);
        Self { rows, points, weights }
    }
}

pub struct Samples {
    /// To estimate sums, and to find where the variance is high.
    pub by_panel: Sample,
    pub by_leaf: Sample,
    /// The corners of the box around each panel of the targets.
    low: Points,
    high: Points,
    /// For each site; found on first use, since most are never tried.
    near: Vec<OnceLock<Box<[usize]>>>,
}

impl Samples {
    pub fn new(targets: &Targets, sites: usize) -> Self {
        let all = &targets.tree.points;
        let panels: Vec<_> = spans(0..all.padded(), PANEL).map(|rows| all.block(rows)).collect();
        let corners = |side: fn((f64, f64)) -> f64| {
            Points::from_fn(panels.len(), all.dim(), |k, column| {
                side(scan::range(panels[k].column(column)))
            })
        };
        Self {
            by_panel: Sample::new(targets, PANEL),
            by_leaf: Sample::new(targets, LEAF),
            low: corners(|range| range.0),
            high: corners(|range| range.1),
            near: vec![OnceLock::new(); sites],
        }
    }

    /// The panels of targets that are too near to `site` to be estimated.
    pub fn near(&self, process: &Process, site: usize) -> &[usize] {
        let find = || self.find_near(process, process.problem.sites.point(site)).into();
        self.near[site].get_or_init(find)
    }

    fn find_near(&self, process: &Process, site: Point) -> Vec<usize> {
        let (metric, dim) = (&*process.problem.metric, self.low.dim());
        let keys = metric.keys(&self.by_panel.points, site, Direction::ToSite);
        let (query, mut least) = (Bounds::of_points(&[site], dim), vec![0.0; self.low.padded()]);
        Gauge::new(metric, dim).least_keys(self.low.whole(), self.high.whole(), &query, &mut least);
        let count = self.low.len();
        let mut near = scan::at_most(&least, scan::nth_smallest(&keys[..count], NEAR));
        near.retain(|&panel| panel < count);
        near
    }
}
