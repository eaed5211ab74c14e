//! Designs whose points may lie anywhere in a box. Their coordinates are held point after point.

mod descent;
mod hopping;
mod latin;
mod moves;
mod surface;

pub use hopping::refine;
pub use latin::latin_hypercube;
pub use surface::Surface;
