//! The exact minimax distance of a box, and its gradient, from the corners of the Voronoi cells.

use super::nested::into_shares;
use super::squared_distance;
use crate::runtime::host::Control;

/// With more columns, cells have too many corners.
pub const MOST_COLUMNS: usize = 4;
/// About how many distance evaluations carving one cell takes, by the number of columns.
pub const CELL_WORK: [f64; MOST_COLUMNS] = [200.0, 900.0, 15e3, 4e5];

type Vector = [f64; MOST_COLUMNS];

/// A corner of a cell, where `dim` walls meet. The first `2 * dim` walls are the box's, and wall
/// `2 * dim + j` lies halfway to point j. They are listed in the order in which they were cut.
#[derive(Clone, Copy)]
struct Corner {
    place: Vector,
    walls: [usize; MOST_COLUMNS],
}

/// The logarithm of the `sharpness`-norm of the distances from each point to its cell's corners.
pub fn log_radius(
    points: &[f64],
    sides: &[f64],
    sharpness: f64,
    slope: Option<&mut [f64]>,
    control: &Control,
) -> f64 {
    let dim = sides.len();
    let point = |k: usize| &points[k * dim..][..dim];
    let (mut corners, mut cell) = (Vec::new(), Cell::default());
    for owner in (0..points.len() / dim).take_while(|_| !control.stopped()) {
        cell.carve(points, sides, owner);
        let key = |corner: &Corner| squared_distance(point(owner), &corner.place);
        corners.extend(cell.corners.iter().map(|corner| (owner, *corner, key(corner))));
    }
    let mut shares: Vec<f64> = corners.iter().map(|corner| 0.5 * corner.2.ln()).collect();
    let log = into_shares(&mut shares, sharpness);
    let Some(slope) = slope else { return log };
    for ((owner, corner, key), share) in corners.into_iter().zip(shares).filter(|(_, s)| *s > 1e-9)
    {
        // The corner moves with its walls. Each point's say is its multiplier in those equations.
        let mut normals = [[0.0; MOST_COLUMNS]; MOST_COLUMNS];
        let mut says: Vector = [0.0; MOST_COLUMNS];
        for column in 0..dim {
            says[column] = corner.place[column] - point(owner)[column];
            for (k, &wall) in corner.walls[..dim].iter().enumerate() {
                normals[column][k] = match wall.checked_sub(2 * dim) {
                    Some(other) => point(other)[column] - point(owner)[column],
                    None => f64::from(wall / 2 == column),
                };
            }
        }
        if !solve(&mut normals, &mut says, dim) {
            continue;
        }
        let others = corner.walls[..dim].iter().zip(says);
        let others = others.filter_map(|(wall, say)| Some((wall.checked_sub(2 * dim)?, say)));
        let own_say = 1.0 - others.clone().map(|(_, say)| say).sum::<f64>();
        for (k, say) in others.chain([(owner, own_say)]) {
            for column in 0..dim {
                slope[k * dim + column] +=
                    share * say * (point(k)[column] - corner.place[column]) / key;
            }
        }
    }
    log
}

#[derive(Default)]
struct Cell {
    corners: Vec<Corner>,
    cut_off: Vec<(f64, Corner)>,
    kept: Vec<(f64, Corner)>,
    keys: Vec<f64>,
}

impl Cell {
    /// Cut the box down to the places nearest to `owner`.
    fn carve(&mut self, points: &[f64], sides: &[f64], owner: usize) {
        let dim = sides.len();
        let own = &points[owner * dim..][..dim];
        self.corners.clear();
        self.corners.extend((0..1usize << dim).map(|bits| Corner {
            place: std::array::from_fn(|k| {
                sides.get(k).map_or(0.0, |side| side * (bits >> k & 1) as f64)
            }),
            walls: std::array::from_fn(|k| 2 * k + (bits >> k & 1)),
        }));
        self.keys.clear();
        self.keys.extend(points.chunks_exact(dim).map(|point| squared_distance(point, own)));
        self.keys[owner] = f64::INFINITY;
        loop {
            let nearer = |a: (usize, f64), b: (usize, f64)| if b.1 < a.1 { b } else { a };
            let (other, key) =
                self.keys.iter().copied().enumerate().fold((0, f64::INFINITY), nearer);
            let radii = self.corners.iter().map(|corner| squared_distance(own, &corner.place));
            // A point more than twice as far as the farthest corner cuts nothing.
            if key >= 4.0 * radii.fold(0.0, f64::max) {
                return;
            }
            self.keys[other] = f64::INFINITY;
            self.cut(own, &points[other * dim..][..dim], 2 * dim + other);
        }
    }

    fn cut(&mut self, own: &[f64], other: &[f64], wall: usize) {
        let dim = own.len();
        self.cut_off.clear();
        self.kept.clear();
        for corner in &self.corners {
            let beyond =
                squared_distance(own, &corner.place) - squared_distance(other, &corner.place);
            if beyond > 1e-14 { &mut self.cut_off } else { &mut self.kept }.push((beyond, *corner));
        }
        if self.cut_off.is_empty() {
            return;
        }
        self.corners.clear();
        self.corners.extend(self.kept.iter().map(|kept| kept.1));
        for (beyond, outer) in &self.cut_off {
            for (short, inner) in &self.kept {
                // Two corners end an edge if they share all walls but one.
                let (mut walls, mut shared) = ([wall; MOST_COLUMNS], 0);
                for &own in outer.walls[..dim].iter().filter(|own| inner.walls[..dim].contains(own))
                {
                    walls[shared] = own;
                    shared += 1;
                }
                if shared + 1 == dim {
                    let along = (beyond / (beyond - short)).min(1.0);
                    let between =
                        |k: usize| outer.place[k] + along * (inner.place[k] - outer.place[k]);
                    self.corners.push(Corner { place: std::array::from_fn(between), walls });
                }
            }
        }
    }
}

/// Gauss and Jordan's elimination, in place; false if the matrix is singular.
fn solve(matrix: &mut [Vector; MOST_COLUMNS], right: &mut Vector, dim: usize) -> bool {
    for k in 0..dim {
        let larger =
            |a: usize, b: usize| if matrix[b][k].abs() > matrix[a][k].abs() { b } else { a };
        let pivot = (k..dim).fold(k, larger);
        matrix.swap(k, pivot);
        right.swap(k, pivot);
        let (line, value) = (matrix[k], right[k]);
        if line[k].abs() < 1e-12 {
            return false;
        }
        for row in 0..dim {
            let factor = (matrix[row][k] - f64::from(row == k)) / line[k];
            matrix[row].iter_mut().zip(line).for_each(|(entry, above)| *entry -= factor * above);
            right[row] -= factor * value;
        }
    }
    true
}
