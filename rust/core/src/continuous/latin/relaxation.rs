//! Well-spread points, ranked. The points are soft spheres that leave the levels and move all at
//! once, while a spring ties each coordinate to its rank. The spheres swell as far as the pressure
//! allows, and are cooled and hardened until they jam.
//!
//! Langevin dynamics with the neighbour lists of Verlet (1967), "Computer experiments on classical
//! fluids", and the growing spheres of Lubachevsky and Stillinger (1990), "Geometric properties of
//! random disk packings".

use super::budget::Budget;
use super::record::Record;
use super::{Levels, near};
use crate::runtime::error::Result;
use crate::search::Random;
use rand::Rng;

/// Temperatures, over the pressure and for each column: one that melts any packing, and one that
/// a good lattice survives.
pub const MOLTEN: f64 = 0.2;
pub const COOL: f64 = 0.08;
/// The share of the steps in which the spheres cool slowly. In the rest they jam.
const COOLING: f64 = 0.7;
/// The temperature at the start, at the end of cooling and at the end, as a share of the first.
const HEATS: [f64; 3] = [1.0, 0.2, 0.02];
/// The load at those times, for each point. Soft spheres slip past each other, and hard ones fit the true goal.
const LOADS: [f64; 3] = [0.7, 0.3, 0.03];
/// The share of the error in the load that a step corrects.
const SWELLING: f64 = 0.25;
/// The springs are as stiff as one contact. Stiffer ones need shorter steps.
const SPRING: f32 = 2.0;
/// The square of a step, times the stiffness: as long as is safely stable.
const STEP: f64 = 1.4;
/// The share of its speed that a point keeps from one step to the next.
const INERTIA: f32 = 0.95;
/// How fast the reactions follow the forces. At once, they would feed the points energy.
const REACTING: f32 = 0.1;
/// Pairs are listed up to this share past the goal, over the root of the number of columns: about
/// the standard deviation of the squared distances of random points.
const SKIN: f64 = 1.0;
/// The list is made afresh once this many times the likely change in a distance outgrows it.
const CAUTION: f64 = 2.0;
/// With fewer steps, and fewer sweeps for near pairs, than these the spheres do not settle.
const FEWEST_STEPS: f64 = 100.0;
const FEWEST_SWEEPS: f64 = 12.0;
/// How many points are asked for their nearest neighbour, to set the first diameter.
const SAMPLE: usize = 16;

/// Coordinates go in fours, which every CPU takes as one vector.
const WIDTH: usize = 4;
type Four = [f32; WIDTH];

/// The squared distance of two points.
#[inline]
fn key(a: &[Four], b: &[Four]) -> f32 {
    let mut sum = [0.0; WIDTH];
    for (x, y) in a.iter().zip(b) {
        sum = std::array::from_fn(|k| sum[k] + (x[k] - y[k]) * (x[k] - y[k]));
    }
    (sum[0] + sum[2]) + (sum[1] + sum[3])
}

struct Spheres {
    n: usize,
    dim: usize,
    /// How many fours a point takes.
    fours: usize,
    places: Vec<Four>,
    speeds: Vec<Four>,
    forces: Vec<Four>,
    /// For each column, its rows from the lowest up.
    orders: Vec<Vec<(f32, u32)>>,
    /// For each column and band of ranks, the recent mean force on its points. The band takes that
    /// up, or the pressure would stretch the springs.
    reactions: Vec<Vec<f32>>,
    /// The squared diameter.
    goal: f64,
    /// The share by which the list of near pairs reaches past it.
    skin: f64,
    near: Vec<(u32, u32)>,
    /// The places and the squared distance for which `near` was listed.
    listed: (Vec<Four>, f64),
}

impl Spheres {
    fn new(start: &Levels) -> Self {
        let (n, dim) = (start[0].len(), start.len());
        let fours = dim.div_ceil(WIDTH);
        let still = vec![[0.0; WIDTH]; n * fours];
        let (mut places, mut orders) = (still.clone(), vec![vec![(0.0, 0); n]; dim]);
        for (column, levels) in start.iter().enumerate() {
            for (row, &level) in levels.iter().enumerate() {
                places[row * fours + column / WIDTH][column % WIDTH] = level as f32;
                orders[column][level].1 = row as u32;
            }
        }
        let points = || places.chunks_exact(fours).enumerate();
        let nearest = |(own, place): (usize, &[Four])| {
            let others = points().filter(|&(row, _)| row != own);
            others.map(|(_, other)| key(place, other)).fold(f32::INFINITY, f32::min)
        };
        let total: f32 = points().take(SAMPLE).map(nearest).sum();
        let (listed, goal) = ((places.clone(), 0.0), f64::from(total) / n.min(SAMPLE) as f64);
        let reactions = vec![vec![0.0; (2 * n.isqrt()).min(n)]; dim];
        let (speeds, forces, near) = (still.clone(), still, Vec::new());
        let skin = SKIN / (dim as f64).sqrt();
        Self { n, dim, fours, places, speeds, forces, orders, reactions, goal, skin, near, listed }
    }

