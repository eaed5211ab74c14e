//! Between Python's values and the engine's.

use coverdesign_core::{Error, Matrix, MetricSpec, Rows, Run, Table};
use numpy::ndarray::{Array2, ArrayView2, ShapeBuilder};
use numpy::{
    IntoPyArray, PyArray1, PyArray2, PyReadonlyArray2, PyReadonlyArrayDyn, PyUntypedArrayMethods,
};
use pyo3::exceptions::{PyKeyboardInterrupt, PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyDict;

pyo3::import_exception!(coverdesign._errors, TooLargeError);

pub fn to_python_error(error: Error) -> PyErr {
    match error {
        Error::Invalid(text) => PyValueError::new_err(text),
        Error::TooLarge(text) => TooLargeError::new_err(text),
        Error::Stopped => PyKeyboardInterrupt::new_err(()),
        Error::Internal(_) => PyRuntimeError::new_err(error.to_string()),
    }
}

/// Borrow a contiguous array of either order.
pub fn table<'a>(
    argument: &'a str,
    array: &'a PyReadonlyArray2<f64>,
    column_names: Option<Vec<String>>,
) -> PyResult<Table<'a>> {
    let (rows, columns) = (array.shape()[0], array.shape()[1]);
    let (values, row_major) = (array.as_slice()?, array.is_c_contiguous());
    Ok(Table { argument, rows, columns, values, row_major, column_names })
}

/// A metric's name and its numbers.
pub type MetricRequest = (String, Vec<f64>);

pub fn metric_spec(argument: &str, (name, numbers): &MetricRequest) -> PyResult<MetricSpec> {
    Ok(match (name.as_str(), &numbers[..]) {
        ("minkowski", &[order]) => MetricSpec::Minkowski(order),
        ("great_circle", &[radius]) => MetricSpec::GreatCircle(radius),
        ("mixed", [beta, columns @ ..]) => {
            MetricSpec::Mixed(*beta, columns.iter().map(|&k| k as usize).collect())
        }
        ("function", [_]) => MetricSpec::Function,
        _ => MetricSpec::named(name, argument).map_err(to_python_error)?,
    })
}

pub fn matrix(array: ArrayView2<f64>) -> Matrix {
    Matrix::from_fn(array.nrows(), array.ncols(), |row, column| array[[row, column]])
}

pub fn rows(array: PyReadonlyArrayDyn<f64>) -> Rows {
    match array.as_array().into_dimensionality() {
        Ok(two_dimensional) => Rows::Matrix(matrix(two_dimensional)),
        Err(_) => Rows::Vector(array.as_array().iter().copied().collect()),
    }
}

pub fn matrix_to_array(py: Python<'_>, matrix: Matrix) -> Bound<'_, PyArray2<f64>> {
    let shape = (matrix.rows, matrix.columns).f();
    Array2::from_shape_vec(shape, matrix.values)
        .expect("a matrix holds all its values")
        .into_pyarray(py)
}

pub fn ids(py: Python<'_>, rows: impl IntoIterator<Item = usize>) -> Bound<'_, PyArray1<i64>> {
    PyArray1::from_iter(py, rows.into_iter().map(|row| row as i64))
}

/// Every run's start and design, end to end, and the history of the run `best`.
pub fn runs_to_dict<'py>(
    py: Python<'py>,
    runs: &[Run],
    best: usize,
) -> PyResult<Bound<'py, PyDict>> {
    let (dict, history) = (PyDict::new(py), &runs[best].history);
    dict.set_item("best", best)?;
    dict.set_item("starts", ids(py, runs.iter().flat_map(|run| run.start.iter().copied())))?;
    dict.set_item("designs", ids(py, runs.iter().flat_map(|run| run.design.iter().copied())))?;
    dict.set_item("start_values", PyArray1::from_iter(py, runs.iter().map(|run| run.start_value)))?;
    dict.set_item("values", PyArray1::from_iter(py, runs.iter().map(|run| run.value)))?;
    dict.set_item("swap_out", ids(py, history.iter().map(|swap| swap.out)))?;
    dict.set_item("swap_in", ids(py, history.iter().map(|swap| swap.into)))?;
    dict.set_item("swap_values", PyArray1::from_iter(py, history.iter().map(|swap| swap.value)))?;
    Ok(dict)
}
