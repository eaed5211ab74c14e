//! The sites that a design point may move to.

use crate::kernel::scan;
use crate::problem::Problem;

/// Keys this close may round to one distance, or to the other order.
const KEY_NOISE: f64 = 1e-12;

/// The `count` sites nearest to `centre`, in ascending order; at equal distances the lower sites
/// are taken. `keys` run from every site to `centre`, and are infinite for those that are barred.
pub fn nearest_open(
    problem: &Problem,
    centre: usize,
    count: usize,
    keys: &mut [f64],
) -> Vec<usize> {
    let sites = &problem.sites;
    keys[sites.len()..].fill(f64::INFINITY);
    if count >= sites.len() {
        return scan::at_most(keys, f64::MAX);
    }
    let limit = scan::nth_smallest(keys, count) * (1.0 + KEY_NOISE);
    let mut near = scan::at_most(keys, limit.min(f64::MAX));
    if near.len() > count {
        let distance = |site: usize| {
            problem.metric.exact_distance(keys[site], sites.point(centre), sites.point(site))
        };
        let mut ranked: Vec<_> = near.iter().map(|&site| (distance(site), site)).collect();
        ranked.select_nth_unstable_by(count, |a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        near = ranked[..count].iter().map(|&(_, site)| site).collect();
        near.sort_unstable();
    }
    near
}
