//! R's random stream.

use crate::errors::to_python_error;
use crate::results::ids;
use coverdesign_core::{self as engine, Sampler, ensure_memory};
use numpy::PyArray1;
use pyo3::prelude::*;

/// Long draws look for Ctrl-C this often.
const CHECK_EVERY: usize = 1 << 22;

#[pyclass(module = "coverdesign._core")]
pub struct RStream(engine::RStream);

#[pymethods]
impl RStream {
    #[new]
    fn new(seed: i32, rounding: bool, skip: u64) -> Self {
        let sampler = if rounding { Sampler::Rounding } else { Sampler::Rejection };
        let mut stream = engine::RStream::new(seed, sampler);
        while stream.drawn() < skip {
            stream.uniform();
        }
        Self(stream)
    }

    fn drawn(&self) -> u64 {
        self.0.drawn()
    }

    fn uniform<'py>(
        &mut self,
        py: Python<'py>,
        size: usize,
    ) -> PyResult<Bound<'py, PyArray1<f64>>> {
        ensure_memory(16.0 * size as f64, || format!("{size} random numbers"))
            .map_err(to_python_error)?;
        let mut values = Vec::with_capacity(size);
        while values.len() < size {
            py.check_signals()?;
            values.extend((0..CHECK_EVERY.min(size - values.len())).map(|_| self.0.uniform()));
        }
        Ok(PyArray1::from_vec(py, values))
    }

    /// `times` samples, end to end.
    fn sample<'py>(
        &mut self,
        py: Python<'py>,
        population: usize,
        size: usize,
        replace: bool,
        times: usize,
    ) -> PyResult<Bound<'py, PyArray1<i64>>> {
        let mut drawn = Vec::new();
        for _ in 0..times {
            py.check_signals()?;
            drawn.extend(self.0.sample(population, size, replace).map_err(to_python_error)?);
        }
        Ok(ids(py, drawn))
    }
}
