//! The p-median search in pools of sites, for where no tree can rule targets out.
//!
//! Each round rates every site by the targets of its own cell, as the alternation of Maranzana (1964),
//! "On the location of supply points to minimize transport costs", does, but keeps several of each
//! cell. Coolings then choose among that pool, against all the targets or a sample of them.

use super::cooling::cool;
use super::lists::{Listing, Lists};
use super::rounds::{LEAST_POINTS, MOST_PAIRS, Pace, Round};
use crate::constraint::Occupancy;
use crate::criterion::{EXACT, Median, Objective};
use crate::problem::{Targets, first_occurrences};
use crate::runtime::error::Result;
use crate::search::anneal::HeatBath;
use crate::search::construct::seeded_start;
use crate::search::context::{CHAINS, Context, Random};
use crate::search::coreset::{Cells, Costs, Level, Rating};
use crate::search::feasibility::random_design;
use crate::search::local::relinked;

/// How often the points move to their medoids before the first round, and the targets that judge those.
const CENTRINGS: usize = 2;
const CENTRING_JUDGES: usize = 48;
/// A run's true values take about as long as this many starts.
const STARTS_TO_CONCLUDE: f64 = 3.0;
/// A descent by the true criterion prices each point against every target; it may take this much work.
const DESCENT_WORK: f64 = 1e8;
/// The factor on the power in each round, up to this much for each dimension: distances differ the less
/// the more dimensions there are.
const SHARPENING: f64 = 2.0;
const POWER_PER_DIMENSION: f64 = 10.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pools {
    pub costs: Median,
    /// If given, a target costs nothing within this distance of a point, and otherwise its weight.
    pub radius: Option<f64>,
    /// Whether only the fringe of each cell counts.
    pub is_sharp: bool,
    /// Whether the criterion is sharper than the costs, so that later rounds raise their power.
    pub sharpens: bool,
    /// A pool grows only while its lists would take fewer bytes than this.
    pub list_bytes: f64,
    /// Past the first dimension the lists are longer, and up to the second the pools get smaller.
    pub many_dimensions: (f64, f64),
    pub heat_bath: HeatBath,
}

/// What the rounds of one search share.
struct Rounds<'a> {
    level: &'a Level,
    costs: Median,
    /// The key of any radius.
    limit: Option<f64>,
    /// The fixed ones too.
    points: f64,
}

impl Pools {
    /// A start of `size` points unless one is `given`, and the best design found from it.
    pub fn search(
        self,
        level: &Level,
        objective: &dyn Objective,
        (given, size): (Option<&[usize]>, usize),
        effort: f64,
        mut context: Context,
    ) -> Result<(Vec<usize>, Vec<usize>)> {
        let (Level { problem, targets, .. }, clock) = (level, context.clock);
        let (before, points) = (clock.seconds_left(), (size + problem.fixed.len()) as f64);
        let (start, mut cells) =
            seeded_start(level, (given, size), (self.costs.power, self.is_sharp), context.random)?;
        let concluding = STARTS_TO_CONCLUDE * (before / clock.seconds_left() - 1.0);
        context = context.within(if clock.is_limited() {
            (1.0 - concluding).clamp(0.5, 1.0)
        } else {
            1.0
        });

        let limit = self.radius.map(|radius| problem.key_at_most(radius));
        let (mut search, mut design, clock) =
            (Rounds { level, costs: self.costs, limit, points }, start.clone(), context.clock);
        for _ in (0..CENTRINGS).take_while(|_| !clock.expired()) {
            design = search.centred(&cells, &design, context.random);
            cells = search.cells(&design);
        }
        let dimension = level.dimension(&random_design(problem, size.min(16), context.random));

        let mut listing = Listing::new(dimension > self.many_dimensions.0, false);
        // A stretch takes in the more targets the more dimensions there are.
        (listing.stretch, listing.radius) = ((2.0 / dimension).min(1.0), self.radius);
        let (judge, descent) = (
            &*objective.bind(problem, targets),
            points * targets.len() as f64 * problem.key_work(),
        );
        let mut usual = Round::for_dimension(dimension, self.many_dimensions);
        usual.sweeps *= (2.0 * points / LEAST_POINTS).min(1.0).sqrt();
        let mut usual = usual.within(MOST_PAIRS * effort.min(100.0), points);
        usual.descents *= usize::from(descent <= DESCENT_WORK * effort.max(1.0));

        let is_chancy = self.is_sharp || self.radius.is_some();
        let mut pace =
            Pace::new(usual, (points, targets.len() as f64), self.list_bytes, is_chancy, effort);
        let mut best = (f64::INFINITY, design.clone());
        while let Some(round) = pace.next_round().filter(|_| !clock.expired()) {
            let (done, before) = (pace.done, best.0);
            if self.sharpens && done > 0 {
                let power = (SHARPENING * search.costs.power)
                    .min(POWER_PER_DIMENSION * dimension.min(20.0));
                search.costs =
                    Median { power: power.max(self.costs.power), is_harmonic: false, ..self.costs };
            }
            if done > 0 {
                cells = search.cells(&design);
            }
            let own = search.pooled(&cells, &design, round, context.random);
            context.check()?;
            let share = context.split(pace.share());
            let Some((found, work, bytes)) = search.cooled(&own, size, round, listing, share)?
            else {
                break;
            };
            design = found.into_iter().map(|site| own.origin[site]).collect();
            if done == 0 && clock.expired() {
                return Ok((start, design));
            }
            if round.descents > 0 && !clock.expired() {
                let found =
                    self.heat_bath.descended(level, judge, &design, round.descents, &context)?;
                best = relinked(problem, judge, best, found, &context)?;
                design.clone_from(&best.1);
            } else {
                // A worse design is still the next round's start: its faults draw the next sample.
                let loss = judge.track(&problem.with_fixed(&design), EXACT).loss();
                best = if loss < best.0 { (loss, design.clone()) } else { best };
            }
            context.progress.reach(clock.used());
            pace.note(round, before - best.0, (work, bytes));
        }
        Ok((start, best.1))
    }
}

