//! Moves that are priced by the criterion itself, and the record of those that were made.

mod backups;
pub mod enumeration;
mod history;
mod neighbours;
mod pairs;
mod record;
mod relinking;
pub mod swap;
mod twins;

pub use backups::{Backup, backups};
pub use history::net_swaps;
pub use record::{Rated, Run, Swap};
pub use relinking::{SETTLED_TOLERANCE, combined, relinked};
pub use twins::part_twins;
