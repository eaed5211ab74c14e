//! Serving a running job from the thread that called it, the only one that sees signals.

use crate::errors::to_python_error;
use crate::metrics::Metric;
use crate::requests::matrix;
use crate::results::matrix_to_array;
use coverdesign_core::{Error, Host, Matrix, Result};
use numpy::{PyReadonlyArray1, PyReadonlyArray2};
use pyo3::prelude::*;

/// The Python functions that a job may call back.
#[derive(Default)]
pub struct PythonHost {
    distances: Option<Py<PyAny>>,
    sample: Option<Py<PyAny>>,
    progress: Option<Py<PyAny>>,
    raised: Option<PyErr>,
}

impl PythonHost {
    pub fn new(metric: &Metric) -> Self {
        let distances =
            metric.function.as_ref().map(|function| Python::attach(|py| function.clone_ref(py)));
        Self { distances, ..Self::default() }
    }

    pub fn sampling(self, sample: Py<PyAny>) -> Self {
        Self { sample: Some(sample), ..self }
    }

    pub fn reporting(self, progress: Option<Py<PyAny>>) -> Self {
        Self { progress, ..self }
    }

    /// Run `job` without the GIL. An exception from a callback comes out as it was raised.
    pub fn run<T: Send>(
        mut self,
        py: Python,
        job: impl FnOnce(&mut dyn Host) -> Result<T> + Send,
    ) -> PyResult<T> {
        let result = py.detach(|| job(&mut self));
        result.map_err(|error| self.raised.unwrap_or_else(|| to_python_error(error)))
    }

    fn attached<T>(&mut self, call: impl FnOnce(&Self, Python) -> PyResult<T>) -> Result<T> {
        // Attaching fails in a daemon thread while the interpreter shuts down.
        Python::try_attach(|py| call(self, py)).ok_or(Error::Stopped)?.map_err(|raised| {
            self.raised = Some(raised);
            Error::Stopped
        })
    }
}

fn given<'a, 'py>(
    py: Python<'py>,
    callback: &'a Option<Py<PyAny>>,
) -> PyResult<&'a Bound<'py, PyAny>> {
    let missing = || to_python_error(Error::Internal("a callback is missing".into()));
    callback.as_ref().map(|callback| callback.bind(py)).ok_or_else(missing)
}

impl Host for PythonHost {
    fn poll(&mut self, progress: f64) -> Result<()> {
        self.attached(|host, py| {
            py.check_signals()?;
            host.progress.iter().try_for_each(|report| report.call1(py, (progress,)).map(drop))
        })
    }

    fn distances(&mut self, from: Matrix, to: Matrix) -> Result<Matrix> {
        self.attached(|host, py| {
            let blocks = (matrix_to_array(py, from), matrix_to_array(py, to));
            let distances = given(py, &host.distances)?.call1(blocks)?;
            Ok(matrix(distances.extract::<PyReadonlyArray2<f64>>()?.as_array()))
        })
    }

    fn sample(&mut self, population: usize, size: usize, times: usize) -> Result<Vec<usize>> {
        self.attached(|host, py| {
            let drawn = given(py, &host.sample)?.call1((population, size, times))?;
            let drawn = drawn.extract::<PyReadonlyArray1<i64>>()?;
            Ok(drawn.as_array().iter().map(|&k| k as usize).collect())
        })
    }
}
