//! The one place that imitates: fields' search and distances, and R's random stream.

pub mod distance;
mod replay;
mod scale;
mod stream;

pub use replay::Replay;
pub use scale::{applied_unit_sd, column_means};
pub use stream::{RStream, Sampler};
