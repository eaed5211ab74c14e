//! The engine of coverdesign. It knows neither Python nor R; each is a [`Host`].
//!
//! The modules are layers, listed from the ground up, and each uses only those before it. Data
//! goes one way: table, checked problem, search, result.

mod runtime;

use coverdesign_kernel as kernel;

mod geometry;

mod problem;

mod constraint;

mod criterion;

mod search;

mod continuous;

mod fields;

mod api;

#[cfg(test)]
mod testing;

pub use api::*;
