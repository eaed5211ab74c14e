//! Moving points until no two are closer than a goal.

use super::field::{Field, Overlap};
use crate::constraint::Occupancy;
use crate::geometry::index::LEAF;
use crate::geometry::points::Points;
use crate::kernel::scan;
use crate::search::context::Random;
use crate::search::coreset::Level;
use crate::search::feasibility::random_site;
use rand::Rng;
use rand::seq::SliceRandom;

/// Keys closer than this are the same distance.
pub const SAME_KEY: f64 = 1e-12;
/// In a round, a pair in conflict gains about this share of its weight, and any other keeps that.
const GROWTH: f64 = 1.0;
const DECAY: f32 = 0.98;
const HEAVIEST: f32 = 1e9;
/// What a row's weight gains in each round that a point conflicts there.
const ROW_GROWTH: f32 = 0.2;
/// The least weight of a broken constraint, beside overlaps of up to one; and the most points that move in
/// a round for the constraints' sake alone.
const LEAST_PENALTY: f64 = 0.02;
const OFFENDERS: usize = 4;

pub struct Packing<'a> {
    level: &'a Level,
    pub occupancy: Occupancy,
    points: Points,
    /// Each site's row in the tree.
    rows: Vec<u32>,
    field: Field<'a>,
    /// For each slot, those that are closer than the goal, with their keys.
    conflicts: Vec<Vec<(usize, f64)>>,
    /// The free slots that have any, among some that no longer do.
    troubled: Vec<usize>,
    /// For each slot, its pairs whose weight is above one.
    weights: Vec<Vec<(usize, f32)>>,
    /// For each row, the factor on its overlaps, which grows while a point conflicts there. Where
    /// sites are few, points would otherwise take turns at the same few of least overlap.
    row_weights: Vec<f32>,
    /// The round at which each slot's weights last decayed.
    decayed: Vec<i32>,
    round: i32,
}

impl<'a> Packing<'a> {
    pub fn new(level: &'a Level, free: &[usize]) -> Self {
        let occupancy = Occupancy::new(&level.problem, free).penalised(LEAST_PENALTY);
        let (size, order) = (occupancy.design().len(), &level.site_tree.order);
        let mut rows = vec![0; order.len()];
        order.iter().zip(0..).for_each(|(&site, row)| rows[site] = row);
        Self {
            level,
            points: level.problem.sites.gather(occupancy.design()),
            occupancy,
            rows,
            field: Field::new(level),
            conflicts: vec![Vec::new(); size],
            troubled: Vec::new(),
            weights: vec![Vec::new(); size],
            row_weights: vec![1.0; level.site_tree.points.padded()],
            decayed: vec![0; size],
            round: 0,
        }
    }

    /// In distance evaluations.
    pub fn work(&self) -> f64 {
        self.field.work + self.occupancy.work()
    }

    /// The weighted keys from the point in `slot` to the others. Pairs that do not count are infinite.
    fn keys_of(&mut self, slot: usize) -> &[f64] {
        let (design, first_free) = (self.occupancy.design(), self.occupancy.free_slots().start);
        let keys = self.field.plain_keys(self.points.whole(), design[slot]);
        if let Some(weights) = &self.level.problem.weights {
            keys.iter_mut()
                .zip(design)
                .for_each(|(key, &other)| *key *= weights.on_key(design[slot], other));
        }
        keys[design.len()..].fill(f64::INFINITY);
        keys[if slot < first_free { 0..first_free } else { slot..slot + 1 }].fill(f64::INFINITY);
        keys
    }

    /// The least weighted key of a pair that is not both fixed.
    pub fn least_key(&mut self) -> f64 {
        self.occupancy
            .free_slots()
            .map(|slot| scan::range(self.keys_of(slot)).0)
            .fold(f64::INFINITY, f64::min)
    }

    fn find_conflicts(&mut self, slot: usize) -> Vec<(usize, f64)> {
        let (overlap, row) = (self.field.overlap, self.rows[self.occupancy.design()[slot]]);
        if self.field.values[row as usize] <= overlap.of(0.0) {
            return Vec::new();
        }
        let keys = self.keys_of(slot);
        scan::at_most(keys, overlap.goal.next_down()).into_iter().map(|k| (k, keys[k])).collect()
    }

    /// Throw one point anywhere; a new goal must follow. Weights cannot free a handful of points
    /// that each have their best site.
    pub fn scatter_one(&mut self, random: &mut Random) {
        let (problem, slot) =
            (&self.level.problem, random.random_range(self.occupancy.free_slots()));
        let site = random_site(problem, &self.occupancy, slot, random);
        self.occupancy.replace(slot, site);
        self.points.set(slot, problem.sites.point(site));
    }

    /// Aim at a least key of `goal`, with every weight one.
    pub fn aim_at(&mut self, goal: f64) {
        self.row_weights.fill(1.0);
        self.field.clear(Overlap { goal });
        let going = |_: &&usize| !self.level.problem.control.stopped();
        self.occupancy
            .design()
            .iter()
            .take_while(going)
            .for_each(|&site| self.field.add(site, 1.0));
        for slot in 0..self.conflicts.len() {
            self.conflicts[slot] = self.find_conflicts(slot);
            self.weights[slot].clear();
        }
        self.troubled =
            self.occupancy.free_slots().filter(|&slot| !self.conflicts[slot].is_empty()).collect();
    }

    /// The least key of the pairs that conflict, how many have it, and the overlap of all; the
    /// counts are of ends at free points.
    pub fn standing(&self) -> (f64, usize, f64) {
        let keys =
            || self.troubled.iter().flat_map(|&slot| &self.conflicts[slot]).map(|pair| pair.1);
        let least = keys().fold(f64::INFINITY, f64::min);
        let count = keys().filter(|&key| key <= least * (1.0 + SAME_KEY)).count();
        (least, count, keys().map(|key| self.field.overlap.of(key)).sum())
    }

