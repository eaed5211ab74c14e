//! The mean variance after every swap at once. One pass over the targets prices a site in all
//! slots, since a slot enters only through the product of its weigher with one vector.

use super::variance::{GROUP, VarianceTracker};
use crate::kernel::kriging::{add_columns, add_products, dot};
use crate::kernel::{LANES, scan};
use crate::parallel::{self, HEAVY};

/// Swaps that seem to raise the mean by less than this share are kept, for rounding's sake.
const MARGIN: f64 = 1e-9;

/// A design point as it leaves.
struct Leaving {
    slot: usize,
    removal: Vec<f64>,
    precision: f64,
    /// The weighted sum of the variance that the targets gain, and the weight of those at its site.
    gain: f64,
    mass: f64,
}

/// For each slot, those of `sites` that lower the mean there.
pub fn for_the_mean(tracker: &VarianceTracker, sites: &[usize]) -> Option<Vec<Vec<usize>>> {
    let VarianceTracker { criterion, basis, stripes, tally, .. } = tracker;
    let (process, targets) = (&criterion.process, criterion.targets);
    let weights: Vec<_> = stripes.iter().map(|stripe| criterion.weights(stripe, None)).collect();
    let leaving = parallel::map(0..basis.len(), HEAVY, |row| {
        let ((removal, precision), slot) = (tracker.removal(row)?, basis.slots[row]);
        let (mut gain, mut mass) = (0.0, 0.0);
        for (stripe, weights) in
            stripes.iter().zip(&weights).take_while(|_| !process.problem.control.stopped())
        {
            gain += stripe.along(&removal).iter().zip(weights).map(|(v, w)| w * v * v).sum::<f64>();
            mass += criterion
                .weights(stripe, Some(slot))
                .iter()
                .zip(weights)
                .map(|(a, b)| a - b)
                .sum::<f64>();
        }
        Some(Leaving { slot, removal, precision, gain, mass })
    });
    let leaving: Vec<Leaving> = leaving.into_iter().collect::<Option<_>>()?;
    let (width, nugget) = (basis.len() + basis.trend.len(), process.model.nugget);

    let helping = parallel::map(sites.chunks(GROUP), HEAVY, |sites| {
        let group: [usize; GROUP] = std::array::from_fn(|k| sites[k.min(sites.len() - 1)]);
        let projected = group.map(|site| basis.project(site));
        let factors = projected.each_ref().map(|projected| tracker.factors(&projected.coordinates));
        // Over the targets, with weights: the square of the covariance with the site, its product
        // with each coordinate, and the count of those that lie at the site.
        let (mut squares, mut masses) = ([0.0; GROUP], [0.0; GROUP]);
        let mut products = vec![[0.0; LANES]; GROUP * width];
        for (stripe, weights) in
            stripes.iter().zip(&weights).take_while(|_| !process.problem.control.stopped())
        {
            let (len, mut values) = (stripe.len(), stripe.keys(process, &group));
            for at in scan::at_most(&values, 0.0).into_iter().filter(|_| targets.are_candidates) {
                masses[at / len] += weights[at % len];
            }
            process.correlate(&mut values);
            add_columns(
                &mut values,
                len,
                &stripe.columns,
                factors.each_ref().map(|factors| &factors[..]),
            );
            let mut weighted = values.clone();
            for (k, weighted) in weighted.chunks_exact_mut(len).enumerate() {
                weighted.iter_mut().zip(weights).for_each(|(value, weight)| *value *= weight);
                squares[k] += dot(weighted, &values[k * len..]);
            }
            add_products::<GROUP>(&mut products, len, &stripe.columns, &weighted);
        }
        let mut helping = Vec::new();
        for (k, &site) in sites.iter().enumerate() {
            let products: Vec<f64> =
                products[k * width..][..width].iter().map(|sum| sum.iter().sum()).collect();
            for point in &leaving {
                let lift = dot(&point.removal, &projected[k].coordinates);
                let own = projected[k].variance + lift * lift;
                let explained = squares[k]
                    + 2.0 * lift * dot(&point.removal, &products)
                    + lift * lift * point.gain;
                let at_old_site = (1.0 - lift * lift / (own + nugget)) / point.precision - nugget;
                let total = tally.total + point.gain - explained / (own + nugget)
                    + point.mass * at_old_site
                    - masses[k] * own * nugget / (own + nugget);
                let mass = tally.mass + point.mass - masses[k];
                if total * tally.mass <= tally.total * mass * (1.0 + MARGIN) {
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
