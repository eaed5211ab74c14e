//! Local searches on an independent set, and a way to combine two sets.

use super::graph::Graph;
use crate::geometry::proximity::Proximity;

use crate::runtime::error::Result;
use crate::search::anneal::{Walk, anneal};
use crate::search::context::Context;
use rand::Rng;
use rand::seq::IndexedRandom;

/// The first and last temperatures, relative to the mean weight of the start's sites; and those where
/// all weights are equal, so that no loss is small.
const TEMPERATURES: (f64, f64) = (0.5, 0.01);
const IF_EQUAL: (f64, f64) = (0.25, 0.09);
/// A loss of this many temperatures is never taken.
const HOPELESS: f64 = 14.0;
const SITES_PER_STEP: usize = 1024;
/// The share of shifts that go to any site rather than the farthest, which would soon repeat.
const RANDOM_SHIFTS: f64 = 0.15;

struct Set<'a> {
    proximity: &'a Proximity,
    weights: &'a [i64],
    is_in: Vec<bool>,
    /// For each site, the weight of the members that are too close to it.
    loads: Vec<i64>,
    total: i64,
    /// In distance evaluations.
    work: usize,
}

impl<'a> Set<'a> {
    fn new(proximity: &'a Proximity, weights: &'a [i64], members: &[usize]) -> Self {
        let (is_in, loads) = (vec![false; weights.len()], vec![0; weights.len()]);
        let mut set = Self { proximity, weights, is_in, loads, total: 0, work: 0 };
        members.iter().for_each(|&site| set.toggle(site));
        set
    }

    fn toggle(&mut self, site: usize) {
        self.is_in[site] = !self.is_in[site];
        let change = if self.is_in[site] { self.weights[site] } else { -self.weights[site] };
        let near = self.proximity.near(site);
        near.iter().for_each(|other| self.loads[other.site as usize] += change);
        self.total += change;
        self.work += 10 + near.len();
    }

    fn force(&mut self, site: usize) {
        for other in self.proximity.near(site).iter() {
            if self.loads[site] == 0 {
                break;
            }
            if self.is_in[other.site as usize] {
                self.toggle(other.site as usize);
            }
        }
        self.toggle(site);
    }

    fn members(&self) -> Vec<usize> {
        (0..self.is_in.len()).filter(|&site| self.is_in[site]).collect()
    }
}

/// For equal weights: each member in turn shifts as far as it can, and any site that this frees
/// joins. These are the swaps of Andrade, Resende and Werneck (2012), "Fast local search for the
/// maximum independent set problem", on a walk over sets of one size.
pub fn shift(graph: Graph, start: &[usize], budget: f64, context: Context) -> Result<Vec<usize>> {
    let Graph { proximity, weights } = graph;
    let Context { random, clock, mut progress } = context;
    let (mut set, mut members, mut freed) =
        (Set::new(proximity, weights, start), start.to_vec(), Vec::new());
    while !members.is_empty() && (set.work as f64) < budget && !clock.expired() {
        progress.control().check()?;
        for k in 0..members.len() {
            let (member, near) = (members[k], proximity.near(members[k]));
            freed.clear();
            freed.extend(
                near.iter()
                    .filter(|near| set.loads[near.site as usize] == weights[member])
                    .copied(),
            );
            set.work += 10 + near.len();
            let farthest = freed.iter().min_by(|a, b| a.depth.total_cmp(&b.depth));
            let choice =
                if random.random_bool(RANDOM_SHIFTS) { freed.choose(random) } else { farthest };
            let Some(next) = choice.map(|near| near.site as usize) else { continue };
            set.toggle(member);
            set.toggle(next);
            members[k] = next;
            for site in freed.iter().map(|near| near.site as usize) {
                if set.loads[site] == 0 && !set.is_in[site] {
                    set.toggle(site);
                    members.push(site);
                }
            }
        }
        progress.reach(set.work as f64 / budget);
    }
    Ok(members)
}

/// The heaviest set met in the second half of a cooling from `start`, in which a site forces its way
/// in and evicts those too close to it. The `budget` is in distance evaluations.
pub fn cool(graph: Graph, start: &[usize], budget: f64, context: Context) -> Result<Vec<usize>> {
    let Graph { proximity, weights } = graph;
    let set = Set::new(proximity, weights, start);
    let scale = set.total as f64 / start.len().max(1) as f64;
    let (hot, cold) =
        if weights.iter().all(|&weight| weight == weights[0]) { IF_EQUAL } else { TEMPERATURES };
    let mut walk = Insertions { set, scale, budget, next: 0, best: (0, Vec::new()) };
    anneal(&mut walk, (scale * hot, cold / hot), context)?;
    Ok(if walk.set.total > walk.best.0 { walk.set.members() } else { walk.best.1 })
}

struct Insertions<'a> {
    set: Set<'a>,
    /// The mean weight of the start's sites.
    scale: f64,
    budget: f64,
    /// The row of the tree at which the next step begins.
    next: usize,
    best: (i64, Vec<usize>),
}

impl Walk for Insertions<'_> {
    fn spent(&self) -> f64 {
        self.set.work as f64 / self.budget
    }

    fn step(&mut self, temperature: f64, done: f64, context: &mut Context) -> Result<()> {
        let (set, scale, random) = (&mut self.set, self.scale, &mut *context.random);
        if done > 0.5 && self.next == 0 && set.total > self.best.0 {
            self.best = (set.total, set.members());
        }
        let (order, weights) = (&set.proximity.tree.order, set.weights);
        let sites = &order[self.next..order.len().min(self.next + SITES_PER_STEP)];
        self.next = (self.next + sites.len()) % order.len();
        // From a random place, or points would all drift one way.
        let first = random.random_range(0..sites.len());
        for &site in sites[first..].iter().chain(&sites[..first]) {
            let loss = (set.loads[site] - weights[site]) as f64;
            if set.is_in[site] || loss > HOPELESS * temperature {
                continue;
            }
            // Heat-bath odds, under which a move that changes nothing is made half the time.
            if loss < -0.5 * scale
                || random.random::<f64>() * (1.0 + (loss / temperature).exp()) < 1.0
            {
                set.force(site);
            }
        }
        set.work += 8 * sites.len();
        Ok(())
    }
}

/// Where two sets differ, their sites fall into groups that do not touch each other. This takes the
/// heavier side of each group.
pub fn combined(graph: Graph, ours: &[usize], theirs: &[usize]) -> Vec<usize> {
    let Graph { proximity, weights } = graph;
    let mut sides = vec![0i8; proximity.len()];
    ours.iter().for_each(|&site| sides[site] += 1);
    theirs.iter().for_each(|&site| sides[site] -= 1);
    let mut kept: Vec<usize> = ours.iter().copied().filter(|&site| sides[site] == 0).collect();
    for &first in ours.iter().chain(theirs) {
        let (mut group, mut seen) = (vec![(first, std::mem::take(&mut sides[first]))], 0);
        while let Some(&(site, _)) = group.get(seen).filter(|member| member.1 != 0) {
            for other in proximity.near(site).iter().map(|near| near.site as usize) {
                group.extend(
                    Some((other, std::mem::take(&mut sides[other]))).filter(|member| member.1 != 0),
                );
            }
            seen += 1;
        }
        let lead: i64 = group.iter().map(|&(site, side)| i64::from(side) * weights[site]).sum();
        let winner = if lead > 0 { 1 } else { -1 };
        kept.extend(group.into_iter().filter(|member| member.1 == winner).map(|member| member.0));
    }
    kept
}
