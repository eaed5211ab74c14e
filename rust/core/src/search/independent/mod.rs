//! The most sites, or the heaviest, of which no two are too close: an independent set.
//!
//! A greedy set is found and improved tile by tile, in time and memory that grow with the sites.
//! Where those are few, coolings of the whole follow.

mod annealing;
mod dominance;
mod graph;
mod greedy;

mod sparsest;
mod tiles;
mod windows;

use crate::geometry::proximity::Proximity;
use crate::search::context::Context;
use graph::Graph;

use crate::runtime::error::Result;
use crate::runtime::host::Control;

/// The weight of the heaviest site.
const HEAVIEST: f64 = (1u64 << 30) as f64;
/// The tiles get this much work at effort one, but so much for each site at least and at most.
const TILE_WORK: f64 = 5e8;
const TILE_WORK_PER_SITE: (f64, f64) = (900.0, 5000.0);
/// The coolings get so many sweeps at effort one, but no more work than this. Each has about the
/// usual sweeps and no fewer than the fewest, and so many run at once.
const SWEEPS: f64 = 48_000.0;
const COOLING_WORK: f64 = 4e8;
const USUAL_SWEEPS: f64 = 1000.0;
const FEWEST_SWEEPS: f64 = 200.0;
const WAVE: usize = 4;

/// Which sites compete for a place.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Reduction {
    All,
    /// Those that no other dominates.
    Undominated,
    /// A coreset in which each has about this many close sites.
    Coreset {
        close: usize,
    },
    /// The least crowded first, in tiles whose close pairs take about this much work to find.
    Sparsest {
        pair_work: f64,
    },
}

/// The sites of the heaviest set found, to which none can be added. Without an `effort`, the greedy one.
pub fn largest_set(
    proximity: &Proximity,
    weights: Option<&[f64]>,
    effort: Option<f64>,
    reduction: Reduction,
    mut context: Context,
) -> Result<Vec<usize>> {
    let (control, count) = (context.control(), proximity.len());
    if count == 0 {
        return Ok(Vec::new());
    }
    let weights: Vec<i64> = match weights {
        None => vec![1; count],
        Some(weights) => {
            let top = weights.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
            weights.iter().map(|weight| ((weight / top * HEAVIEST) as i64).max(1)).collect()
        }
    };
    let graph = Graph { proximity, weights: &weights };
    let sites = match reduction {
        Reduction::All => return improved(graph, effort, context),
        Reduction::Sparsest { pair_work } => {
            let work = (effort.unwrap_or(0.0) * tile_work(count), pair_work);
            let (set, left) = sparsest::filled(graph, work, context)?;
            return in_turn(graph, set, left, control);
        }
        Reduction::Undominated => {
            proximity.find_all(control);
            dominance::undominated(graph, &context.timed(0.2))?
        }
        Reduction::Coreset { close } => competitors(graph, close, control)?,
    };
    let own_weights: Vec<i64> = sites.iter().map(|&site| weights[site]).collect();
    let own = match reduction {
        Reduction::Undominated => proximity.listed_among(&sites, control),
        _ => proximity.restricted(&sites, control),
    };
    let set = improved(Graph { proximity: &own, weights: &own_weights }, effort, context)?;
    completed(graph, set.into_iter().map(|k| sites[k]).collect(), control)
}

fn tile_work(sites: usize) -> f64 {
    (TILE_WORK / sites as f64).clamp(TILE_WORK_PER_SITE.0, TILE_WORK_PER_SITE.1)
}

fn improved(graph: Graph, effort: Option<f64>, mut context: Context) -> Result<Vec<usize>> {
    let (proximity, control) = (graph.proximity, context.control());
    let effort = effort.unwrap_or(0.0);
    let sweep = proximity.len() as f64 * (10.0 + proximity.crowding().0);
    let sweeps = effort * SWEEPS.min(COOLING_WORK / sweep);
    let coolings = match sweeps < 2.0 * FEWEST_SWEEPS {
        true => 0.0,
        false => 2.0 * (sweeps / USUAL_SWEEPS / 2.0).floor().clamp(1.0, 1e9),
    };
    let length = (sweeps / coolings).min(2.0 * USUAL_SWEEPS);

    let share =
        if coolings > 0.0 && sweep * USUAL_SWEEPS < context.clock.work_left() { 0.3 } else { 0.9 };
    if coolings > 0.0 {
        proximity.find_all(control);
    }
    let work = effort * tile_work(proximity.len());
    let mut best = tiles::filled(graph, work, context.part(share))?;
    let mut left = coolings as usize;
    while left > 0 && !context.expired() {
        let (count, start) = (left.min(WAVE), best.clone());
        let cool = |_, context: Context| annealing::cool(graph, &start, length * sweep, context);
        for found in context.split(count as f64 / left as f64).within(0.95).chains(count, cool)? {
            best = annealing::combined(graph, &best, &found);
        }
        left -= count;
    }
    if coolings > 0.0 {
        best = windows::improved(graph, &completed(graph, best, control)?, &context)?;
    }
    completed(graph, best, control)
}

/// The heaviest site of each run of the tree, in runs as long as their crowding calls for.
fn competitors(graph: Graph, most_close: usize, control: &Control) -> Result<Vec<usize>> {
    let Graph { proximity, weights } = graph;
    let (mut rest, mut sites) = (&proximity.tree.order[..], Vec::new());
    while let Some(&first) = rest.first() {
        control.check()?;
        let mut close = 0usize;
        proximity.visit(first, |_, _| close += 1);
        let run = close.div_ceil(most_close).max(1);
        let (part, later) = rest.split_at(rest.len().min(16 * run));
        sites.extend(
            part.chunks(run).filter_map(|run| run.iter().max_by_key(|&&site| weights[site])),
        );
        rest = later;
    }
    Ok(sites)
}

/// `set`, and then each site that still fits, the heaviest first.
fn completed(graph: Graph, set: Vec<usize>, control: &Control) -> Result<Vec<usize>> {
    let proximity = graph.proximity;
    let (mut order, mut is_barred) = (proximity.tree.order.clone(), vec![false; proximity.len()]);
    set.iter().for_each(|&site| is_barred[site] = true);
    proximity.visit_all(&set, control, |site| is_barred[site] = true);
    order.retain(|&site| !is_barred[site]);
    in_turn(graph, set, order, control)
}

/// The same, given the sites that could be added to `set` alone.
fn in_turn(
    graph: Graph,
    mut set: Vec<usize>,
    mut order: Vec<usize>,
    control: &Control,
) -> Result<Vec<usize>> {
    let Graph { proximity, weights } = graph;
    order.sort_by_key(|&site| -weights[site]);
    // Those that are left need meet only each other, and ever fewer do.
    while !order.is_empty() {
        let (own, mut is_barred) =
            (proximity.restricted(&order, control), vec![false; order.len()]);
        let half = order.len().div_ceil(2);
        for k in 0..half {
            if !is_barred[k] {
                control.check()?;
                own.visit(k, |other, _| is_barred[other] = true);
                set.push(order[k]);
            }
        }
        order = (half..order.len()).filter(|&k| !is_barred[k]).map(|k| order[k]).collect();
    }
    control.check()?;
    Ok(set)
}
