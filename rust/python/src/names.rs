//! What the names and the values of columns say of a table.

use crate::errors::pieces;
use crate::tables::Numbers;
use coverdesign_core::{self as engine, AxisKind};
use pyo3::prelude::*;

/// The kind of coordinate, the name's other words, and whether the coordinate's own word is plain.
#[pyfunction]
pub fn axis_of(name: &str) -> Option<(&'static str, Vec<String>, bool)> {
    let axis = engine::axis_of(name)?;
    let kind = match axis.kind {
        AxisKind::Longitude => "lon",
        AxisKind::Latitude => "lat",
        AxisKind::X => "x",
        AxisKind::Y => "y",
    };
    Some((kind, axis.others, axis.is_plain))
}

#[pyfunction]
pub fn plain_words(name: &str) -> Vec<String> {
    engine::plain_words(name)
}

#[pyfunction]
pub fn degree_columns(names: Vec<String>) -> Option<(usize, usize)> {
    engine::degree_columns(&names).map(Into::into)
}

#[pyfunction]
pub fn names_a_zone(name: &str) -> bool {
    engine::names_a_zone(name)
}

#[pyfunction]
pub fn plane_doubts<'py>(
    py: Python<'py>,
    values: Numbers<'py>,
    names: Option<Vec<String>>,
    zone: Option<&str>,
    distance: Option<f64>,
) -> PyResult<Vec<Vec<Bound<'py, PyAny>>>> {
    let doubts = engine::plane_doubts(&values.lend("candidates", names)?, zone, distance);
    doubts.into_iter().map(|doubt| pieces(py, doubt)).collect()
}
