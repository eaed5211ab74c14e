//! The bindings of `refine` and `latin_hypercube`. Coordinates go point after point.

use crate::host::PythonHost;
use crate::objective::{ObjectiveRequest, objective};
use coverdesign_core::{self as engine, LatinArguments, RefineArguments};
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

type Numbers<'py> = PyReadonlyArray1<'py, f64>;

/// What both calls are told.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct BoxRequest<'py> {
    criterion: ObjectiveRequest,
    sides: Vec<f64>,
    targets: Numbers<'py>,
    shares: Numbers<'py>,
    effort: f64,
    seed: u64,
    workers: Option<usize>,
}

#[pyfunction]
pub fn refine<'py>(
    py: Python<'py>,
    request: BoxRequest<'py>,
    points: Numbers<'py>,
    fixed: usize,
    progress: Option<Py<PyAny>>,
) -> PyResult<Bound<'py, PyArray1<f64>>> {
    let BoxRequest { effort, seed, workers, ref sides, .. } = request;
    let (targets, points) =
        ((request.targets.as_slice()?, request.shares.as_slice()?), points.as_slice()?);
    let arguments = RefineArguments { points, fixed, sides, targets, effort, seed, workers };
    let (objective, host) = (objective(&request.criterion)?, PythonHost::new(None, None, progress));
    Ok(PyArray1::from_vec(py, host.run(py, |host| engine::refine(&objective, &arguments, host))?))
}

#[pyfunction]
pub fn latin_hypercube<'py>(
    py: Python<'py>,
    request: BoxRequest<'py>,
    n: usize,
    time_limit: f64,
    progress: Option<Py<PyAny>>,
) -> PyResult<Bound<'py, PyArray1<f64>>> {
    let BoxRequest { effort, seed, workers, .. } = request;
    let (targets, dim) =
        ((request.targets.as_slice()?, request.shares.as_slice()?), request.sides.len());
    let arguments = LatinArguments { n, dim, targets, effort, time_limit, seed, workers };
    let (objective, host) = (objective(&request.criterion)?, PythonHost::new(None, None, progress));
    let points = host.run(py, |host| engine::latin_hypercube(&objective, &arguments, host))?;
    Ok(PyArray1::from_vec(py, points))
}
