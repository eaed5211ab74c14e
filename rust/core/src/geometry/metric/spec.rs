//! A metric as the caller asks for it, before it meets any points.

use super::Space;
use crate::geometry::points::Points;
use crate::runtime::error::Result;
use crate::runtime::host::Control;

/// What a metric takes the table's columns for.
#[derive(Clone, Copy, PartialEq)]
pub enum Input {
    /// Places in a vector space.
    Coordinates,
    /// Numbers or codes of any other kind.
    Attributes,
    /// Whether each is zero or not, which centring would destroy.
    Sets,
    /// Longitude and latitude, on a sphere of this radius.
    Degrees(f64),
    /// The distances to the candidates.
    Distances,
    /// Whatever the host's function makes of them.
    Opaque,
}

/// For which powers `exp(-distance^power)` is a valid correlation.
#[derive(Clone, Copy, PartialEq)]
pub enum Definiteness {
    /// At 2 the distance is Euclidean in some space.
    UpTo(f64),
    /// Up to one in two columns, as for any norm, and none in more.
    InThePlane,
    /// The caller made the distances.
    Unknown,
}

/// What is taken of two rows.
#[derive(Clone, Copy, PartialEq)]
pub enum Gap {
    BetweenPlaces,
    BetweenDirections,
}

type Embed = Box<dyn Fn(Points, &Context) -> Result<Space> + Send + Sync>;

pub struct MetricSpec {
    pub(crate) input: Input,
    pub(crate) definiteness: Definiteness,
    /// Whether it is the Euclidean distance of the columns as they are.
    pub(crate) is_euclidean: bool,
    /// How its keys come from rows of many columns, if they can be sketched.
    pub(crate) wide: Option<Gap>,
    /// Whether in a column it counts only that values differ.
    pub(crate) holds_codes: Box<dyn Fn(usize) -> bool + Send + Sync>,
    embed: Embed,
}

impl MetricSpec {
    /// `embed` gives the metric, and the rows of a table as its points.
    pub(super) fn new(
        input: Input,
        definiteness: Definiteness,
        embed: impl Fn(Points, &Context) -> Result<Space> + Send + Sync + 'static,
    ) -> Self {
        Self {
            input,
            definiteness,
            is_euclidean: false,
            wide: None,
            holds_codes: Box::new(|_| false),
            embed: Box::new(embed),
        }
    }

    pub(crate) fn embed(&self, table: Points, context: &Context) -> Result<Space> {
        (self.embed)(table, context)
    }
}

/// What a metric may need to know of the job.
pub struct Context<'a> {
    pub control: &'a Control,
    /// The argument and the row that each of the table's rows came from, for messages.
    pub origin: &'a dyn Fn(usize) -> (&'a str, usize),
    /// About how many distances the search will ask for.
    pub expected_pairs: f64,
    /// How many of the table's first rows are candidates, and how many can be in a design.
    pub candidates: usize,
    pub places: usize,
}

impl<'a> Context<'a> {
    pub fn new(
        control: &'a Control,
        origin: &'a dyn Fn(usize) -> (&'a str, usize),
        places: usize,
    ) -> Self {
        Self { control, origin, expected_pairs: 0.0, candidates: places, places }
    }
}
