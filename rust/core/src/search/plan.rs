//! Choosing the route to a design. Every threshold that picks an algorithm is here, with its reason.
//!
//! These functions are pure. A few things can be measured only on the way, such as the dimension
//! around a design; the route then carries the threshold that they are held against.

mod route;
#[cfg(test)]
mod tests;

pub use route::{CoverRoute, FirstStage, Greedy, Route, Search, Start, ThinRoute};

use super::anneal::{Chromatic, HeatBath};
use super::construct::{Farthest, PAIR_WORK, Trials};
use super::coreset::Coreset;
use super::independent::Reduction;
use super::local::Lexicographic;
use super::pmedian::{Interchange, Pools};
use crate::criterion::{self, Fit, GreedyRule, Median, Profile, Structure};
use crate::problem::Layout;

/// From this many columns on, boxes rule out little, and a key takes a quarter as many evaluations.
const MANY_COLUMNS: usize = 24;
/// What the points seem to fill, past which: a target is about as near to several design points, so
/// p-median lists must be longer; every point feels every other, so none can move at the same time,
/// and a flat sum has many near optima; only the heart of a cluster is of use, so pools can be small.
const DIMENSIONS_FOR_LONG_LISTS: f64 = 3.0;
const DIMENSIONS_WITHOUT_NEIGHBOURS: f64 = 4.0;
const DIMENSIONS_FOR_SMALL_POOLS: f64 = 6.0;
/// On a smaller level, the moves of one colour are too short to share between threads.
const LEAST_COLOURED: usize = 8000;

/// The distance evaluations that may go, at effort one, into all designs and into a look at all swaps.
const ENUMERATION_WORK: f64 = 6e8;
const SETTLING_WORK: f64 = 6e7;
/// Where only some sites are allowed, a point's best swap is often far away, and annealing misses it.
const RESTRICTED_SETTLING_WORK: f64 = 1e10;
/// Prices then leave out terms this small, so that each looks at a tenth of the targets.
const RESTRICTED_TOLERANCE: f64 = 1e-7;
/// Those that may go into the ties of minimax and maximin, by all designs and by swaps.
const TIES: Lexicographic = Lexicographic { enumeration_work: 3e7, descent_work: 1e8 };
/// Up to this many, a greedy step may price every site. Beside pools that design is a rival only if
/// it is exact, and worth its time only if it takes a quarter of this.
const EXACT_GREEDY_WORK: f64 = 4e9;
/// A screen takes about as long as a look at all swaps, and may have this share of a time limit.
const SCREEN_TIME: f64 = 0.4;

/// A coreset keeps this many sites for each point, and in all at least. It must halve the problem.
const CORESET_PER_POINT: f64 = 64.0;
const LEAST_CORESET: f64 = 2000.0;
const LEAST_SAVING: usize = 2;
/// With no more sites than this, or than so many for each point, all can be listed without pools.
const LEAST_POOLED: usize = 1500;
const LEAST_POOLED_PER_POINT: usize = 10;
/// A p-median list takes eight bytes for a pair of a site and a target. Past this many pairs, plain
/// annealing takes the place of fast interchange.
const MOST_LISTED_PAIRS: f64 = 2e7;
/// Past this power of the distance, only the fringe of each cell counts.
const SHARP_POWER: f64 = 4.0;
/// With more sites, a move of the set cover takes too long for it to get anywhere.
const MOST_SET_COVER_SITES: usize = 200_000;

