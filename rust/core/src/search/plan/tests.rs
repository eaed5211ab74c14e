//! Each route, and each boundary from both sides.

use super::*;
use crate::criterion::{CriterionRequest, kriging::Model};

const INF: f64 = f64::INFINITY;
const MEDIAN: (&str, &[f64]) = ("coverage", &[-INF, 1.0]);
const CENTER: (&str, &[f64]) = ("coverage", &[-INF, INF]);
const LOOSE: (&str, &[f64]) = ("coverage", &[-5.0, 1.0]);
const DISPERSION: (&str, &[f64]) = ("spread", &[-INF, -INF]);
const SWAP: Method = Method::Swap { neighbours: 9 };

/// Ten points among 2,000 in the plane.
const PLANE: Shape = Shape {
    sites: 2000,
    breadth: 2000,
    points: 10,
    within: None,
    overscan: 2.0,
    is_symmetric: true,
    is_rough: false,
    has_site_weights: false,
    is_constrained: false,
    has_start: false,
    has_barred_rows: false,
    key_work: 0.5,
    greedy_work: 4e7,
    sweep_work: 4e6,
    enumeration_work: 1e30,
    work_left: INF,
};
const WIDE: Shape = Shape { overscan: 30.0, key_work: 6.0, ..PLANE };

fn profile((name, numbers): (&str, &[f64])) -> Profile {
    let model = name
        .ends_with("variance")
        .then(|| Model::new("exponential", 1.0, None, 0.0, "constant").unwrap());
    CriterionRequest { name, numbers, model }.objective().unwrap().profile()
}

fn route(criterion: (&str, &[f64]), method: Method, shape: Shape) -> Route {
    plan(&profile(criterion), method, 1.0, &shape)
}

