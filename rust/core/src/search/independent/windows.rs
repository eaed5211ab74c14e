//! Solving small parts of a set exactly. A cooling favours one heavy site over several lighter ones,
//! which it can only take one at a time.

use super::graph::Graph;

use crate::runtime::error::Result;
use crate::search::context::Context;

/// A set of a window's sites.
type Bits = u64;
/// The branches that one window may take, and all windows.
const MOST_BRANCHES: usize = 3000;
const MOST_IN_ALL: usize = 3_000_000;

/// `set`, after the best has been put in place of each member and those around it.
pub fn improved(graph: Graph, set: &[usize], context: &Context) -> Result<Vec<usize>> {
    let Graph { proximity, weights } = graph;
    let near = |site| Vec::from_iter(proximity.near(site).iter().map(|near| near.site as usize));
    let (mut is_in, mut blockers) = (vec![false; weights.len()], vec![0i32; weights.len()]);
    let put = |site: usize, comes: bool, is_in: &mut [bool], blockers: &mut [i32]| {
        is_in[site] = comes;
        near(site).into_iter().for_each(|other| blockers[other] += if comes { 1 } else { -1 });
    };
    set.iter().for_each(|&site| put(site, true, &mut is_in, &mut blockers));
    let (mut centres, mut spent) = (set.to_vec(), 0);
    while let Some(centre) = centres.pop().filter(|_| spent < MOST_IN_ALL && !context.expired()) {
        context.check()?;
        // Members are let go, the nearest first, while the sites that this frees fit in a window.
        let (mut queue, mut released, mut sites) = (vec![centre], 0, Vec::new());
        while let Some(&member) = queue.get(released).filter(|&&member| is_in[member]) {
            let freed: Vec<usize> =
                near(member).into_iter().filter(|&site| blockers[site] == 1).collect();
            if sites.len() + freed.len() >= Bits::BITS as usize {
                break;
            }
            put(member, false, &mut is_in, &mut blockers);
            sites.extend(freed.into_iter().chain([member]));
            released += 1;
            for other in near(member).into_iter().filter(|&site| blockers[site] == 1).flat_map(near)
            {
                if is_in[other] && !queue.contains(&other) {
                    queue.push(other);
                }
            }
        }
        sites.sort_by_key(|&site| -weights[site]);
        let bits = |some: &[usize]| {
            let places = some.iter().filter_map(|site| sites.iter().position(|own| own == site));
            places.fold(0, |bits: Bits, k| bits | 1 << k)
        };
        let (before, weight) =
            (bits(&queue[..released]), queue[..released].iter().map(|&site| weights[site]).sum());
        let mut window = Window {
            close: sites.iter().map(|&site| bits(&near(site))).collect(),
            weights: sites.iter().map(|&site| weights[site]).collect(),
            best: (weight, before),
            branches: 0,
        };
        window.branch(bits(&sites), (0, 0));
        spent += window.branches + 10 * sites.len();
        for k in (0..sites.len()).filter(|&k| window.best.1 >> k & 1 == 1) {
            put(sites[k], true, &mut is_in, &mut blockers);
            centres.extend((before >> k & 1 == 0).then_some(sites[k]));
        }
    }
    Ok((0..is_in.len()).filter(|&site| is_in[site]).collect())
}

/// Its sites are numbered from the heaviest down.
struct Window {
    close: Vec<Bits>,
    weights: Vec<i64>,
    best: (i64, Bits),
    branches: usize,
}

impl Window {
    /// Try each way to add `open` sites to those `taken`, which come with their weight.
    fn branch(&mut self, mut open: Bits, taken: (i64, Bits)) {
        self.branches += 1;
        if taken.0 > self.best.0 {
            self.best = taken;
        }
        // Dealt into groups that are all too close, the sites up to each can add at most this.
        let (mut left, mut bound, mut bounds) = (open, taken.0, Vec::new());
        while left != 0 {
            let mut joining = left;
            bound += self.weights[left.trailing_zeros() as usize];
            while joining != 0 {
                let site = joining.trailing_zeros() as usize;
                (left, joining) = (left & !(1 << site), joining & self.close[site]);
                bounds.push((site, bound));
            }
        }
        for (site, bound) in bounds.into_iter().rev() {
            if bound <= self.best.0 || self.branches > MOST_BRANCHES {
                return;
            }
            open &= !(1 << site);
            self.branch(
                open & !self.close[site],
                (taken.0 + self.weights[site], taken.1 | 1 << site),
            );
        }
    }
}
