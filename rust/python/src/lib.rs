//! The module `coverdesign._core`: it converts, releases the GIL, polls and maps errors.

mod continuous;
mod convert;
mod cover;
mod host;
mod kriging;
mod objective;
mod select;
mod stream;

use convert::{MetricRequest, matrix_to_array, metric_spec, table, to_python_error};
use coverdesign_core as engine;
use host::PythonHost;
use numpy::{PyArray2, PyReadonlyArray2};
use pyo3::prelude::*;

#[pyfunction]
fn pairwise<'py>(
    py: Python<'py>,
    x1: PyReadonlyArray2<f64>,
    x2: PyReadonlyArray2<f64>,
    metric: MetricRequest,
) -> PyResult<Bound<'py, PyArray2<f64>>> {
    let (from, to) = (table("x1", &x1, None)?, table("x2", &x2, None)?);
    let spec = metric_spec("metric", &metric)?;
    let distances = PythonHost::default()
        .run(py, |host| engine::pairwise(&from, &to, &spec, engine::Dialect::Python, host))?;
    Ok(matrix_to_array(py, distances))
}

#[pyfunction]
fn ensure_memory(size: f64, what: String) -> PyResult<()> {
    engine::ensure_memory(size, || what).map_err(to_python_error)
}

#[pyfunction]
fn vector_levels() -> Vec<&'static str> {
    engine::vector_levels()
}

#[pyfunction]
fn set_vector_level(name: &str) -> PyResult<()> {
    engine::set_vector_level(name).map_err(to_python_error)
}

#[pymodule]
mod _core {
    #[pymodule_export]
    use super::{
        continuous::latin_hypercube, continuous::refine, cover::cover_design, ensure_memory,
        kriging::correlation, kriging::kriging_information, kriging::kriging_variance, pairwise,
        select::score, select::select, select::survey, set_vector_level, stream::RStream,
        vector_levels,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    #[pymodule_export]
    const EARTH_RADIUS_KM: f64 = super::engine::EARTH_RADIUS_KM;
    #[pymodule_export]
    const EARTH_RADIUS_MILES: f64 = super::engine::EARTH_RADIUS_MILES;
}