/// A cover for a radius tries this many sites within reach of a target, and in all at least.
const COVER_SITES_PER_TARGET: f64 = 150.0;
const LEAST_COVER_SITES: f64 = 3000.0;
/// An independent set keeps its close pairs. So past this many in all, only a coreset competes, in
/// which each site has so many.
const MOST_CLOSE_PAIRS: f64 = 3e7;
const MOST_CLOSE: f64 = 200.0;
/// Up to this many pairs, it pays to rule out the sites that others dominate.
const FEW_CLOSE_PAIRS: f64 = 4e6;
/// Where finding the pairs takes more distance evaluations than this, in all and for each site, the
/// sites are only taken in turn.
const MOST_PAIR_FINDING: f64 = 2e10;
const MOST_PAIR_FINDING_PER_SITE: f64 = 5000.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Method {
    Swap {
        neighbours: usize,
    },
    Greedy,
    Best,
    /// The last steps of `Best`, for a design that is nearly right.
    Polish,
}

/// What a search asks of the distances. It is known before the table is read.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Access {
    /// Farthest-point sampling needs no tree, takes sites that coincide last, and has an order to give
    /// even where every site is chosen.
    Sampling,
    /// It can do without a tree, and can be steered by rough keys if the metric has them.
    Rough,
    Indexed,
}

pub fn access(profile: &Profile, method: Method, is_constrained: bool) -> Access {
    let is_close_median =
        matches!(profile.structure, Structure::PMedian(costs) if costs.fit != Fit::Loose);
    match method {
        _ if is_constrained => Access::Indexed,
        Method::Greedy if profile.greedy == GreedyRule::FarthestPoint => Access::Sampling,
        Method::Best if is_close_median && profile.surrogates.is_empty() => Access::Rough,
        _ => Access::Indexed,
    }
}

#[derive(Clone, Copy)]
pub struct TableShape {
    pub rows: usize,
    pub columns: usize,
    pub can_be_sketched: bool,
    pub is_weighted: bool,
}

pub fn layout(access: Access, table: TableShape) -> Layout {
    // Where all pairs can be tried by their true keys, those settle ties for the widest pair.
    let all_pairs = 0.25 * table.columns as f64 * (table.rows as f64).powi(2);
    match access {
        _ if !table.can_be_sketched || table.columns < MANY_COLUMNS => Layout::ByColumn,
        Access::Sampling if !table.is_weighted && all_pairs > PAIR_WORK => Layout::Sketched,
        Access::Rough => Layout::Sketched,
        Access::Sampling | Access::Indexed => Layout::ByColumn,
    }
}

/// All that a route depends on, but for the criterion and the method. Work is in distance evaluations.
#[derive(Clone, Copy, Debug)]
pub struct Shape {
    pub sites: usize,
    /// The larger of the numbers of sites and of targets.
    pub breadth: usize,
    pub columns: usize,
    /// Of a design, the fixed ones too.
    pub points: usize,
    /// The targets that a site has within the criterion's radius, if there is one.
    pub within: Option<f64>,
    pub has_boxes: bool,
    pub is_symmetric: bool,
    pub is_rough: bool,
    pub has_site_weights: bool,
    pub is_constrained: bool,
    pub has_start: bool,
    /// Whether some candidates are targets, but no sites.
    pub has_barred_rows: bool,
    /// Of one key; of pricing every site at every greedy step; of all swaps; of all designs.
    pub key_work: f64,
    pub greedy_work: f64,
    pub sweep_work: f64,
    pub enumeration_work: f64,
    /// What a run's time limit allows.
    pub work_left: f64,
}

impl Shape {
    fn tree_prunes(&self) -> bool {
        self.has_boxes && self.columns < MANY_COLUMNS
    }
}

const HEAT_BATH: HeatBath = HeatBath {
    chromatic: Chromatic {
        least_breadth: LEAST_COLOURED,
        most_dimensions: DIMENSIONS_WITHOUT_NEIGHBOURS,
    },
    many_dimensions: DIMENSIONS_WITHOUT_NEIGHBOURS,
};

