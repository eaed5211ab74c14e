//! Making a set of any size, one part of the tree at a time, so that few close pairs are kept.
//! Parts that do not touch are filled side by side.

use super::annealing::{combined, cool, shift};
use super::graph::Graph;
use super::greedy::least_crowded_first;
use crate::geometry::index::{Bounds, LEAF};
use crate::geometry::proximity::Proximity;

use crate::runtime::error::Result;
use crate::search::context::Context;
use std::ops::Range;

/// About how many close pairs a tile has.
const PAIRS: f64 = 1e6;
const FEWEST_ROWS: usize = 16 * LEAF;

/// Greedy sets, each improved for about `work` distance evaluations a site.
pub fn filled(graph: Graph, work: f64, mut context: Context) -> Result<Vec<usize>> {
    let Graph { proximity, weights } = graph;
    let (order, mut is_in) = (&proximity.tree.order, vec![false; proximity.len()]);
    let width =
        ((PAIRS / (proximity.crowding().0 + 30.0)) as usize).next_power_of_two().max(FEWEST_ROWS);
    let is_even = weights.iter().all(|&weight| weight == weights[0]);
    let (waves, mut left) = (waves(proximity, width), order.len().div_ceil(width));
    let (whole, control) = (context.clock, context.control());
    for wave in waves.iter().take_while(|_| !whole.expired()) {
        let improve = |k: usize, context: Context| {
            if whole.expired() {
                return Ok(Vec::new());
            }
            // The wave has more tiles than threads, and each must leave time for the others.
            let mut context = context.within(2.0 / (wave.len() - k).max(2) as f64);
            let sites = open_sites(proximity, &is_in, &wave[k]);
            let (own, budget) = (proximity.restricted(&sites, control), work * sites.len() as f64);
            let weights: Vec<i64> = sites.iter().map(|&site| weights[site]).collect();
            own.find_all(control);
            let own = Graph { proximity: &own, weights: &weights };
            let start = least_crowded_first(own, &Context { clock: whole, ..context.split(0.0) })?;
            let found = match () {
                _ if start.is_empty() || work == 0.0 => start,
                _ if is_even => shift(own, &start, budget, context)?,
                _ => combined(own, &start, &cool(own, &start, budget, context)?),
            };
            Ok(found.into_iter().map(|k| sites[k]).collect::<Vec<_>>())
        };
        let share = wave.len() as f64 / left as f64;
        let found = context.part(share).chains(wave.len(), improve)?;
        found.into_iter().flatten().for_each(|site| is_in[site] = true);
        left -= wave.len();
    }
    Ok((0..is_in.len()).filter(|&site| is_in[site]).collect())
}

/// Some rows of the tree, and the runs of rows that may be close to them.
struct Tile {
    rows: Range<usize>,
    around: Vec<Range<usize>>,
}

/// The tiles of this `width`, in groups of which no two touch.
fn waves(proximity: &Proximity, width: usize) -> Vec<Vec<Tile>> {
    let (points, mut gauge) = (&proximity.tree.points, proximity.gauge());
    let (mut waves, mut wave_of) = (Vec::<Vec<Tile>>::new(), Vec::new());
    for rows in crate::runtime::parallel::spans(0..points.padded(), width) {
        let around = proximity.runs_near(&mut gauge, Bounds::of_block(points.block(rows.clone())));
        let touched = around.iter().flat_map(|run| run.start / width..run.end.div_ceil(width));
        let taken: Vec<usize> = touched.filter_map(|tile| wave_of.get(tile).copied()).collect();
        let wave = (0..waves.len()).find(|wave| !taken.contains(wave)).unwrap_or(waves.len());
        waves.resize_with(waves.len().max(wave + 1), Vec::new);
        waves[wave].push(Tile { rows: rows.start..rows.end.min(points.len()), around });
        wave_of.push(wave);
    }
    waves
}

/// The sites of a tile that no member outside it is too close to.
fn open_sites(proximity: &Proximity, is_in: &[bool], tile: &Tile) -> Vec<usize> {
    let (order, mut barred) = (&proximity.tree.order, Vec::new());
    let outside = tile.around.iter().cloned().flatten().filter(|row| !tile.rows.contains(row));
    for &member in outside.filter_map(|row| order.get(row)).filter(|&&site| is_in[site]) {
        proximity.visit(member, |site, _| barred.push(site));
    }
    barred.sort_unstable();
    let sites = order[tile.rows.clone()].iter().copied();
    sites.filter(|site| barred.binary_search(site).is_err()).collect()
}