    /// List the near pairs afresh if many that are not listed may now touch.
    fn relist(&mut self, budget: &mut Budget) {
        let points =
            self.places.chunks_exact(self.fours).zip(self.listed.0.chunks_exact(self.fours));
        let farthest = points.fold(0.0, |most: f32, (now, then)| most.max(key(now, then)));
        // The part of that move which lies along any one pair.
        let drift = (f64::from(farthest) / self.dim as f64).sqrt();
        if self.goal.sqrt() + CAUTION * drift < self.listed.1.sqrt() {
            return;
        }
        while !budget.is_cut_short() {
            let (places, limit) = (self.places.as_flattened(), self.goal * (1.0 + self.skin));
            let at =
                |row: usize, column: usize| f64::from(places[row * self.fours * WIDTH + column]);
            if let Some(pairs) = near::pairs((self.n, self.dim), at, limit, budget) {
                self.near = pairs.iter().map(|pair| (pair.a, pair.b)).collect();
                self.listed = (self.places.clone(), limit);
                return;
            }
            self.skin /= 2.0;
            self.goal /= 1.0 + 0.5 / self.dim as f64;
        }
    }

    /// Set the forces between spheres. Returns how many pairs overlap and the *load*, the sum of
    /// what they lack of the goal as a share of it: both for one cell of the design.
    fn repel(&mut self, touching: &mut Vec<(u32, u32, f32)>) -> (f64, f64) {
        let (fours, inverse) = (self.fours, 1.0 / self.goal as f32);
        let place = |row: u32| &self.places[row as usize * fours..][..fours];
        touching.resize(self.near.len(), (0, 0, 0.0));
        let mut count = 0;
        for &(a, b) in &self.near {
            let lack = 1.0 - key(place(a), place(b)) * inverse;
            touching[count] = (a, b, lack);
            count += usize::from(lack > 0.0);
        }
        self.forces.fill([0.0; WIDTH]);
        let mut load = 0.0;
        for &(a, b, lack) in &touching[..count] {
            load += f64::from(lack);
            for (a, b) in (a as usize * fours..).zip(b as usize * fours..).take(fours) {
                let (x, y) = (self.places[a], self.places[b]);
                let push: Four = std::array::from_fn(|k| lack * (x[k] - y[k]));
                self.forces[a] = std::array::from_fn(|k| self.forces[a][k] + push[k]);
                self.forces[b] = std::array::from_fn(|k| self.forces[b][k] - push[k]);
            }
        }
        let cells = (self.n * self.dim) as f64;
        (count as f64 / cells, load / cells)
    }

    /// Rank the columns, and add the forces of the springs.
    fn tie_to_ranks(&mut self) {
        let (places, forces) = (self.places.as_flattened(), self.forces.as_flattened_mut());
        let (mut below, mut sorted) = (vec![0; self.n + 1], vec![(0.0, 0); self.n]);
        for (column, order) in self.orders.iter_mut().enumerate() {
            let cell = |row: u32| row as usize * self.fours * WIDTH + column;
            // The values are nearly even, so counting them by level leaves little to insert.
            let level = |value: f32| (value as usize).min(self.n - 1);
            below.fill(0);
            for entry in order.iter_mut() {
                entry.0 = places[cell(entry.1)];
                below[level(entry.0) + 1] += 1;
            }
            (1..self.n).for_each(|level| below[level] += below[level - 1]);
            for &entry in order.iter() {
                sorted[below[level(entry.0)]] = entry;
                below[level(entry.0)] += 1;
            }
            for (mut rank, &entry) in sorted.iter().enumerate() {
                while rank > 0 && order[rank - 1].0 > entry.0 {
                    order[rank] = order[rank - 1];
                    rank -= 1;
                }
                order[rank] = entry;
            }
            let bands = self.reactions[column].len();
            for (band, reaction) in self.reactions[column].iter_mut().enumerate() {
                let ranks = band * self.n / bands..(band + 1) * self.n / bands;
                let members = &order[ranks.clone()];
                let total: f32 = members.iter().map(|entry| forces[cell(entry.1)]).sum();
                *reaction += REACTING * (total / members.len() as f32 - *reaction);
                for (rank, &(value, row)) in ranks.zip(members) {
                    forces[cell(row)] += SPRING * (rank as f32 - value) - *reaction;
                }
            }
        }
    }

