//! The p-median problem and its kin: a sum of what each target pays for the points near it.

mod assignment;
mod cooling;
mod interchange;
mod lists;
mod pools;
mod rounds;
#[cfg(test)]
mod tests;

pub use interchange::Interchange;
pub use pools::Pools;
