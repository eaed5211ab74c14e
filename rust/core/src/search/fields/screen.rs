//! Finding the few trials that could win, by branch and bound.
//!
//! All trials lie within some radius of the leaving point, which brackets each row's cost. Rows
//! are then priced widest bracket first, and a trial is dropped once its priced rows and the
//! lower ends of the others exceed a total that is known to be reached.

use super::{Removal, Replay, STRIPE};
use crate::kernel::replay::Bracket;
use crate::metric::Way;
use crate::parallel::{self, spans};
use crate::problem::Problem;

/// Rows whose bracket is narrower than this share of the total are priced only for finalists.
const CUTOFF: f64 = 1.0 / (1 << 22) as f64;
const FIRST_STAGE: usize = 32;
/// This few trials are priced in full without more ado.
const FINALISTS: usize = 2;
const TRIALS_PER_TASK: usize = 16;

/// Rows to price next, and the bracket of all that come after them.
struct Stage {
    rows: Vec<usize>,
    rest: Bracket,
}

impl Replay<'_> {
    /// The trials, in order and with their totals, that come within the margin both of the best
    /// trial and of `incumbent`. `keys` run from the leaving point to each row.
    pub(super) fn screen(
        &self,
        removal: &Removal,
        keys: &[f64],
        mut trials: Vec<usize>,
        incumbent: f64,
    ) -> Vec<(usize, f64)> {
        if self.p < 0.0 && trials.len() > FINALISTS {
            trials = self.prune(removal, keys, trials, incumbent);
        }
        let totals = self.full_totals(removal, &trials);
        let limit = totals.iter().copied().fold(incumbent, f64::min) * (1.0 + self.margin);
        trials.into_iter().zip(totals).filter(|&(_, total)| total <= limit).collect()
    }

    fn prune(
        &self,
        removal: &Removal,
        keys: &[f64],
        trials: Vec<usize>,
        incumbent: f64,
    ) -> Vec<usize> {
        let Problem { metric, sites, .. } = self.problem;
        // Stages do not exclude a trial's own row, which rounding may put this far from it.
        let own_row = metric.triangle_slack().unwrap_or(0.0).powf(self.q);
        let mut reached = incumbent;
        let mut alive: Vec<(usize, f64)> = trials.iter().map(|&trial| (trial, 0.0)).collect();
        let (mut priced_pairs, mut last_leader) = (0, None);
        for Stage { rows, rest } in self.stages(removal, keys, &trials, incumbent) {
            if alive.len() <= FINALISTS || self.problem.control.stopped() {
                break;
            }
            self.price_rows(removal, &rows, &mut alive);
            priced_pairs += rows.len() * alive.len();
            let (leader, least) =
                alive.iter().fold(alive[0], |a, &b| if b.1 < a.1 { b } else { a });
            reached = reached.min(least + rest.high);
            // The leader's full total is the sharpest bound, once it is cheap beside the rest.
            let undecided = least + rest.low < reached * (1.0 - 1e-4);
            if undecided && priced_pairs >= 4 * sites.len() && last_leader != Some(leader) {
                reached = reached.min(self.full_totals(removal, &[leader])[0]);
                (priced_pairs, last_leader) = (0, Some(leader));
            }
            let limit = reached * (1.0 + 2.0 * self.margin) + own_row;
            alive.retain(|&(_, priced)| priced + rest.low <= limit);
        }
        alive.into_iter().map(|(trial, _)| trial).collect()
    }

    fn stages(
        &self,
        removal: &Removal,
        keys: &[f64],
        trials: &[usize],
        incumbent: f64,
    ) -> Vec<Stage> {
        let metric = &self.problem.metric;
        let farthest = trials.iter().map(|&trial| keys[trial]).fold(0.0, f64::max);
        let farthest = if metric.squared() { farthest.sqrt() } else { farthest };
        let radius =
            metric.triangle_slack().map_or(f64::INFINITY, |slack| farthest * (1.0 + 1e-9) + slack);
        let cutoff = incumbent * CUTOFF;
        let mut open = Vec::with_capacity(keys.len().min(STRIPE));
        let mut rest = self.cost.bracket(&removal.partial, keys, radius, cutoff, &mut open);

        // A counting sort on the exponent of the width is order enough.
        const CLASSES: usize = 40;
        let exponent = |width: f64| (width.to_bits() >> 52) as usize;
        let class = |b: &Bracket| {
            CLASSES - 1 - exponent(b.high - b.low).saturating_sub(exponent(cutoff)).min(CLASSES - 1)
        };
        let mut next = [0; CLASSES + 1];
        open.iter().for_each(|(_, bracket)| next[class(bracket) + 1] += 1);
        (1..=CLASSES).for_each(|k| next[k] += next[k - 1]);
        let mut sorted = vec![0; open.len()];
        for (k, (_, bracket)) in open.iter().enumerate() {
            sorted[next[class(bracket)]] = k;
            next[class(bracket)] += 1;
        }

        let mut starts = vec![0];
        while let Some(&start) = starts.last().filter(|&&start| start < open.len()) {
            let size = (start / 2).clamp(FIRST_STAGE, STRIPE).next_multiple_of(FIRST_STAGE);
            starts.push(open.len().min(start + size));
        }
        let mut stages = Vec::new();
        for span in starts.windows(2).rev() {
            let members = sorted[span[0]..span[1]].iter().map(|&k| open[k]);
            stages.push(Stage { rows: members.clone().map(|(row, _)| row).collect(), rest });
            rest = members.fold(rest, |sum, (_, b)| Bracket {
                low: sum.low + b.low,
                high: sum.high + b.high,
            });
        }
        stages.reverse();
        stages
    }

    fn trials_per_task(&self) -> usize {
        TRIALS_PER_TASK.max(self.problem.metric.tile().1)
    }

    /// Add the cost of `rows` to each trial's running total.
    fn price_rows(&self, removal: &Removal, rows: &[usize], alive: &mut [(usize, f64)]) {
        let Problem { metric, sites, control, .. } = self.problem;
        let points = sites.gather(rows);
        let mut partial: Vec<f64> = rows.iter().map(|&row| removal.partial[row]).collect();
        partial.resize(points.padded(), f64::INFINITY);
        let work = alive.len() * rows.len() * sites.dim().div_ceil(4);
        parallel::map(alive.chunks_mut(self.trials_per_task()), work, |alive| {
            if control.stopped() {
                return;
            }
            let trials: Vec<_> = alive.iter().map(|&(trial, _)| sites.point(trial)).collect();
            metric.scan(points.whole(), &trials, Way::FromSite, |k, tile, keys| {
                alive[k].1 += self.cost.total(&partial[tile], keys);
            });
        });
    }

    fn full_totals(&self, removal: &Removal, trials: &[usize]) -> Vec<f64> {
        let Problem { metric, sites, control, .. } = self.problem;
        let per_task = metric.tile().1;
        let totals = parallel::map(trials.chunks(per_task), trials.len() * sites.len(), |trials| {
            let mut totals = vec![0.0; trials.len()];
            for part in spans(0..sites.padded(), 1 << 18).take_while(|_| !control.stopped()) {
                metric.scan(
                    sites.block(part.clone()),
                    &sites.points(trials),
                    Way::FromSite,
                    |k, tile, keys| {
                        let rows = part.start + tile.start..part.start + tile.end;
                        if rows.contains(&trials[k]) {
                            keys[trials[k] - rows.start] = self.cost.excluded_key;
                        }
                        totals[k] += self.cost.total(&removal.partial[rows], keys);
                    },
                );
            }
            totals
        });
        totals.concat()
    }
}
