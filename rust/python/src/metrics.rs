//! The metric of `coverdesign._engine`, read by attribute.

use crate::errors::to_python_error;
use coverdesign_core::MetricSpec;
use pyo3::prelude::*;

#[derive(FromPyObject)]
pub struct Metric {
    name: String,
    parameter: Option<f64>,
    categorical: Vec<usize>,
    pub function: Option<Py<PyAny>>,
}

impl Metric {
    pub fn read(&self, argument: &str) -> PyResult<MetricSpec> {
        if self.function.is_some() {
            return Ok(MetricSpec::function(argument));
        }
        MetricSpec::parse(argument, &self.name, self.parameter, &self.categorical)
            .map_err(to_python_error)
    }
}
