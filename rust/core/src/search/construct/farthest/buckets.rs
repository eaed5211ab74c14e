//! Sites dealt into boxes of some hundreds, which is far quicker to do than a whole tree.

use crate::geometry::points::Points;
use crate::kernel::scan;
use crate::problem::Problem;
use crate::runtime::parallel::{self, HEAVY, spans};

pub const BUCKET: usize = 512;
const SAMPLES_PER_BUCKET: usize = 16;

pub struct Bucket {
    /// In ascending order.
    pub sites: Vec<usize>,
    pub points: Points,
}

pub struct Buckets {
    pub list: Vec<Bucket>,
    /// The corners of their boxes, if those bound the weighted keys.
    pub boxes: Option<(Points, Points)>,
}

impl Buckets {
    pub fn new(problem: &Problem) -> Self {
        let sites = &problem.sites;
        let bounded = problem.metric.bounds_boxes() && problem.weights.is_none();
        let members = match bounded {
            true => deal(sites),
            false => spans(0..sites.len(), 8 * BUCKET).map(Vec::from_iter).collect(),
        };
        let members = members.into_iter().filter(|members| !members.is_empty());
        let list = parallel::map(members, sites.len(), |members| Bucket {
            points: sites.gather(&members),
            sites: members,
        });
        let corner = |pick: fn((f64, f64)) -> f64| {
            Points::from_fn(list.len(), sites.dim(), |k, column| {
                pick(scan::range(list[k].points.whole().column(column)))
            })
        };
        let boxes = bounded.then(|| (corner(|range| range.0), corner(|range| range.1)));
        Self { list, boxes }
    }
}

/// The rows in each leaf of a k-d tree that is grown on a sample.
fn deal(points: &Points) -> Vec<Vec<usize>> {
    let leaves = points.len().div_ceil(BUCKET).next_power_of_two();
    let step = (points.len() / (leaves * SAMPLES_PER_BUCKET)) | 1;
    let mut sample: Vec<usize> = (0..points.len()).step_by(step).collect();
    // Node k has the children 2k and 2k + 1.
    let mut cuts = vec![(0, 0.0); leaves];
    cut(points, &mut sample, 1, &mut cuts);
    let found = parallel::map(spans(0..points.len(), 512), HEAVY, |rows| {
        // Level by level for many rows, whose look-ups then overlap.
        let mut nodes = vec![1u32; rows.len()];
        for _ in 0..leaves.ilog2() {
            for (node, row) in nodes.iter_mut().zip(rows.clone()) {
                let (column, middle) = cuts[*node as usize];
                *node = 2 * *node + u32::from(points.get(row, column) > middle);
            }
        }
        nodes
    });
    let mut members: Vec<_> = (0..leaves).map(|_| Vec::with_capacity(BUCKET * 5 / 4)).collect();
    for (row, &node) in found.iter().flatten().enumerate() {
        members[node as usize - leaves].push(row);
    }
    members
}

fn cut(points: &Points, sample: &mut [usize], node: usize, cuts: &mut [(usize, f64)]) {
    if node >= cuts.len() || sample.is_empty() {
        return;
    }
    let width = |column| {
        let values =
            sample.iter().step_by(sample.len().div_ceil(64)).map(|&k| points.get(k, column));
        let (low, high) = values.fold((f64::MAX, f64::MIN), |(l, h), v| (l.min(v), h.max(v)));
        (high - low, column)
    };
    let column = (0..points.dim()).map(width).max_by(|a, b| a.0.total_cmp(&b.0)).map_or(0, |w| w.1);
    let (middle, value) = (sample.len() / 2, |&row: &usize| points.get(row, column));
    sample.select_nth_unstable_by(middle, |a, b| value(a).total_cmp(&value(b)));
    cuts[node] = (column, value(&sample[middle]));
    let (left, right) = sample.split_at_mut(middle);
    cut(points, left, 2 * node, cuts);
    cut(points, right, 2 * node + 1, cuts);
}
