//! Backward elimination: close the point that is missed least, again and again.
//!
//! The "drop" heuristic of Feldman, Lehrer and Ray (1966), "Warehouse location under continuous
//! economies of scale".

use crate::criterion::{Criterion, Family, Objective, Structure, evaluate};
use crate::problem::{Problem, Targets};
use crate::runtime::error::Result;
use crate::runtime::parallel::{self, HEAVY};

/// Up to this many distance evaluations, every point is priced afresh at every step.
const FULL_WORK: f64 = 4e9;
/// Otherwise those that earlier prices make likeliest are, so many at a time.
const BATCH: usize = 4;
/// Losses this close are equal.
const TIE: f64 = 1e-10;

pub struct Closing {
    /// Its place in the design.
    pub point: usize,
    /// The criterion without it alone, and without those closed before it too. NaN if undefined.
    pub alone: f64,
    pub after: f64,
}

/// A criterion, and how an earlier price bounds a later one.
struct Judge<'a> {
    criterion: Box<dyn Criterion + 'a>,
    power: Option<f64>,
    is_worst_target: bool,
}

impl Judge<'_> {
    /// The loss without a point, which once took it from `then` to `without`.
    fn foreseen(&self, now: f64, then: f64, without: f64) -> f64 {
        let loss = match self.power {
            _ if self.is_worst_target => now.max(without),
            Some(power) => {
                let change = (power * (then - now)).exp() * (power * (without - then)).exp_m1();
                now + change.ln_1p() / power
            }
            None => now + (without - then),
        };
        if loss.is_nan() { f64::NEG_INFINITY } else { loss }
    }
}

/// A value, and the loss by each judge.
#[derive(Clone)]
struct Rating(f64, Vec<f64>);

/// The criterion, and where it is flat a smoother one to settle its ties.
fn judges<'a>(problem: &'a Problem, targets: &'a Targets, own: &dyn Objective) -> Vec<Judge<'a>> {
    let smoother = own.profile().tie_breaker;
    let judge = |objective: &dyn Objective| Judge {
        criterion: objective.bind(problem, targets),
        power: objective.profile().supermodular_power,
        is_worst_target: matches!(objective.profile().structure, Structure::PCenter(_)),
    };
    [own].into_iter().chain(smoother.as_deref()).map(judge).collect()
}

/// The points of `design` in the order in which to close them, but for the first `kept`.
pub fn closing_order(
    (problem, targets): (&Problem, &Targets),
    objective: &dyn Objective,
    design: &[usize],
    kept: usize,
) -> Result<Vec<Closing>> {
    let judges = judges(problem, targets, objective);
    let fewest = if objective.profile().family == Family::Separates { 2 } else { 1 };
    let rate = |open: &[usize], closed: Option<usize>| {
        let points = (0..kept).chain(open.iter().copied()).filter(|&point| Some(point) != closed);
        let sites: Vec<usize> = points.map(|point| design[point]).collect();
        let ratings = Vec::from_iter(judges.iter().map(|judge| {
            let is_defined = sites.len() >= fewest && !problem.control.stopped();
            let rating = is_defined.then(|| evaluate(&*judge.criterion, &sites).ok()).flatten();
            rating.filter(|rating| !rating.1.is_nan()).unwrap_or((f64::NAN, f64::INFINITY))
        }));
        Rating(ratings[0].0, ratings.iter().map(|rating| rating.1).collect())
    };
    let size = design.len();
    let work = (size as f64).powi(3) / 2.0 * judges[0].criterion.trial_work(size);
    let is_bounded = judges.iter().all(|judge| judge.power.is_some() || judge.is_worst_target);
    let is_lazy = is_bounded || work > FULL_WORK;

    let mut open: Vec<usize> = (kept..size).collect();
    let mut states = vec![rate(&open, None)];
    // For each point, the step at which it was last priced, and its price.
    let mut prices = parallel::map(&open, HEAVY, |&point| (0, rate(&open, Some(point))));
    let alone: Vec<f64> = prices.iter().map(|price| price.1.0).collect();
    let mut order = Vec::new();
    while !open.is_empty() {
        problem.control.check()?;
        let step = order.len();
        let rank = |&point: &usize| {
            let (then, Rating(_, without)) = &prices[point - kept];
            let loss = |k: usize| match judges.get(k) {
                None => 0.0,
                Some(_) if *then == step => without[k],
                Some(_) if !is_lazy => f64::NEG_INFINITY,
                Some(judge) => judge.foreseen(states[step].1[k], states[*then].1[k], without[k]),
            };
            ([0, 1].map(|k| (loss(k) / TIE).round() as i64), point)
        };
        let mut ranked = open.clone();
        ranked.sort_by_cached_key(rank);
        let point = ranked[0];
        if let (then, rating) = &prices[point - kept]
            && *then == step
        {
            order.push(Closing { point, alone: alone[point - kept], after: rating.0 });
            states.push(rating.clone());
            open.retain(|&other| other != point);
            continue;
        }
        ranked.retain(|point| prices[point - kept].0 < step);
        ranked.truncate(if is_lazy { BATCH } else { size });
        let fresh = parallel::map(&ranked, HEAVY, |&point| (step, rate(&open, Some(point))));
        ranked.iter().zip(fresh).for_each(|(point, price)| prices[point - kept] = price);
    }
    problem.control.check()?;
    Ok(order)
}
