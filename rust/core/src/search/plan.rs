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
use crate::criterion::{self, Fit, GreedyRule, Profile, Structure};
use crate::problem::Layout;

/// From this many columns on, a key between sketches takes under half the work. Below so much work for
/// all pairs that is no matter, and true keys are kept.
const MANY_COLUMNS: usize = 24;
const LEAST_SKETCHED_WORK: f64 = 2e7;
/// A tree that looks at more targets than this for each that it wants prunes too little to be of use.
const MOST_OVERSCAN: f64 = 5.0;
/// What the points seem to fill, past which: a target is about as near to several design points, so
/// p-median lists must be longer; every point feels every other, so none can move at the same time,
/// and a flat sum has many near optima; only the heart of a cluster is of use, so pools can be small.
const DIMENSIONS_FOR_LONG_LISTS: f64 = 3.5;
const DIMENSIONS_WITHOUT_NEIGHBOURS: f64 = 4.0;
const DIMENSIONS_FOR_SMALL_POOLS: f64 = 7.0;
/// On a smaller level, the moves of one colour are too short to share between threads.
const LEAST_COLOURED: usize = 8000;

/// The distance evaluations that may go, at effort one, into all designs and into a look at all swaps.
const ENUMERATION_WORK: f64 = 3e8;
const SETTLING_WORK: f64 = 2.5e7;
/// Where only some sites are allowed, a point's best swap is often far away, and annealing misses it.
/// A tree that prunes spares the more work the more points there are, so the first is for each, up to 200.
const RESTRICTED_SETTLING_WORK: (f64, f64) = (5e7, 1.5e8);
/// Without a tree the second holds only for keys as cheap as a matrix gives.
const MATRIX_KEY_WORK: f64 = 2.0;
/// Unless that look is cheap, prices leave out terms this small, or past `SETTLING_WORK` that small. Each
/// then meets a fraction of the targets.
const SETTLING_TOLERANCES: (f64, f64) = (1e-9, 1e-7);
/// Those that may go into the ties of minimax and maximin, by all designs and by swaps.
const TIES: Lexicographic = Lexicographic { enumeration_work: 3e7, descent_work: 1e8 };
/// Up to this many, a greedy step may price every site. Beside pools that design is a rival only if
/// it is exact, and worth its time only if it takes a quarter of this.
const EXACT_GREEDY_WORK: f64 = 4e9;
/// Its first steps take a few looks at all swaps. Where one is dearer than this, a rough greedy design
/// tells whether the true one could come near: within these losses, by a smooth criterion and a sharp one.
const CHEAP_SWEEP_WORK: f64 = 4e6;
const GREEDY_MARGINS: (f64, f64) = (0.015, 0.05);
/// A screen takes about as long as a look at all swaps, and may have this share of a time limit.
const SCREEN_TIME: f64 = 0.4;

/// A coreset keeps this many sites for each point, and in all at least. It must halve the problem.
const CORESET_PER_POINT: f64 = 64.0;
const LEAST_CORESET: f64 = 2000.0;
const LEAST_SAVING: usize = 2;
/// With less time than this much work for each row, a coreset is read off the tree, and keeps fewer sites.
const HALVING_WORK: f64 = 300.0;
const HURRIED_PER_POINT: f64 = 16.0;
/// With no more sites than this, all can be listed without pools.
const LEAST_POOLED: usize = 500;
/// The lists of one cooling aim to take these bytes for each candidate or each point, and in all at least.
const LIST_BYTES: (f64, f64) = (180.0, 2.5e4);
const LEAST_LIST_BYTES: f64 = 9e6;
/// Where they cannot be kept within this, plain annealing takes the place of fast interchange.
const MOST_LIST_BYTES: f64 = 2e8;
/// Past this power of the distance, only the fringe of each cell counts.
const SHARP_POWER: f64 = 4.0;
/// With more sites, a move of the set cover takes too long for it to get anywhere.
const MOST_SET_COVER_SITES: usize = 200_000;

/// A cover for a radius tries this many sites within reach of a target, and in all at least.
const COVER_SITES_PER_TARGET: f64 = 150.0;
const LEAST_COVER_SITES: f64 = 3000.0;
/// Its greedy steps are judged by a sample with this many targets within reach of a site, or as many as so much
/// work finds; and however short the time, by so many in all.
const COVER_JUDGES_PER_SITE: f64 = 64.0;
const EXACT_COVER_WORK: f64 = 5e7;
const LEAST_COVER_JUDGES: f64 = 128.0;
/// An independent set keeps its close pairs. So past this many in all, only a coreset competes, in
/// which each site has so many.
const MOST_CLOSE_PAIRS: f64 = 3e7;
const MOST_CLOSE: f64 = 200.0;
/// Up to this many pairs, it pays to rule out the sites that others dominate.
const FEW_CLOSE_PAIRS: f64 = 4e6;
/// Where finding the pairs takes more distance evaluations than this, in all and for each site, or than
/// a time limit allows, they are found only within small tiles.
const MOST_PAIR_FINDING: f64 = 3e9;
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
    /// The same, but it ends with ties or last swaps that rough keys would blur. So those are for large tables.
    RoughIfLarge,
    Indexed,
}

