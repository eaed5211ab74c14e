//! Ruling out the sites that some heaviest set does without. In a crowd those are most, and they
//! would hide the few at its edge from a random search.

use super::graph::Graph;

use crate::runtime::error::Result;
use crate::search::context::Context;

/// In distance evaluations.
const MOST_WORK: usize = 300_000_000;

/// The sites that are left. One goes if a site close to it weighs as much as it and all else that
/// only the latter rules out, since a set could then take that site instead.
pub fn undominated(graph: Graph, context: &Context) -> Result<Vec<usize>> {
    let Graph { proximity, weights } = graph;
    let (mut is_left, mut seen_by) = (vec![true; weights.len()], vec![usize::MAX; weights.len()]);
    let (mut work, mut has_shrunk) = (0, true);
    while std::mem::take(&mut has_shrunk) {
        for site in 0..weights.len() {
            context.check()?;
            if !is_left[site] || work > MOST_WORK || context.expired() {
                continue;
            }
            let near = proximity.near(site);
            let rivals = || near.iter().map(|near| near.site as usize);
            rivals().chain([site]).for_each(|other| seen_by[other] = site);
            work += near.len();
            let is_dominated = rivals().filter(|&rival| is_left[rival]).any(|rival| {
                let mut lead = weights[rival] - weights[site];
                lead >= 0
                    && proximity.near(rival).iter().map(|near| near.site as usize).all(|other| {
                        work += 1;
                        lead -= if is_left[other] && seen_by[other] != site {
                            weights[other]
                        } else {
                            0
                        };
                        lead >= 0
                    })
            });
            is_left[site] = !is_dominated;
            has_shrunk |= is_dominated;
        }
    }
    Ok((0..weights.len()).filter(|&site| is_left[site]).collect())
}
