//! Adding one point at a time.

use super::level::Level;
use super::swap::{NOISE, lowest};
use super::{Clock, Progress, Random};
use crate::criterion::{Criterion, EXACT, Tracker};
use crate::error::Result;
use crate::metric::Way;
use rand::Rng;

/// Up to this many distance evaluations, every site is tried at every step.
const EXACT_WORK: f64 = 4e9;
const SAMPLED_TOLERANCE: f64 = 1e-4;
const TRIALS_PER_SCALE: usize = 12;

/// How hard each step looks for its point.
#[derive(Clone, Copy, PartialEq)]
pub enum Care {
    /// Every site if that is affordable; else as `Rough`, then ever closer around the best.
    Thorough,
    /// The best of a few sites where the need is great.
    Rough,
    /// The site nearest to where the need is greatest.
    Worst,
}

/// Extend `first`, a list of free points, to `size` of them.
pub fn grow(
    level: &Level,
    criterion: &dyn Criterion,
    (first, size): (&[usize], usize),
    care: Care,
    random: &mut Random,
    clock: Clock,
    mut progress: Progress,
) -> Result<Vec<usize>> {
    let problem = &level.problem;
    let mut design = [&problem.fixed, first].concat();
    let mut inside = problem.membership(&design);
    let count = problem.sites.len();
    // A tracker needs a point; the first step replaces this stand-in.
    let mut slot = design.len();
    if design.is_empty() {
        design.push(level.random_vacancy(&inside, random));
    }
    let work = count as f64 * size as f64 * criterion.trial_work(size);
    let exact = care == Care::Thorough && work <= EXACT_WORK;
    let mut tracker = criterion.track(&design, if exact { EXACT } else { SAMPLED_TOLERANCE });
    while slot < problem.fixed.len() + size {
        problem.control.check()?;
        let step = Step { level, tracker: &*tracker, slot, inside: &inside };
        let site = match care {
            _ if clock.expired() => level.random_vacancy(&inside, random),
            _ if exact => step.best_of_all(),
            Care::Rough if slot == 0 => design[0],
            Care::Rough => step.best_of_needy(random),
            Care::Worst if slot > 0 => {
                let worst = tracker.needy(None).unwrap_or(0);
                level.vacancy_near(level.targets.tree.points.point(worst), &inside)
            }
            Care::Thorough | Care::Worst => step.best_around(step.best_of_needy(random), random),
        };
        inside[site] = true;
        design.truncate(slot);
        design.push(site);
        if !clock.expired() {
            tracker.commit(slot, site);
        }
        slot += 1;
        progress.reach((slot - problem.fixed.len()) as f64 / size as f64);
    }
    Ok(design.split_off(problem.fixed.len()))
}

struct Step<'a> {
    level: &'a Level,
    tracker: &'a dyn Tracker,
    slot: usize,
    inside: &'a [bool],
}

impl Step<'_> {
    /// Of equally good sites, as a worst-case criterion has many, the nearest to the worst target.
    fn best_of_all(&self) -> usize {
        let problem = &self.level.problem;
        let sites: Vec<usize> = (0..self.inside.len()).filter(|&site| !self.inside[site]).collect();
        let losses = self.tracker.price(self.slot, &sites);
        let best = lowest(&losses).unwrap_or(0);
        let Some(worst) = self.tracker.needy(None).filter(|_| self.slot > 0) else {
            return sites[best];
        };
        let worst = self.level.targets.tree.points.point(worst);
        let keys = problem.metric.keys(&problem.sites, worst, Way::FromSite);
        let tied = sites.iter().zip(&losses).filter(|&(_, &loss)| loss <= losses[best] + NOISE);
        tied.map(|(&site, _)| site)
            .min_by(|&a, &b| keys[a].total_cmp(&keys[b]))
            .unwrap_or(sites[best])
    }

    fn best_of_needy(&self, random: &mut Random) -> usize {
        promising_site(self.level, self.tracker, self.slot, self.inside, random)
    }

    /// Try sites from ever narrower stretches of the tree around the best so far.
    fn best_around(&self, mut best: usize, random: &mut Random) -> usize {
        let Level { problem, site_tree, .. } = self.level;
        let count = problem.sites.len();
        let mut reach = count / (self.slot + 1);
        while reach >= TRIALS_PER_SCALE {
            let centre = site_tree.row_near(&*problem.metric, problem.sites.point(best));
            let stretch = centre.saturating_sub(reach)..count.min(centre + reach);
            let drawn = (0..TRIALS_PER_SCALE)
                .map(|_| site_tree.order[random.random_range(stretch.clone())]);
            let trials: Vec<usize> =
                std::iter::once(best).chain(drawn.filter(|&site| !self.inside[site])).collect();
            best = trials[lowest(&self.tracker.price(self.slot, &trials)).unwrap_or(0)];
            reach /= 4;
        }
        best
    }
}

/// The best for `slot` of a few sites, drawn where the design serves worst if the criterion knows.
pub fn promising_site(
    level: &Level,
    tracker: &dyn Tracker,
    slot: usize,
    inside: &[bool],
    random: &mut Random,
) -> usize {
    let (sites, losses): (Vec<usize>, Vec<f64>) = if tracker.needy(None).is_some() {
        // Sites far apart are priced one by one, since a price looks only near its trials.
        let targets = (0..3).filter_map(|_| tracker.needy(Some(random.random())));
        let sites =
            targets.map(|row| level.vacancy_near(level.targets.tree.points.point(row), inside));
        sites.map(|site| (site, tracker.price(slot, &[site])[0])).unzip()
    } else {
        let sites: Vec<usize> = (0..32).map(|_| level.random_vacancy(inside, random)).collect();
        let losses = tracker.price(slot, &sites);
        (sites, losses)
    };
    sites[lowest(&losses).unwrap_or(0)]
}
