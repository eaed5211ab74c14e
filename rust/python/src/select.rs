//! The bindings of `select`, `score` and `survey`.

use crate::errors::to_python_error;
use crate::host::PythonHost;
use crate::requests::{Criterion, Rows, Setting};
use crate::results::{FloatTable, Floats, Selection, matrix_to_array, record, selection};
use coverdesign_core::{self as engine, SelectArguments};
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

#[derive(FromPyObject)]
pub struct Search<'py> {
    n: usize,
    method: String,
    start: Option<Rows<'py>>,
    pub seeds: PyReadonlyArray1<'py, u64>,
    only_run: Option<usize>,
    phases: Vec<usize>,
    pub effort: f64,
    pub time_limit: f64,
    pub workers: Option<usize>,
}

#[pyfunction]
pub fn select<'py>(
    py: Python<'py>,
    setting: Setting<'py>,
    criterion: Criterion,
    search: Search<'py>,
    progress: Option<Py<PyAny>>,
) -> PyResult<Bound<'py, PyAny>> {
    let host = PythonHost::new(&setting.metric).reporting(progress);
    let (setting, criterion) = (setting.read()?, criterion.read()?);
    let arguments = SelectArguments {
        n: search.n,
        method: &search.method,
        phases: &search.phases,
        start: search.start.as_ref().map(Rows::read),
        seeds: search.seeds.as_slice()?.to_vec(),
        only_run: search.only_run,
        effort: search.effort,
        time_limit: search.time_limit,
        workers: search.workers,
    };
    selection(py, host.run(py, |host| engine::select(&setting, &criterion, &arguments, host))?)
}

#[pyfunction]
pub fn merge_runs<'py>(py: Python<'py>, runs: Vec<Selection<'py>>) -> PyResult<Bound<'py, PyAny>> {
    let parts = runs.iter().map(Selection::read_winner).collect::<PyResult<_>>()?;
    selection(py, engine::Selection::merged(parts).ok_or_else(|| PyValueError::new_err("no runs"))?)
}

#[pyfunction]
pub fn check_selection(setting: Setting, criterion: Criterion, found: Selection) -> PyResult<()> {
    engine::check_selection(&setting.read()?, &criterion.read()?, &found.read_winner()?)
        .map_err(to_python_error)
}

#[pyfunction]
pub fn score(py: Python, setting: Setting, criterion: Criterion) -> PyResult<f64> {
    let (host, setting, criterion) =
        (PythonHost::new(&setting.metric), setting.read()?, criterion.read()?);
    host.run(py, |host| engine::score(&setting, &criterion, host))
}

#[derive(IntoPyObject)]
struct Survey<'py> {
    nearest: Floats<'py>,
    ties: Bound<'py, PyArray1<u32>>,
    owners: Bound<'py, PyArray1<u32>>,
    between: FloatTable<'py>,
}

#[pyfunction]
pub fn survey<'py>(
    py: Python<'py>,
    setting: Setting,
    between: bool,
) -> PyResult<Bound<'py, PyAny>> {
    let (host, setting) = (PythonHost::new(&setting.metric), setting.read()?);
    let found = host.run(py, |host| engine::survey(&setting, between, host))?;
    let fields = Survey {
        nearest: PyArray1::from_vec(py, found.nearest),
        ties: PyArray1::from_vec(py, found.ties),
        owners: PyArray1::from_vec(py, found.owners),
        between: matrix_to_array(py, found.between),
    };
    record(py, "Survey", fields)
}
