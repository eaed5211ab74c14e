//! A few targets' distances and floors, so that all floors need finding only if some matter.

use super::floors::{VAST, distances, factor, largest};
use crate::problem::{Problem, Targets};
use crate::search::context::Random;
use rand::SeedableRng;
use rand::seq::index::sample;

const PROBES: usize = 64;
/// A floor is far if it is this many times the usual distance to random sites.
const FAR: f64 = 3.0;

struct Probed {
    distance: f64,
    floor: f64,
    /// What makes those weighted distances.
    factor: f64,
}

pub struct Probe {
    /// Drawn in proportion to what they cost the design.
    costly: Vec<Probed>,
    /// Drawn evenly, and beside random sites, since the design may neglect them for the far ones.
    usual: Vec<Probed>,
    /// Whether the cost lies with few targets.
    is_concentrated: bool,
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values = Vec::from_iter(values);
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

impl Probe {
    /// A target costs its distance to this `power`. `allowed` begins with the fixed points.
    pub fn new(
        (problem, targets): (&Problem, &Targets),
        allowed: &[usize],
        free: &[usize],
        power: f64,
    ) -> Self {
        let (points, count) = (&targets.tree.points, targets.len());
        let own = distances(problem, points, &problem.with_fixed(free));
        let own = Vec::from_iter((0..count).map(|row| own[row] * factor(problem, targets, row)));
        let worst = largest(own.iter().copied()).max(f64::MIN_POSITIVE);
        let costs = own.iter().map(|distance| (distance / worst).powf(power.min(1e6)));
        let sums = Vec::from_iter(costs.clone().scan(0.0, |sum, cost| {
            *sum += cost;
            Some(*sum)
        }));
        let total = sums[count - 1];
        let shares = (0..PROBES).map(|k| (k as f64 + 0.5) / PROBES as f64);
        let costly = shares.clone().map(|share| sums.partition_point(|&sum| sum < share * total));
        let probed = |rows: Vec<usize>, free: &[usize]| {
            let [own, floors] = [&problem.with_fixed(free), allowed]
                .map(|sites| distances(problem, &points.gather(&rows), sites));
            let probed = |k: usize| Probed {
                distance: own[k],
                floor: floors[k],
                factor: factor(problem, targets, rows[k]),
            };
            (0..rows.len()).map(probed).collect()
        };
        let open = &allowed[problem.fixed.len()..];
        let drawn = sample(&mut Random::seed_from_u64(0), open.len(), free.len().min(open.len()));
        let drawn = Vec::from_iter(drawn.into_iter().map(|k| open[k]));
        let effective_count = total * total / costs.map(|cost| cost * cost).sum::<f64>();
        Self {
            costly: probed(costly.collect(), free),
            usual: probed(shares.map(|share| (share * count as f64) as usize).collect(), &drawn),
            is_concentrated: effective_count <= 1.5 + 0.1 * count as f64,
        }
    }

    /// With its weight.
    pub fn largest_floor(&self) -> f64 {
        largest(self.costly.iter().map(|own| own.floor * own.factor))
    }

    /// In many dimensions every target is nearly at its floor, but none is far beside the others.
    pub fn has_outstanding_floor(&self) -> bool {
        let excesses = self.usual.iter().map(|own| (own.distance - own.floor) * own.factor);
        let usual = median(self.usual.iter().map(|own| own.floor * own.factor));
        let are_all_served = largest(excesses.clone()) <= 0.0;
        let least = if are_all_served { FAR * usual } else { usual + 2.0 * median(excesses) };
        self.largest_floor() > least && self.largest_floor() < VAST
    }

    /// Whether most of the cost is the floors of a few far targets.
    pub fn is_set_by_far_floors(&self) -> bool {
        let far = FAR * median(self.usual.iter().map(|own| own.distance));
        let setting = self.costly.iter().filter(|own| own.floor >= far.max(0.95 * own.distance));
        2 * setting.count() > PROBES && self.is_concentrated && self.has_outstanding_floor()
    }
}
