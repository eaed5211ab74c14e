//! The p-median search in pools of sites, for where no tree can rule targets out.
//!
//! Each round rates every site by the targets of its own cell, as the alternation of Maranzana (1964),
//! "On the location of supply points to minimize transport costs", does, but keeps several of each
//! cell. Coolings then choose among that pool, against all the targets or a sample of them.

use super::cooling::{cool, total};
use super::lists::{Listing, Lists};
use super::rounds::{FIRST, HIGH, LEAST_POINTS, LOW, MOST_PAIRS, Round};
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

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pools {
    pub costs: Median,
    /// Whether only the fringe of each cell counts.
    pub is_sharp: bool,
    /// Past the first dimension the lists are longer, and past the second the pools are smaller.
    pub many_dimensions: (f64, f64),
    pub heat_bath: HeatBath,
}

/// What the rounds of one search share.
struct Rounds<'a> {
    level: &'a Level,
    costs: Median,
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

        let (search, mut design, clock) =
            (Rounds { level, costs: self.costs, points }, start.clone(), context.clock);
        for _ in (0..CENTRINGS).take_while(|_| !clock.expired()) {
            design = search.centred(&cells, &design, context.random);
            cells = search.cells(&design);
        }
        let dimension = level.dimension(&random_design(problem, size.min(8), context.random));
        let schedule = if dimension > self.many_dimensions.1 { HIGH } else { LOW };
        let mut listing = Listing::new(dimension > self.many_dimensions.0, false);
        // A stretch takes in the more targets the more dimensions there are.
        listing.stretch = (2.0 / dimension).min(1.0);
        let (judge, descent) = (
            &*objective.bind(problem, targets),
            points * targets.len() as f64 * problem.key_work(),
        );
        let mut usual = schedule.round.within(MOST_PAIRS * effort.min(100.0), points);
        usual.descents *= usize::from(descent <= DESCENT_WORK * effort.max(1.0));

        let (mut best, rounds) = ((f64::INFINITY, design.clone()), 1.0 + schedule.rounds * effort);
        for done in (0..).take_while(|&done| f64::from(done) < rounds && !clock.expired()) {
            let round = if done == 0 { FIRST } else { usual };
            if done > 0 {
                cells = search.cells(&design);
            }
            let own = search.pooled(&cells, &design, round, context.random);
            context.check()?;
            let share = context.split(1.0 / (rounds - f64::from(done)).max(1.0));
            let Some(found) = search.cooled(&own, size, round, listing, share)? else { break };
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
        let costs = Costs::new(self.level, cells, self.costs.power);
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
        let costs = Costs::new(self.level, cells, self.costs.power);
        let mut sites = self.sites_by_cell(cells, &design);
        sites.iter_mut().for_each(|sites| sites.retain(|&site| design.slot_of(site).is_none()));
        let judges = (round.judges * points / self.points) as usize;
        let rating = Rating { level: self.level, cells, costs: &costs, judges };
        let pool = rating.pool(&sites, (round.pool * points) as usize, round.by_chance, random);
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

    /// The best free points that coolings find on a pool, unless the time runs out first.
    fn cooled(
        &self,
        own: &Level,
        size: usize,
        round: Round,
        listing: Listing,
        context: Context,
    ) -> Result<Option<Vec<usize>>> {
        let (problem, start) = (&own.problem, Vec::from_iter(0..size));
        let lists =
            Lists::new(own, &problem.with_fixed(&start), listing, self.costs.power, &context);
        let Some(lists) = &lists else { return Ok(None) };
        let budget = (round.sweeps * lists.sweep_work()).max(1.0);
        let found = context.chains(CHAINS, |_, context| {
            let design = cool(problem, (lists, self.costs), &start, budget, context)?;
            Ok((total(problem, (lists, self.costs), &design), design))
        })?;
        Ok(found.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1))
    }
}