impl Access {
    pub fn may_be_rough(self) -> bool {
        matches!(self, Self::Rough | Self::RoughIfLarge)
    }
}

pub fn access(profile: &Profile, method: Method, is_constrained: bool) -> Access {
    let is_close_median = profile.structure.median().is_some_and(|costs| costs.fit != Fit::Loose);
    match method {
        Method::Greedy if profile.greedy == GreedyRule::FarthestPoint && !is_constrained => {
            Access::Sampling
        }
        Method::Best if is_close_median => match profile.structure {
            Structure::PMedian(_) if !is_constrained => Access::Rough,
            _ => Access::RoughIfLarge,
        },
        _ => Access::Indexed,
    }
}

#[derive(Clone, Copy)]
pub struct TableShape {
    pub rows: usize,
    /// The larger of that and the number of targets.
    pub breadth: usize,
    pub columns: usize,
    pub can_be_sketched: bool,
    pub is_weighted: bool,
}

pub fn layout(access: Access, table: TableShape) -> Layout {
    // Where all pairs can be tried by their true keys, those settle ties for the widest pair.
    let all_pairs = 0.25 * table.columns as f64 * table.rows as f64 * table.breadth as f64;
    match access {
        _ if !table.can_be_sketched || table.columns < MANY_COLUMNS => Layout::ByColumn,
        Access::Sampling if !table.is_weighted && all_pairs > PAIR_WORK => Layout::Sketched,
        Access::Rough => Layout::Sketched,
        Access::RoughIfLarge if all_pairs > LEAST_SKETCHED_WORK => Layout::Sketched,
        _ => Layout::ByColumn,
    }
}

