"""Every rule holds for every criterion, metric and method; and tiny problems equal brute force."""

import itertools
from concurrent.futures import ThreadPoolExecutor

import coverdesign as cd
import numpy as np
import pytest
from cases import CRITERIA, METRICS, every_metric
from hypothesis import given, settings
from hypothesis import strategies as st
from oracle import uniform
from scipy.spatial.distance import cdist

every_method = pytest.mark.parametrize("method", ["best", "swap", "greedy"])
every_criterion = pytest.mark.parametrize("criterion", CRITERIA, ids=lambda one: repr(one)[:17])


class Rules:
    """Rules that one hidden design only just keeps."""

    def __init__(self, distances, n, seed, held=2):
        random, rows = np.random.default_rng(seed), len(distances)
        self.apart, self.n = np.minimum(distances, distances.T), n
        self.groups, self.costs = random.integers(3, size=rows), random.integers(1, 20, rows) / 10
        hidden = [0]
        while len(hidden) < n + held:
            hidden.append(random.choice(np.argsort(self.apart[hidden].min(axis=0))[-4:]))
        self.fixed, new = hidden[:held], hidden[held:]
        self.eligible = random.random(rows) < 0.8
        self.eligible[new] = True
        self.distance = min(self.apart[a, b] for a in new for b in hidden if a != b) * (1 - 1e-6)
        self.counts = dict(enumerate(np.bincount(self.groups[hidden], minlength=3)))
        self.total = self.costs[new].sum()

    def arguments(self):
        constraints = [cd.Separation(self.distance), cd.Quotas(self.groups, self.counts)]
        constraints.append(cd.Budget(self.costs, self.total))
        return {"constraints": constraints, "eligible": self.eligible, "fixed": self.fixed}

    def hold(self, new):
        new = list(new)
        design = new + self.fixed
        return (
            len(set(design)) == self.n + len(self.fixed)
            and self.eligible[new].all()
            and all(self.apart[a, b] >= self.distance for a in new for b in design if a != b)
            and dict(enumerate(np.bincount(self.groups[design], minlength=3))) == self.counts
            and self.costs[new].sum() <= self.total + 1e-9
        )


def check(rules, out):
    assert all(rules.hold(design[: rules.n]) for design in out.other_designs)
    new = out.best_id[: rules.n]
    for site, _, backup, _ in out.backups(2).itertuples(index=False):
        assert rules.hold(np.where(new == site, backup, new))


@every_method
@every_criterion
def test_every_criterion(criterion, method):
    points = uniform(70, 2, seed=3)
    rules = Rules(cdist(points, points), 6, seed=CRITERIA.index(criterion))
    options = {"method": method, "nruns": 2, "effort": 0.1, "seed": 1}
    out = cd.select(points, 6, criterion, **options, **rules.arguments())
    check(rules, out)
    assert out.opt_crit == pytest.approx(cd.score(points, out.best_id, criterion), rel=1e-9)


@every_method
@every_metric
@pytest.mark.parametrize("criterion", ["coverage", "minimax", "maximin"])
@pytest.mark.filterwarnings("ignore:.* far from every allowed site")
def test_every_metric(metric, criterion, method):
    case = METRICS[metric]
    points = case.draw(60, 0)
    rules = Rules(case.distance(points)(points, points), 6, seed=len(metric))
    options = {"metric": case.given, "method": method, "effort": 0.1, "seed": 1}
    check(
        rules, cd.select(case.table(points, points), 6, criterion, **options, **rules.arguments())
    )


