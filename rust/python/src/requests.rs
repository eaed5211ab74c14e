//! The requests of `coverdesign._engine` that several calls share, read by attribute.

use crate::constraints::Constraint;
use crate::errors::to_python_error;
use crate::metrics::Metric;
use crate::tables::Numbers;
use coverdesign_core::{self as engine, CriterionRequest, Matrix};
use numpy::ndarray::ArrayView2;
use numpy::{PyReadonlyArray1, PyReadonlyArray2};
use pyo3::prelude::*;

pub fn matrix(array: ArrayView2<f64>) -> Matrix {
    Matrix::from_fn(array.nrows(), array.ncols(), |row, column| array[[row, column]])
}

#[derive(FromPyObject)]
pub enum Rows<'py> {
    Numbers(PyReadonlyArray1<'py, i64>),
    Vector(PyReadonlyArray1<'py, f64>),
    Matrix(PyReadonlyArray2<'py, f64>),
}

impl Rows<'_> {
    pub fn read(&self) -> engine::Rows {
        match self {
            Self::Numbers(numbers) => engine::Rows::Numbers(numbers.as_array().to_vec()),
            Self::Vector(values) => engine::Rows::Vector(values.as_array().to_vec()),
            Self::Matrix(values) => engine::Rows::Matrix(matrix(values.as_array())),
        }
    }
}

#[derive(FromPyObject)]
pub struct Model {
    pub correlation: String,
    range: f64,
    power: Option<f64>,
    nugget: f64,
    trend: String,
}

impl Model {
    pub fn read(&self) -> PyResult<engine::Model> {
        engine::Model::new(&self.correlation, self.range, self.power, self.nugget, &self.trend)
            .map_err(to_python_error)
    }
}

#[derive(FromPyObject)]
pub struct Criterion {
    name: String,
    numbers: Vec<f64>,
    model: Option<Model>,
}

impl Criterion {
    pub fn read(&self) -> PyResult<CriterionRequest<'_>> {
        let model = self.model.as_ref().map(Model::read).transpose()?;
        Ok(CriterionRequest { name: &self.name, numbers: &self.numbers, model })
    }
}

#[derive(FromPyObject)]
enum Scale {
    Named(String),
    Divisors(Vec<f64>),
}

#[derive(FromPyObject)]
pub struct Setting<'py> {
    values: Numbers<'py>,
    columns: Option<Vec<String>>,
    targets: Option<Numbers<'py>>,
    weights: Option<PyReadonlyArray1<'py, f64>>,
    fixed: Vec<(String, Rows<'py>)>,
    pub metric: Metric,
    scale: Scale,
    outside: Option<PyReadonlyArray2<'py, f64>>,
    eligible: Option<PyReadonlyArray1<'py, bool>>,
    constraints: Vec<Constraint<'py>>,
}

impl Setting<'_> {
    pub fn read(&self) -> PyResult<engine::Setting<'_>> {
        let named = |argument, values| Numbers::lend(values, argument, self.columns.clone());
        Ok(engine::Setting {
            candidates: named("candidates", &self.values)?,
            targets: self.targets.as_ref().map(|values| named("targets", values)).transpose()?,
            weights: self.weights.as_ref().map(|weights| weights.as_slice()).transpose()?,
            fixed: self.fixed.iter().map(|(name, rows)| (&name[..], rows.read())).collect(),
            outside: self
                .outside
                .as_ref()
                .map(|points| matrix(points.as_array()))
                .unwrap_or_default(),
            constraints: engine::ConstraintRequest {
                eligible: self.eligible.as_ref().map(|mask| mask.as_slice()).transpose()?,
                list: self.constraints.iter().map(Constraint::read).collect::<PyResult<_>>()?,
            },
            metric: self.metric.read("metric")?,
            scale: match &self.scale {
                Scale::Named(name) => engine::Scale::Named(name),
                Scale::Divisors(divisors) => engine::Scale::Divisors(divisors.clone()),
            },
        })
    }
}
