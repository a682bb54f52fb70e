"""The candidate boundaries of a whole sample, strongest first."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from episodes._arrays import Floats, Ints
from episodes._voting.regimes.merging import Poll

_LEAST_VOTES = 1e-3


@dataclass(frozen=True, eq=False)
class Ranking:
    polls: Sequence[Poll]

    @cached_property
    def ordered(self) -> Floats:
        return np.sort(np.concatenate([poll.strengths for poll in self.polls]))[::-1]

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
        return [poll.settle(np.flatnonzero(poll.strengths > threshold)) for poll in self.polls]

    def drop(self, cuts: int, ratio: float = 2**0.5) -> float:
        """The log of how far the votes fall from rank `cuts / ratio` to rank `cuts * ratio`."""
        above, below = self.votes_at(cuts / ratio), self.votes_at(max(cuts * ratio, cuts + 1))
        return float(np.log(above / (below + above / 100)))
