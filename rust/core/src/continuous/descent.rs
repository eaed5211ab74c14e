//! Limited-memory BFGS, with each variable kept between its limits.
//!
//! Liu and Nocedal (1989), "On the limited memory BFGS method for large scale optimization".

use super::Surface;
use std::collections::VecDeque;

pub type Limits = Vec<(f64, f64)>;

const MEMORY: usize = 8;
const HALVINGS: usize = 14;

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn add(to: &mut [f64], factor: f64, values: &[f64]) {
    to.iter_mut().zip(values).for_each(|(to, value)| *to += factor * value);
}

/// Lower the loss for at most `steps`, or until several gain less than `enough` each. Returns the
/// loss, and counts its distance evaluations in `work`.
pub fn descend(
    surface: &Surface,
    sharpness: f64,
    points: &mut Vec<f64>,
    limits: &Limits,
    (steps, enough): (usize, f64),
    work: &mut f64,
) -> f64 {
    let cost = surface.work(points);
    // A variable that the slope presses against its limit is out of play.
    let mut evaluate = |points: &[f64]| {
        *work += cost;
        let mut slope = vec![0.0; points.len()];
        let loss = surface.loss(points, sharpness, Some(&mut slope));
        for ((slope, &value), &(low, high)) in slope.iter_mut().zip(points).zip(limits) {
            if (value <= low && *slope > 0.0) || (value >= high && *slope < 0.0) {
                *slope = 0.0;
            }
        }
        (loss, slope)
    };
    let (mut loss, mut slope) = evaluate(points);
    // Each step, the change in slope over it, and their product.
    let mut past: VecDeque<(Vec<f64>, Vec<f64>, f64)> = VecDeque::new();
    let mut idle = 0;
    for _ in 0..steps {
        let steepest = slope.iter().fold(0.0, |a: f64, b| a.max(b.abs()));
        if idle >= 4
            || !steepest.is_normal()
            || !loss.is_finite()
            || surface.region.control.stopped()
        {
            break;
        }
        let (mut direction, mut shares) = (slope.clone(), Vec::new());
        for (step, change, product) in past.iter().rev() {
            shares.push(dot(step, &direction) / product);
            add(&mut direction, -shares[shares.len() - 1], change);
        }
        let first_scale = (0.5 / sharpness).min(0.02) / steepest;
        let scale =
            past.back().map_or(first_scale, |(_, change, product)| product / dot(change, change));
        direction.iter_mut().for_each(|value| *value *= scale);
        for ((step, change, product), share) in past.iter().zip(shares.iter().rev()) {
            let back = dot(change, &direction) / product;
            add(&mut direction, share - back, step);
        }
        let longest = direction.iter().fold(0.1, |a: f64, b| a.max(b.abs()));
        let found = (0..HALVINGS).find_map(|tries| {
            let length = 0.1 / longest * 0.35f64.powi(tries as i32);
            let moved = |k: usize| {
                let pressed =
                    slope[k] == 0.0 && (points[k] <= limits[k].0 || points[k] >= limits[k].1);
                let step = if pressed { 0.0 } else { length * direction[k] };
                (points[k] - step).clamp(limits[k].0, limits[k].1)
            };
            let trial: Vec<f64> = (0..points.len()).map(moved).collect();
            let (lower, slope) = evaluate(&trial);
            (lower < loss).then_some((trial, lower, slope))
        });
        let Some((trial, lower, new_slope)) = found else {
            if past.is_empty() {
                break;
            }
            past.clear();
            idle += 1;
            continue;
        };
        let step: Vec<f64> = trial.iter().zip(&*points).map(|(new, old)| new - old).collect();
        let change = |k: usize| if step[k] == 0.0 { 0.0 } else { new_slope[k] - slope[k] };
        let change: Vec<f64> = (0..step.len()).map(change).collect();
        let product = dot(&step, &change);
        if product > 1e-10 * (dot(&step, &step) * dot(&change, &change)).sqrt() {
            past.push_back((step, change, product));
        }
        if past.len() > MEMORY {
            past.pop_front();
        }
        idle = if loss - lower < enough { idle + 1 } else { 0 };
        (*points, loss, slope) = (trial, lower, new_slope);
    }
    loss
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::criterion::smooth::{Hypercube, Region, Smooth};
    use crate::runtime::host::run_briefly;

    /// Rosenbrock's valley, whose floor is at (1, 1).
    struct Valley;

    impl Smooth for Valley {
        fn loss(&self, _: &Region, at: &[f64], _: f64, slope: Option<&mut [f64]>) -> f64 {
            let (short, off) = (1.0 - at[0], at[1] - at[0] * at[0]);
            if let Some(slope) = slope {
                slope.copy_from_slice(&[-2.0 * short - 400.0 * at[0] * off, 200.0 * off]);
            }
            short * short + 100.0 * off * off
        }

        fn work(&self, _: &Region, _: f64) -> f64 {
            1.0
        }

        fn bytes(&self, _: &Region, _: f64) -> f64 {
            0.0
        }

        fn hypercube(&self) -> Hypercube {
            Hypercube::IN_FULL
        }
    }

    /// Steepest descent takes thousands of steps here.
    fn after_a_hundred_steps(limits: Limits) -> Vec<f64> {
        let descended = run_briefly(|control| {
            let surface = Surface::new(&Valley, &[1.0, 1.0], 0, (&[], &[]), control);
            let mut point = vec![-1.2, 1.0];
            descend(&surface, 1.0, &mut point, &limits, (100, 0.0), &mut 0.0);
            Ok(point)
        });
        descended.unwrap()
    }

    #[test]
    fn finds_the_floor_of_a_curved_valley() {
        let point = after_a_hundred_steps(vec![(-5.0, 5.0); 2]);
        assert!(point.iter().all(|value| (value - 1.0).abs() < 1e-6), "{point:?}");
    }

    #[test]
    fn stops_at_a_limit_and_settles_the_other_variable() {
        let point = after_a_hundred_steps(vec![(-5.0, 0.5), (-5.0, 5.0)]);
        assert!(point[0] == 0.5 && (point[1] - 0.25).abs() < 1e-6, "{point:?}");
    }
}