    /// About the stiffness of the stiffest motion, with this many contacts for each cell. Spheres
    /// as wide as the cube all push each other outward, and so their contacts add up.
    fn stiffness(&self, contacts: f64) -> f64 {
        let outward = 12.0 * self.goal / (self.n as f64).powi(2);
        3.0 * f64::from(SPRING) + contacts * (5.0 + outward)
    }

    /// One step under the forces, friction and noise. The points stay in the cube.
    fn advance(&mut self, step: f32, temperature: f32, random: &mut Random) {
        // Even noise of this width makes up for the heat that friction takes.
        let kick = (3.0 * temperature * (1.0 - INERTIA * INERTIA)).sqrt() / 32768.0;
        let top = self.n as f32 - 0.5;
        let kicks: Vec<Four> = (0..self.fours)
            .map(|four| {
                std::array::from_fn(|k| if four * WIDTH + k < self.dim { kick } else { 0.0 })
            })
            .collect();
        let cells = self.places.iter_mut().zip(&mut self.speeds).zip(&self.forces);
        for (((place, speed), force), kick) in cells.zip(kicks.iter().cycle()) {
            let bits: u64 = random.random();
            for k in 0..WIDTH {
                let noise = f32::from((bits >> (16 * k)) as i16);
                speed[k] = INERTIA * speed[k] + step * force[k] + kick[k] * noise;
                place[k] = (place[k] + step * speed[k]).clamp(-0.5, top);
            }
        }
    }

    fn levels(&self) -> Levels {
        let ranks = |order: &Vec<(f32, u32)>| {
            let mut ranks = vec![0; self.n];
            order.iter().enumerate().for_each(|(rank, entry)| ranks[entry.1 as usize] = rank);
            ranks
        };
        self.orders.iter().map(ranks).collect()
    }
}

/// About the work of a step, with this many near pairs for each cell.
fn step_work(n: usize, dim: usize, pairs: f64) -> f64 {
    300.0 + (n * dim) as f64 * (30.0 + pairs * (2.5 + 1.1 * dim.div_ceil(WIDTH) as f64))
}

/// The least work that is of use, if a sweep for near pairs takes `sweep`.
pub fn least_work(n: usize, dim: usize, sweep: f64) -> f64 {
    FEWEST_STEPS * step_work(n, dim, 4.0) + FEWEST_SWEEPS * sweep
}

/// The value of a schedule when this share of the steps is `done`.
fn scheduled([first, middle, last]: [f64; 3], done: f64) -> f64 {
    match done < COOLING {
        true => first * (middle / first).powf(done / COOLING),
        false => middle * (last / middle).powf((done - COOLING) / (1.0 - COOLING)),
    }
}

/// Cool from this `heat`, and rank.
pub fn relax(start: &Levels, heat: f64, mut budget: Budget, random: &mut Random) -> Result<Record> {
    let (mut spheres, mut touching) = (Spheres::new(start), Vec::new());
    let (n, dim) = (spheres.n, spheres.dim);
    while let Some(done) = budget.used()? {
        spheres.relist(&mut budget);
        let (contacts, load) = spheres.repel(&mut touching);
        spheres.tie_to_ranks();
        let wanted = scheduled(LOADS, done) / dim as f64;
        let temperature = spheres.goal * wanted * heat * scheduled(HEATS, done) / dim as f64;
        spheres.advance(
            (STEP / spheres.stiffness(contacts)).sqrt() as f32,
            temperature as f32,
            random,
        );
        // Newton's step, but never so long as to bring in a crowd of new contacts.
        let longest = 1.0 / dim as f64;
        spheres.goal *= 1.0 + SWELLING * ((wanted - load) / contacts).clamp(-longest, longest);
        let listed = spheres.near.len() as f64 / (n * dim) as f64;
        budget.spend(step_work(n, dim, listed + 1.5 * contacts));
    }
    Ok(Record::about(spheres.goal, spheres.levels()))
}
