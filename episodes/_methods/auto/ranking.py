"""The candidate boundaries of a whole sample, strongest first."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from episodes._arrays import Floats, Ints
from episodes._methods.auto.bottom_up import Poll
from episodes._methods.threads import in_threads

_LEAST_VOTES = 1e-3


@dataclass(frozen=True, eq=False)
class Ranking:
    polls: Sequence[Poll]
    strengths: Sequence[Floats]
    ordered: Floats
    chance: float
    """The votes that independent symbols would give a boundary on average."""

    @classmethod
    def of(cls, polls: Sequence[Poll]) -> "Ranking":
        strengths = list(in_threads(Poll.strengths, polls))
        chance = float(polls[0].weights @ (polls[0].counts.sizes - 1)) / 2 + _LEAST_VOTES
        return cls(polls, strengths, np.sort(np.concatenate(strengths))[::-1], chance)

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
        return list(map(Poll.settle, self.polls, self.rough_cuts(threshold)))

    def rough_cuts(self, threshold: float) -> list[Ints]:
        """Where joining left them, not yet settled."""
        return [np.flatnonzero(own > threshold) for own in self.strengths]

    def drop(self, cuts: Any, ratio: float = 2**0.5) -> Any:
        """The log of how far the votes fall from rank `cuts / ratio` to rank `cuts * ratio`."""
        above = self.votes_at(cuts / ratio)
        below = self.votes_at(np.maximum(cuts * ratio, cuts + 1))
        return np.log(np.maximum(above / np.maximum(below, self.chance / 2), 1))
