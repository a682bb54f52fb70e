"""The candidate boundaries of a whole sample, strongest first."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from episodes._arrays import Floats, Ints

_MIN_VOTES = 1e-3


@dataclass(frozen=True, eq=False)
class Ranking:
    merge_gains: Sequence[Floats]
    ordered: Floats
    chance: float
    """The votes that independent symbols would give a boundary on average."""

    @classmethod
    def of(cls, merge_gains: Sequence[Floats], chance: float) -> "Ranking":
        return cls(merge_gains, np.sort(np.concatenate(merge_gains))[::-1], chance + _MIN_VOTES)

    def votes_at(self, rank: Any) -> Any:
        """The strength of the boundary at a rank, or an array of ranks, counted from 1."""
        index = np.clip(np.rint(rank), 1, len(self.ordered)).astype(int) - 1
        return np.maximum(self.ordered[index], _MIN_VOTES)

    def threshold(self, cuts: int) -> float:
        """The votes that just so many boundaries exceed."""
        above = self.votes_at(cuts) if cuts else 2 * self.votes_at(1)
        return float(np.sqrt(above * max(self.votes_at(cuts + 1), above / 4)))

    def cuts(self, count: int) -> list[Ints]:
        return self.cuts_above(self.threshold(count))

    def cuts_above(self, threshold: float) -> list[Ints]:
        return [np.flatnonzero(gains > threshold) for gains in self.merge_gains]

    def drop(self, cuts: Any, ratio: float = 2**0.5) -> Any:
        """The log of how far the votes fall from rank `cuts / ratio` to rank `cuts * ratio`."""
        above = self.votes_at(cuts / ratio)
        below = self.votes_at(np.maximum(cuts * ratio, cuts + 1))
        return np.log(np.maximum(above / np.maximum(below, self.chance / 2), 1))
