//! The bindings of `coverdesign.kriging`.

use crate::host::PythonHost;
use crate::requests::{Model, Setting};
use crate::results::{FloatTable, Floats, matrix_to_array};
use coverdesign_core as engine;
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

/// Returns the engine's spelling of the correlation.
#[pyfunction]
pub fn check_model(model: Model) -> PyResult<String> {
    model.read().map(|_| engine::Model::correlation_name(&model.correlation).into())
}

#[pyfunction]
pub fn correlation<'py>(
    py: Python<'py>,
    model: Model,
    distances: PyReadonlyArray1<f64>,
) -> PyResult<Floats<'py>> {
    Ok(PyArray1::from_vec(py, model.read()?.correlations(distances.as_slice()?)))
}

#[pyfunction]
pub fn kriging_variance<'py>(
    py: Python<'py>,
    setting: Setting,
    model: Model,
    corrected: bool,
) -> PyResult<Floats<'py>> {
    let (host, setting, model) = (PythonHost::new(&setting.metric), setting.read()?, model.read()?);
    let variances =
        host.run(py, |host| engine::kriging_variance(&setting, model, corrected, host))?;
    Ok(PyArray1::from_vec(py, variances))
}

#[pyfunction]
pub fn kriging_information<'py>(
    py: Python<'py>,
    setting: Setting,
    model: Model,
) -> PyResult<(FloatTable<'py>, f64, f64)> {
    let (host, setting, model) = (PythonHost::new(&setting.metric), setting.read()?, model.read()?);
    let found = host.run(py, |host| engine::kriging_information(&setting, model, host))?;
    Ok((matrix_to_array(py, found.trend), found.rate, found.rate_with_unknown_variance))
}