pub fn plan(profile: &Profile, method: Method, effort: f64, shape: &Shape) -> Route {
    let affords =
        |work: f64, allowed: f64| work <= (allowed * effort.clamp(1.0, 100.0)).min(shape.work_left);
    let (access, pools) =
        (access(profile, method, shape.is_constrained), pools(profile, method, shape));
    let can_cover =
        matches!(profile.structure, Structure::PCenter(_)) && shape.sites <= MOST_SET_COVER_SITES;
    let search = match (method, pools) {
        (Method::Greedy, _) => Search::Greedy,
        (Method::Swap { neighbours }, _) => Search::Swap {
            neighbours,
            may_screen: shape.sweep_work <= SCREEN_TIME * shape.work_left,
        },
        (Method::Best, _) if affords(shape.enumeration_work, ENUMERATION_WORK) => {
            Search::Enumeration
        }
        (_, Some(pools)) => Search::Pools(pools),
        _ if profile.structure == Structure::Dispersion(Fit::Exact) => Search::Packing,
        (Method::Best, _) if can_cover => Search::SetCover(Some(first_stage(profile, shape))),
        (Method::Best, _) => Search::Annealing(first_stage(profile, shape)),
        (Method::Polish, _) if can_cover => Search::SetCover(None),
        (Method::Polish, _) => Search::Descent,
    };
    let start = match (&profile.start, method) {
        (_, Method::Greedy | Method::Polish) => Start::Own,
        (criterion::Start::DesignBy(cheaper), _) if !shape.has_start => {
            Start::ByCheaper(first_stage(&cheaper.profile(), shape))
        }
        (criterion::Start::Greedy, Method::Best) if !shape.has_start => Start::Greedy,
        _ => Start::Own,
    };
    let anneals =
        (method == Method::Best && pools.is_none()) || matches!(start, Start::ByCheaper(_));
    let is_greedy_a_rival = pools.is_none() || 4.0 * shape.greedy_work <= EXACT_GREEDY_WORK;
    let has_dear_keys = shape.key_work >= 0.25 * MANY_COLUMNS as f64;
    let can_be_lazy = shape.is_symmetric && !shape.has_site_weights && !shape.is_constrained;
    let is_restricted = shape.is_constrained || (shape.has_barred_rows && shape.tree_prunes());
    let settling =
        if is_restricted && !shape.is_rough { RESTRICTED_SETTLING_WORK } else { SETTLING_WORK };
    let is_worst_case =
        matches!(profile.structure, Structure::PCenter(_) | Structure::Dispersion(Fit::Exact));
    Route {
        coreset: coreset(profile, effort, shape).filter(|_| anneals),
        start,
        search,
        has_greedy_floor: method == Method::Best && start != Start::Greedy && is_greedy_a_rival,
        settles: affords(shape.sweep_work, settling),
        settling_tolerance: if affords(shape.sweep_work, SETTLING_WORK) {
            criterion::EXACT
        } else {
            RESTRICTED_TOLERANCE
        },
        ties: (is_worst_case && method == Method::Best).then(|| lexicographic(effort)),
        greedy: greedy(profile, shape),
        farthest: if has_dear_keys && can_be_lazy { Farthest::Lazy } else { Farthest::Boxed },
        heat_bath: HEAT_BATH,
        is_rough: shape.is_rough && access != Access::Indexed,
        is_constrained: shape.is_constrained,
        lacks_lists: false,
    }
}

pub fn lexicographic(effort: f64) -> Lexicographic {
    Lexicographic { descent_work: TIES.descent_work * effort.min(100.0), ..TIES }
}

fn greedy(profile: &Profile, shape: &Shape) -> Greedy {
    let trials = match profile.greedy {
        GreedyRule::FarthestPoint => return Greedy::FarthestPoints,
        GreedyRule::AtWorstTarget => Trials::AtWorstTarget,
        _ if shape.greedy_work > EXACT_GREEDY_WORK => Trials::Sampled,
        _ => Trials::All {
            supermodular_power: profile.supermodular_power,
            is_worst_case: matches!(profile.structure, Structure::PCenter(_)),
        },
    };
    Greedy::Adding {
        trials,
        from_widest_pair: profile.greedy == GreedyRule::BestAdditionToWidestPair,
    }
}

