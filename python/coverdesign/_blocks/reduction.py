"""Reducing a table to weighted representatives, block by block.

It is the merge and reduce of Har-Peled and Mazumdar (2004), "On coresets for k-means and k-median
clustering", with the engine's thinning as the reduction.
"""

import time
from dataclasses import dataclass

import numpy as np

from .._core import check_block, representatives
from .reading import Reader, Sample, numbered_from, union
from .source import Block, merged

# Past this exponent only the few worst rows count. The engine merges weights by no higher one.
SHARP = 32.0
# Rows of weight zero are mere candidates, and get this share of the representatives.
_WEIGHTLESS_SHARE = 0.25


@dataclass(frozen=True)
class Reduction:
    """To about `count` rows, whose figures are the weights of those they stand for, by `norm`."""

    reader: Reader
    count: int
    norm: float
    # After this time of day, which other machines share, rows are drawn rather than merged.
    hurry_after: float

    def of_block(self, block: Block, first: int) -> Sample:
        """The representatives of one block."""
        return merged(map(self._of_slab, self.reader.slabs(block, first)), self.merge)

    def merge(self, samples: list[Sample]) -> Sample:
        """The representatives of several sets of them."""
        return self._reduced(union(*samples))

    def _of_slab(self, slab: Sample) -> Sample:
        if self.reader.transform is not None:
            # Scaling may have made a row that the metric cannot take.
            with numbered_from(int(slab.rows[0])):
                check_block(self.reader.request(slab.values))
        return self._reduced(slab)

    def _reduced(self, sample: Sample) -> Sample:
        has_weight = sample.figures > 0
        if has_weight.all():
            return self._thinned(sample, self.count)
        weightless = sample.take(~has_weight)
        even = weightless._replace(figures=np.ones(len(weightless.rows)))
        kept = self._thinned(even, int(_WEIGHTLESS_SHARE * self.count))
        weighty = self._thinned(sample.take(has_weight), self.count)
        return union(weighty, kept._replace(figures=kept.weights))

    def _thinned(self, sample: Sample, count: int) -> Sample:
        size = len(sample.rows)
        if size <= count:
            return sample
        if time.time() > self.hurry_after:
            drawn = sample.take(np.random.default_rng(0).choice(size, count, replace=False))
            return drawn._replace(figures=drawn.figures * (size / count) ** (1 / self.norm))
        request = self.reader.request(sample.values, sample.figures)
        places, figures = representatives(request, self.norm, count)
        return sample.take(places)._replace(figures=figures)
