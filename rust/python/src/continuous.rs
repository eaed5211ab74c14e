//! The bindings of `refine` and `latin_hypercube`. Coordinates go point after point.

use crate::errors::to_python_error;
use crate::host::PythonHost;
use crate::requests::Criterion;
use crate::results::Floats;
use coverdesign_core::{self as engine, BoxArguments, Sample};
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

#[derive(FromPyObject)]
pub struct BoxSearch<'py> {
    criterion: Criterion,
    sides: Vec<f64>,
    sample: PyReadonlyArray1<'py, f64>,
    shares: PyReadonlyArray1<'py, f64>,
    effort: f64,
    seed: u64,
    workers: Option<usize>,
}

impl BoxSearch<'_> {
    fn read(&self) -> PyResult<BoxArguments<'_>> {
        let Self { effort, seed, workers, ref sides, .. } = *self;
        let sample = (self.sample.as_slice()?, self.shares.as_slice()?);
        Ok(BoxArguments { criterion: self.criterion.read()?, sides, sample, effort, seed, workers })
    }
}

#[pyfunction]
pub fn box_sample(criterion: Criterion) -> PyResult<&'static str> {
    Ok(match engine::box_sample(&criterion.read()?).map_err(to_python_error)? {
        Sample::Nothing => "nothing",
        Sample::Interior => "interior",
        Sample::WithBoundary => "with_boundary",
    })
}

#[pyfunction]
pub fn refine<'py>(
    py: Python<'py>,
    search: BoxSearch,
    points: PyReadonlyArray1<f64>,
    fixed: usize,
    progress: Option<Py<PyAny>>,
) -> PyResult<Floats<'py>> {
    let (arguments, points, host) =
        (search.read()?, points.as_slice()?, PythonHost::default().reporting(progress));
    Ok(PyArray1::from_vec(
        py,
        host.run(py, |host| engine::refine(&arguments, points, fixed, host))?,
    ))
}

#[pyfunction]
pub fn latin_hypercube<'py>(
    py: Python<'py>,
    search: BoxSearch,
    n: usize,
    time_limit: f64,
    progress: Option<Py<PyAny>>,
) -> PyResult<Floats<'py>> {
    let (arguments, host) = (search.read()?, PythonHost::default().reporting(progress));
    let points = host.run(py, |host| engine::latin_hypercube(&arguments, n, time_limit, host))?;
    Ok(PyArray1::from_vec(py, points))
}
