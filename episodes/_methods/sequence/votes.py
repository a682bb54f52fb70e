"""Summing the votes of all streams and experts, and saying who voted for each boundary."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from episodes._arrays import Array, Ints, kernel
from episodes._methods.sequence.corpus import sequence, varying
from episodes._methods.sequence.cuts import Cut
from episodes._methods.threads import in_threads
from episodes._methods.types import Goal, Reason, Segmentation, Streams

_NAMED = 3
"""Streams, and experts, in a boundary's reason."""


@dataclass(frozen=True)
class Voters:
    """Who votes on a log, and how."""

    streams: Sequence[int]
    experts: Sequence[str]
    vote: Callable[[int, Ints], Array]
    """From a place in `streams` and that stream's symbols, to votes for each expert and step."""
    most: float
    """The most votes that one stream can give a step."""
    separately: bool = False
    """Whether the cut rule is for one stream's votes. Several streams are then cut where the sum
    is highest, as often as the average one would be alone: a majority of them seldom agrees."""

    def segment(self, log: Streams, cut: Cut, goal: Goal, *, explain: bool = True) -> Segmentation:
        """Sum the votes and cut. With `explain`, each boundary names who voted most for it."""
        if not (self.streams and varying([log])):
            return one_episode(log.steps)
        by_stream = np.zeros((len(self.streams), log.steps), dtype=np.float32)
        by_expert = np.zeros((len(self.experts), log.steps), dtype=np.float32)

        def vote(place: int) -> Array:
            return self.vote(place, sequence(log, self.streams[place]))

        for place, cast in enumerate(in_threads(vote, range(len(self.streams)))):
            cast[:, 0] = 0
            by_stream[place] = cast.sum(axis=0, dtype=np.float32)
            by_expert += cast
        votes = by_stream.sum(axis=0)
        if not votes.any():
            return one_episode(log.steps)
        if self.separately and len(self.streams) > 1:
            cut = Cut("rank", 1 + round(np.mean([np.count_nonzero(cut(row)) for row in by_stream])))
        boundaries = np.flatnonzero(cut.toward(goal, log.steps)(votes))
        confidence = np.clip(votes[boundaries] / (self.most * len(self.streams)), 0, 1)
        if not explain:
            return Segmentation(boundaries, votes, confidence)
        names = [log.names[stream] for stream in self.streams]
        reasons = _reasons(
            _leaders(by_stream.take(boundaries, axis=1), names),
            _leaders(by_expert.take(boundaries, axis=1), self.experts),
        )
        return Segmentation(boundaries, votes, confidence, reasons)


def one_episode(steps: int) -> Segmentation:
    return Segmentation(np.zeros(0, dtype=np.int64), np.zeros(steps, np.float32), np.zeros(0))


_Leaders = tuple[list[tuple[str, ...]], Ints]


def _leaders(votes: Array, names: Sequence[str]) -> _Leaders:
    """The distinct lists of those who voted most, and which list each boundary has."""
    lists: list[tuple[str, ...]] = [()]
    which: Ints = np.zeros(votes.shape[1], dtype=np.int64)
    for _ in range(min(_NAMED, len(names))):
        pairs, which = _distinct_pairs(which, _take_leaders(votes))
        lists = [(*lists[head], names[new - 1]) if new else lists[head] for head, new in pairs]
    return lists, which


@kernel
def _take_leaders(votes: Array) -> Ints:
    """For each column, 1 + the first row with the most votes, or 0 if none has any.

    Those votes are then set to 0.
    """
    rows, columns = votes.shape
    leaders, most = np.zeros(columns, dtype=np.int64), np.zeros(columns, dtype=votes.dtype)
    for row in range(rows):
        for column in range(columns):
            better = votes[row, column] > most[column]
            leaders[column] = row + 1 if better else leaders[column]
            most[column] = max(votes[row, column], most[column])
    for column in range(columns):
        if leaders[column]:
            votes[leaders[column] - 1, column] = 0
    return leaders


def _reasons(streams: _Leaders, experts: _Leaders) -> tuple[Reason, ...]:
    # A text has a boundary every few steps, so equal reasons share one object.
    pairs, which = _distinct_pairs(streams[1], experts[1])
    reasons = [Reason(streams[0][stream], experts[0][expert]) for stream, expert in pairs]
    return tuple(np.array(reasons, dtype=object)[which].tolist())


def _distinct_pairs(first: Ints, second: Ints) -> tuple[list[tuple[int, int]], Ints]:
    span = int(second.max(initial=0)) + 1
    codes = first * span + second
    seen = np.bincount(codes) > 0
    pairs = [divmod(code, span) for code in np.flatnonzero(seen).tolist()]
    return pairs, (np.cumsum(seen) - 1)[codes]
