"""The candidate boundaries of a whole sample, strongest first."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from episodes._arrays import Floats, Ints
from episodes._voting.regimes.counts import Counts
from episodes._voting.regimes.merging import settle, strengths

_LEAST_VOTES = 1e-3


@dataclass(frozen=True, eq=False)
class Ranking:
    sample: Sequence[Counts]
    weights: Floats
    extra: Sequence[Floats]
    strengths: Sequence[Floats]
    ordered: Floats

    @classmethod
    def of(
        cls, sample: Sequence[Counts], weights: Floats, extra: Sequence[Floats] | None = None
    ) -> "Ranking":
        extra = extra or [np.zeros(counts.frames) for counts in sample]
        found = [strengths(c, weights, e) for c, e in zip(sample, extra, strict=True)]
        return cls(sample, weights, extra, found, np.sort(np.concatenate(found))[::-1])

    def votes_at(self, rank: float) -> float:
        """The strength of the boundary at a rank, counted from 1."""
        index = min(max(round(rank), 1), len(self.ordered)) - 1
        return max(float(self.ordered[index]), _LEAST_VOTES)

    def threshold(self, cuts: int) -> float:
        """The votes that just so many boundaries exceed."""
        above = self.votes_at(cuts) if cuts else 2 * self.votes_at(1)
        return float(np.sqrt(above * max(self.votes_at(cuts + 1), above / 4)))

    def cuts(self, count: int) -> list[Ints]:
        return self.cuts_above(self.threshold(count))

    def cuts_above(self, threshold: float) -> list[Ints]:
        return [
            settle(counts, self.weights, extra, np.flatnonzero(own > threshold))
            for counts, extra, own in zip(self.sample, self.extra, self.strengths, strict=True)
        ]

    def drop(self, cuts: int, ratio: float) -> float:
        """The log of how far the votes fall from rank `cuts / ratio` to rank `cuts * ratio`."""
        above, below = self.votes_at(cuts / ratio), self.votes_at(max(cuts * ratio, cuts + 1))
        return float(np.log(above / (below + above / 100)))