#[test]
#[rustfmt::skip]
fn each_problem_takes_its_route() {
    use Method::{Best, Greedy, Polish};
    let (plain, pools) = ("p-median annealing", "p-median annealing in pools of sites");
    let (boxed, lazy) = ("farthest-point sampling", "lazy farthest-point sampling");
    let (reach, variance) = (("reach", &[1.0, 1.0][..]), ("max_variance", &[][..]));
    let matrix = Shape { overscan: INF, ..PLANE };
    let large = |within| Shape { sites: 20_000, breadth: 20_000, within: Some(within), ..PLANE };
    let table = [
        (MEDIAN, Best, Shape { enumeration_work: 3e8, ..PLANE }, "enumeration of all designs"),
        (MEDIAN, Best, Shape { enumeration_work: 3.1e8, ..PLANE }, plain),
        (MEDIAN, Best, Shape { enumeration_work: 3e8, work_left: 9e7, ..PLANE }, plain),
        (MEDIAN, Best, Shape { breadth: 4000, ..PLANE }, plain),
        (MEDIAN, Best, Shape { breadth: 4001, ..PLANE }, "p-median annealing; on a coreset first"),
        (MEDIAN, Best, Shape { breadth: 12_800, points: 100, ..PLANE }, plain),
        (MEDIAN, Best, Shape { breadth: 12_801, points: 100, ..PLANE }, "p-median annealing; on a coreset first"),
        (LOOSE, Best, Shape { breadth: 4001, ..matrix }, "p-median annealing; on a coreset first"),
        (MEDIAN, Best, Shape { overscan: 5.0, ..WIDE }, plain),
        (MEDIAN, Best, Shape { overscan: 5.1, ..PLANE }, pools),
        (MEDIAN, Best, WIDE, pools),
        (MEDIAN, Best, matrix, pools),
        (MEDIAN, Best, Shape { is_rough: true, ..matrix }, "p-median annealing in pools of sites; on rough distances"),
        (MEDIAN, Best, Shape { sites: 500, ..WIDE }, plain),
        (MEDIAN, Best, Shape { sites: 501, ..WIDE }, pools),
        (MEDIAN, Best, Shape { points: 1500, ..WIDE }, pools),
        (MEDIAN, Best, Shape { is_constrained: true, ..WIDE }, "p-median annealing in pools of sites; under constraints"),
        (("coverage", &[-10.0, 33.0]), Best, WIDE, pools),
        (("coverage", &[-9.9, 32.0]), Best, WIDE, plain),
        (reach, Best, WIDE, "maximal-cover annealing in pools of sites"),
        (CENTER, Best, Shape { sites: 200_000, ..WIDE }, "p-median annealing in pools of sites, then set covering"),
        (CENTER, Best, Shape { sites: 200_001, ..PLANE }, plain),
        (CENTER, Polish, Shape { sites: 200_000, ..PLANE }, "set covering"),
        (CENTER, Polish, Shape { sites: 200_001, ..PLANE }, "swap descent"),
        (reach, Best, large(199.0), "maximal-cover annealing"),
        (reach, Best, large(201.0), "maximal-cover annealing; on a coreset first"),
        (("reach", &[1.0, 2.0]), Best, PLANE, "annealing"),
        (DISPERSION, Best, PLANE, "packing by guided local search"),
        (("spread", &[-20.0, -20.0]), Best, PLANE, "packing, then annealing"),
        (variance, Best, PLANE, "annealing; from a design by a cheaper criterion"),
        (variance, SWAP, PLANE, "swap descent; from a design by a cheaper criterion"),
        (variance, SWAP, Shape { has_start: true, ..PLANE }, "swap descent"),
        (variance, Greedy, PLANE, "greedy at the worst target"),
        (MEDIAN, Greedy, Shape { greedy_work: 4e9, ..PLANE }, "lazy greedy"),
        (MEDIAN, Greedy, Shape { greedy_work: 4.1e9, ..PLANE }, "sampled greedy"),
        (DISPERSION, Greedy, WIDE, lazy),
        (DISPERSION, Greedy, Shape { key_work: 5.75, ..WIDE }, boxed),
        (DISPERSION, Greedy, Shape { is_symmetric: false, ..WIDE }, boxed),
        (DISPERSION, Greedy, Shape { has_site_weights: true, ..WIDE }, boxed),
        (DISPERSION, Greedy, Shape { is_constrained: true, ..WIDE }, "lazy farthest-point sampling; under constraints"),
    ];
    for (criterion, method, shape, words) in table {
        assert_eq!(route(criterion, method, shape).to_string(), words, "{criterion:?} {shape:?}");
    }
}

#[test]
fn the_lesser_steps_change_at_their_limits() {
    let best = |shape| route(MEDIAN, Method::Best, shape);
    let interchange =
        |criterion: (&str, &[f64]), shape| match route(criterion, Method::Best, shape).search {
            Search::Annealing(FirstStage::Interchange(how)) => how,
            other => panic!("{other:?}"),
        };
    for (is_past, over) in [(false, 1.0), (true, 1.01)] {
        assert_eq!(best(Shape { sweep_work: 2.5e7 * over, ..PLANE }).settles, !is_past);
        for (sweep_work, shape) in [
            (5e8, PLANE),
            (1.5e8, WIDE),
            (1.5e8, Shape { overscan: INF, ..PLANE }),
            (2.5e7, Shape { overscan: INF, ..WIDE }),
        ] {
            let shape = Shape { sweep_work: sweep_work * over, ..shape };
            assert_eq!(best(Shape { is_constrained: true, ..shape }).settles, !is_past);
            assert_eq!(best(Shape { has_barred_rows: true, ..shape }).settles, !is_past);
        }
        let dear = best(Shape { sweep_work: 4e6 * over, ..PLANE });
        assert_eq!(
            (dear.settling_tolerance > 0.0, dear.greedy_margin.is_some()),
            (is_past, is_past)
        );
        let brief = best(Shape { breadth: 100_000, work_left: 3e7 / over, ..PLANE });
        assert_eq!(brief.coreset.unwrap().is_hurried, is_past);
        let ties = |criterion| {
            route(criterion, if is_past { SWAP } else { Method::Best }, PLANE).ties.is_some()
        };
        assert_eq!([CENTER, DISPERSION, MEDIAN].map(ties), [!is_past, !is_past, false]);
        assert_eq!(best(Shape { greedy_work: 1e9 * over, ..WIDE }).has_greedy_floor, !is_past);
        let search =
            route(MEDIAN, SWAP, Shape { sweep_work: 4e6 * over, work_left: 1e7, ..PLANE }).search;
        assert_eq!(search, Search::Swap { neighbours: 9, may_screen: !is_past });
        assert_eq!(interchange(("coverage", &[-INF, 4.0 * over]), PLANE).is_sharp, is_past);
        assert_eq!(interchange(LOOSE, Shape { overscan: 5.0 * over, ..PLANE }).by_tree, !is_past);
        let past = interchange(MEDIAN, Shape { is_constrained: is_past, ..PLANE }).coreset_past;
        assert_eq!(past, if is_past { 2000 } else { 0 });
    }
}

