//! Bringing the targets up to date, in sections of their tree that threads share.

use super::BoundCoverage;
use super::state::{BATCH, Change, CoverageTracker, Summary, vectors_of};
use crate::geometry::index::{FAN, LEAF};
use crate::geometry::metric::Direction;
use crate::kernel::coverage::{CostRule, Nearest, Soft, Without};
use crate::kernel::{LANES, scan};
use crate::runtime::parallel::{self, spans};
use std::mem::take;
use std::ops::Range;

/// The rows of a section, and about the work of bringing one up to date.
const SECTION: usize = 1024;
const ROW_WORK: usize = 4;
/// About the work of finding the targets that a change can reach.
const SEARCH_WORK: usize = 2000;

/// Whole leaves within one section, and the change that reaches them, if any.
struct Visit<'a> {
    rows: Range<usize>,
    change: Option<&'a Change>,
}

/// What the tracker holds of the targets from row `first` on.
struct Section<'a> {
    first: usize,
    nearest: &'a mut [Nearest],
    costs: &'a mut [f64],
    leaves: &'a mut [Summary],
}

impl Section<'_> {
    fn own(&self, rows: &Range<usize>) -> Range<usize> {
        rows.start - self.first..rows.end - self.first
    }
}

impl CoverageTracker<'_> {
    /// Choose the unit in which the worst target costs about one, and recompute all costs.
    pub(super) fn rescale(&mut self) {
        let BoundCoverage { targets, p, q, .. } = self.criterion;
        let (degree, count) = (self.metric().degree(), self.costs.len());
        let weights = &targets.weights;
        self.scale = parallel::tabulate(count, |row| {
            if degree == 2.0 { weights[row] * weights[row] } else { weights[row] }
        });
        let linear = CostRule::new(-p / degree, f64::INFINITY);
        let worsts = parallel::map(spans(0..count, SECTION), count, |rows| {
            let costs = &mut [0.0; SECTION][..rows.len()];
            recost(&linear, &self.nearest[vectors_of(&rows)], &self.scale[rows], costs);
            scan::range(costs).1
        });
        let worst = worsts.into_iter().fold(0.0, f64::max).clamp(1e-300, 1e300);
        // A power of four is exact under a root, but too coarse for a large exponent.
        let coarse = (2.0 * (worst.log2() / 2.0).round()).exp2();
        let unit = if q.is_infinite() || *q <= 40.0 { coarse } else { worst };
        parallel::map(self.scale.chunks_mut(8 * SECTION), count / 4, |scales| {
            scales.iter_mut().for_each(|scale| *scale /= unit);
        });
        self.key_unit = unit;
        let sections = spans(0..count, self.task_rows(SECTION));
        self.refresh(&sections.map(|rows| Visit { rows, change: None }).collect::<Vec<_>>());
    }

    /// Tell the targets of changes that the design has had.
    pub(super) fn follow(&mut self, changes: &[Change]) {
        let (tree, width) = (&self.criterion.targets.tree, self.task_rows(SECTION));
        let reached = parallel::map(changes, changes.len() * SEARCH_WORK, |change| {
            let queries: Vec<_> = change.sites.iter().map(|&site| self.bounds(&[site])).collect();
            tree.search(&mut self.gauge(), &queries, |level, node, key| {
                key <= self.reach * self.summaries[level][node].second
            })
        });
        let mut visits = Vec::new();
        for (change, runs) in changes.iter().zip(reached) {
            for run in runs {
                visits.extend((run.start / width..run.end.div_ceil(width)).map(|k| Visit {
                    rows: run.start.max(k * width)..run.end.min((k + 1) * width),
                    change: Some(change),
                }));
            }
        }
        if changes.len() > 1 {
            visits.sort_by_key(|visit| visit.rows.start / width);
        }
        self.refresh(&visits);
    }

    /// Make these visits, which are in the order of their sections, and renew the summaries above.
    fn refresh(&mut self, visits: &[Visit]) {
        let (width, rule) = (self.task_rows(SECTION), &self.criterion.rule);
        let (mut nearest, mut costs) = (take(&mut self.nearest), take(&mut self.costs));
        let mut summaries = take(&mut self.summaries);
        let mut parts = (
            nearest.chunks_mut(width / LANES),
            costs.chunks_mut(width),
            summaries[0].chunks_mut(width / LEAF),
        );
        let mut next = 0;
        let sections = visits.chunk_by(|a, b| a.rows.start / width == b.rows.start / width);
        let tasks = sections.filter_map(|visits| {
            let number = visits[0].rows.start / width;
            let skipped = number - std::mem::replace(&mut next, number + 1);
            let section = Section {
                first: number * width,
                nearest: parts.0.nth(skipped)?,
                costs: parts.1.nth(skipped)?,
                leaves: parts.2.nth(skipped)?,
            };
            Some((section, visits))
        });
        let work = ROW_WORK * visits.iter().map(|visit| visit.rows.len()).sum::<usize>();
        let mut nodes = parallel::map(tasks, work, |(mut section, visits)| {
            self.mend(&mut section, visits);
            self.summarise(&mut section, visits)
        })
        .concat();
        let merge = |nodes: &[Summary]| {
            nodes.iter().take(FAN).fold(Summary::default(), |all, node| Summary {
                cost: rule.combine(all.cost, node.cost),
                first: all.first.max(node.first),
                second: all.second.max(node.second),
            })
        };
        for level in 1..summaries.len() {
            for node in &mut nodes {
                summaries[level][*node] = merge(&summaries[level - 1][*node * FAN..]);
                *node /= FAN;
            }
            nodes.dedup();
        }
        self.total = summaries.last().map_or(0.0, |top| merge(top).cost);
        (self.nearest, self.costs, self.summaries) = (nearest, costs, summaries);
    }

    /// Renew the nearest points of the visited targets.
    fn mend(&self, section: &mut Section, visits: &[Visit]) {
        let BoundCoverage { problem, targets, rule, .. } = self.criterion;
        let (points, mut stale) = (&targets.tree.points, Vec::new());
        for Visit { rows: run, change } in visits {
            let Some(Change { slot, sites }) = change else { continue };
            let own = vectors_of(&section.own(run));
            self.metric().scan(
                points.block(run.clone()),
                &problem.sites.points(sites),
                Direction::ToSite,
                |k, rows, keys| {
                    let nearest = &mut section.nearest[own.clone()][vectors_of(&rows)];
                    if k + 1 < sites.len() {
                        rule.remove(nearest, keys, *slot, run.start + rows.start, &mut stale);
                    } else {
                        rule.insert(nearest, keys, *slot);
                    }
                },
            );
        }
        if stale.is_empty() {
            return;
        }
        stale.sort();
        stale.dedup();
        let fresh = self.survey(&points.gather(&stale));
        for (k, row) in stale.into_iter().map(|row| row - section.first).enumerate() {
            section.nearest[row / LANES].copy_lane(row % LANES, &fresh[k / LANES], k % LANES);
        }
    }

    /// Renew the costs of the visited leaves, each once. Returns their parents, in order.
    fn summarise(&self, section: &mut Section, visits: &[Visit]) -> Vec<usize> {
        let BoundCoverage { targets, rule, .. } = self.criterion;
        let mut runs: Vec<_> = visits.iter().map(|visit| visit.rows.clone()).collect();
        runs.sort_unstable_by_key(|run| run.start);
        let (mut parents, mut done) = (Vec::new(), 0);
        for run in runs {
            if run.end <= done {
                continue;
            }
            let run = run.start.max(done)..run.end;
            let own = section.own(&run);
            let nearest = &section.nearest[vectors_of(&own)];
            recost(rule, nearest, &self.scale[run.clone()], &mut section.costs[own]);
            for leaf in run.start / LEAF..run.end.div_ceil(LEAF) {
                let own = section.own(&targets.tree.leaf_rows(leaf));
                let (cost, first, second) =
                    rule.summarise(&section.nearest[vectors_of(&own)], &section.costs[own]);
                section.leaves[leaf - section.first / LEAF] = Summary { cost, first, second };
                if parents.last() != Some(&(leaf / FAN)) {
                    parents.push(leaf / FAN);
                }
            }
            done = run.end;
        }
        parents
    }
}

fn recost(rule: &CostRule, nearest: &[Nearest], scale: &[f64], costs: &mut [f64]) {
    let (mut key, mut crowd) = ([0.0; BATCH], [1.0; BATCH]);
    for rows in spans(0..costs.len(), BATCH) {
        rule.soften(&nearest[vectors_of(&rows)], Without::Nothing, &mut key, &mut crowd);
        let soft = Soft { key: &key, crowd: &crowd, scale: &scale[rows.clone()] };
        rule.costs(soft, &mut costs[rows]);
    }
}
