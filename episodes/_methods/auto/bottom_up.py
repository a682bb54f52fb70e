"""The search for boundaries: join neighbouring frames, the least contested join first.

A stream's vote for a boundary is the code length that it saves by it. The experts that look at
single places bring their votes as `extra`, one for each frame.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from episodes._arrays import Floats, Ints, kernel, summing_kernel
from episodes._methods.auto.cost import N_LOG_N, Counts

_TIE = 1e-9


@dataclass(frozen=True, eq=False)
class Poll:
    """All the votes on one stretch of a log."""

    counts: Counts
    weights: Floats
    extra: Floats
    blur: int
    """Boundaries up to this many frames apart are two edges of one change."""

    def strengths(self) -> Floats:
        """For each frame, the highest threshold at which a boundary stands before it.

        No two are equal, so any number of boundaries can be had. The first frame gets -inf.
        """
        result = np.full(self.counts.frames, -np.inf)
        _join_all(*self._terms(), self.extra, result)
        beaten = np.zeros(len(result), bool)
        for shift in range(1, self.blur + 1):
            beaten[shift:] |= result[shift:] < result[:-shift]
            beaten[:-shift] |= result[:-shift] < result[shift:]
        # The lesser edges keep their order, below any threshold, for a count that needs them.
        return np.where(beaten & (result > 0), -1 / np.maximum(result, _TIE), result)

    def settle(self, cuts: Ints) -> Ints:
        """Move each cut in turn to the frame with the most votes between its neighbours."""
        ends, votes = self.counts.ends(cuts), np.empty(self.counts.frames)
        terms = self._terms()
        for index in range(1, len(ends) - 1):
            first, stop = ends[index - 1] + 1, ends[index + 1]
            _split_votes(*terms, first - 1, stop, votes)
            ends[index] = first + (votes[first:stop] + self.extra[first:stop]).argmax()
        return ends[1:-1]

    def votes(self, cuts: Ints) -> Floats:
        """For each frame, the votes for a boundary before it, the other cuts being given."""
        ends, votes = self.counts.ends(cuts), np.zeros(self.counts.frames)
        terms = self._terms()
        for start, stop in pairwise(ends.tolist()):
            _split_votes(*terms, start, stop, votes)
        votes[cuts] = self.counts.gains(cuts) @ self.weights
        return votes + self.extra

    def _terms(self) -> tuple[Ints, Floats, float, Floats]:
        """What every kernel here takes first."""
        columns = self.counts.by_column(self.weights)
        return self.counts.before, columns, float(self.weights.sum()), N_LOG_N


@summing_kernel
def _cost(
    before: Ints, columns: Floats, total: float, table: Floats, start: int, stop: int
) -> float:
    first, last = before[start], before[stop]
    saved = 0.0
    for column in range(len(columns)):
        saved += columns[column] * table[np.uint16(last[column] - first[column])]
    return total * table[stop - start] - saved


@kernel
def _split_votes(
    before: Ints, columns: Floats, total: float, table: Floats, start: int, stop: int, votes: Floats
) -> None:
    whole = _cost(before, columns, total, table, start, stop)
    for frame in range(start + 1, stop):
        left = _cost(before, columns, total, table, start, frame)
        votes[frame] = whole - left - _cost(before, columns, total, table, frame, stop)


@kernel
def _join_all(
    before: Ints, columns: Floats, total: float, table: Floats, extra: Floats, result: Floats
) -> None:
    frames = len(result)
    previous, following = np.arange(-1, frames), np.arange(1, frames + 2)
    own = np.zeros(frames)  # The cost of the stretch that starts at each frame.
    joined = np.zeros(frames)  # The cost of the stretch that a join there would make.
    votes = np.full(frames, np.inf)
    weakest = np.zeros(2 * frames, np.int64)  # A tournament tree over `votes`.
    for frame in range(1, frames):
        joined[frame] = _cost(before, columns, total, table, frame - 1, frame + 1)
        votes[frame] = joined[frame] + extra[frame]
        _replay(weakest, votes, frame)
    highest = -np.inf
    for _ in range(1, frames):
        frame = weakest[1]
        highest = result[frame] = max(votes[frame], highest + _TIE)
        start, stop = previous[frame], following[frame]
        following[start], previous[stop], own[start] = stop, start, joined[frame]
        votes[frame] = np.inf
        _replay(weakest, votes, frame)
        for other in (start, stop):
            if 0 < other < frames:
                first = previous[other]
                joined[other] = _cost(before, columns, total, table, first, following[other])
                votes[other] = joined[other] - own[first] - own[other] + extra[other]
                _replay(weakest, votes, other)


@kernel
def _replay(weakest: Ints, votes: Floats, frame: int) -> None:
    node = len(votes) + frame
    weakest[node] = frame
    while node > 1:
        node //= 2
        left, right = weakest[2 * node], weakest[2 * node + 1]
        weakest[node] = left if votes[left] <= votes[right] else right
