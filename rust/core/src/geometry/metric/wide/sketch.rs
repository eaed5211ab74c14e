//! Rough keys from `|a|^2 + |b|^2 - 2ab`, with the product taken between rows rounded to 16 bits.
//!
//! Rows are centred first, and each has a step of its own, so a key's error is a small share of the
//! two squared lengths wherever the data lie. A key that is itself a small share of those is taken
//! from the rows instead. Products of integers are exact, and so the same on any CPU.

use super::{Gap, WideRows};
use crate::geometry::metric::{Direction, Metric, Properties};
use crate::geometry::points::{Block, Point};
use crate::kernel::LANES;
use crate::kernel::rows::{
    Piece, SKETCH_LENGTH, Sketched, WIDTH, quantise, sketched_keys, squared_gap,
};
use crate::runtime::host::Control;
use crate::runtime::parallel::{self, spans};
use std::ops::Range;

/// Rows are sketched, and kept, in pages of this many.
const PAGE: usize = 256;
/// The centre is the median of this many rows, which no outlier moves.
const CENTRE_ROWS: usize = 31;
/// Squared lengths that leave room for every sum and product.
const SAFE_SQUARES: Range<f64> = 1e-200..1e200;
/// Past this many columns, rounding could make a sketch too long.
const MOST_COLUMNS: usize = 1 << 20;
/// Below these shares of the squared lengths a sketch is too rough to steer by, or to bound with.
const STEERS_FROM: f64 = 4e-3;
const BOUNDS_FROM: f64 = 5e-2;
/// What rounding in doubles can change of a key, and of a coordinate of a direction.
const ROUNDING: f64 = 1e-9;

#[derive(Clone, Copy)]
struct Size {
    /// What turns the row into its point.
    factor: f64,
    square: f64,
    step: f64,
}

pub struct Sketch {
    pub(super) rows: WideRows,
    pages: Vec<Vec<Piece>>,
    sizes: Vec<Size>,
    pieces: usize,
    /// The most that a key errs, as a share of the two squared lengths.
    error: f64,
    largest_square: f64,
}

impl Sketch {
    pub(super) fn new(rows: WideRows, control: &Control) -> Option<Self> {
        let (len, pieces, centre) = (rows.len(), rows.dim.div_ceil(WIDTH), centre(&rows));
        let page = |members: Range<usize>| {
            let mut page = vec![Piece::default(); members.len() * pieces];
            let (mut row, mut sizes) = (vec![0.0; centre.len()], Vec::with_capacity(members.len()));
            for (number, out) in members.zip(page.chunks_exact_mut(pieces)) {
                rows.read(number, &mut row);
                let factor = factor(&row, rows.gap).filter(|_| !control.stopped())?;
                let square = squared_gap((&row, factor), (&centre, 1.0));
                let step = square.sqrt() / SKETCH_LENGTH;
                if square > 0.0 {
                    quantise(&row, factor, &centre, 1.0 / step, out);
                }
                sizes.push(Size { factor, square, step });
            }
            Some((page, sizes))
        };
        let found = parallel::map(spans(0..len, PAGE), len * pieces, page);
        let (pages, sizes): (Vec<_>, Vec<_>) = found.into_iter().collect::<Option<_>>()?;
        let sizes = sizes.concat();
        let is_safe = |size: &Size| size.square == 0.0 || SAFE_SQUARES.contains(&size.square);
        let suits = sizes.iter().all(is_safe) && sizes.iter().any(|size| size.square > 0.0);
        // Each column is off by half a step at most.
        let off = 0.5 * (rows.dim as f64).sqrt() / SKETCH_LENGTH;
        let error = 2.0 * off + off * off + ROUNDING;
        let largest_square = sizes.iter().map(|size| size.square).fold(0.0, f64::max);
        (suits && rows.dim <= MOST_COLUMNS).then_some(Self {
            rows,
            pages,
            sizes,
            pieces,
            error,
            largest_square,
        })
    }

    #[inline(always)]
    fn all_sketched(&self, rows: &[f64; LANES]) -> [Sketched<'_>; LANES] {
        let mut all = [self.sketched(rows[0]); LANES];
        for lane in 1..LANES {
            all[lane] = self.sketched(rows[lane]);
        }
        all
    }