#[test]
fn only_a_wide_table_is_sketched() {
    let table = TableShape {
        rows: 12_910,
        breadth: 12_910,
        columns: 24,
        can_be_sketched: true,
        is_weighted: false,
    };
    for (access, table, is_sketched) in [
        (Access::Rough, table, true),
        (Access::Rough, TableShape { columns: 23, ..table }, false),
        (Access::Rough, TableShape { can_be_sketched: false, ..table }, false),
        (Access::RoughIfLarge, TableShape { rows: 258, ..table }, false),
        (Access::RoughIfLarge, TableShape { rows: 259, ..table }, true),
        (Access::Indexed, table, false),
        (Access::Sampling, table, true),
        (Access::Sampling, TableShape { rows: 12_909, breadth: 12_909, ..table }, false),
        (Access::Sampling, TableShape { is_weighted: true, ..table }, false),
    ] {
        assert_eq!(layout(access, table) == Layout::Sketched, is_sketched);
    }
}

#[test]
fn covers_and_independent_sets_take_a_coreset_where_sites_crowd() {
    assert_eq!([5999, 6000].map(|sites| cover_coreset(sites, 0.5, 1)), [None, Some(3000)]);
    assert_eq!(
        [19_199, 19_200].map(|sites| cover_coreset(sites, 1.0 / 32.0, 2)),
        [None, Some(9600)]
    );
    let samples = [(0.01, 1e5, INF), (0.01, 1e3, INF), (0.01, 1e5, 3e8), (0.01, 1e5, -1.0)];
    assert_eq!(
        samples.map(|(share, work, left)| cover_sample(share, 1, work, left)),
        [6400, 50_000, 2000, 128]
    );
    for (sites, crowding, improves, expected) in [
        (40_000, (100.0, 9.0), true, Reduction::Undominated),
        (40_001, (100.0, 9.0), true, Reduction::All),
        (40_000, (100.0, 9.0), false, Reduction::All),
        (200_000, (300.0, 9.0), true, Reduction::All),
        (200_000, (301.0, 9.0), true, Reduction::Coreset { close: 200 }),
        (75_000, (400.0, 9.0), true, Reduction::All),
        (75_001, (400.0, 9.0), true, Reduction::Coreset { close: 200 }),
        (30_000, (199.0, 1e5), true, Reduction::All),
        (30_001, (199.0, 1e5), true, Reduction::Sparsest { pair_work: 3e9 }),
        (9_000_000, (9.0, 5000.0), true, Reduction::All),
        (9_000_000, (9.0, 5001.0), true, Reduction::Sparsest { pair_work: 4.5e10 }),
    ] {
        assert_eq!(reduction(sites, crowding, improves, INF), expected, "{sites} {crowding:?}");
    }
    assert_eq!(reduction(30_000, (9.0, 1e5), true, 1e9), Reduction::Sparsest { pair_work: 2e9 });
}