    /// Move each point that conflicts to its cheapest site, and raise the weights of the conflicts
    /// that are left. `is_over` may cut the round short.
    pub fn round(&mut self, random: &mut Random, mut is_over: impl FnMut(f64) -> bool) {
        self.round = self.round.wrapping_add(1);
        self.troubled.shuffle(random);
        for k in 0..self.troubled.len() {
            if k % 32 == 31 && is_over(self.work()) {
                break;
            }
            if !self.conflicts[self.troubled[k]].is_empty() {
                self.relocate(self.troubled[k], random);
            }
        }
        let mut offenders = self.occupancy.offenders();
        offenders.shuffle(random);
        for slot in offenders.into_iter().take(OFFENDERS) {
            if self.occupancy.offends(slot) {
                self.relocate(slot, random);
            }
        }
        self.occupancy.adapt_penalties();
        self.troubled.sort_unstable();
        self.troubled.dedup();
        let first_free = self.occupancy.free_slots().start;
        self.troubled.retain(|&slot| slot >= first_free && !self.conflicts[slot].is_empty());
        for k in 0..self.troubled.len() {
            let slot = self.troubled[k];
            self.let_decay(slot);
            self.row_weights[self.rows[self.occupancy.design()[slot]] as usize] += ROW_GROWTH;
            for &(other, _) in &self.conflicts[slot] {
                let weights = &mut self.weights[slot];
                let at = weights.iter().position(|pair| pair.0 == other).unwrap_or_else(|| {
                    weights.push((other, 1.0));
                    weights.len() - 1
                });
                let factor = 1.0 + GROWTH * random.random_range(0.5..1.5);
                weights[at].1 = (weights[at].1 * factor as f32 / DECAY).min(HEAVIEST);
            }
        }
        self.field.work += 50.0 + 80.0 * self.troubled.len() as f64;
    }

    fn let_decay(&mut self, slot: usize) {
        let since = self.round.wrapping_sub(std::mem::replace(&mut self.decayed[slot], self.round));
        let factor = (0..since.clamp(0, 400)).fold(1.0, |factor, _| factor * DECAY);
        self.weights[slot].retain_mut(|pair| {
            pair.1 *= factor;
            pair.1 > 1.0
        });
    }

    fn relocate(&mut self, slot: usize, random: &mut Random) {
        let leaving = self.occupancy.design()[slot];
        self.let_decay(slot);
        self.field.add(leaving, -1.0);
        let site = self.cheapest_site(slot, random);
        self.field.add(site, 1.0);
        if site == leaving {
            return;
        }
        self.occupancy.replace(slot, site);
        self.points.set(slot, self.level.problem.sites.point(site));
        let (found, was_calm) = (self.find_conflicts(slot), self.conflicts[slot].is_empty());
        for (other, _) in std::mem::take(&mut self.conflicts[slot]) {
            self.conflicts[other].retain(|pair| pair.0 != slot);
        }
        for &(other, key) in &found {
            self.conflicts[other].push((slot, key));
            self.troubled.push(other);
        }
        // A point that moved for the constraints' sake may be new to trouble.
        self.troubled.extend((was_calm && !found.is_empty()).then_some(slot));
        self.conflicts[slot] = found;
    }

    /// By branch and bound: the field, which has every weight one, is a lower bound.
    fn cheapest_site(&mut self, slot: usize, random: &mut Random) -> usize {
        let (tree, design) = (&self.level.site_tree, self.occupancy.design());
        let weight = |other: usize| {
            self.weights[slot]
                .iter()
                .find(|pair| pair.0 == other)
                .map_or(1.0, |pair| f64::from(pair.1))
        };
        let overlaps = self.conflicts[slot]
            .iter()
            .map(|&(other, key)| weight(other) * self.field.overlap.of(key));
        let own = f64::from(self.row_weights[self.rows[design[slot]] as usize]);
        // Sideways moves are allowed, or a point on a grid would never leave a plateau.
        let (mut lowest, mut best) = (overlaps.sum::<f64>() * own * (1.0 + 1e-9), design[slot]);
        let relief = self.occupancy.most_relief(slot);
        let mut stack = vec![(0.0, self.field.root_height(), 0)];
        while let Some((least, height, node)) = stack.pop() {
            if least >= lowest + relief {
                continue;
            }
            if height > 0 {
                self.field.push_children(height, node, &mut stack, lowest + relief);
                self.field.work += 40.0;
                continue;
            }
            let (rows, mut costs) = (tree.leaf_rows(node), [0.0; LEAF]);
            let costs = &mut costs[..rows.len()];
            costs.copy_from_slice(&self.field.values[rows.clone()]);
            for &(other, weight) in &self.weights[slot] {
                self.field.add_to(costs, rows.clone(), design[other], f64::from(weight) - 1.0);
                if costs.iter().all(|&cost| cost >= lowest + relief) {
                    break;
                }
            }
            costs
                .iter_mut()
                .zip(&self.row_weights[rows.clone()])
                .for_each(|(cost, &weight)| *cost *= f64::from(weight));
            let first = random.random_range(0..costs.len());
            for k in (first..costs.len()).chain(0..first) {
                if costs[k] < lowest + relief
                    && self.occupancy.admits(slot, tree.order[rows.start + k])
                {
                    let site = tree.order[rows.start + k];
                    let cost = costs[k] + self.occupancy.penalty(slot, site);
                    (lowest, best) = if cost < lowest { (cost, site) } else { (lowest, best) };
                }
            }
            self.field.work += if self.occupancy.is_penalised() { 4.0 * LEAF as f64 } else { 0.0 };
        }
        best
    }
}
