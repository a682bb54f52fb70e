"""The candidate boundaries of a whole sample, strongest first."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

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

    @cached_property
    def chance(self) -> float:
        """The votes that independent symbols would give a boundary on average."""
        poll = self.polls[0]
        return float(poll.weights @ (poll.counts.sizes - 1)) / 2 + _LEAST_VOTES

    def margin(self, cuts: int) -> float:
        """The votes of the weakest of so many cuts, over those of chance."""
        return float(self.votes_at(cuts)) / self.chance

    def votes_at(self, rank: Any) -> Any:
        """The strength of the boundary at a rank, or an array of ranks, counted from 1."""
        index = np.clip(np.rint(rank), 1, len(self.ordered)).astype(int) - 1
        return np.maximum(self.ordered[index], _LEAST_VOTES)

    def threshold(self, cuts: int) -> float:
        """The votes that just so many boundaries exceed."""
        above = self.votes_at(cuts) if cuts else 2 * self.votes_at(1)
        return float(np.sqrt(above * max(self.votes_at(cuts + 1), above / 4)))

    def cuts(self, count: int) -> list[Ints]:
        return self.cuts_above(self.threshold(count))

    def cuts_above(self, threshold: float) -> list[Ints]:
        return [poll.settle(np.flatnonzero(poll.strengths > threshold)) for poll in self.polls]

    def drop(self, cuts: Any, ratio: float = 2**0.5) -> Any:
        """The log of how far the votes fall from rank `cuts / ratio` to rank `cuts * ratio`."""
        above = self.votes_at(cuts / ratio)
        below = self.votes_at(np.maximum(cuts * ratio, cuts + 1))
        return np.log(np.maximum(above / np.maximum(below, self.chance / 2), 1))
