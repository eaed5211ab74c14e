//! All that a binding sees: typed requests in, finished results out.

mod backups;
mod blocks;
mod cover_design;
mod far;
mod in_box;
mod pairwise;
mod prediction;
mod prepared;
mod reachability;
mod score;
mod seeds;
mod select;
mod selection;
mod sizing;
mod survey;

pub use backups::{BackupArguments, backups, importance};
pub use blocks::{
    PolishArguments, Review, check_block, nearest_rows, peaks, polish, representatives, review,
};
pub use cover_design::{CoverArguments, CoverDesign, cover_design};
pub use far::Remarks;
pub use in_box::{BoxArguments, box_sample, latin_hypercube, refine};
pub use pairwise::pairwise;
pub use prediction::{kriging_information, kriging_variance};
pub use score::score;
pub use seeds::run_seeds;
pub use select::{SelectArguments, check_selection, select};
pub use selection::Selection;
pub use sizing::{SizingArguments, cover_within, thin};
pub use survey::{Survey, survey};

pub use crate::criterion::CriterionRequest;
pub use crate::criterion::kriging::{Information, Model};
pub use crate::criterion::smooth::Sample;
pub use crate::fields::{RStream, Sampler};
pub use crate::geometry::axes::{
    AxisKind, axis_of, degree_columns, map_columns, names_a_zone, plain_words,
};
pub use crate::geometry::metric::{EARTH_RADIUS_KM, EARTH_RADIUS_MILES, MetricSpec};
pub use crate::geometry::{Cells, Owner, Table};
pub use crate::kernel::{set_vector_level, vector_levels};
pub use crate::problem::{
    Constraint, ConstraintRequest, Places, Rows, Scale, Scaling, Setting, matching_rows,
    plane_doubts,
};
pub use crate::runtime::Matrix;
pub use crate::runtime::error::{Cause, Error, Result};
pub use crate::runtime::host::{Host, core_count, default_workers};
pub use crate::runtime::memory::ensure_memory;
pub use crate::runtime::message::{Message, Piece};
pub use crate::runtime::span::{CORES, count_span};
pub use crate::search::{Backup, Closing, Run, Swap};
