"""Bottom-up segmentation with a multinomial cost, as in ruptures' `BottomUp`.

Every frame starts as a segment, and the two neighbours whose merge costs least are merged until
one segment is left. A stream's vote for a boundary is the code length, in nats, that the boundary
saves it. All positions here are frames, not steps.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from episodes._arrays import Floats, Ints, kernel, summing_kernel
from episodes._methods.auto.statistical.cost import N_LOG_N, Counts

_TIE = 1e-9


@dataclass(frozen=True, eq=False)
class BottomUp:
    """The search over one chunk of a log."""

    counts: Counts
    weights: Floats
    """For each stream."""
    extra: Floats
    """For each frame, the votes of the experts that look at single places."""
    blur: int
    """Boundaries up to this many frames apart are two edges of one change."""

    def merge_gains(self) -> Floats:
        """For each frame, the highest threshold at which a boundary stands before it.

        No two are equal, so any number of boundaries can be had. The first frame gets -inf.
        """
        result = np.full(self.counts.frames, -np.inf)
        _merge_bottom_up(*self._terms(), self.extra, result)
        beaten = np.zeros(len(result), bool)
        for shift in range(1, self.blur + 1):
            beaten[shift:] |= result[shift:] < result[:-shift]
            beaten[:-shift] |= result[:-shift] < result[shift:]
        # Non-maximum suppression. Suppressed peaks go negative but stay ranked, for `--count`.
        return np.where(beaten & (result > 0), -1 / np.maximum(result, _TIE), result)

    def refine(self, cuts: Ints) -> Ints:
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
        """The first arguments of the kernels: counts, column weights, their sum, and n log n."""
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
def _merge_bottom_up(
    before: Ints, columns: Floats, total: float, table: Floats, extra: Floats, result: Floats
) -> None:
    frames = len(result)
    previous, following = np.arange(-1, frames), np.arange(1, frames + 2)
    single = np.zeros(frames)  # The cost of the segment that starts at each frame.
    merged = np.zeros(frames)  # The cost of the segment that a merge there would make.
    votes = np.full(frames, np.inf)
    weakest = np.zeros(2 * frames, np.int64)  # A tournament tree over `votes`.
    for frame in range(1, frames):
        merged[frame] = _cost(before, columns, total, table, frame - 1, frame + 1)
        votes[frame] = merged[frame] + extra[frame]
        _update_tournament(weakest, votes, frame)
    highest = -np.inf
    for _ in range(1, frames):
        frame = weakest[1]
        highest = result[frame] = max(votes[frame], highest + _TIE)
        start, stop = previous[frame], following[frame]
        following[start], previous[stop], single[start] = stop, start, merged[frame]
        votes[frame] = np.inf
        _update_tournament(weakest, votes, frame)
        for other in (start, stop):
            if 0 < other < frames:
                first = previous[other]
                merged[other] = _cost(before, columns, total, table, first, following[other])
                votes[other] = merged[other] - single[first] - single[other] + extra[other]
                _update_tournament(weakest, votes, other)


@kernel
def _update_tournament(weakest: Ints, votes: Floats, frame: int) -> None:
    node = len(votes) + frame
    weakest[node] = frame
    while node > 1:
        node //= 2
        left, right = weakest[2 * node], weakest[2 * node + 1]
        weakest[node] = left if votes[left] <= votes[right] else right