/// All that a route depends on, but for the criterion and the method. Work is in distance evaluations.
#[derive(Clone, Copy, Debug)]
pub struct Shape {
    pub sites: usize,
    /// The larger of the numbers of sites and of targets.
    pub breadth: usize,
    /// Of a design, the fixed ones too.
    pub points: usize,
    /// The targets that a site has within the criterion's radius, if there is one.
    pub within: Option<f64>,
    /// How many targets their tree looks at for each that a search wants; infinite if it has no boxes.
    pub overscan: f64,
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
        self.overscan <= MOST_OVERSCAN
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
    let first = || pools.map_or_else(|| first_stage(profile, shape), FirstStage::Pools);
    let search = match (method, pools) {
        (Method::Greedy, _) => Search::Greedy,
        (Method::Swap { neighbours }, _) => Search::Swap {
            neighbours,
            may_screen: shape.sweep_work <= SCREEN_TIME * shape.work_left,
        },
        (Method::Best, _) if affords(shape.enumeration_work, ENUMERATION_WORK) => {
            Search::Enumeration
        }

        _ if profile.structure == Structure::Dispersion(Fit::Exact) => Search::Packing,
        (Method::Best, _) if can_cover => Search::SetCover(Some(first())),
        (Method::Best, _) => Search::Annealing(first()),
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
    let can_be_lazy = shape.is_symmetric && !shape.has_site_weights;
    let settling = match shape.is_constrained || shape.has_barred_rows {
        true if shape.tree_prunes() => RESTRICTED_SETTLING_WORK.0 * shape.points.min(200) as f64,
        true if shape.overscan.is_finite() || shape.key_work <= MATRIX_KEY_WORK => {
            RESTRICTED_SETTLING_WORK.1
        }
        _ => SETTLING_WORK,
    };
    let is_worst_case =
        matches!(profile.structure, Structure::PCenter(_) | Structure::Dispersion(Fit::Exact));
    Route {
        coreset: coreset(profile, effort, shape).filter(|_| anneals),
        start,
        search,
        has_greedy_floor: method == Method::Best && start != Start::Greedy && is_greedy_a_rival,
        greedy_margin: greedy_margin(profile, effort, shape),
        settles: affords(shape.sweep_work, settling),
        settling_tolerance: match shape.sweep_work {
            ..=CHEAP_SWEEP_WORK => criterion::EXACT,
            ..=SETTLING_WORK => SETTLING_TOLERANCES.0,
            _ => SETTLING_TOLERANCES.1,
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

fn greedy_margin(profile: &Profile, effort: f64, shape: &Shape) -> Option<f64> {
    let (margin, is_dear) = match profile.structure {
        Structure::PMedian(costs) | Structure::PCenter(costs) => (
            if costs.power > SHARP_POWER { GREEDY_MARGINS.1 } else { GREEDY_MARGINS.0 },
            shape.sweep_work > CHEAP_SWEEP_WORK && shape.greedy_work <= EXACT_GREEDY_WORK,
        ),
        // It begins with the widest pair, which only boxes find quickly.
        Structure::Dispersion(_) => {
            let pairs = (shape.sites as f64).powi(2) * shape.key_work;
            (GREEDY_MARGINS.0, !shape.tree_prunes() && pairs > 10.0 * CHEAP_SWEEP_WORK)
        }
        _ => return None,
    };
    (is_dear && effort >= 0.5).then_some(if shape.tree_prunes() { margin } else { 0.3 * margin })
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

fn coreset(profile: &Profile, effort: f64, shape: &Shape) -> Option<Coreset> {
    let is_hurried = HALVING_WORK * shape.breadth as f64 > shape.work_left;
    let (per_point, more) = match is_hurried {
        true => (HURRIED_PER_POINT, 1.0),
        false => (CORESET_PER_POINT, effort.clamp(1.0, 16.0).sqrt()),
    };
    let coreset = Coreset {
        breadth: (per_point * shape.points as f64).max(LEAST_CORESET) * more,
        radius: profile.structure.radius(),
        least_saving: LEAST_SAVING,
        points: shape.points,
        norm: profile.merge_norm,
        is_hurried,
    };
    coreset.next_breadth(shape.sites, shape.breadth, shape.within).map(|_| coreset)
}

fn pools(profile: &Profile, method: Method, shape: &Shape) -> Option<Pools> {
    let costs = profile.structure.median()?;
    let is_large = shape.sites > LEAST_POOLED;
    let suits = access(profile, method, shape.is_constrained).may_be_rough()
        && !shape.tree_prunes()
        && is_large;
    let many_dimensions = (DIMENSIONS_FOR_LONG_LISTS, DIMENSIONS_FOR_SMALL_POOLS);
    suits.then_some(Pools {
        costs,
        radius: profile.structure.radius(),
        is_sharp: costs.power > SHARP_POWER,
        sharpens: !profile.surrogates.is_empty(),
        // Both chains share them.
        list_bytes: 2.5 * list_bytes(shape),
        many_dimensions,
        heat_bath: HEAT_BATH,
    })
}

fn list_bytes(shape: &Shape) -> f64 {
    (LIST_BYTES.0 * shape.breadth as f64)
        .max(LIST_BYTES.1 * shape.points as f64)
        .clamp(LEAST_LIST_BYTES, MOST_LIST_BYTES)
}

fn first_stage(profile: &Profile, shape: &Shape) -> FirstStage {
    let costs = match (profile.structure, profile.structure.median()) {
        (_, Some(costs)) => costs,
        (Structure::Dispersion(fit), _) => return FirstStage::Packings(fit),
        _ => return FirstStage::Melting,
    };
    let radius = profile.structure.radius();
    FirstStage::Interchange(Interchange {
        costs,
        radius,
        is_sharp: costs.power > SHARP_POWER,
        by_tree: shape.tree_prunes(),
        many_dimensions: DIMENSIONS_FOR_LONG_LISTS,
        coreset_past: match shape.is_constrained {
            _ if radius.is_some() => usize::MAX,
            // A coreset of few sites would lose those that just fit the constraints.
            true => LEAST_CORESET as usize,
            false => 0,
        },
        norm: profile.merge_norm,
        list_bytes: (list_bytes(shape), MOST_LIST_BYTES),
        heat_bath: HEAT_BATH,
    })
}

/// The coreset of a cover for a radius, among these `sites`, each of which reaches this `share` of the
/// targets. Each target needs so many `times` a point.
pub fn cover_coreset(sites: usize, share: f64, times: usize) -> Option<usize> {
    let count = (COVER_SITES_PER_TARGET * times as f64 / share).max(LEAST_COVER_SITES);
    (LEAST_SAVING as f64 * count <= sites as f64).then_some(count as usize)
}

/// How many targets judge the steps of a greedy cover, where finding one's sites takes this much `work`.
pub fn cover_sample(share: f64, times: usize, work: f64, work_left: f64) -> usize {
    let enough = (COVER_JUDGES_PER_SITE * times as f64 / share).max(EXACT_COVER_WORK / work);
    // The sample is filled up again each time that it has halved.
    enough.min(work_left / (1.5 * work)).clamp(LEAST_COVER_JUDGES, 1e15) as usize
}

/// For an independent set among so many `sites`, each with so many `close` ones, which take `work` to find.
pub fn reduction(
    sites: usize,
    (close, work): (f64, f64),
    improves: bool,
    work_left: f64,
) -> Reduction {
    let (sites, pairs) = (sites as f64, close * sites as f64);
    let is_crowded = close > 1.5 * MOST_CLOSE && pairs > MOST_CLOSE_PAIRS;
    let share = if is_crowded { MOST_CLOSE / close } else { 1.0 };
    let pair_work = MOST_PAIR_FINDING.max(MOST_PAIR_FINDING_PER_SITE * sites).min(2.0 * work_left);
    match share * share * work * sites {
        work if work > pair_work => Reduction::Sparsest { pair_work },
        _ if is_crowded => Reduction::Coreset { close: MOST_CLOSE as usize },
        _ if improves && pairs <= FEW_CLOSE_PAIRS => Reduction::Undominated,
        _ => Reduction::All,
    }
}
