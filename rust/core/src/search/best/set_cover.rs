//! Minimax as a series of set covers: can the points reach every target within less than the
//! best radius so far?
//!
//! Each move serves one uncovered target, and targets that stay uncovered gain weight, which
//! drives the search out of local optima. A target takes part only from the first time that it is
//! the worst covered; most never are.
//!
//! After Zhang, Lü, Su, Li, Fang and Ma (2020), "Vertex weighting-based tabu search for p-center
//! problem".

use crate::constraint::Occupancy;
use crate::criterion::{Criterion, EXACT, Tracker};
use crate::runtime::clock::{Clock, Progress};
use crate::runtime::error::Result;
use crate::search::Random;
use crate::search::level::Level;
use rand::Rng;

/// With more sites, a move takes too long for the search to get anywhere.
const MAX_SITES: usize = 200_000;
/// The most pairs of a target and a site within its reach that are kept.
const MAX_PAIRS: usize = 4_000_000;
/// Keys closer than this are the same radius.
const SAME_RADIUS: f64 = 1e-12;
const FORBIDDEN: i64 = i64::MAX / 2;
/// The work at effort one: so much for each pair of a site and a target, up to a limit.
const WORK_PER_PAIR: f64 = 3000.0;
const MOST_WORK: f64 = 2e8;
const MOVES_BETWEEN_CHECKS: usize = 16;

pub fn suits(level: &Level) -> bool {
    level.problem.sites.len() <= MAX_SITES
}

/// The lowest loss found from `start`, and the free points that have it.
pub fn search(
    level: &Level,
    criterion: &dyn Criterion,
    start: &[usize],
    effort: f64,
    random: &mut Random,
    clock: Clock,
    mut progress: Progress,
) -> Result<(f64, Vec<usize>)> {
    let Level { problem, targets, .. } = level;
    let mut tracker = criterion.track(&[&problem.fixed, start].concat(), EXACT);
    let mut best = (tracker.loss(), start.to_vec());
    let mut cover = Cover::new(level, start);
    let budget =
        effort * (WORK_PER_PAIR * (problem.sites.len() * targets.len()) as f64).min(MOST_WORK);
    while best.0 > f64::NEG_INFINITY && cover.pairs <= MAX_PAIRS {
        problem.control.check()?;
        let done = clock.used().max(cover.work as f64 / budget);
        progress.reach(done);
        if done >= 1.0 {
            break;
        }
        if !cover.uncovered.is_empty() {
            if (0..MOVES_BETWEEN_CHECKS)
                .all(|_| cover.uncovered.is_empty() || cover.make_move(random))
            {
                continue;
            }
            break;
        }
        cover.bring_up_to_date(&mut *tracker);
        let Some(worst) = tracker.costly_target(None) else { break };
        let radius = cover.weighted_key(worst);
        if radius <= cover.limit {
            if tracker.loss() < best.0 {
                best = (tracker.loss(), cover.occupancy.free().to_vec());
            }
            cover.shrink(radius * (1.0 - SAME_RADIUS));
        }
        cover.activate(worst);
    }
    Ok(best)
}

/// An active target, as the inner loop reads it.
#[derive(Clone, Copy)]
struct Standing {
    /// The slot that alone covers it; else one of the two classes past the slots.
    class: u32,
    weight: u32,
}

struct Demand {
    /// The sites within its reach, with their weighted keys, nearest first.
    sites: Vec<(f64, u32)>,
    /// How many design points cover it, and the exclusive or of their slots.
    count: u32,
    slots: u32,
}

struct Cover<'a> {
    level: &'a Level,
    occupancy: Occupancy,
    /// A site reaches the targets whose weighted key is at most this.
    limit: f64,
    is_active: Vec<bool>,
    standings: Vec<Standing>,
    demands: Vec<Demand>,
    /// The active targets within each site's reach.
    reached: Vec<Vec<u32>>,
    uncovered: Vec<u32>,
    /// The weight of each class: for a slot, what its removal would uncover.
    removal_losses: Vec<i64>,
    /// The weight of each class within a trial's reach; all zero between trials.
    rescued: Vec<i64>,
    /// The move until which each site may not enter or leave again.
    frozen: Vec<u64>,
    moves: u64,
    pairs: usize,
    work: usize,
}

impl<'a> Cover<'a> {
    fn new(level: &'a Level, free: &[usize]) -> Self {
        let (sites, occupancy) = (level.problem.sites.len(), Occupancy::new(&level.problem, free));
        let classes = occupancy.design().len() + 2;
        Self {
            level,
            occupancy,
            limit: f64::INFINITY,
            is_active: vec![false; level.targets.len()],
            standings: Vec::new(),
            demands: Vec::new(),
            reached: vec![Vec::new(); sites],
            uncovered: Vec::new(),
            removal_losses: vec![0; classes],
            rescued: vec![0; classes],
            frozen: vec![0; sites],
            moves: 0,
            pairs: 0,
            work: 0,
        }
    }

