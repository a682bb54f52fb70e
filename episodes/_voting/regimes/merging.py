"""The search for boundaries: join neighbouring frames, the least contested join first.

A stream's vote for a boundary is the code length that it saves by it. `weights` has one entry for
each column of the counts, and `extra` holds the votes of the experts that look at single places.
"""

import numpy as np

from episodes._arrays import Floats, Ints, kernel, summing_kernel
from episodes._voting.regimes.counts import N_LOG_N, Counts

_TIE = 1e-9


def strengths(counts: Counts, weights: Floats, extra: Floats) -> Floats:
    """For each frame, the highest threshold at which a boundary stands before it.

    No two are equal, so any number of boundaries can be had. The first frame gets -inf.
    """
    result = np.full(counts.frames, -np.inf)
    _join_all(counts.before, counts.by_column(weights), weights.sum(), N_LOG_N, extra, result)
    return result


def settle(counts: Counts, weights: Floats, extra: Floats, cuts: Ints) -> Ints:
    """Move each cut in turn to the frame with the most votes between its neighbours."""
    ends, votes = counts.ends(cuts), np.empty(counts.frames)
    columns, total = counts.by_column(weights), weights.sum()
    for index in range(1, len(ends) - 1):
        start, stop = ends[index - 1], ends[index + 1]
        _split_votes(counts.before, columns, total, N_LOG_N, start, stop, votes)
        inner = slice(start + 1, stop)
        ends[index] = start + 1 + np.argmax(votes[inner] + extra[inner])
    return ends[1:-1]


def split_votes(counts: Counts, weights: Floats, cuts: Ints) -> Floats:
    """For each frame, the streams' votes for a boundary before it, the other cuts being given."""
    ends, votes = counts.ends(cuts), np.zeros(counts.frames)
    columns, total = counts.by_column(weights), weights.sum()
    for start, stop in zip(ends[:-1], ends[1:], strict=True):
        _split_votes(counts.before, columns, total, N_LOG_N, start, stop, votes)
    votes[cuts] = counts.gains(cuts) @ weights
    return votes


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
