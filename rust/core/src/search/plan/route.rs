//! A route as a plain value, and in plain words.

use crate::criterion::Fit;
use crate::search::anneal::HeatBath;
use crate::search::construct::{Farthest, Trials};
use crate::search::coreset::Coreset;
use crate::search::independent::Reduction;
use crate::search::local::Lexicographic;
use crate::search::pmedian::{Interchange, Pools};
use std::fmt::{Display, Formatter, Result};

/// The steps to a design of a given size, in their order.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Route {
    pub coreset: Option<Coreset>,
    pub start: Start,
    pub search: Search,
    /// Whether the greedy design is made too, as one that the result must not fall behind.
    pub has_greedy_floor: bool,
    /// If so: a rough greedy design comes first, and the true one only if that loses less than this to the result.
    pub greedy_margin: Option<f64>,
    /// Whether the strongest search ends with a look at every swap.
    pub settles: bool,
    pub settling_tolerance: f64,
    /// How it then chooses among designs of equal value, if the criterion has many.
    pub ties: Option<Lexicographic>,
    /// How any step grows a greedy design, finds farthest points, and anneals.
    pub greedy: Greedy,
    pub farthest: Farthest,
    pub heat_bath: HeatBath,
    /// Whether rough keys steer it.
    pub is_rough: bool,
    pub is_constrained: bool,
    /// Set by a run whose p-median lists passed their limit, or the time.
    pub lacks_lists: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Start {
    /// The caller's, or else whatever the search makes for itself.
    Own,
    Greedy,
    /// A rough design by the profile's cheaper criterion.
    ByCheaper(FirstStage),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Search {
    Greedy,
    Swap {
        neighbours: usize,
        may_screen: bool,
    },
    /// Each point tries only the sites near it.
    Descent,
    Enumeration,
    Packing,
    /// From an annealed design, or else from the start.
    SetCover(Option<FirstStage>),
    Annealing(FirstStage),
}

/// How multilevel annealing finds its design on the coarsest level.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FirstStage {
    Melting,
    Interchange(Interchange),
    Pools(Pools),
    Packings(Fit),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Greedy {
    FarthestPoints,
    Adding { trials: Trials, from_widest_pair: bool },
}

/// To the fewest points that cover.
#[derive(Clone, Copy)]
pub struct CoverRoute {
    /// Whether the greedy cover is cut down; and whether every target must be covered, or only a share.
    pub improves: bool,
    pub is_whole: bool,
    pub coreset: Option<usize>,
    /// The most targets that judge a greedy step.
    pub sample: usize,
    pub is_constrained: bool,
}

/// To the most points that keep apart.
#[derive(Clone, Copy)]
pub struct ThinRoute {
    pub improves: bool,
    pub reduction: Reduction,
    pub is_constrained: bool,
}

const ON_A_CORESET: &str = "on a coreset first";
const CONSTRAINED: &str = "under constraints";

fn write(out: &mut Formatter, name: &str, qualifiers: &[(bool, &str)]) -> Result {
    out.write_str(name)?;
    qualifiers.iter().filter(|own| own.0).try_for_each(|(_, words)| write!(out, "; {words}"))
}

impl Display for Route {
    fn fmt(&self, out: &mut Formatter) -> Result {
        let annealing = |first| match first {
            FirstStage::Interchange(_) if self.lacks_lists => "annealing",
            FirstStage::Interchange(Interchange { radius: None, .. }) => "p-median annealing",
            FirstStage::Interchange(_) => "maximal-cover annealing",
            FirstStage::Pools(Pools { radius: None, .. }) => "p-median annealing in pools of sites",
            FirstStage::Pools(_) => "maximal-cover annealing in pools of sites",
            FirstStage::Packings(_) => "packing, then annealing",
            FirstStage::Melting => "annealing",
        };
        let name = match self.search {
            Search::Greedy => match (self.greedy, self.farthest) {
                (Greedy::FarthestPoints, Farthest::Boxed) => "farthest-point sampling",
                (Greedy::FarthestPoints, Farthest::Lazy) => "lazy farthest-point sampling",
                (Greedy::Adding { trials: Trials::All { .. }, .. }, _) => "lazy greedy",
                (Greedy::Adding { trials: Trials::AtWorstTarget, .. }, _) => {
                    "greedy at the worst target"
                }
                (Greedy::Adding { .. }, _) => "sampled greedy",
            },
            Search::Swap { .. } | Search::Descent => "swap descent",
            Search::Enumeration => "enumeration of all designs",

            Search::Packing => "packing by guided local search",
            Search::SetCover(None) => "set covering",
            Search::SetCover(Some(first)) => &format!("{}, then set covering", annealing(first)),
            Search::Annealing(first) => annealing(first),
        };
        let searches = self.search != Search::Enumeration;
        let qualifiers = [
            (
                searches && matches!(self.start, Start::ByCheaper(_)),
                "from a design by a cheaper criterion",
            ),
            (searches && self.coreset.is_some(), ON_A_CORESET),
            (self.is_rough, "on rough distances"),
            (self.is_constrained, CONSTRAINED),
            (self.lacks_lists, "no room or time for p-median lists"),
        ];
        write(out, name, &qualifiers)
    }
}

impl Display for CoverRoute {
    fn fmt(&self, out: &mut Formatter) -> Result {
        let name = match (self.improves, self.is_whole) {
            (false, _) => "greedy cover",
            (true, true) => "greedy cover, then set covering",
            (true, false) => "greedy cover, then maximal covers of fewer points",
        };
        write(
            out,
            name,
            &[(self.coreset.is_some(), ON_A_CORESET), (self.is_constrained, CONSTRAINED)],
        )
    }
}

impl Display for ThinRoute {
    fn fmt(&self, out: &mut Formatter) -> Result {
        let name = match self.improves {
            true => "independent set by local search",
            false => "greedy independent set",
        };
        let is_coreset = matches!(self.reduction, Reduction::Coreset { .. });
        let is_tiled = matches!(self.reduction, Reduction::Sparsest { .. });
        write(
            out,
            name,
            &[
                (is_coreset, ON_A_CORESET),
                (is_tiled, "the least crowded rows first"),
                (self.is_constrained, CONSTRAINED),
            ],
        )
    }
}
