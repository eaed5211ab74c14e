//! The binding of `cover_design`.

use crate::convert::{MetricRequest, ids, metric_spec, rows, runs_to_dict, table};
use crate::host::PythonHost;
use coverdesign_core::{self as engine, CoverArguments, Dialect};
use numpy::{PyArray1, PyReadonlyArray2, PyReadonlyArrayDyn};
use pyo3::prelude::*;
use pyo3::types::PyDict;

/// The dictionary that `coverdesign._cover` passes.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Request<'py> {
    values: PyReadonlyArray2<'py, f64>,
    columns: Option<Vec<String>>,
    nd: f64,
    p: f64,
    q: f64,
    nruns: f64,
    metric: MetricRequest,
    lenient_metric: bool,
    fixed: Option<PyReadonlyArrayDyn<'py, f64>>,
    start: Option<PyReadonlyArrayDyn<'py, f64>>,
    nn: f64,
    num_nn: f64,
    scale_type: String,
    center: Option<Vec<f64>>,
    scale: Option<Vec<f64>>,
    max_loop: f64,
    method: String,
    workers: Option<usize>,
}

#[pyfunction]
pub fn cover_design<'py>(
    py: Python<'py>,
    request: Request<'py>,
    distances: Option<Py<PyAny>>,
    sample: Py<PyAny>,
    progress: Option<Py<PyAny>>,
) -> PyResult<Bound<'py, PyDict>> {
    let arguments = CoverArguments {
        table: table("R", &request.values, request.columns)?,
        nd: request.nd,
        p: request.p,
        q: request.q,
        nruns: request.nruns,
        metric: metric_spec("DIST", &request.metric)?,
        lenient_metric: request.lenient_metric,
        fixed: request.fixed.map(rows),
        start: request.start.map(rows),
        nn: request.nn,
        num_nn: request.num_nn,
        scale_type: &request.scale_type,
        center: request.center,
        scale: request.scale,
        max_loop: request.max_loop,
        method: &request.method,
        workers: request.workers,
        dialect: Dialect::Python,
    };
    let host = PythonHost::new(distances, Some(sample), progress);
    let outcome = host.run(py, |host| engine::cover_design(&arguments, host))?;
    let dict = runs_to_dict(py, &outcome.runs, outcome.best)?;
    dict.set_item("value", outcome.value)?;
    dict.set_item("fixed", ids(py, outcome.fixed))?;
    dict.set_item("nn", outcome.nn)?;
    dict.set_item("num_nn", outcome.num_nn)?;
    dict.set_item("center", PyArray1::from_vec(py, outcome.scaling.center))?;
    dict.set_item("scale", PyArray1::from_vec(py, outcome.scaling.scale))?;
    dict.set_item("warnings", outcome.warnings)?;
    Ok(dict)
}