    fn uncovered_class(&self) -> usize {
        self.occupancy.design().len()
    }

    fn bring_up_to_date(&mut self, tracker: &mut dyn Tracker) {
        self.work += 1000;
        for (slot, &site) in self.occupancy.design().iter().enumerate() {
            if tracker.design()[slot] != site {
                self.work += tracker.price_work(slot, &[site]) as usize;
                tracker.commit(slot, site);
            }
        }
    }

    fn key_factor(&self, row: usize) -> f64 {
        self.level.targets.weights[row].powf(self.level.problem.metric.degree())
    }

    /// From the target in this row of their tree to the nearest design point.
    fn weighted_key(&self, row: usize) -> f64 {
        let Level { problem, targets, .. } = self.level;
        let (design, target) =
            (problem.sites.gather(self.occupancy.design()), targets.tree.points.point(row));
        let keys =
            problem.metric.keys(&design, target, crate::geometry::metric::Direction::FromSite);
        crate::kernel::scan::range(&keys).0 * self.key_factor(row)
    }

    /// Let the target in `row`, which is out of the design's reach, take part.
    fn activate(&mut self, row: usize) {
        if std::mem::replace(&mut self.is_active[row], true) {
            return;
        }
        let Level { problem, targets, site_tree, .. } = self.level;
        let (factor, point) = (self.key_factor(row), targets.tree.points.point(row));
        let near =
            site_tree.within(&*problem.metric, point, self.limit / factor * (1.0 + SAME_RADIUS));
        let near = near.into_iter().map(|(key, site)| (key * factor, site as u32));
        let open = |&(key, site): &(f64, u32)| {
            key <= self.limit && self.occupancy.slot_of(site as usize).is_none()
        };
        let mut sites: Vec<_> = near.filter(open).collect();
        sites.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let (target, bare) = (self.demands.len() as u32, self.uncovered_class());
        sites.iter().for_each(|&(_, site)| self.reached[site as usize].push(target));
        self.pairs += sites.len();
        self.work += 30 * sites.len();
        self.demands.push(Demand { sites, count: 0, slots: 0 });
        self.standings.push(Standing { class: bare as u32, weight: 1 });
        self.removal_losses[bare] += 1;
        self.uncovered.push(target);
    }

    fn shrink(&mut self, limit: f64) {
        self.limit = limit;
        self.work += self.demands.len();
        for target in 0..self.demands.len() as u32 {
            while let Some((_, site)) = self.demands[target as usize].sites.pop_if(|s| s.0 > limit)
            {
                self.reached[site as usize].retain(|&other| other != target);
                self.pairs -= 1;
                if let Some(slot) = self.occupancy.slot_of(site as usize) {
                    self.recount(target, slot as u32, -1);
                }
            }
        }
    }

    /// The point in `slot` has come to cover `target`, or ceased to.
    fn recount(&mut self, target: u32, slot: u32, change: i32) {
        let bare = self.uncovered_class() as u32;
        let (demand, standing) =
            (&mut self.demands[target as usize], &mut self.standings[target as usize]);
        demand.count = demand.count.wrapping_add_signed(change);
        demand.slots ^= slot;
        let class = match demand.count {
            0 => bare,
            1 => demand.slots,
            _ => bare + 1,
        };
        if class == bare {
            self.uncovered.push(target);
        } else if standing.class == bare {
            self.uncovered.retain(|&other| other != target);
        }
        self.removal_losses[standing.class as usize] -= i64::from(standing.weight);
        self.removal_losses[class as usize] += i64::from(standing.weight);
        standing.class = class;
    }

    /// Make the best swap that covers one uncovered target; false if no site can cover it.
    fn make_move(&mut self, random: &mut Random) -> bool {
        self.moves += 1;
        let target = self.uncovered[random.random_range(0..self.uncovered.len())];
        if self.demands[target as usize].sites.is_empty() {
            return false;
        }
        let Some((site, slot)) = self.best_swap(target, random) else { return true };
        let (leaving, uncovered_before) = (self.occupancy.design()[slot], self.uncovered.len());
        // Leaving first keeps a slot from covering a target twice.
        for (site, change) in [(leaving, -1), (site, 1)] {
            for k in 0..self.reached[site].len() {
                self.recount(self.reached[site][k], slot as u32, change);
            }
            self.work += 8 * self.reached[site].len();
        }
        self.occupancy.replace(slot, site);
        self.frozen[site] = self.moves + 1;
        self.frozen[leaving] = self.moves + random.random_range(1..=2);
        if self.uncovered.len() >= uncovered_before {
            let bare = self.uncovered_class();
            for &target in &self.uncovered {
                let weight = &mut self.standings[target as usize].weight;
                self.removal_losses[bare] += i64::from(*weight < u32::MAX);
                *weight = weight.saturating_add(1);
            }
        }
        true
    }

