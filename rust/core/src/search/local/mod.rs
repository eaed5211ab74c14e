//! Moves that are priced by the criterion itself, and the record of those that were made.

mod backups;
mod closing;
pub mod enumeration;
mod history;
mod lexicographic;
mod neighbours;
mod pairs;
mod record;
mod relinking;
pub mod swap;
mod twins;

pub use backups::{Backup, Wanted, backups};
pub use closing::{Closing, closing_order};
pub use history::net_swaps;
pub use lexicographic::Lexicographic;
pub use record::{Rated, Run, Swap};
pub use relinking::{SETTLED_TOLERANCE, combined, relinked};
pub use twins::part_twins;
