//! The binding of `cover_design`.

use crate::errors::pieces;
use crate::host::PythonHost;
use crate::metrics::Metric;
use crate::requests::Rows;
use crate::results::{Floats, record, selection};
use crate::tables::table;
use coverdesign_core::{self as engine, CoverArguments};
use numpy::{PyArray1, PyReadonlyArray2};
use pyo3::prelude::*;

#[derive(FromPyObject)]
pub struct CoverRequest<'py> {
    values: PyReadonlyArray2<'py, f64>,
    columns: Option<Vec<String>>,
    nd: f64,
    p: f64,
    q: f64,
    nruns: f64,
    metric: Metric,
    lenient_metric: bool,
    fixed: Option<Rows<'py>>,
    start: Option<Rows<'py>>,
    nn: f64,
    num_nn: f64,
    scale_type: String,
    center: Option<Vec<f64>>,
    scale: Option<Vec<f64>>,
    max_loop: f64,
    method: String,
    workers: Option<usize>,
}

#[derive(IntoPyObject)]
struct CoverOutcome<'py> {
    selection: Bound<'py, PyAny>,
    nn: bool,
    num_nn: f64,
    nloop: f64,
    center: Floats<'py>,
    scale: Floats<'py>,
    warnings: Vec<Vec<Bound<'py, PyAny>>>,
}

#[pyfunction]
pub fn cover_design<'py>(
    py: Python<'py>,
    request: CoverRequest<'py>,
    sample: Py<PyAny>,
    progress: Option<Py<PyAny>>,
) -> PyResult<Bound<'py, PyAny>> {
    let arguments = CoverArguments {
        table: table("R", &request.values, request.columns)?,
        nd: request.nd,
        p: request.p,
        q: request.q,
        nruns: request.nruns,
        metric: request.metric.read("DIST")?,
        lenient_metric: request.lenient_metric,
        fixed: request.fixed.as_ref().map(Rows::read),
        start: request.start.as_ref().map(Rows::read),
        nn: request.nn,
        num_nn: request.num_nn,
        scale_type: &request.scale_type,
        center: request.center,
        scale: request.scale,
        max_loop: request.max_loop,
        method: &request.method,
        workers: request.workers,
    };
    let host = PythonHost::new(&request.metric).sampling(sample).reporting(progress);
    let found = host.run(py, |host| engine::cover_design(&arguments, host))?;
    let fields = CoverOutcome {
        selection: selection(py, found.selection)?,
        nn: found.nn,
        num_nn: found.num_nn,
        nloop: found.nloop,
        center: PyArray1::from_vec(py, found.scaling.center),
        scale: PyArray1::from_vec(py, found.scaling.scale),
        warnings: found
            .warnings
            .into_iter()
            .map(|text| pieces(py, text))
            .collect::<PyResult<_>>()?,
    };
    record(py, "CoverOutcome", fields)
}