    fn best_swap(&mut self, target: u32, random: &mut Random) -> Option<(usize, usize)> {
        let (fixed, bare) = (self.occupancy.free_slots().start, self.uncovered_class());
        let mut prices = self.removal_losses.clone();
        prices[..fixed].fill(FORBIDDEN);
        prices[bare..].fill(FORBIDDEN);
        for slot in
            (fixed..bare).filter(|&slot| self.frozen[self.occupancy.design()[slot]] >= self.moves)
        {
            prices[slot] = FORBIDDEN;
        }
        let first = random.random_range(fixed..bare);
        let cheapest = (first..bare).chain(fixed..first).min_by_key(|&slot| prices[slot])?;
        self.work += 2 * bare + 50;

        let sites = &self.demands[target as usize].sites;
        let (head, tail) = sites.split_at(random.random_range(0..sites.len()));
        let (mut lowest, mut best) = (FORBIDDEN / 2, None);
        for site in tail.iter().chain(head).map(|&(_, site)| site as usize) {
            if self.frozen[site] >= self.moves {
                continue;
            }
            let standings = || self.reached[site].iter().map(|&k| self.standings[k as usize]);
            standings().for_each(|s| self.rescued[s.class as usize] += i64::from(s.weight));
            let gain = self.rescued[bare];
            let (mut loss, mut slot) = (prices[cheapest], cheapest);
            for class in standings().map(|standing| standing.class as usize) {
                let net = prices[class] - std::mem::take(&mut self.rescued[class]);
                (loss, slot) = if net < loss { (net, class) } else { (loss, slot) };
            }
            self.work += 2 * self.reached[site].len() + 10;
            if loss - gain < lowest && self.occupancy.admits(slot, site) {
                (lowest, best) = (loss - gain, Some((site, slot)));
            }
        }
        best
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::criterion::CriterionRequest;
    use crate::geometry::metric::Direction;
    use crate::problem::Targets;
    use crate::testing::{Case, cases, seeded};
    use proptest::prelude::*;
    use rand::SeedableRng;

    /// Whether `spare` more sites can bring every key in `left` below `limit`, by backtracking.
    fn can_cover(keys: &[Vec<f64>], left: &[usize], spare: usize, limit: f64) -> bool {
        let Some(&target) = left.first() else { return true };
        spare > 0
            && keys.iter().filter(|site| site[target] < limit).any(|site| {
                let rest: Vec<usize> = left.iter().copied().filter(|&k| site[k] >= limit).collect();
                can_cover(keys, &rest, spare - 1, limit)
            })
    }

    proptest! {
        #![proptest_config(seeded(30))]

        #[test]
        fn no_design_has_a_smaller_radius(case in cases(60), size in 2..5usize, held in 0..2usize) {
            Case { lattice: false, ..case }.check(|problem, shuffled| {
                let (len, metric) = (shuffled.len(), &problem.metric);
                let weights: Vec<f64> = (0..len).map(|k| 1.0 + (k % 3) as f64 / 2.0).collect();
                let mut whole = problem.restricted(&(0..len).collect::<Vec<_>>());
                whole.fixed = shuffled[..held].to_vec();
                let targets = Targets::new(&whole, None, &weights);
                let level = Level::new(whole, targets);
                let numbers = &[f64::NEG_INFINITY, f64::INFINITY];
                let objective = CriterionRequest { name: "coverage", numbers, model: None }.objective();
                let criterion = objective.unwrap().bind(&level.problem, &level.targets);
                let (start, random) = (&shuffled[held..][..size], &mut Random::seed_from_u64(1));
                let progress = Progress::new(&problem.control, 1.0);
                let found = search(&level, &*criterion, start, 0.1, random, Clock::unlimited(), progress);

                let weighted_keys = |site| {
                    let keys = metric.keys(&problem.sites, problem.sites.point(site), Direction::ToSite);
                    weights.iter().zip(keys).map(|(w, key)| key * w.powf(metric.degree())).collect()
                };
                let keys: Vec<Vec<f64>> = (0..len).map(weighted_keys).collect();
                let nearest = |design: &[usize], k: usize| {
                    design.iter().map(|&site| keys[site][k]).fold(f64::INFINITY, f64::min)
                };
                let design = [&shuffled[..held], &found.unwrap().1].concat();
                let radius = (0..len).map(|k| nearest(&design, k)).fold(0.0, f64::max);
                for (limit, expected) in [(radius * (1.0 - 1e-9), false), (radius * (1.0 + 1e-9), true)] {
                    let left: Vec<usize> = (0..len).filter(|&k| nearest(&design[..held], k) >= limit).collect();
                    assert_eq!(can_cover(&keys, &left, size, limit), expected);
                }
            });
        }
    }
}
