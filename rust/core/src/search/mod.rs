//! The searches, a folder for each kind of algorithm. Each imports only from those listed before it.
//!
//! [`plan`] chooses a route for a problem, and [`run`] follows it. The other folders choose nothing.

mod context;

mod coreset;

mod feasibility;

mod construct;

mod local;

mod anneal;

mod dispersion;
mod independent;
mod pcenter;
mod pmedian;

mod plan;

mod run;

pub use context::{CHAINS, Context, Random};
pub use coreset::{Level, peaks, representatives};
pub use local::{Backup, Closing, Run, Swap, Wanted, backups, closing_order, part_twins};
pub use pcenter::Goal;
pub use plan::{Access, Method, TableShape, layout};
pub use run::{
    Chance, Covering, Floors, Lookout, RunSpec, Task, Thinning, Urgency, against_chance,
    constrained, each_run, polish, run_all,
};
