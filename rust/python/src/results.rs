//! The engine's results, as the records of `coverdesign._engine`.

use crate::errors::pieces;
use crate::requests::matrix;
use coverdesign_core::{self as engine, Matrix, Run, Swap};
use numpy::ndarray::{Array2, ShapeBuilder};
use numpy::{IntoPyArray, PyArray1, PyArray2, PyArrayMethods};
use pyo3::prelude::*;
use pyo3::types::PyDict;

pub type Floats<'py> = Bound<'py, PyArray1<f64>>;
pub type Ids<'py> = Bound<'py, PyArray1<i64>>;
pub type FloatTable<'py> = Bound<'py, PyArray2<f64>>;
type IdTable<'py> = Bound<'py, PyArray2<i64>>;

/// The record of this name, which has the same fields.
pub fn record<'py>(
    py: Python<'py>,
    name: &str,
    fields: impl IntoPyObject<'py, Output = Bound<'py, PyDict>, Error = PyErr>,
) -> PyResult<Bound<'py, PyAny>> {
    py.import("coverdesign._engine")?.call_method(name, (), Some(&fields.into_pyobject(py)?))
}

pub fn matrix_to_array(py: Python<'_>, matrix: Matrix) -> FloatTable<'_> {
    let shape = (matrix.rows, matrix.columns).f();
    Array2::from_shape_vec(shape, matrix.values)
        .expect("a matrix holds all its values")
        .into_pyarray(py)
}

pub fn ids(py: Python<'_>, rows: impl IntoIterator<Item = usize>) -> Ids<'_> {
    PyArray1::from_iter(py, rows.into_iter().map(|row| row as i64))
}

/// A row or a value for each run, and the history of the best.
#[derive(FromPyObject, IntoPyObject)]
pub struct Selection<'py> {
    best: usize,
    value: f64,
    starts: IdTable<'py>,
    designs: IdTable<'py>,
    start_values: Floats<'py>,
    values: Floats<'py>,
    losses: Floats<'py>,
    swap_out: Ids<'py>,
    swap_in: Ids<'py>,
    swap_values: Floats<'py>,
    fixed: Ids<'py>,
    outside: FloatTable<'py>,
    route: String,
    excess: Option<[f64; 2]>,
    far: Vec<(usize, f64)>,
    warnings: Vec<Vec<Bound<'py, PyAny>>>,
}

pub fn selection(py: Python<'_>, found: engine::Selection) -> PyResult<Bound<'_, PyAny>> {
    let engine::Selection { runs, best, value, fixed, outside, remarks } = found;
    let Run { history, design, route, .. } = &runs[best];
    let table = |of: fn(&Run) -> &Vec<usize>| {
        ids(py, runs.iter().flat_map(of).copied()).reshape([runs.len(), design.len()])
    };
    let column = |of: fn(&Run) -> f64| PyArray1::from_iter(py, runs.iter().map(of));
    let fields = Selection {
        best,
        value,
        starts: table(|run| &run.start)?,
        designs: table(|run| &run.design)?,
        start_values: column(|run| run.start_value),
        values: column(|run| run.value),
        losses: column(|run| run.loss),
        swap_out: ids(py, history.iter().map(|swap| swap.out)),
        swap_in: ids(py, history.iter().map(|swap| swap.into)),
        swap_values: PyArray1::from_iter(py, history.iter().map(|swap| swap.value)),
        fixed: ids(py, fixed),
        outside: matrix_to_array(py, outside),
        route: route.clone(),
        excess: remarks.excess,
        far: remarks.far,
        warnings: remarks
            .warnings
            .into_iter()
            .map(|text| pieces(py, text))
            .collect::<PyResult<_>>()?,
    };
    record(py, "Selection", fields)
}

impl Selection<'_> {
    /// Back again, with its best run alone.
    pub fn read_winner(&self) -> PyResult<engine::Selection> {
        let rows = |ids: Vec<i64>| ids.into_iter().map(|row| row as usize).collect::<Vec<_>>();
        let moves = rows(self.swap_out.to_vec()?).into_iter().zip(rows(self.swap_in.to_vec()?));
        let swaps = moves.zip(self.swap_values.to_vec()?);
        let of_best = |table: &IdTable| rows(table.readonly().as_array().row(self.best).to_vec());
        let run = Run {
            start: of_best(&self.starts),
            start_value: self.start_values.to_vec()?[self.best],
            history: swaps.map(|((out, into), value)| Swap { out, into, value }).collect(),
            design: of_best(&self.designs),
            value: self.value,
            loss: self.losses.to_vec()?[self.best],
            route: self.route.clone(),
        };
        let (fixed, outside) =
            (rows(self.fixed.to_vec()?), matrix(self.outside.readonly().as_array()));
        Ok(engine::Selection {
            runs: vec![run],
            best: 0,
            value: self.value,
            fixed,
            outside,
            remarks: Default::default(),
        })
    }
}
