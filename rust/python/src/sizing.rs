//! The bindings of `cover_within`, `thin`, `backups` and `importance`.

use crate::host::PythonHost;
use crate::requests::{Criterion, Rows, Setting};
use crate::results::{Floats, Ids, ids, selection};
use coverdesign_core::{self as engine, BackupArguments, SizingArguments};
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

#[derive(FromPyObject)]
pub struct Search<'py> {
    method: String,
    seeds: PyReadonlyArray1<'py, u64>,
    effort: f64,
    time_limit: f64,
    workers: Option<usize>,
}

impl Search<'_> {
    fn read(&self) -> PyResult<SizingArguments<'_>> {
        let Self { ref method, effort, time_limit, workers, .. } = *self;
        Ok(SizingArguments {
            method,
            seeds: self.seeds.as_slice()?.to_vec(),
            effort,
            time_limit,
            workers,
        })
    }
}

/// The goal is the radius, the times and the share.
#[pyfunction]
pub fn cover_within<'py>(
    py: Python<'py>,
    setting: Setting<'py>,
    goal: (f64, f64, f64),
    search: Search<'py>,
    progress: Option<Py<PyAny>>,
) -> PyResult<Bound<'py, PyAny>> {
    let host = PythonHost::new(&setting.metric).reporting(progress);
    let (setting, search) = (setting.read()?, search.read()?);
    selection(py, host.run(py, |host| engine::cover_within(&setting, goal, &search, host))?)
}

#[pyfunction]
pub fn thin<'py>(
    py: Python<'py>,
    setting: Setting<'py>,
    distance: f64,
    search: Search<'py>,
    progress: Option<Py<PyAny>>,
) -> PyResult<Bound<'py, PyAny>> {
    let host = PythonHost::new(&setting.metric).reporting(progress);
    let (setting, search) = (setting.read()?, search.read()?);
    selection(py, host.run(py, |host| engine::thin(&setting, distance, &search, host))?)
}

/// For each backup: the place of its point among the `new` ones, its row, and the criterion.
#[pyfunction]
pub fn backups<'py>(
    py: Python<'py>,
    setting: Setting<'py>,
    criterion: Criterion,
    new: Rows<'py>,
    count: usize,
    last_is_apart: bool,
    distinct: bool,
) -> PyResult<(Ids<'py>, Ids<'py>, Floats<'py>)> {
    let host = PythonHost::new(&setting.metric);
    let (mut setting, criterion, new) = (setting.read()?, criterion.read()?, new.read());
    let apart = setting.constraints.list.pop_if(|_| last_is_apart);
    let arguments = BackupArguments { count, apart, distinct };
    let found =
        host.run(py, |host| engine::backups(&setting, &criterion, &new, &arguments, host))?;
    Ok((
        ids(py, found.iter().map(|backup| backup.position)),
        ids(py, found.iter().map(|backup| backup.site)),
        PyArray1::from_iter(py, found.iter().map(|backup| backup.value)),
    ))
}

/// In the order of closing: each point, the criterion without it alone, and without those before it too.
#[pyfunction]
pub fn importance<'py>(
    py: Python<'py>,
    setting: Setting<'py>,
    criterion: Criterion,
    new: Rows<'py>,
) -> PyResult<(Ids<'py>, Floats<'py>, Floats<'py>)> {
    let host = PythonHost::new(&setting.metric);
    let (setting, criterion, new) = (setting.read()?, criterion.read()?, new.read());
    let order = host.run(py, |host| engine::importance(&setting, &criterion, &new, host))?;
    Ok((
        ids(py, order.iter().map(|closing| closing.point)),
        PyArray1::from_iter(py, order.iter().map(|closing| closing.alone)),
        PyArray1::from_iter(py, order.iter().map(|closing| closing.after)),
    ))
}
