//! A set where finding all close pairs would take too long. A sample tells which sites are least
//! crowded, and those compete first, a tile at a time.

use super::graph::Graph;
use super::tiles::solved;
use crate::runtime::error::Result;
use crate::search::context::Context;

/// The sites of a tile, and of the sample, at least and at most.
const WIDTHS: (f64, f64) = (256.0, 8192.0);
/// The share of the work for the first sample. Later ones meet fewer sites.
const FIRST_SAMPLE: f64 = 0.5;

/// Each tile's set is improved for about `work` distance evaluations a site, and finding close pairs takes
/// about `pair_work`. Returns the set, and the sites that could still be added if the time ran out.
pub fn filled(
    graph: Graph,
    (work, pair_work): (f64, f64),
    mut context: Context,
) -> Result<(Vec<usize>, Vec<usize>)> {
    let (Graph { proximity, weights }, control) = (graph, context.control());
    let (mut left, mut kept) = (proximity.tree.order.clone(), Vec::new());
    let affordable = FIRST_SAMPLE * pair_work / (left.len() as f64 * proximity.key_work());
    let width = affordable.clamp(WIDTHS.0, WIDTHS.1) as usize;
    while !left.is_empty() && !context.expired() {
        let own = proximity.restricted(&left, control);
        let own_weights = Vec::from_iter(left.iter().map(|&site| weights[site]));
        let (mut order, mut crowds) = (Vec::from_iter(0..left.len()), vec![0.5; left.len()]);
        if left.len() > width {
            let sample = Vec::from_iter((0..width).map(|k| k * left.len() / width));
            own.visit_all(&sample, control, |site| crowds[site] += 1.0);
            let cost = |site: usize| crowds[site] / own_weights[site] as f64;
            order.sort_by(|&a, &b| cost(a).total_cmp(&cost(b)));
        }
        // The crowds are counted afresh once half of the sites are out of play.
        while 2 * order.len() > left.len() && !context.expired() {
            let (share, later) =
                (width as f64 / order.len() as f64, order.split_off(width.min(order.len())));
            let graph = Graph { proximity: &own, weights: &own_weights };
            let found = solved(graph, &order, work, context.part(0.3 * share.min(1.0)))?;
            let mut is_barred = vec![false; left.len()];
            own.visit_all(
                &found[..if later.is_empty() { 0 } else { found.len() }],
                control,
                |site| is_barred[site] = true,
            );
            kept.extend(found.into_iter().map(|site| left[site]));
            order = later.into_iter().filter(|&site| !is_barred[site]).collect();
            context.check()?;
        }
        left = order.into_iter().map(|site| left[site]).collect();
    }
    Ok((kept, left))
}
