//! The bindings of `coverdesign.kriging`.

use crate::convert::matrix_to_array;
use crate::host::PythonHost;
use crate::objective::model;
use crate::select::SettingRequest;
use coverdesign_core as engine;
use numpy::{PyArray1, PyArray2, PyReadonlyArray1};
use pyo3::prelude::*;

#[pyfunction]
pub fn correlation<'py>(
    py: Python<'py>,
    numbers: Vec<f64>,
    distances: PyReadonlyArray1<f64>,
) -> PyResult<Bound<'py, PyArray1<f64>>> {
    Ok(PyArray1::from_vec(py, model(&numbers)?.correlations(distances.as_slice()?)))
}

#[pyfunction]
pub fn kriging_variance<'py>(
    py: Python<'py>,
    setting: SettingRequest,
    numbers: Vec<f64>,
    corrected: bool,
    distances: Option<Py<PyAny>>,
) -> PyResult<Bound<'py, PyArray1<f64>>> {
    let (setting, model, host) =
        (setting.setting()?, model(&numbers)?, PythonHost::new(distances, None, None));
    let variances =
        host.run(py, |host| engine::kriging_variance(&setting, model, corrected, host))?;
    Ok(PyArray1::from_vec(py, variances))
}

#[pyfunction]
pub fn kriging_information<'py>(
    py: Python<'py>,
    setting: SettingRequest,
    numbers: Vec<f64>,
    distances: Option<Py<PyAny>>,
) -> PyResult<(Bound<'py, PyArray2<f64>>, f64, f64)> {
    let (setting, model, host) =
        (setting.setting()?, model(&numbers)?, PythonHost::new(distances, None, None));
    let found = host.run(py, |host| engine::kriging_information(&setting, model, host))?;
    Ok((matrix_to_array(py, found.trend), found.rate, found.rate_with_unknown_variance))
}
