//! Vector loops, written once and dispatched at run time.
//!
//! Every level works on eight lanes in the same order and none fuses a multiply with an add, so
//! all levels give the same bits. Slices passed to a kernel are a whole number of vectors long.
//!
//! They are a crate of their own because they are slow to compile, and seldom change.

pub mod bids;
mod block;
pub mod coverage;
pub mod distance;
pub mod extended;
pub mod kriging;
mod levels;
mod limits;
mod math;
pub mod packed;
pub mod replay;
pub mod rows;
pub mod scan;
pub mod serving;
pub mod sieve;
pub mod spread;

pub use block::{Block, Point};
pub use levels::{level, set_vector_level, vector_levels};
pub use math::Power;

#[doc(hidden)]
pub use fearless_simd::dispatch;
use fearless_simd::{f64x8, prelude::*};

pub const LANES: usize = 8;

type Vector<S> = f64x8<S>;

/// Run `body` compiled for the chosen level. What it calls must be `#[inline(always)]`.
#[macro_export]
macro_rules! vectorised {
    ($simd:ident => $body:expr) => {
        $crate::dispatch!($crate::level(), $simd => $body)
    };
}

/// The first `count` vectors of `values`; checking the length here spares a check at each load.
#[inline(always)]
fn vectors(values: &[f64], count: usize) -> &[[f64; LANES]] {
    &values.as_chunks().0[..count]
}

#[inline(always)]
fn vectors_mut(values: &mut [f64], count: usize) -> &mut [[f64; LANES]] {
    &mut values.as_chunks_mut().0[..count]
}

#[inline(always)]
fn load<S: Simd>(simd: S, lanes: [f64; LANES]) -> Vector<S> {
    Vector::load_array(simd, lanes)
}

#[inline(always)]
fn splat<S: Simd>(simd: S, value: f64) -> Vector<S> {
    Vector::splat(simd, value)
}
