//! The criteria, as `Criterion._native` names them.

use coverdesign_core::{Aim, Correlation, Model, Objective, Trend};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

/// A criterion's family and its numbers.
pub type ObjectiveRequest = (String, Vec<f64>);

pub fn objective((family, numbers): &ObjectiveRequest) -> PyResult<Objective> {
    let kriging = |numbers, aim| Ok(Objective::Kriging(model(numbers)?, aim));
    match (family.as_str(), &numbers[..]) {
        ("coverage", &[p, q]) => Ok(Objective::Coverage { p, q }),
        ("spread", &[p, q]) => Ok(Objective::Spread { p, q }),
        ("projection", &[gamma]) => {
            Ok(Objective::Projection { gamma, exponent: f64::NEG_INFINITY })
        }
        ("mean_variance", rest) => kriging(rest, Aim::Variance(1.0)),
        ("max_variance", rest) => kriging(rest, Aim::Variance(f64::INFINITY)),
        ("empirical_variance", rest) => kriging(rest, Aim::Corrected(f64::INFINITY)),
        ("entropy", rest) => kriging(rest, Aim::Entropy),
        ("estimation", [alpha, rest @ ..]) => kriging(rest, Aim::Estimation(*alpha)),
        _ => Err(PyValueError::new_err(format!("no criterion {family} with {numbers:?}"))),
    }
}

/// The model that `Model._native` gives.
pub fn model(numbers: &[f64]) -> PyResult<Model> {
    let read = || {
        let &[kind, power, range, nugget, trend] = numbers else { return None };
        let kinds = [
            Correlation::PowerExponential(power),
            Correlation::Matern32,
            Correlation::Matern52,
            Correlation::Wendland,
        ];
        let trend = *[Trend::Zero, Trend::Constant, Trend::Linear].get(trend as usize)?;
        Some(Model { correlation: *kinds.get(kind as usize)?, range, nugget, trend })
    };
    read().ok_or_else(|| PyValueError::new_err(format!("no model {numbers:?}")))
}
