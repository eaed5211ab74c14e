"""Whatever is combined, a design beats random ones, and no backup beats the design."""

import warnings

import coverdesign as cd
import numpy as np
import pytest
from cases import CRITERIA, METRICS

ROWS, SIZE = 160, 9
COVERING = (cd.Coverage, cd.Minimax, cd.TotalDistance, cd.Reach)
IN_A_CUBE = ["euclidean", "manhattan", "chebyshev", "minkowski", "precomputed", "asymmetric"]


class Combination:
    """Each feature is present or not by chance. Every criterion in `CRITERIA` takes its turn."""

    def __init__(self, seed):
        self.random = random = np.random.default_rng(seed)
        # Every other one is the default.
        self.named = [CRITERIA[seed // 2 % len(CRITERIA)]] * (seed % 2)
        covers = not self.named or isinstance(self.named[0], COVERING)
        metric = random.choice(list(METRICS)) if covers else "euclidean"
        case, has = METRICS[metric], iter(random.random(8) < 0.4)
        points = targets = case.draw(ROWS, seed)
        if next(has) and metric in IN_A_CUBE:
            points[-2:] += random.normal(size=(2, 3)) * 3
        self.table, self.shared = case.table(points, points), {"metric": case.given}
        if next(has) and covers:
            targets = case.draw(120, seed + 1)
            targets[:2] += (metric in IN_A_CUBE) * random.normal(size=targets[:2].shape) * 2
            self.shared["targets"] = case.table(targets, points)
        self.distances, between = (case.distance(points)(own, points) for own in (targets, points))
        self.weights = np.ones(len(targets))
        if next(has) and covers:
            self.weights = self.shared["weights"] = random.choice([0, 0.5, 1, 3], len(targets))
        self.fixed = [0, 1, 2] * bool(next(has))
        self.eligible = between[3] >= np.quantile(between[3], 0.5 * next(has))
        self.apart, self.costs = np.minimum(between, between.T), 1 + 40 * (between[4] < 0.3)
        self.groups = (between[5] > np.median(between[5])).astype(int)
        least = np.quantile(self.apart, 0.02)
        rules = [
            (cd.Separation(least), lambda new: self.gap(new) >= least * (1 - 1e-12)),
            (cd.Quotas(self.groups, {0: 5}), lambda new: self.count(new) == 5),
            (cd.Budget(self.costs, 30), lambda new: self.costs[new].sum() <= 30),
        ]
        self.rules = [rule for rule in rules if next(has)]

    def gap(self, new):
        gaps = self.apart[np.ix_(new, [*new, *self.fixed])]
        return gaps[~np.eye(*gaps.shape, dtype=bool)].min()

    def count(self, new):
        return (self.groups[[*new, *self.fixed]] == 0).sum()

    def random_designs(self):
        rows = np.setdiff1d(np.flatnonzero(self.eligible), self.fixed)
        found = []
        for _ in range(4000):
            new = self.random.choice(rows, SIZE, replace=False)
            found += [[*new, *self.fixed]] * all(holds(new) for _, holds in self.rules)
            if len(found) == 20:
                break
        return found

    def select(self):
        return cd.select(
            self.table,
            SIZE,
            *self.named,
            **self.shared,
            fixed=self.fixed or None,
            eligible=None if self.eligible.all() else self.eligible,
            constraints=[rule for rule, _ in self.rules],
            effort=0.1,
            seed=1,
        )

    def mean(self, rows):
        return np.average(self.distances[:, rows].min(axis=1), weights=self.weights)

    def loss(self, out, rows):
        """By the criterion that `out` says was minimised."""
        criterion = out._job["criterion"]
        if criterion["name"] != "excess":
            sign = -1 if self.named and self.named[0].maximised else 1
            options = {"fixed": self.fixed or None, **self.shared}
            return sign * cd.score(self.table, rows[:SIZE], *self.named, **options)
        allowed = self.eligible.copy()
        for rule, _ in self.rules:
            if isinstance(rule, cd.Separation) and self.fixed:
                allowed &= self.apart[self.fixed].min(axis=0) >= rule.distance * (1 - 1e-12)
            if isinstance(rule, cd.Budget):
                allowed &= self.costs < 30
        allowed[self.fixed] = True
        floors, (radius, limit) = self.distances[:, allowed].min(axis=1), criterion["numbers"]
        urgency = np.clip(radius / np.maximum(limit - self.weights * floors, 1e-30), 1, 1e4)
        excess = self.distances[:, rows].min(axis=1) - floors
        return np.linalg.norm(self.weights * urgency * excess, 20)


def check(seed):
    case = Combination(seed)
    drawn = case.random_designs()
    while len(drawn) < 20:
        case.rules.pop()
        drawn = case.random_designs()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        out = case.select()
    own = case.loss(out, out.best_id)
    sign, slack = (-1 if case.named and case.named[0].maximised else 1), 1e-9 * abs(own)
    assert own == pytest.approx(sign * out.opt_crit)
    assert own <= min(case.loss(out, rows) for rows in drawn) + slack
    assert (sign * out.backups().criterion >= own - slack).all()
    # The warning that targets are far is no excuse.
    if not case.named and not any("the mean distance" in str(one.message) for one in caught):
        assert case.mean(out.best_id) < np.median([case.mean(rows) for rows in drawn])


@pytest.mark.parametrize("seed", range(4 * len(CRITERIA) + 64))
def test_a_design_beats_chance(seed):
    check(seed)
