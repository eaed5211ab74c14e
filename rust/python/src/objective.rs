//! The criteria, as `Criterion._native` names them.

use coverdesign_core::Objective;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

/// A criterion's family and its numbers.
pub type ObjectiveRequest = (String, Vec<f64>);

pub fn objective((family, numbers): &ObjectiveRequest) -> PyResult<Objective> {
    match (family.as_str(), &numbers[..]) {
        ("coverage", &[p, q]) => Ok(Objective::Coverage { p, q }),
        ("spread", &[p, q]) => Ok(Objective::Spread { p, q }),
        ("projection", &[gamma]) => {
            Ok(Objective::Projection { gamma, exponent: f64::NEG_INFINITY })
        }
        _ => Err(PyValueError::new_err(format!("no criterion {family} with {numbers:?}"))),
    }
}
