//! The module `coverdesign._core`: it converts, releases the GIL, polls and maps errors.

mod blocks;
mod constraints;
mod continuous;
mod cover;
mod errors;
mod host;
mod kriging;
mod metrics;
mod names;
mod requests;
mod results;
mod select;
mod sizing;
mod stream;
mod tables;

use coverdesign_core as engine;
use errors::to_python_error;
use host::PythonHost;
use metrics::Metric;
use numpy::{PyArray2, PyReadonlyArray2};
use pyo3::prelude::*;
use requests::Criterion;
use results::matrix_to_array;
use tables::table;

#[pyfunction]
fn pairwise<'py>(
    py: Python<'py>,
    x1: PyReadonlyArray2<f64>,
    x2: PyReadonlyArray2<f64>,
    metric: Metric,
) -> PyResult<Bound<'py, PyArray2<f64>>> {
    let (from, to) = (table("x1", &x1, None)?, table("x2", &x2, None)?);
    let spec = metric.read("metric")?;
    let distances =
        PythonHost::default().run(py, |host| engine::pairwise(&from, &to, &spec, host))?;
    Ok(matrix_to_array(py, distances))
}

#[pyfunction]
fn check_criterion(criterion: Criterion) -> PyResult<()> {
    criterion.read()?.check().map_err(to_python_error)
}

#[pyfunction]
fn check_metric(metric: Metric) -> PyResult<()> {
    metric.read("metric").map(drop)
}

#[pyfunction]
fn metric_names() -> Vec<&'static str> {
    engine::MetricSpec::names()
}

/// -1 stands for no row.
#[pyfunction]
fn matching_rows(rows: PyReadonlyArray2<f64>, points: PyReadonlyArray2<f64>) -> PyResult<Vec<i64>> {
    let found =
        engine::matching_rows(&table("rows", &rows, None)?, &table("points", &points, None)?);
    Ok(found.into_iter().map(|row| row.map_or(-1, |row| row as i64)).collect())
}

#[pyfunction]
fn core_count() -> usize {
    engine::core_count()
}

#[pyfunction]
fn default_workers() -> usize {
    engine::default_workers()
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
fn set_vector_level(name: &str) -> bool {
    engine::set_vector_level(name)
}

/// Begin or stop counting the jobs of one worker. Returns the work and the span so far, and the time
/// on each of several numbers of cores.
#[pyfunction]
fn count_span(on: bool) -> (f64, f64, Vec<(usize, f64)>) {
    let clock = || cpu_time::ThreadTime::now().as_duration().as_secs_f64();
    let cost = engine::count_span(on.then_some(clock));
    (cost.work, cost.span, engine::CORES.into_iter().zip(cost.times).collect())
}

#[pymodule]
mod _core {
    #[pymodule_export]
    use super::blocks::{check_block, nearest_rows, peaks, polish, representatives, review};
    #[pymodule_export]
    use super::names::{axis_of, degree_columns, names_a_zone, plain_words, plane_doubts};
    #[pymodule_export]
    use super::sizing::{backups, cover_within, importance, thin};
    #[pymodule_export]
    use super::{
        check_criterion, check_metric, continuous::box_sample, continuous::latin_hypercube,
        continuous::refine, core_count, count_span, cover::cover_design, default_workers,
        ensure_memory, kriging::check_model, kriging::correlation, kriging::kriging_information,
        kriging::kriging_variance, matching_rows, metric_names, pairwise, select::check_selection,
        select::merge_runs, select::score, select::select, select::survey, set_vector_level,
        stream::RStream, vector_levels,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    #[pymodule_export]
    const EARTH_RADIUS_KM: f64 = super::engine::EARTH_RADIUS_KM;
    #[pymodule_export]
    const EARTH_RADIUS_MILES: f64 = super::engine::EARTH_RADIUS_MILES;
}
