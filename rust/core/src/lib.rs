//! The engine of coverdesign. It knows neither Python nor R; each is a [`Host`].
//!
//! Data goes one way: a [`Table`] is checked into a problem, a search runs on it through the
//! metric and criterion traits, and the result comes back as row numbers.

mod continuous;
mod cover_design;
mod criterion;
mod error;
mod extended;
mod host;
mod index;
mod kernel;
mod latin;
mod memory;
mod metric;
mod pairwise;
mod parallel;
mod points;
mod prediction;
mod problem;
mod rstream;
mod search;
mod select;
mod survey;
#[cfg(test)]
mod testing;

pub use continuous::{RefineArguments, refine};
pub use cover_design::{CoverArguments, CoverDesign, cover_design};
pub use criterion::Objective;
pub use criterion::kriging::{Aim, Information, Model, Trend};
pub use error::{Dialect, Error, Result};
pub use host::Host;
pub use kernel::kriging::Correlation;
pub use kernel::{set_vector_level, vector_levels};
pub use latin::{LatinArguments, latin_hypercube};
pub use memory::ensure_memory;
pub use metric::{EARTH_RADIUS_KM, EARTH_RADIUS_MILES, MetricSpec};
pub use pairwise::pairwise;
pub use prediction::{kriging_information, kriging_variance};
pub use problem::{Matrix, Rows, Scale, Scaling, Setting, Table};
pub use rstream::{RStream, Sampler};
pub use search::{Run, Swap};
pub use select::{SelectArguments, Selection, score, select};
pub use survey::{Survey, survey};
