//! The widest pair under a metric with rough keys, which screen the pairs in blocks.

use super::PAIR_WORK;
use crate::geometry::metric::{Direction, Metric};
use crate::kernel::scan;
use crate::problem::Problem;
use crate::runtime::error::Result;
use crate::runtime::parallel::{self, HEAVY, spans};
use crate::search::context::Context;

/// The sites that one task sets against all before them, and the tasks between looks at the clock.
const BAND: usize = 64;
const BANDS_AT_ONCE: usize = 32;
/// The sites whose keys tell which others lie far out.
const PROBES: usize = 32;
/// A rough key is well within this share of a true one.
const ERROR: f64 = 0.02;

/// The two sites farthest apart, among as many of the outermost as can be afforded.
pub fn widest_pair(problem: &Problem, rough: &dyn Metric, context: &Context) -> Result<Vec<usize>> {
    let Problem { metric, sites, control, .. } = problem;
    let affordable = (2.0 * PAIR_WORK / rough.work(sites.dim())).sqrt() as usize;
    let outermost = outermost(problem, rough, affordable);
    let points = sites.gather(&outermost);
    // The rough key of each site's farthest among those before it.
    let mut reaches: Vec<f64> = Vec::new();
    for wave in spans(0..points.len(), BAND * BANDS_AT_ONCE) {
        control.check()?;
        let found = parallel::map(spans(wave, BAND), HEAVY, |band| {
            let block = points.block(0..band.end.next_multiple_of(crate::kernel::LANES));
            let (own, mut most) =
                (points.points(&Vec::from_iter(band.clone())), vec![0.0; band.len()]);
            rough.scan(block, &own, Direction::ToSite, |k, _, keys| {
                most[k] = scan::range(keys).1.max(most[k]);
            });
            most
        });
        reaches.extend(found.concat());
        if context.expired() {
            break;
        }
    }
    let mut ranked: Vec<usize> = (0..reaches.len()).collect();
    ranked.sort_by(|&a, &b| reaches[b].total_cmp(&reaches[a]));
    let (mut widest, mut pair) = (-1.0, [0, 0]);
    let (mut lows, mut highs) = (vec![0.0; points.padded()], vec![0.0; points.padded()]);
    for (tried, k) in ranked.into_iter().enumerate() {
        control.check()?;
        if reaches[k] * (1.0 + ERROR) < widest
            || tried >= BAND * BANDS_AT_ONCE / 8
            || (tried > 0 && context.expired())
        {
            break;
        }
        metric.bound(points.whole(), points.point(k), &mut lows, &mut highs);
        let floor = scan::range(&lows).1.max(widest);
        let rivals: Vec<usize> =
            (0..points.len()).filter(|&j| j != k && highs[j] >= floor).collect();
        let keys = metric.keys(&points.gather(&rivals), points.point(k), Direction::ToSite);
        for (j, key) in rivals.into_iter().zip(keys) {
            let found = [outermost[j].min(outermost[k]), outermost[j].max(outermost[k])];
            if key > widest || (key == widest && found < pair) {
                (widest, pair) = (key, found);
            }
        }
    }
    Ok(pair.to_vec())
}

/// At most `count` sites, by descending total key to some probes: the farther from the mean, the larger.
fn outermost(problem: &Problem, rough: &dyn Metric, count: usize) -> Vec<usize> {
    let sites = &problem.sites;
    let probes: Vec<usize> = (0..sites.len()).step_by(sites.len().div_ceil(PROBES)).collect();
    let probes = sites.points(&probes);
    let totals = parallel::map(spans(0..sites.padded(), 1024), HEAVY, |rows| {
        let mut totals = vec![0.0; rows.len()];
        rough.scan(sites.block(rows), &probes, Direction::ToSite, |_, tile, keys| {
            totals[tile].iter_mut().zip(keys).for_each(|(total, key)| *total += *key);
        });
        totals
    })
    .concat();
    let mut order: Vec<usize> = (0..sites.len()).collect();
    order.sort_by(|&a, &b| totals[b].total_cmp(&totals[a]));
    order.truncate(count);
    order
}
