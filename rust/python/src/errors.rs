//! The engine's errors and warnings, as the data that `coverdesign._errors` words.

use coverdesign_core::{Error, Message, Piece};
use pyo3::exceptions::{PyKeyboardInterrupt, PyRuntimeError};
use pyo3::prelude::*;

pyo3::import_exception!(coverdesign._errors, TooLargeError);

pub fn pieces(py: Python<'_>, message: Message) -> PyResult<Vec<Bound<'_, PyAny>>> {
    let errors = py.import("coverdesign._errors")?;
    let convert = |piece| match piece {
        Piece::Text(text) => Ok(text.into_pyobject(py)?.into_any()),
        Piece::Argument { name, value } => errors.call_method1("Argument", (name, value)),
        Piece::Row { of, offset } => errors.call_method1("Row", (of, offset)),
        Piece::Column { offset, name } => errors.call_method1("Column", (offset, name)),
    };
    message.0.into_iter().map(convert).collect()
}

pub fn to_python_error(error: Error) -> PyErr {
    match error {
        Error::Invalid(cause, message) => Python::attach(|py| {
            let fault = (format!("{cause:?}"), pieces(py, message)?);
            py.import("coverdesign._errors")?.call_method1("refusal", fault).map(PyErr::from_value)
        })
        .unwrap_or_else(|failure| failure),
        Error::TooLarge(text) => TooLargeError::new_err(text),
        Error::Stopped => PyKeyboardInterrupt::new_err(()),
        Error::Internal(text) => {
            PyRuntimeError::new_err(format!("internal error in coverdesign: {text}"))
        }
    }
}
