//! For each point of a design, the sites that could best take its place.

use crate::constraint::Occupancy;
use crate::criterion::{Criterion, EXACT};
use crate::geometry::metric::Direction;
use crate::geometry::proximity::Proximity;
use crate::runtime::error::Result;
use crate::runtime::parallel::{self, HEAVY};
use crate::search::coreset::Level;
use std::collections::HashSet;

/// Up to this many distance evaluations every site is priced in every slot. Past it a point tries
/// its nearest sites, and at least so many.
const FULL_WORK: f64 = 5e9;
const FEWEST_TRIED: usize = 128;
/// Up to this many pairs of a site and a slot, those nearest sites are among the admitted ones.
const MOST_ASKED: usize = 1_000_000_000;
/// The work of finding that a site is near and admitted.
const FINDING: f64 = 60.0;
/// Sites are priced in runs of their tree, since a price looks only near its trials.
const RUN: usize = 64;
/// Losses this close are equal, and the nearer site is then preferred.
const TIE: f64 = 1e-11;

pub struct Backup {
    /// The place of the point among the free ones.
    pub position: usize,
    pub site: usize,
    /// The criterion with that site in its place.
    pub value: f64,
}

pub struct Wanted {
    /// The most for each point.
    pub count: usize,
    /// The sites that are too close to a point to replace it.
    pub apart: Option<Proximity>,
    /// Whether no site may serve twice.
    pub distinct: bool,
}

/// A site's loss in a slot, and the site.
type Priced = (f64, usize);

/// Up to `count` of each point's `ranked` sites, none twice. In each round the points with the
/// fewest sites choose first, and of those the ones that would be missed most.
fn dealt(ranked: &[Vec<Priced>], count: usize) -> Vec<Vec<Priced>> {
    let mut turns = Vec::from_iter((0..ranked.len()).filter(|&k| !ranked[k].is_empty()));
    let stake = |k: usize| ranked[k][ranked[k].len() - 1].0;
    turns.sort_by(|&a, &b| {
        ranked[a].len().cmp(&ranked[b].len()).then(stake(b).total_cmp(&stake(a)))
    });
    let (mut left, mut taken) =
        (Vec::from_iter(ranked.iter().map(|own| own.iter())), HashSet::new());
    let mut dealt = vec![Vec::new(); ranked.len()];
    for _ in 0..count.min(ranked.iter().map(Vec::len).max().unwrap_or(0)) {
        turns.iter().for_each(|&k| dealt[k].extend(left[k].find(|priced| taken.insert(priced.1))));
    }
    dealt
}

/// Those for each of the `free` points, the best first.
pub fn backups(
    level: &Level,
    criterion: &dyn Criterion,
    free: &[usize],
    &Wanted { count, ref apart, distinct }: &Wanted,
) -> Result<Vec<Backup>> {
    let listed = if distinct { count.saturating_mul(free.len()) } else { count };
    let (problem, order) = (&level.problem, &level.site_tree.order);
    let occupancy = Occupancy::new(problem, free);
    let mut tracker = criterion.track(occupancy.design(), EXACT);
    let first = problem.fixed.len();
    let trial_work = tracker.price_work(first, &order[..order.len().min(RUN)]) / RUN as f64;
    let affordable = FULL_WORK / (free.len() as f64 * (trial_work + FINDING));
    let tried = (affordable as usize).max(FEWEST_TRIED).max(count.saturating_mul(4));
    let ranked = parallel::map(occupancy.free_slots(), HEAVY, |slot| {
        problem.control.check()?;
        let point = problem.sites.point(occupancy.design()[slot]);
        let asks_all = tried >= order.len() || order.len() * free.len() <= MOST_ASKED;
        let mut close = HashSet::new();
        apart.iter().for_each(|apart| {
            _ = apart.visit(occupancy.design()[slot], |site, _| _ = close.insert(site))
        });
        let mut trials =
            if asks_all { order.clone() } else { level.nearest(point, tried + close.len()) };
        trials.retain(|&site| occupancy.admits(slot, site) && !close.contains(&site));
        let mut keys =
            problem.metric.keys(&problem.sites.gather(&trials), point, Direction::ToSite);
        keys.truncate(trials.len());
        if trials.len() > tried {
            let limit = *keys.clone().select_nth_unstable_by(tried, f64::total_cmp).1;
            (keys, trials) = keys.into_iter().zip(trials).filter(|near| near.0 <= limit).unzip();
        }
        let mut priced = Vec::with_capacity(trials.len());
        for (sites, keys) in trials.chunks(RUN).zip(keys.chunks(RUN)) {
            problem.control.check()?;
            let losses = tracker.price(slot, sites).into_iter().map(|loss| (loss / TIE).round());
            priced
                .extend(losses.zip(keys).zip(sites).map(|((loss, &key), &site)| (loss, key, site)));
        }
        priced.retain(|priced| !priced.0.is_nan());
        priced.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)).then(a.2.cmp(&b.2)));
        Ok(priced.iter().take(listed).map(|priced| (priced.0, priced.2)).collect())
    });
    let ranked: Vec<Vec<Priced>> = ranked.into_iter().collect::<Result<_>>()?;
    let ranked = if distinct { dealt(&ranked, count) } else { ranked };
    let mut found = Vec::new();
    for (position, sites) in ranked.into_iter().enumerate() {
        for (_, site) in sites {
            problem.control.check()?;
            tracker.commit(first + position, site);
            found.push(Backup { position, site, value: tracker.value() });
        }
        if tracker.design()[first + position] != free[position] {
            tracker.commit(first + position, free[position]);
        }
    }
    Ok(found)
}