    #[inline(always)]
    fn sketched(&self, row: f64) -> Sketched<'_> {
        let row = row as u32 as usize;
        let Size { square, step, .. } = self.sizes[row];
        let pieces = &self.pages[row / PAGE][row % PAGE * self.pieces..][..self.pieces];
        Sketched { pieces, square, step }
    }

    /// The most that this rough `key` between two rows can err.
    #[inline]
    pub(super) fn error_of(&self, key: f64, a: f64, b: f64) -> f64 {
        let squares = self.sizes[a as u32 as usize].square + self.sizes[b as u32 as usize].square;
        let scale = if squares * STEERS_FROM < key { squares } else { key / STEERS_FROM };
        self.error * scale + self.drift()
    }

    /// The rough keys that might be on the wrong side of `limit`, whatever their rows.
    pub(super) fn doubtful(&self, limit: f64) -> (f64, f64) {
        let most = 2.0 * self.largest_square * self.error + self.drift();
        (limit - most, limit + most)
    }

    /// What rounding can change of a key near zero.
    fn drift(&self) -> f64 {
        if self.rows.gap == Gap::BetweenPlaces { f64::MIN_POSITIVE } else { ROUNDING * ROUNDING }
    }

    fn key_from_rows(&self, a: f64, b: f64) -> f64 {
        let with_factor = |row: f64| (row as usize, self.sizes[row as usize].factor);
        self.rows.squared_gap(with_factor(a), with_factor(b))
    }
}

/// One over the length of a row whose direction counts.
fn factor(row: &[f64], gap: Gap) -> Option<f64> {
    if gap == Gap::BetweenPlaces {
        return Some(1.0);
    }
    let square = squared_gap((row, 1.0), (row, 0.0));
    SAFE_SQUARES.contains(&square).then(|| 1.0 / square.sqrt())
}

/// Padded with zeros to whole pieces.
fn centre(rows: &WideRows) -> Vec<f64> {
    let (len, dim) = (rows.len(), rows.dim);
    let sample: Vec<f64> = (0..len).step_by(len.div_ceil(CENTRE_ROWS)).map(|k| k as f64).collect();
    let mut points = rows.points(&sample);
    let median = |column| {
        *points.column_mut(column).select_nth_unstable_by(sample.len() / 2, f64::total_cmp).1
    };
    let mut centre: Vec<f64> = (0..dim).map(median).collect();
    centre.resize(dim.next_multiple_of(WIDTH), 0.0);
    centre
}

impl Metric for Sketch {
    fn properties(&self) -> Properties {
        let squared = self.rows.gap == Gap::BetweenPlaces;
        Properties { squared, symmetric: true, triangle_slack: None, bounds_boxes: false }
    }

    fn fill(&self, block: Block, site: Point, keys: &mut [f64]) {
        self.fill_many(block, &[site], Direction::ToSite, keys);
    }

    fn fill_many(&self, block: Block, sites: &[Point], _: Direction, keys: &mut [f64]) {
        let theirs: Vec<_> = sites.iter().map(|site| self.sketched(site.get(0))).collect();
        for (at, rows) in block.column(0).as_chunks::<LANES>().0.iter().enumerate() {
            let (ours, keys) = (self.all_sketched(rows), &mut keys[at * LANES..]);
            if !sketched_keys(&ours, &theirs, STEERS_FROM, keys, block.len) {
                continue;
            }
            for (k, site) in sites.iter().enumerate() {
                for (lane, key) in keys[k * block.len..][..LANES].iter_mut().enumerate() {
                    if *key < STEERS_FROM * (ours[lane].square + theirs[k].square) {
                        *key = self.key_from_rows(rows[lane], site.get(0));
                    }
                }
            }
        }
    }

    /// Bounds on the true keys.
    fn bound(&self, block: Block, site: Point, lows: &mut [f64], highs: &mut [f64]) {
        let own = [self.sketched(site.get(0))];
        let drift = self.drift();
        for (at, rows) in block.column(0).as_chunks::<LANES>().0.iter().enumerate() {
            let (theirs, mut keys) = (self.all_sketched(rows), [0.0; LANES]);
            let has_close = sketched_keys(&theirs, &own, BOUNDS_FROM, &mut keys, LANES);
            let (lows, highs) =
                (&mut lows[at * LANES..][..LANES], &mut highs[at * LANES..][..LANES]);
            for lane in 0..LANES {
                let squares = theirs[lane].square + own[0].square;
                let (mut key, mut error) = (keys[lane], self.error * squares + drift);
                if has_close && key < BOUNDS_FROM * squares {
                    key = self.key_from_rows(rows[lane], site.get(0));
                    error = 1e3 * ROUNDING * key + drift;
                }
                (lows[lane], highs[lane]) = (key - error, key + error);
            }
        }
    }

    fn tile(&self) -> (usize, usize) {
        (256, 32)
    }

    fn work(&self, _dim: usize) -> f64 {
        2.0 + 0.4 * self.pieces as f64
    }
}
