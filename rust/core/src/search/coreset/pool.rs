//! A pool of the sites with the best estimated gain, judged by the targets of their own cell.

use super::cells::Cells;
use super::level::Level;
use super::sensitivity::Costs;
use crate::geometry::metric::Direction;
use crate::problem::Problem;
use crate::runtime::parallel::{self, HEAVY, spans};
use crate::search::context::Random;
use rand::{Rng, SeedableRng};

/// The sites of a cell that one task rates.
const SITES_PER_TASK: usize = 512;

/// What a site would leave its cell's targets to pay: alone, in place of the cell's point, and beside it.
#[derive(Clone, Copy, Default)]
struct Estimate {
    alone: f64,
    instead: f64,
    beside: f64,
}

pub struct Rating<'a> {
    pub level: &'a Level,
    /// Those of the targets.
    pub cells: &'a Cells,
    pub costs: &'a Costs,
    /// How many targets of each cell judge its sites.
    pub judges: usize,
}

impl Rating<'_> {
    /// About `count` sites, of which the share `by_chance` are drawn. `sites` are those of each cell.
    pub fn pool(
        &self,
        sites: &[Vec<usize>],
        count: usize,
        by_chance: f64,
        random: &mut Random,
    ) -> Vec<usize> {
        let targets = self.cells.members(0..self.level.targets.len());
        let shares = self.costs.shares(&targets);
        let seeds: Vec<u64> = sites.iter().map(|_| random.random()).collect();
        let chosen = parallel::map(0..sites.len(), HEAVY, |cell| {
            let (sites, random) = (&sites[cell], &mut Random::seed_from_u64(seeds[cell]));
            let wanted =
                ((shares[cell] * count as f64 + random.random::<f64>()) as usize).min(sites.len());
            let drawn = ((by_chance * wanted as f64 + random.random::<f64>()) as usize).min(wanted);
            let estimates =
                self.estimates(sites, &self.costs.draw(&targets[cell], self.judges, 0.25, random));
            let mut order: Vec<usize> = (0..sites.len()).collect();
            let mut take = |from: usize, to: usize, rank: &dyn Fn(usize) -> f64| {
                if to < order.len() {
                    order[from..].select_nth_unstable_by(to - from, |&a, &b| {
                        rank(a).total_cmp(&rank(b)).then(a.cmp(&b))
                    });
                }
            };
            let (rated, lots): (_, Vec<f64>) =
                (wanted - drawn, sites.iter().map(|_| random.random()).collect());
            let half = rated.div_ceil(2);
            take(0, half, &|k| estimates[k].instead);
            take(half, rated, &|k| estimates[k].beside);
            take(rated, wanted, &|k| lots[k]);
            order[..wanted].sort_unstable();
            order[..wanted].iter().map(|&k| sites[k]).collect::<Vec<_>>()
        });
        chosen.concat()
    }

    /// For each cell, the one of its `sites` that serves it best alone, if it has any.
    pub fn medoids(&self, sites: &[Vec<usize>], random: &mut Random) -> Vec<Option<usize>> {
        let targets = self.cells.members(0..self.level.targets.len());
        let seeds: Vec<u64> = sites.iter().map(|_| random.random()).collect();
        parallel::map(0..sites.len(), HEAVY, |cell| {
            let random = &mut Random::seed_from_u64(seeds[cell]);
            let estimates = self.estimates(
                &sites[cell],
                &self.costs.draw(&targets[cell], self.judges, 0.5, random),
            );
            let best = (0..estimates.len())
                .min_by(|&a, &b| estimates[a].alone.total_cmp(&estimates[b].alone));
            best.map(|k| sites[cell][k])
        })
    }

    fn estimates(&self, sites: &[usize], judges: &[(usize, f64)]) -> Vec<Estimate> {
        let (Problem { metric, sites: points, control, .. }, cells) =
            (&self.level.problem, self.cells);
        let (rows, mut stands_for): (Vec<usize>, Vec<f64>) = judges.iter().copied().unzip();
        let judges = self.level.targets.tree.points.gather(&rows);
        stands_for.resize(judges.padded(), 0.0);
        let of_judges = |values: &[f64]| -> Vec<f64> {
            rows.iter()
                .map(|&row| values[row])
                .chain(std::iter::repeat(0.0))
                .take(judges.padded())
                .collect()
        };
        let (mut second, scales, now) =
            (of_judges(&cells.second), of_judges(&self.costs.scales), of_judges(&self.costs.costs));
        self.costs.price(&mut second, &scales);
        let parts = parallel::map(spans(0..sites.len(), SITES_PER_TASK), sites.len(), |part| {
            let mut estimates = vec![Estimate::default(); part.len()];
            if control.stopped() {
                return estimates;
            }
            metric.scan(
                judges.whole(),
                &points.points(&sites[part]),
                Direction::ToSite,
                |site, tile, keys| {
                    self.costs.price(keys, &scales[tile.clone()]);
                    let (mut estimate, others) =
                        (estimates[site], second[tile.clone()].iter().zip(&now[tile.clone()]));
                    for ((&cost, (&second, &now)), count) in
                        keys.iter().zip(others).zip(&stands_for[tile])
                    {
                        estimate.alone += count * cost;
                        estimate.instead += count * lesser(cost, second);
                        estimate.beside += count * lesser(cost, now);
                    }
                    estimates[site] = estimate;
                },
            );
            estimates
        });
        parts.concat()
    }
}

fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}