/// A coreset is made of boxes.
fn coreset(profile: &Profile, effort: f64, shape: &Shape) -> Option<Coreset> {
    let coreset = Coreset {
        breadth: (CORESET_PER_POINT * shape.points as f64).max(LEAST_CORESET)
            * effort.clamp(1.0, 16.0).sqrt(),
        radius: profile.structure.radius(),
        least_saving: LEAST_SAVING,
        points: shape.points,
        norm: profile.merge_norm,
    };
    coreset
        .next_breadth(shape.sites, shape.breadth, shape.within)
        .filter(|_| shape.has_boxes)
        .map(|_| coreset)
}

fn pools(profile: &Profile, method: Method, shape: &Shape) -> Option<Pools> {
    let Structure::PMedian(costs) = profile.structure else { return None };
    let is_large = shape.sites > LEAST_POOLED.max(LEAST_POOLED_PER_POINT * shape.points);
    let suits = access(profile, method, shape.is_constrained) == Access::Rough
        && !shape.tree_prunes()
        && is_large;
    let many_dimensions = (DIMENSIONS_FOR_LONG_LISTS, DIMENSIONS_FOR_SMALL_POOLS);
    suits.then_some(Pools {
        costs,
        is_sharp: costs.power > SHARP_POWER,
        many_dimensions,
        heat_bath: HEAT_BATH,
    })
}

fn first_stage(profile: &Profile, shape: &Shape) -> FirstStage {
    let costs = match profile.structure {
        Structure::PMedian(costs) | Structure::PCenter(costs) => costs,
        Structure::MaximalCover(_) => Median { power: 1.0, is_harmonic: false, fit: Fit::Exact },
        Structure::Dispersion(fit) => return FirstStage::Packings(fit),
        Structure::General => return FirstStage::Melting,
    };
    let radius = profile.structure.radius();
    FirstStage::Interchange(Interchange {
        costs,
        radius,
        is_sharp: costs.power > SHARP_POWER,
        by_tree: shape.tree_prunes(),
        many_dimensions: DIMENSIONS_FOR_LONG_LISTS,
        coreset_past: match shape.is_constrained {
            _ if !shape.has_boxes || radius.is_some() => usize::MAX,
            // A coreset of few sites would lose those that just fit the constraints.
            true => LEAST_CORESET as usize,
            false => 0,
        },
        norm: profile.merge_norm,
        most_pairs: MOST_LISTED_PAIRS,
        heat_bath: HEAT_BATH,
    })
}

/// The coreset of a cover for a radius, among these `sites`, each of which reaches this `share` of the
/// targets. Each target needs so many `times` a point.
pub fn cover_coreset(sites: usize, share: f64, times: usize, has_boxes: bool) -> Option<usize> {
    let count = (COVER_SITES_PER_TARGET * times as f64 / share).max(LEAST_COVER_SITES);
    (has_boxes && LEAST_SAVING as f64 * count <= sites as f64).then_some(count as usize)
}

/// For an independent set among so many `sites`, each with so many `close` ones, which take `work` to find.
pub fn reduction(sites: usize, (close, work): (f64, f64), improves: bool) -> Reduction {
    let (sites, pairs) = (sites as f64, close * sites as f64);
    let is_crowded = close > 1.5 * MOST_CLOSE && pairs > MOST_CLOSE_PAIRS;
    let share = if is_crowded { MOST_CLOSE / close } else { 1.0 };
    match share * share * work * sites {
        work if work > MOST_PAIR_FINDING.max(MOST_PAIR_FINDING_PER_SITE * sites) => {
            Reduction::InTurn
        }
        _ if is_crowded => Reduction::Coreset { close: MOST_CLOSE as usize },
        _ if improves && pairs <= FEW_CLOSE_PAIRS => Reduction::Undominated,
        _ => Reduction::All,
    }
}
