"""Constraints, `Reach`, `thin` and `cover_within`, against plain NumPy and brute force."""

import math
from dataclasses import dataclass
from itertools import combinations

import coverdesign as cd
import numpy as np
from oracle import weighted_coverage
from scipy.spatial.distance import cdist

from .problems import chance, draw_search, pick
from .verdicts import Broken, Refusal

# Up to this many rows, every set of them is tried.
FEW_ROWS = 12
GROUPS = 3
SCIPY_NAMES = {"manhattan": "cityblock", "precomputed": "cityblock"}
# How a refusal that claims no proof begins.
UNPROVEN = ("no design was found", "the smallest design found", "no design of")


@dataclass
class Siting:
    """Distinct rows. Costs and weights are sums of halves, so that totals tie exactly."""

    points: np.ndarray
    targets: np.ndarray | None
    metric: str
    weights: np.ndarray | None
    fixed: np.ndarray
    eligible: np.ndarray | None = None
    # The least distance, and the coordinates that it is measured on if they are other ones.
    separation: tuple[float, np.ndarray | None] | None = None
    # Each row's group, and the least and the most for some groups.
    quotas: tuple[np.ndarray, dict[int, tuple[int, int]]] | None = None
    budget: tuple[np.ndarray, float] | None = None

    def distances(self, rows):
        return cdist(rows, self.points, SCIPY_NAMES.get(self.metric, self.metric))

    def __post_init__(self):
        self.between = self.distances(self.points)
        self.served = self.between if self.targets is None else self.distances(self.targets)
        self.mass = np.ones(len(self.served)) if self.weights is None else self.weights

    def constraints(self):
        made = []
        if self.separation:
            made.append(cd.Separation(self.separation[0], on=self.separation[1]))
        if self.quotas:
            made.append(cd.Quotas(*self.quotas))
        if self.budget:
            made.append(cd.Budget(*self.budget))
        return made

    def arguments(self):
        table = self.distances if self.metric == "precomputed" else np.asarray
        return {
            "candidates": table(self.points),
            "metric": self.metric,
            "weights": self.weights,
            "fixed": self.fixed if len(self.fixed) else None,
            "eligible": self.eligible,
            "constraints": self.constraints(),
        } | ({} if self.targets is None else {"targets": table(self.targets)})

    def mask(self, rows):
        """A set of rows, as a batch of one. The oracles take a set to a row of a matrix."""
        return np.isin(np.arange(len(self.points)), rows)[None]

    def every_set(self):
        rows = len(self.points)
        return (np.arange(2**rows)[:, None] >> np.arange(rows)) % 2 == 1

    def whole(self, new):
        return new | self.mask(self.fixed)

    def is_apart(self, new, between, distance):
        close = (between < distance) & ~np.eye(len(between), dtype=bool)
        return ~(new & (self.whole(new) @ close)).any(axis=1)

    def is_feasible(self, new):
        holds = ~(new & self.mask(self.fixed)).any(axis=1)
        if self.eligible is not None:
            holds &= ~(new & ~self.eligible).any(axis=1)
        if self.separation:
            distance, on = self.separation
            holds &= self.is_apart(new, self.between if on is None else cdist(on, on), distance)
        if self.quotas:
            groups, counts = self.quotas
            for group, (low, high) in counts.items():
                count = self.whole(new)[:, groups == group].sum(axis=1)
                holds &= (low <= count) & (count <= high)
        if self.budget:
            holds &= new @ self.budget[0] <= self.budget[1]
        return holds

    def reached(self, new, radius, times=1):
        return (self.whole(new) * 1.0 @ (self.served <= radius).T >= times) @ self.mass

    def value(self, criterion, new):
        design = np.flatnonzero(self.whole(new)[0])
        if isinstance(criterion, cd.Reach):
            return self.reached(new, criterion.radius)[0]
        if isinstance(criterion, cd.Maximin):
            return min(self.between[pair] for pair in combinations(design, 2))
        return weighted_coverage(self.served[:, design], self.mass, *POWERS[type(criterion)])


POWERS = {cd.Coverage: (-20, 20), cd.TotalDistance: (-np.inf, 1), cd.Minimax: (-np.inf, np.inf)}


def _draw_points(rng, rows, on_lattice):
    side = math.isqrt(2 * rows) + 1
    if on_lattice:
        return np.column_stack(np.divmod(rng.permutation(side**2)[:rows], side)).astype(float)
    return side * rng.random((rows, 2))


