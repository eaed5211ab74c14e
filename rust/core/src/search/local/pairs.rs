//! Moving two points at once, where the constraints allow neither move alone.

use crate::constraint::Occupancy;
use crate::criterion::{Criterion, NOISE, Tracker, lowest};
use crate::problem::Problem;
use crate::runtime::error::Result;
use crate::search::context::Context;

/// A slot, and the site that it takes.
type Move = (usize, usize);

/// The distance evaluations of asking whether a slot admits a site.
const ASKING: f64 = 5.0;

/// Two moves that bring the loss below `to_beat` and keep the constraints: one that gains but breaks a
/// constraint, and one that mends it. The design is left as it was, and the work taken from `budget`.
pub fn gainful_pair(
    problem: &Problem,
    (criterion, tracker): (&dyn Criterion, &mut dyn Tracker),
    occupancy: &mut Occupancy,
    to_beat: f64,
    budget: &mut f64,
    context: &Context,
) -> Result<Option<[Move; 2]>> {
    let (sites, size) = (problem.sites.len(), occupancy.next_slot());
    let sweep = criterion.sweep_work(size);
    if problem.constraints.is_none() || sweep > *budget {
        return Ok(None);
    }
    let vacant: Vec<usize> = (0..sites).filter(|&site| occupancy.slot_of(site).is_none()).collect();
    let (shortlist, mut firsts) = (tracker.shortlist(&vacant), Vec::new());
    *budget -= sweep;
    for slot in occupancy.free_slots().take_while(|_| !context.expired()) {
        problem.control.check()?;
        let mut trials = shortlist.as_ref().map_or(&vacant, |list| &list[slot]).clone();
        // One more move can mend only one close pair.
        trials.retain(|&site| occupancy.blockers(site).filter(|&other| other != slot).count() < 2);
        let losses = if trials.is_empty() { Vec::new() } else { tracker.price(slot, &trials) };
        let priced = losses.into_iter().zip(trials).filter(|&(loss, _)| loss < to_beat - NOISE);
        firsts.extend(priced.map(|(loss, site)| (loss, slot, site)));
    }
    firsts.sort_by(|a, b| a.0.total_cmp(&b.0));
    for (_, slot, site) in firsts {
        problem.control.check()?;
        if *budget <= 0.0 || context.expired() {
            break;
        }
        let leaving = occupancy.replace(slot, site);
        let (mut best, mut is_committed) = ((to_beat - NOISE, None), false);
        for other in occupancy.offenders().into_iter().filter(|&other| other != slot) {
            let trials: Vec<usize> = occupancy.admitted(other).collect();
            *budget -= ASKING * sites as f64;
            if trials.is_empty() {
                continue;
            }
            if !std::mem::replace(&mut is_committed, true) {
                tracker.commit(slot, site);
            }
            *budget -= tracker.price_work(other, &trials);
            let losses = tracker.price(other, &trials);
            if let Some(k) = lowest(&losses).filter(|&k| losses[k] < best.0) {
                best = (losses[k], Some((other, trials[k])));
            }
        }
        occupancy.replace(slot, leaving);
        if is_committed {
            *budget -= 4.0 * tracker.price_work(slot, &[leaving]);
            tracker.commit(slot, leaving);
        }
        if let Some(second) = best.1 {
            return Ok(Some([(slot, site), second]));
        }
    }
    Ok(None)
}
