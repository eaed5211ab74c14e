"""Searching among representatives, then refining the design against the blocks.

Each round of refinement reviews the design on every row, and polishes it among the rows that the
review found. Only a design's true value decides whether it is kept.
"""

import math
import time
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from .._core import polish, score, select
from .._criteria import Criterion
from .._engine import SearchRequest, SettingRequest
from .._inputs.arrays import Floats, Ids
from .named import Named, sample_of
from .pacing import Pace
from .reading import Reader, Sample, union
from .reduction import SHARP, Reduction
from .review import Findings, Review
from .source import Blocks

# The representatives: so many for each design point, and for a small design no fewer than this;
# but of a wide table only so many numbers, while that leaves each point a few.
_ROWS_A_POINT = 320
_LEAST_ROWS = 2**15
_MOST_NUMBERS = 2**23
_LEAST_ROWS_A_POINT = 16
# Refinement ends with the round that promises less than this share of the criterion. Under a
# smooth one the next round would gain a tenth as much; a worst distance falls by fits and starts.
_WORTH_A_PASS = 1e-2
_WORTH_A_PASS_IF_SHARP = 1e-3
_MOST_ROUNDS = 6


def representative_count(points: int, width: int) -> int:
    """How many rows stand for the table, for a design of so many points."""
    wanted = min(max(_ROWS_A_POINT * points, _LEAST_ROWS), _MOST_NUMBERS // max(width, 1))
    return max(wanted, _LEAST_ROWS_A_POINT * points)


class Outcome(NamedTuple):
    """Each run's free rows and true value before refinement, and the `best` run's after it."""

    starts: Ids
    start_values: Floats
    best: int
    design: Ids
    value: float
    # The representatives, the rows of those designs, and the worst covered row.
    sample: Sample
    # That of the search among the representatives.
    route: str


@dataclass
class BlockSearch:
    """One call's search."""

    blocks: Blocks
    reader: Reader
    criterion: Criterion
    fixed: Named
    search: SearchRequest
    pace: Pace
    # The rows to choose from, and those to cover with their weights as figures.
    _candidates: Sample = field(init=False)
    _targets: Sample = field(init=False)

    @property
    def _covers(self) -> bool:
        return not self.criterion.maximised

    @property
    def _exponent(self) -> float:
        """That by which the rows' costs add up."""
        return self.criterion._native().numbers[1] if self._covers else math.inf

    @property
    def _size(self) -> int:
        return self.search.n + len(self.fixed.rows) + len(self.fixed.outside)

    @property
    def _count(self) -> int:
        return representative_count(self._size, self.blocks.width)

    def run(self) -> Outcome:
        """Reduce, search and refine."""
        kept = self._candidates = self._reduce()
        limit = self.pace.seconds(0.6, passes=self._covers)
        search = self.search._replace(time_limit=limit)
        found = select(self._request(), self.criterion._native(), search, self.pace.step(0.2))
        starts, values, best = kept.rows[found.designs], found.values, found.best
        if self._covers and len(starts) > 1:
            values = np.array([one.value for one in self._review(list(starts), refining=False)])
            best = int(values.argmin())
        values[best], value, design, seen = self._refine(kept, starts[best])
        return Outcome(starts, values, best, design, value, union(kept, seen), found.route)

    def _reduce(self) -> Sample:
        norm, began = min(max(self._exponent, 0.5), SHARP), time.monotonic()
        hurry_after = time.time() + self.pace.seconds(0.3)
        reduction = Reduction(self.reader, self._count, norm, hurry_after)
        kept = union(self.blocks.fold_all(reduction.of_block, reduction.merge, self.pace.step(0.2)))
        self.pace.note_pass(began)
        # The sharper the criterion, the less it matters how many rows share a place.
        share = min(1, norm / self._exponent)
        self._targets = kept._replace(figures=kept.weights ** (1 - share) * kept.figures**share)
        kept = union(kept, self.fixed.sample)
        if len(kept.rows) < 2 * self._size:
            # Coincident rows have one representative, and the design may need more.
            spare = np.arange(min(2 * self._size, len(self.blocks)))
            kept = union(kept, sample_of(self.blocks, self.reader, spare))
        return kept

    def _refine(self, kept: Sample, design: Ids) -> tuple[float, float, Ids, Sample]:
        """The start's value; then the best value, its design, and a sample that has its rows."""
        sign = 1 if self._covers else -1
        worth = _WORTH_A_PASS_IF_SHARP if self._exponent > SHARP else _WORTH_A_PASS
        rated: list[tuple[float, Ids, Sample]] = []
        is_promising = True
        for rounds_left in range(_MOST_ROUNDS, -1, -1):
            refining = is_promising and rounds_left > 0 and self.pace.allows(3 + self._covers)
            own = self._candidates.take(self._candidates.places(design))
            if self._covers or refining:
                [found] = self._review([design], refining=refining)
            if self._covers:
                rated.append((found.value, design, union(own, found.remote.take([_worst(found)]))))
            else:
                rated.append((self._estimate(design), design, own))
            value, best, seen = min(rated, key=lambda one: sign * one[0])
            if not refining or not 0 < value < math.inf:
                break
            self._candidates = union(kept, seen, own, found.near, found.remote)
            if self._exponent > SHARP and self._covers:
                worst = found.remote._replace(figures=found.remote.weights)
                self._targets = union(self._targets, worst)
            design = self._polish(best, rounds_left)
            if any(np.array_equal(np.sort(design), np.sort(one[1])) for one in rated):
                break
            before = self._estimate(best)
            is_promising = sign * (before - self._estimate(design)) > worth * before
        return rated[0][0], value, best, seen

    def _review(self, designs: list[Ids], *, refining: bool) -> list[Findings]:
        points = [self.fixed.points(self._candidates, design) for design in designs]
        count, began = self._count // 2 if refining else 1, time.monotonic()
        counts = count, count if self._exponent > SHARP else 1
        review = Review(self.reader, self.criterion._native(), points, *counts)
        found = self.blocks.fold_all(review.of_block, review.merge, self.pace.step(0.3))
        self.pace.note_pass(began)
        return found

    def _polish(self, design: Ids, rounds_left: int) -> Ids:
        # Another seed each round, or a round could repeat the last one's failure.
        seeds = self.search.seeds[:1] ^ np.uint64(rounds_left)
        limit = self.pace.seconds(0.5, passes=self._covers)
        search = self.search._replace(seeds=seeds, time_limit=limit)
        start = self._candidates.places(design).tolist()
        native = self.criterion._native()
        return self._candidates.rows[
            polish(self._request(), native, search, start, self.pace.step(0.1))
        ]

    def _estimate(self, design: Ids) -> float:
        """The criterion on the rows at hand; for one that separates, the true value."""
        return score(self._request(design), self.criterion._native())

    def _request(self, design: Ids | None = None) -> SettingRequest:
        candidates, fixed = self._candidates, self.fixed.among(self._candidates, design)
        if self._covers:
            targets = self._targets
            return self.reader.request(candidates.values, targets.figures, targets.values, fixed)
        weights = candidates.weights if self.reader.is_weighted else None
        return self.reader.request(candidates.values, weights, fixed=fixed)


def _worst(found: Findings) -> int:
    return int(found.remote.figures.argmax())