def draw_siting(rng, larger, *, has_targets=True, has_weights=True):
    """With a number of new points that its constraints are tight for, or too tight.

    A brief job gets one thread whatever `workers` is, so the `larger` sizes must be past that.
    """
    rows, on_lattice = pick(rng, 6, 9, FEW_ROWS, FEW_ROWS, *larger), chance(rng, 0.5)
    n = int(rng.integers(2, min(rows // 2, 8) + 1))
    targets = weights = None
    if has_targets and chance(rng, 0.3):
        targets = _draw_points(rng, rows, on_lattice)[: rows // 2] + 0.5
    if has_weights and chance(rng, 0.5):
        weights = rng.choice([0, 0.5, 1, 1, 3], rows if targets is None else len(targets))
        weights[0] = 1
    siting = Siting(
        points=_draw_points(rng, rows, on_lattice),
        targets=targets,
        metric=pick(rng, "euclidean", "euclidean", "manhattan", "chebyshev", "precomputed"),
        weights=weights,
        fixed=rng.permutation(rows)[: pick(rng, 0, 0, 1, 2)],
    )
    if chance(rng, 0.35):
        siting.eligible = rng.permutation(rows) >= pick(rng, 1, rows // 3)
    if chance(rng, 0.4):
        on = _draw_points(rng, rows, on_lattice) if chance(rng, 0.3) else None
        siting.separation = float(round(pick(rng, 0.8, 1, 1.3) * math.sqrt(rows / n))), on
    if chance(rng, 0.4):
        lows = rng.integers(0, n // GROUPS + 2, GROUPS).tolist()
        counts = {k: (lows[k], lows[k] + pick(rng, 0, 1, n, n)) for k in range(pick(rng, 1, 2, 3))}
        siting.quotas = rng.permutation(rows) % GROUPS, counts
    if chance(rng, 0.4):
        siting.budget = rng.choice([0, 0.5, 1, 2, 5], rows), n * pick(rng, 0.5, 1, 1, 3)
    return siting, n


def _solved(call, function, siting, is_solution, **arguments):
    """The result and its new rows, if these solve the problem on any number of threads.

    None if it is refused, and brute force finds no solution either.
    """
    name, arguments = function.__name__, siting.arguments() | arguments
    out, again = (call(function, **arguments | {"workers": workers}) for workers in (1, 3))
    first, second = (
        one if isinstance(one, Refusal) else (one.best_id.tolist(), one.opt_crit)
        for one in (out, again)
    )
    if first != second:
        raise Broken(f"{name} depends on the threads", f"{first}, then {second}")
    if isinstance(out, Refusal):
        if len(siting.points) <= FEW_ROWS and not out.message.startswith(UNPROVEN):
            sets = siting.every_set()
            for new in sets[siting.is_feasible(sets) & is_solution(sets)][:1]:
                detail = f"rows {np.flatnonzero(new)} do, but: {out.message}"
                raise Broken(f"{name} refuses what is feasible", detail)
        return None
    rows = out.best_id.tolist()
    new = siting.mask(rows) & ~siting.mask(siting.fixed)
    if sorted(rows) != np.flatnonzero(siting.whole(new)).tolist():
        raise Broken(f"{name} repeats a row or drops a fixed one", str(rows))
    if not siting.is_feasible(new)[0]:
        raise Broken(f"{name} breaks a constraint", str(rows))
    if not is_solution(new)[0]:
        raise Broken(f"{name} misses its goal", str(rows))
    return out, new


def _expect_value(name, out, expected):
    if not math.isclose(out.opt_crit, expected, rel_tol=1e-9):
        raise Broken(f"{name} has a false value", f"{out.opt_crit}, not {expected}")


def selection_under_constraints(rng, call):
    reach = cd.Reach(pick(rng, 1, 1.5, 2))
    criterion = pick(rng, reach, reach, cd.Maximin(), *(kind() for kind in POWERS))
    covers = not isinstance(criterion, cd.Maximin)
    siting, n = draw_siting(rng, (40, 500), has_targets=covers, has_weights=covers)
    options = {"n": n, "criterion": criterion, **draw_search(rng)}
    if solved := _solved(call, cd.select, siting, lambda new: new.sum(axis=1) == n, **options):
        _expect_value(type(criterion).__name__, solved[0], siting.value(criterion, solved[1]))


def _draw_sizing(rng):
    return draw_search(rng) | {"method": pick(rng, "best", "best", "greedy"), "effort": 0.02}


def thinning(rng, call):
    siting, _ = draw_siting(rng, (20, 24), has_targets=False)
    distance = pick(rng, 1, 1.5, 2, 3)

    def is_thin(new):
        return siting.is_apart(new, siting.between, distance) & ~(new @ (siting.mass == 0))

    if solved := _solved(call, cd.thin, siting, is_thin, distance=distance, **_draw_sizing(rng)):
        out, new = solved
        _expect_value("thin", out, siting.whole(new)[0] @ siting.mass)
        larger = (new | np.eye(new.size, dtype=bool))[~new[0]]
        if (siting.is_feasible(larger) & is_thin(larger)).any():
            raise Broken("thin is not maximal", str(out.best_id))


def covering(rng, call):
    siting, n = draw_siting(rng, (40, 90))
    radius = float(math.ceil(pick(rng, 1, 1.5, 2) * math.sqrt(len(siting.points) / n)))
    times, share = pick(rng, 1, 1, 1, 2), pick(rng, 1, 1, 0.75, 0.5)

    def covers(new):
        return siting.reached(new, radius, times) >= share * siting.mass.sum()

    options = {"radius": radius, "times": times, "share": share, **_draw_sizing(rng)}
    if solved := _solved(call, cd.cover_within, siting, covers, **options):
        _expect_value("cover_within", solved[0], siting.reached(solved[1], radius, times)[0])