@pytest.mark.parametrize("criterion", ["coverage", "minimax", "maximin", "spread", cd.Reach(0.2)])
def test_thinned_levels_keep_the_rules_on_any_number_of_threads(criterion):
    points, random = uniform(9000, 2), np.random.default_rng(0)
    groups, costs = np.arange(9000) < 12, random.lognormal(0, 1, 9000)
    rules = [cd.Separation(0.2), cd.Quotas(groups, {True: 3}), cd.Budget(costs, 4)]
    one, two = (
        cd.select(points, 12, criterion, constraints=rules, effort=0.1, seed=1, workers=workers)
        for workers in (1, 2)
    )
    assert one.best_id.tolist() == two.best_id.tolist()
    assert groups[one.best_id].sum() == 3
    assert costs[one.best_id].sum() <= 4
    assert cd.score(points, one, "maximin") >= 0.2


@settings(max_examples=60, derandomize=True, deadline=None, database=None)
@given(
    seed=st.integers(0, 10**6),
    n=st.integers(1, 4),
    criterion=st.sampled_from(CRITERIA[:7]),
    method=st.sampled_from(["best", "swap", "greedy"]),
    distance=st.sampled_from([0, 1, 2, 2.5, 4]),
    total=st.integers(0, 14),
    low=st.integers(0, 2),
)
def test_a_design_comes_back_exactly_if_one_exists(
    seed, n, criterion, method, distance, total, low
):
    random = np.random.default_rng(seed)
    points, groups = random.integers(6, size=(11, 2)) * 1.0, np.arange(11) % 2
    costs, gaps = random.integers(5, size=11), cdist(points, points)
    feasible = [
        design
        for design in map(list, itertools.combinations(range(11), n))
        if all(gaps[pair] >= distance for pair in itertools.combinations(design, 2))
        and costs[design].sum() <= total
        and low <= groups[design].sum() <= 3
    ]
    rules = [cd.Separation(distance), cd.Budget(costs, total), cd.Quotas(groups, {1: (low, 3)})]
    if not feasible:
        with pytest.raises(ValueError, match=r"no design (can keep|of)"):
            cd.select(points, n, criterion, constraints=rules, method=method, seed=1)
        return
    out = cd.select(points, n, criterion, constraints=rules, method=method, seed=1)
    assert sorted(out.best_id) in feasible
    distinct = [design for design in feasible if len(np.unique(points[design], axis=0)) == n]
    if method == "best" and distinct == feasible:
        values = [cd.score(points, design, criterion) for design in feasible]
        assert out.opt_crit == pytest.approx(max(values) if criterion.maximised else min(values))


def test_swap_moves_two_points_where_neither_can_move_alone():
    points = np.r_[np.arange(5), 100 + np.arange(5)]
    rules = [cd.Budget([2, 9, 3, 9, 9, 2, 9, 1, 9, 9], 4), cd.Quotas(np.arange(10) == 7, {})]
    rules.append(cd.Quotas(["a", "b", "b", "b", "b", "b", "a", "a", "a", "a"], 1))
    out = cd.select(points, 2, "total_distance", method="swap", start=[0, 5], constraints=rules)
    assert sorted(out.best_id) == [2, 7]


@every_method
@pytest.mark.filterwarnings("ignore:the mean distance from a target")
def test_rows_that_coincide_are_both_chosen_only_if_a_rule_needs_it(method):
    points, options = np.repeat([0, 1, 2, 50], 3), {"method": method, "seed": 1}
    out = cd.select(points, 4, cd.Reach(60), constraints=[cd.Budget(np.ones(12), 9)], **options)
    assert sorted(out[:, 0]) == [0, 1, 2, 50]
    out = cd.select(points, 3, constraints=[cd.Quotas(points == 50, {True: 2})], **options)
    assert sorted(out[:, 0])[1:] == [50, 50]


@pytest.mark.filterwarnings("ignore:the mean distance from a target")
def test_an_executor_gives_the_same_design():
    points = uniform(70)
    options = Rules(cdist(points, points), 6, 1).arguments() | {
        "nruns": 2,
        "seed": 1,
        "effort": 0.1,
    }
    with ThreadPoolExecutor(2) as pool:
        apart = cd.select(points, 6, executor=pool, **options)
    assert apart.best_id.tolist() == cd.select(points, 6, **options).best_id.tolist()


