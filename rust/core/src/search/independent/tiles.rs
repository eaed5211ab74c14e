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

/// A greedy set among these `sites`, improved for about `work` distance evaluations a site.
pub fn solved(graph: Graph, sites: &[usize], work: f64, context: Context) -> Result<Vec<usize>> {
    let (own, budget) =
        (graph.proximity.listed_among(sites, context.control()), work * sites.len() as f64);
    let weights: Vec<i64> = sites.iter().map(|&site| graph.weights[site]).collect();
    let own = Graph { proximity: &own, weights: &weights };
    let start = least_crowded_first(own, &context)?;
    let found = match () {
        _ if start.is_empty() || work == 0.0 => start,
        _ if weights.iter().all(|&weight| weight == weights[0]) => {
            shift(own, &start, budget, context)?
        }
        _ => combined(own, &start, &cool(own, &start, budget, context)?),
    };
    Ok(found.into_iter().map(|k| sites[k]).collect())
}

/// Such a set in each tile. If the time runs out, others could be added.
pub fn filled(graph: Graph, work: f64, mut context: Context) -> Result<Vec<usize>> {
    let proximity = graph.proximity;
    let (order, close) = (&proximity.tree.order, proximity.crowding().0);
    let (mut kept, mut is_barred) = (Vec::new(), vec![false; order.len()]);
    let width = ((PAIRS / (close + 30.0)) as usize).next_power_of_two().max(FEWEST_ROWS);
    let (waves, mut left) = (waves(proximity, width), order.len().div_ceil(width));
    let (whole, control) = (context.clock, context.control());
    for wave in waves.iter().take_while(|_| !whole.expired()) {
        let improve = |k: usize, context: Context| {
            if whole.expired() {
                return Ok(Vec::new());
            }
            // The wave has more tiles than threads, and each must leave time for the others.
            let context = context.within(2.0 / (wave.len() - k).max(2) as f64);
            let mut sites = order[wave[k].clone()].to_vec();
            sites.retain(|&site| !is_barred[site]);
            solved(graph, &sites, work, context)
        };
        let share = wave.len() as f64 / left as f64;
        let found = context.part(share).chains(wave.len(), improve)?.concat();
        left -= wave.len();
        if left > 0 {
            proximity.visit_all(&found, control, |site| is_barred[site] = true);
        }
        kept.extend(found);
    }
    kept.sort_unstable();
    Ok(kept)
}

/// The rows of the tiles of this `width`, in groups of which no two touch.
fn waves(proximity: &Proximity, width: usize) -> Vec<Vec<Range<usize>>> {
    let (points, mut gauge) = (&proximity.tree.points, proximity.gauge());
    let (mut waves, mut wave_of) = (Vec::<Vec<_>>::new(), Vec::new());
    for rows in crate::runtime::parallel::spans(0..points.padded(), width) {
        let around = proximity.runs_near(&mut gauge, Bounds::of_block(points.block(rows.clone())));
        let touched = around.iter().flat_map(|run| run.start / width..run.end.div_ceil(width));
        let taken: Vec<usize> = touched.filter_map(|tile| wave_of.get(tile).copied()).collect();
        let wave = (0..waves.len()).find(|wave| !taken.contains(wave)).unwrap_or(waves.len());
        waves.resize_with(waves.len().max(wave + 1), Vec::new);
        waves[wave].push(rows.start..rows.end.min(points.len()));
        wave_of.push(wave);
    }
    waves
}
