//! Again and again, keep the site that costs least of what is still in play.
//!
//! This is GWMIN2 of Sakai, Togasaki and Yamazaki (2003), "A note on greedy algorithms for the
//! maximum weighted independent set problem".

use super::graph::Graph;

use crate::runtime::error::Result;
use crate::search::context::Context;

/// The sites that share a leaf of the tournament.
const RUN: usize = 16;
const NO_SITE: (f32, u32) = (f32::INFINITY, u32::MAX);

/// The sites kept. This takes far less time than finding their close pairs did, so it always ends.
pub fn least_crowded_first(graph: Graph, context: &Context) -> Result<Vec<usize>> {
    let Graph { proximity, weights } = graph;
    // The weight in play that each site would rule out, its own included. One out of play has none.
    let mut loads = Vec::with_capacity(weights.len());
    for (site, own) in weights.iter().enumerate() {
        context.check()?;
        loads.push(
            own + proximity.near(site).iter().map(|near| weights[near.site as usize]).sum::<i64>(),
        );
    }
    let leader = |loads: &[i64], run: usize| {
        let sites = (run * RUN..loads.len().min((run + 1) * RUN)).filter(|&site| loads[site] > 0);
        sites
            .map(|site| (loads[site] as f32 / weights[site] as f32, site as u32))
            .fold(NO_SITE, lesser)
    };
    let runs = weights.len().div_ceil(RUN);
    let (mut tournament, mut is_stale) = (Tournament::new(runs), vec![false; runs]);
    (0..runs).for_each(|run| tournament.set(run, leader(&loads, run)));
    let (mut kept, mut stale) = (Vec::new(), Vec::new());
    while let Some(site) = tournament.winner() {
        context.check()?;
        kept.push(site);
        for lost in proximity.near(site).iter().map(|near| near.site as usize).chain([site]) {
            if std::mem::take(&mut loads[lost]) <= 0 {
                continue;
            }
            for other in proximity.near(lost).iter().map(|near| near.site as usize).chain([lost]) {
                loads[other] -= weights[lost];
                if !is_stale[other / RUN] {
                    is_stale[other / RUN] = true;
                    stale.push(other / RUN);
                }
            }
        }
        for run in stale.drain(..) {
            is_stale[run] = false;
            tournament.set(run, leader(&loads, run));
        }
    }
    Ok(kept)
}

fn lesser(a: (f32, u32), b: (f32, u32)) -> (f32, u32) {
    if b.0 < a.0 { b } else { a }
}

/// The least of each leaf's least cost, with its site. Node k has nodes 2k and 2k + 1 below it.
struct Tournament {
    nodes: Vec<(f32, u32)>,
}

impl Tournament {
    fn new(leaves: usize) -> Self {
        Self { nodes: vec![NO_SITE; 2 * leaves.next_power_of_two()] }
    }

    fn set(&mut self, leaf: usize, mut value: (f32, u32)) {
        let mut node = self.nodes.len() / 2 + leaf;
        while node > 0 && std::mem::replace(&mut self.nodes[node], value) != value {
            node /= 2;
            value = lesser(self.nodes[2 * node], self.nodes[2 * node + 1]);
        }
    }

    fn winner(&self) -> Option<usize> {
        Some(self.nodes[1]).filter(|&best| best != NO_SITE).map(|best| best.1 as usize)
    }
}