@pytest.mark.parametrize(
    ("held", "expected"),
    [([], [(1, 2), (3, 3), (1, 2)]), ([0, 1, 2], [(3, 3), (2, 2), (1, 1)])],
)
def test_proportional_quotas(held, expected):
    groups = np.repeat([0, 1, 2], [10, 20, 10])
    rule = cd.Quotas(groups, "proportional")
    out = cd.select(uniform(40), 6 - len(held), fixed=held, constraints=rule, seed=1)
    counts = np.bincount(groups[out.best_id])
    assert all(low <= count <= high for count, (low, high) in zip(counts, expected, strict=True))


BANKS = ["left"] * 3 + ["right"] * 6


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"constraints": cd.Separation(5)}, "can keep Separation of 5.*no more than 2 of the 3"),
        ({"constraints": cd.Separation(4), "fixed": [2]}, "no more than 1 of"),
        ({"constraints": cd.Separation(5), "fixed": [2]}, "n=3 is 1 too many for Separation"),
        ({"constraints": cd.Quotas(BANKS, 2)}, "need 4 new points in all, 1 more than the 3"),
        ({"constraints": cd.Quotas(BANKS, (0, 1))}, "can take 2 new points in all, 1 fewer"),
        ({"constraints": cd.Quotas(BANKS, {"left": 4})}, "'left' needs at least 4.*1 too few"),
        ({"constraints": cd.Quotas(BANKS, {"left": 0}), "fixed": [0]}, "1 fixed, 1 too many"),
        ({"constraints": cd.Quotas(BANKS, {"lft": 1})}, "count for 'lft', but no row"),
        ({"constraints": cd.Quotas([None, *BANKS[1:]], 1)}, "Quotas is missing in row 0"),
        ({"constraints": cd.Quotas(BANKS[1:], 1)}, "Quotas has 8 values"),
        ({"constraints": cd.Quotas(BANKS, 2), "fixed": [[0.5]]}, "no value for Quotas"),
        (
            {"constraints": [cd.Quotas(BANKS, {"left": 2}), cd.Separation(3)]},
            "'left' needs 2 new points, but has room for no more than 1",
        ),
        (
            {"constraints": [cd.Quotas(BANKS, {"left": 0}), cd.Budget(range(9), 10)]},
            "that keep Quotas cost 12, which is 2 too much",
        ),
        (
            {"constraints": [cd.Separation(2), cd.Budget(range(9), 5)]},
            "was found that keeps Separation of 2 and Budget of 5: at most 2 did fit",
        ),
        ({"constraints": cd.Budget([1, np.nan, *range(7)], 9)}, r"missing \(NaN\) in row 1"),
        ({"constraints": cd.Budget([1, -1, *range(7)], 9)}, "negative in row 1"),
        ({"constraints": cd.Separation(2), "start": [0, 1, 5]}, "row 0 and row 1 are closer"),
        ({"constraints": cd.Budget(range(9), 5), "start": [0, 1, 5]}, "it costs 6, not 5"),
        (
            {"constraints": cd.Quotas(BANKS, {"left": 1}), "start": [0, 1, 5]},
            "is 2, and it may have 1",
        ),
        ({"eligible": [0, 5]}, "n=3 is 1 too many: eligible leaves 2"),
        ({"eligible": [0, 5, 6, 7], "start": [0, 1, 5]}, "row 1, which is ruled out by eligible"),
        ({"eligible": [True] * 8}, "eligible has 8 values"),
        ({"eligible": [1.0] * 8 + [np.nan]}, "eligible has nan .* in row 8"),
        ({"eligible": [0, 1, 9]}, "eligible names row 9"),
    ],
)
def test_a_refusal_says_which_rule_and_by_how_much(options, words):
    with pytest.raises(ValueError, match=words):
        cd.select(range(9), 3, **options)
