//! The bindings of `select`, `score` and `survey`.

use crate::convert::{MetricRequest, matrix_to_array, metric_spec, rows, runs_to_dict, table};
use crate::host::PythonHost;
use crate::objective::{ObjectiveRequest, objective};
use coverdesign_core::{self as engine, Dialect, Scale, SelectArguments, Setting};
use numpy::{PyArray1, PyReadonlyArray1, PyReadonlyArray2, PyReadonlyArrayDyn};
use pyo3::prelude::*;
use pyo3::types::PyDict;

/// The dictionary that `coverdesign._setting` makes.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct SettingRequest<'py> {
    values: PyReadonlyArray2<'py, f64>,
    columns: Option<Vec<String>>,
    targets: Option<PyReadonlyArray2<'py, f64>>,
    weights: Option<PyReadonlyArray1<'py, f64>>,
    fixed: Vec<(String, PyReadonlyArrayDyn<'py, f64>)>,
    metric: MetricRequest,
    scale: ScaleRequest,
}

#[derive(FromPyObject)]
enum ScaleRequest {
    Named(String),
    Divisors(Vec<f64>),
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct SearchRequest<'py> {
    n: usize,
    method: String,
    start: Option<PyReadonlyArrayDyn<'py, f64>>,
    seeds: PyReadonlyArray1<'py, u64>,
    only_run: Option<usize>,
    effort: f64,
    time_limit: f64,
    workers: Option<usize>,
}

impl SettingRequest<'_> {
    pub fn setting(&self) -> PyResult<Setting<'_>> {
        let named = |argument, values| table(argument, values, self.columns.clone());
        Ok(Setting {
            candidates: named("candidates", &self.values)?,
            targets: self.targets.as_ref().map(|values| named("targets", values)).transpose()?,
            weights: self.weights.as_ref().map(|weights| weights.as_slice()).transpose()?,
            fixed: self
                .fixed
                .iter()
                .map(|(name, given)| (&name[..], rows(given.clone())))
                .collect(),
            metric: metric_spec("metric", &self.metric)?,
            scale: match &self.scale {
                ScaleRequest::Named(name) => Scale::Named(name),
                ScaleRequest::Divisors(divisors) => Scale::Divisors(divisors.clone()),
            },
            dialect: Dialect::Python,
        })
    }
}

/// One dictionary for each run.
#[pyfunction]
pub fn select<'py>(
    py: Python<'py>,
    setting: SettingRequest<'py>,
    criterion: ObjectiveRequest,
    search: SearchRequest<'py>,
    distances: Option<Py<PyAny>>,
    progress: Option<Py<PyAny>>,
) -> PyResult<Vec<Bound<'py, PyDict>>> {
    let (setting, objective) = (setting.setting()?, objective(&criterion)?);
    let arguments = SelectArguments {
        n: search.n,
        method: &search.method,
        start: search.start.map(rows),
        seeds: search.seeds.as_slice()?.to_vec(),
        only_run: search.only_run,
        effort: search.effort,
        time_limit: search.time_limit,
        workers: search.workers,
    };
    let host = PythonHost::new(distances, None, progress);
    let found = host.run(py, |host| engine::select(&setting, &objective, &arguments, host))?;
    let fixed = found.fixed.into_pyobject(py)?;
    let to_dict = |(run, loss)| {
        let dict = runs_to_dict(py, &[run], 0)?;
        dict.set_item("loss", loss)?;
        dict.set_item("fixed", &fixed)?;
        Ok(dict)
    };
    found.runs.into_iter().map(to_dict).collect()
}

#[pyfunction]
pub fn score(
    py: Python,
    setting: SettingRequest,
    criterion: ObjectiveRequest,
    distances: Option<Py<PyAny>>,
) -> PyResult<f64> {
    let (setting, objective) = (setting.setting()?, objective(&criterion)?);
    PythonHost::new(distances, None, None).run(py, |host| engine::score(&setting, &objective, host))
}

#[pyfunction]
pub fn survey<'py>(
    py: Python<'py>,
    setting: SettingRequest,
    between: bool,
    distances: Option<Py<PyAny>>,
) -> PyResult<Bound<'py, PyDict>> {
    let (setting, host) = (setting.setting()?, PythonHost::new(distances, None, None));
    let found = host.run(py, |host| engine::survey(&setting, between, host))?;
    let dict = PyDict::new(py);
    dict.set_item("nearest", PyArray1::from_vec(py, found.nearest))?;
    dict.set_item("ties", PyArray1::from_vec(py, found.ties))?;
    dict.set_item("between", matrix_to_array(py, found.between))?;
    Ok(dict)
}
