//! The two ways in which offers make a target's cost.

use super::assignment::{Offer, Served};
use super::lists::Service;

/// The cost is that of the nearest point, whose slot is `owner`.
#[derive(Clone, Copy)]
pub struct ByNearest {
    nearest: f32,
    second: f32,
    owner: u32,
}

impl Served for ByNearest {
    const WORK: f64 = 1.2;

    fn new(unserved: f32, offers: &[Offer], nobody: u32) -> Self {
        let mut served = Self { nearest: unserved, second: unserved, owner: nobody };
        for &(cost, slot) in offers {
            served.second = lesser(served.second, greater(served.nearest, cost));
            served.owner = if cost < served.nearest { slot } else { served.owner };
            served.nearest = lesser(served.nearest, cost);
        }
        served
    }

    fn feels(&self, cost: f32) -> bool {
        cost <= self.second
    }

    fn cost(&self) -> f64 {
        f64::from(self.nearest)
    }

    fn charge(&self, sign: f64, removal_loss: &mut [f64]) {
        removal_loss[self.owner as usize] += sign * (f64::from(self.second) - self.cost());
    }

    fn price(targets: &[Self], list: &[Service], saved: &mut [f32], touched: &mut Vec<u32>) -> f32 {
        let (mut gain, mut owner, mut saving) = (0.0, saved.len() as u32 - 1, 0.0);
        for &Service { target, cost } in list {
            let served = targets[target as usize];
            let floor = greater(cost, served.nearest);
            gain += floor - cost;
            // Targets come in runs with one owner, whose saving then stays in a register.
            if served.owner != owner {
                saved[owner as usize] += saving;
                touched.push(served.owner);
                (owner, saving) = (served.owner, 0.0);
            }
            saving += served.second - lesser(floor, served.second);
        }
        saved[owner as usize] += saving;
        gain
    }
}

/// The cost is one over the sum of the points' reciprocal costs. Only the three nearest are charged
/// for it, so a price may be a little low.
#[derive(Clone, Copy)]
pub struct Harmonic {
    /// That sum, and then without each of the three.
    sums: [f32; 4],
    owners: [u32; 3],
}

impl Served for Harmonic {
    const WORK: f64 = 2.5;

    fn new(unserved: f32, offers: &[Offer], nobody: u32) -> Self {
        let (mut largest, mut rest) = ([(0.0, nobody); 3], 1.0 / unserved);
        for &(cost, slot) in offers {
            let mut term = (1.0 / cost, slot);
            for kept in &mut largest {
                (*kept, term) = if term.0 > kept.0 { (term, *kept) } else { (*kept, term) };
            }
            rest += term.0;
        }
        let [a, b, c] = largest.map(|term| term.0);
        let sums = [rest + c + b + a, rest + c + b, rest + c + a, rest + b + a];
        Self { sums, owners: largest.map(|term| term.1) }
    }

    fn feels(&self, _cost: f32) -> bool {
        true
    }

    fn cost(&self) -> f64 {
        f64::from(1.0 / self.sums[0])
    }

    fn charge(&self, sign: f64, removal_loss: &mut [f64]) {
        let costs = self.sums.map(|sum| f64::from(1.0 / sum));
        for k in 0..3 {
            removal_loss[self.owners[k] as usize] += sign * (costs[k + 1] - costs[0]);
        }
    }

    fn price(targets: &[Self], list: &[Service], saved: &mut [f32], touched: &mut Vec<u32>) -> f32 {
        let (mut gain, mut owners, mut gains) = (0.0, [saved.len() as u32 - 1; 3], [0.0; 4]);
        let mut settle = |owners: [u32; 3], gains: [f32; 4]| {
            (0..3).for_each(|k| saved[owners[k] as usize] += gains[k + 1] - gains[0]);
            touched.extend(owners);
            gain += gains[0];
        };
        for &Service { target, cost } in list {
            let served = &targets[target as usize];
            if served.owners != owners {
                settle(owners, gains);
                (owners, gains) = (served.owners, [0.0; 4]);
            }
            gains = std::array::from_fn(|k| {
                gains[k] + 1.0 / (served.sums[k] * (served.sums[k] * cost + 1.0))
            });
        }
        settle(owners, gains);
        gain
    }
}

fn lesser(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

fn greater(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}
