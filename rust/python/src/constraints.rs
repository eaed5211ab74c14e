//! The constraints of `coverdesign._engine`, read by attribute.

use crate::metrics::Metric;
use crate::tables::table;
use coverdesign_core::{self as engine, Places};
use numpy::{PyReadonlyArray1, PyReadonlyArray2};
use pyo3::prelude::*;

#[derive(FromPyObject)]
pub enum Constraint<'py> {
    Separation {
        distance: f64,
        places: Option<PyReadonlyArray2<'py, f64>>,
        columns: Option<Vec<String>>,
        metric: Option<Metric>,
        is_scaled: bool,
    },
    Quotas {
        groups: PyReadonlyArray1<'py, u32>,
        names: Vec<String>,
        limits: Option<Vec<(f64, f64)>>,
    },
    Budget {
        costs: PyReadonlyArray1<'py, f64>,
        total: f64,
    },
}

impl Constraint<'_> {
    pub fn read(&self) -> PyResult<engine::Constraint<'_>> {
        Ok(match self {
            Self::Separation { distance, places, columns, metric, is_scaled } => {
                let on = match places {
                    Some(places) => Places::Other(table("Separation", places, columns.clone())?),
                    None if *is_scaled => Places::Scaled,
                    None => Places::Unscaled,
                };
                let metric = metric.as_ref().map(|metric| metric.read("metric")).transpose()?;
                engine::Constraint::Separation { distance: *distance, on, metric }
            }
            Self::Quotas { groups, names, limits } => engine::Constraint::Quotas {
                groups: groups.as_slice()?,
                names,
                limits: limits.as_deref(),
            },
            Self::Budget { costs, total } => {
                engine::Constraint::Budget { costs: costs.as_slice()?, total: *total }
            }
        })
    }
}
