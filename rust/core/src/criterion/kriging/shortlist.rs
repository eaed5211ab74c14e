//! The mean variance after every swap at once. One pass over the targets gives a site's covariance
//! with each. A bound then rules out all slots but the few near it, which take one product each.

use super::variance::{GROUP, VarianceTracker};
use crate::kernel::kriging::{add_columns, dot};
use crate::kernel::scan;
use crate::runtime::parallel::{self, HEAVY};

/// Swaps that seem to raise the mean by less than this share are kept, for rounding's sake.
const MARGIN: f64 = 1e-9;

/// A design point as it leaves.
struct Leaving {
    slot: usize,
    removal: Vec<f64>,
    precision: f64,
    /// Its product with each target, times that target's weight.
    lifts: Vec<f64>,
    /// The weighted sum of the variance that the targets gain, and the weight of those at its site.
    gain: f64,
    mass: f64,
}

impl VarianceTracker<'_> {
    /// For each slot, those of `sites` that lower the mean there.
    pub fn shortlist_for_the_mean(&self, sites: &[usize]) -> Option<Vec<Vec<usize>>> {
        let VarianceTracker { criterion, basis, stripes, tally, .. } = self;
        let (process, targets) = (&criterion.process, criterion.targets);
        let weights: Vec<_> =
            stripes.iter().map(|stripe| criterion.weights(stripe, None)).collect();
        let leaving = parallel::map(0..basis.len(), HEAVY, |row| {
            let ((removal, precision), slot) = (basis.removal(row)?, basis.slots[row]);
            let (mut gain, mut mass, mut lifts) = (0.0, 0.0, Vec::new());
            for (stripe, weights) in
                stripes.iter().zip(&weights).take_while(|_| !process.problem.control.stopped())
            {
                let along = stripe.along(&removal);
                lifts.extend(along.iter().zip(weights).map(|(value, weight)| value * weight));
                gain += dot(&along, &lifts[stripe.rows.start..]);
                mass += criterion
                    .weights(stripe, Some(slot))
                    .iter()
                    .zip(weights)
                    .map(|(a, b)| a - b)
                    .sum::<f64>();
            }
            Some(Leaving { slot, removal, precision, lifts, gain, mass })
        });
        let leaving: Vec<Leaving> = leaving.into_iter().collect::<Option<_>>()?;
        let (every_weight, nugget) = (weights.concat(), process.model.nugget);

        let helping = parallel::map(sites.chunks(GROUP), HEAVY, |sites| {
            let group: [usize; GROUP] = std::array::from_fn(|k| sites[k.min(sites.len() - 1)]);
            let projected = group.map(|site| basis.project(site));
            let factors =
                projected.each_ref().map(|projected| basis.factors(&projected.coordinates));
            // Each site's covariance with the targets, and the weight of those that lie at it.
            let mut covariances = [(); GROUP].map(|()| Vec::with_capacity(every_weight.len()));
            let mut masses = [0.0; GROUP];
            for (stripe, weights) in
                stripes.iter().zip(&weights).take_while(|_| !process.problem.control.stopped())
            {
                let (len, mut values) = (stripe.len(), stripe.keys(process, &group));
                for at in scan::at_most(&values, 0.0).into_iter().filter(|_| targets.are_candidates)
                {
                    masses[at / len] += weights[at % len];
                }
                process.correlate(&mut values);
                add_columns(
                    &mut values,
                    len,
                    &stripe.columns,
                    factors.each_ref().map(|factors| &factors[..]),
                );
                covariances
                    .iter_mut()
                    .zip(values.chunks_exact(len))
                    .for_each(|(all, part)| all.extend_from_slice(part));
            }
            let mut helping = Vec::new();
            for (k, &site) in sites.iter().enumerate() {
                let weighted: Vec<f64> =
                    covariances[k].iter().zip(&every_weight).map(|(c, w)| c * w).collect();
                let square = dot(&weighted, &covariances[k]);
                for point in &leaving {
                    let lift = dot(&point.removal, &projected[k].coordinates);
                    let own = projected[k].variance + lift * lift;
                    let at_old_site =
                        (1.0 - lift * lift / (own + nugget)) / point.precision - nugget;
                    let before = tally.total + point.gain + point.mass * at_old_site
                        - masses[k] * own * nugget / (own + nugget);
                    let allowed = tally.total
                        * (1.0 + MARGIN)
                        * (1.0 + (point.mass - masses[k]) / tally.mass);
                    let helps = |product: f64| {
                        before
                            - (square + 2.0 * lift * product + lift * lift * point.gain)
                                / (own + nugget)
                            <= allowed
                    };
                    // The first is Cauchy and Schwarz's bound on the second.
                    if helps((square * point.gain).sqrt().copysign(lift))
                        && helps(dot(&point.lifts, &covariances[k]))
                    {
                        helping.push((point.slot, site));
                    }
                }
            }
            helping
        });
        let mut lists = vec![Vec::new(); basis.len()];
        helping.into_iter().flatten().for_each(|(slot, site)| lists[slot].push(site));
        Some(lists)
    }
}