impl Rounds<'_> {
    /// The targets' cells.
    fn cells(&self, free: &[usize]) -> Cells {
        let Level { problem, targets, .. } = self.level;
        Cells::new(problem, &targets.tree.points, &problem.with_fixed(free))
    }

    fn costs_in(&self, cells: &Cells) -> Costs {
        match self.limit {
            Some(limit) => Costs::beyond(self.level, cells, limit),
            None => Costs::new(self.level, cells, self.costs.power),
        }
    }

    /// The sites in each cell of `design`, given the targets' `cells`.
    fn sites_by_cell(&self, cells: &Cells, design: &Occupancy) -> Vec<Vec<usize>> {
        let Level { problem, targets, .. } = self.level;
        if !targets.are_sites {
            return Cells::new(problem, &problem.sites, design.design())
                .members(0..problem.sites.len());
        }
        let mut sites = cells.members(0..targets.len());
        sites.iter_mut().flatten().for_each(|row| *row = targets.tree.order[*row]);
        sites
    }

    /// The design with each point at the medoid of its cell.
    fn centred(&self, cells: &Cells, free: &[usize], random: &mut Random) -> Vec<usize> {
        let mut design = Occupancy::new(&self.level.problem, free);
        let costs = self.costs_in(cells);
        let rating = Rating { level: self.level, cells, costs: &costs, judges: CENTRING_JUDGES };
        let medoids = rating.medoids(&self.sites_by_cell(cells, &design), random);
        for (slot, site) in medoids.into_iter().enumerate() {
            if let Some(site) = site.filter(|&site| design.admits(slot, site)) {
                design.replace(slot, site);
            }
        }
        design.free().to_vec()
    }

    /// The problem on the design and a pool, whose first sites are the design's free points.
    fn pooled(&self, cells: &Cells, free: &[usize], round: Round, random: &mut Random) -> Level {
        let Level { problem, targets, .. } = self.level;
        let (design, points) = (Occupancy::new(problem, free), self.points.max(LEAST_POINTS));
        let costs = self.costs_in(cells);
        let mut sites = self.sites_by_cell(cells, &design);
        sites.iter_mut().for_each(|sites| sites.retain(|&site| design.slot_of(site).is_none()));
        let judges = (round.judges * points / self.points) as usize;
        let rating = Rating { level: self.level, cells, costs: &costs, judges };
        let count = (round.pool * points) as usize;
        let mut pool = rating.pool(&sites, count, round.by_chance, random);
        if let Some(constraints) = &problem.constraints {
            pool.extend(constraints.worth_keeping(&sites.concat(), count));
            // The best sites of a cell may all be ones that its point cannot take.
            let before: usize = sites.iter().map(Vec::len).sum();
            for (slot, sites) in sites.iter_mut().enumerate().skip(problem.fixed.len()) {
                sites.retain(|&site| design.admits(slot, site));
            }
            if sites.iter().map(Vec::len).sum::<usize>() < before {
                pool.extend(rating.pool(&sites, count / 2, round.by_chance, random));
            }
        }
        let origin = first_occurrences([free, &problem.fixed, &pool].concat());
        let own = problem.restricted(&origin);

        // Cell by cell, since a list is priced quickest in runs of one owner.
        let drawn = costs.draw_by_cell(
            &cells.members(0..targets.len()),
            (round.targets * points) as usize,
            random,
        );
        let weighted = |(row, count): (usize, f64)| {
            (row, targets.weights[row] * count.powf(1.0 / self.costs.power))
        };
        let (rows, weights): (Vec<usize>, Vec<f64>) = drawn.into_iter().map(weighted).unzip();
        let sample = Targets::new(&own, Some(&targets.tree.points.gather(&rows)), &weights);
        let mut own = Level::new(own, sample);
        own.origin = origin;
        own
    }

    /// The best free points that coolings find on a pool, their work and the bytes of their lists; unless the time runs out first.
    fn cooled(
        &self,
        own: &Level,
        size: usize,
        round: Round,
        listing: Listing,
        context: Context,
    ) -> Result<Option<(Vec<usize>, f64, f64)>> {
        let (problem, start) = (&own.problem, Vec::from_iter(0..size));
        let lists = Lists::new(own, &problem.with_fixed(&start), listing, self.costs, &context);
        let Some(lists) = &lists else { return Ok(None) };
        let budget = (round.sweeps * lists.sweep_work()).max(1.0);
        let found =
            context.chains(CHAINS, |_, context| cool(problem, lists, &start, budget, context))?;
        Ok(found
            .into_iter()
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map(|best| (best.1, lists.work + CHAINS as f64 * budget, lists.bytes())))
    }
}
