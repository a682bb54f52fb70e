"""Which stretches of a group's logs its model learns from. This is what bounds the model."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from episodes._evaluation.labels import Labels
from episodes._pipeline.grouping import Layout

Stretch = tuple[int, int]
"""A first step, and the step after the last."""

MAX_STEPS = 400_000
MAX_VALUES = 12_000_000
MAX_SYMBOLS = 4_000_000
"""In place of the two above, for texts."""

_PIECES = 16
_LONG_ENOUGH = 10_000
_GOLDEN = (5**0.5 - 1) / 2


def budget(layout: Layout) -> int:
    """Steps that a sample of such logs may hold."""
    if layout.text:
        return MAX_SYMBOLS
    return max(_PIECES, min(MAX_STEPS, MAX_VALUES // max(1, len(layout.channels))))


def choose(
    steps: Sequence[int], labelled: Sequence[Sequence[Stretch]], budget: int
) -> dict[int, list[Stretch]]:
    """Stretches by log index: all logs whole if they fit, else long pieces spread over them.

    Pieces with labels come first. The choice depends on nothing but the arguments.
    """
    longest = max(budget // _PIECES, min(budget // 2, _LONG_ENOUGH))
    pieces = [
        (log, start, stop) for log, size in enumerate(steps) for start, stop in _cut(size, longest)
    ]

    def rank(place: int) -> tuple[bool, float]:
        log, start, stop = pieces[place]
        has_labels = any(first < stop and start < last for first, last in labelled[log])
        # Multiples of the golden ratio spread evenly, yet fall into step with no pattern of logs.
        return not has_labels, place * _GOLDEN % 1

    taken = []
    for place in sorted(range(len(pieces)), key=rank):
        _, start, stop = pieces[place]
        if stop - start <= budget:
            budget -= stop - start
            taken.append(pieces[place])
    chosen: dict[int, list[Stretch]] = {}
    for log, start, stop in sorted(taken):
        _extend(chosen.setdefault(log, []), start, stop)
    return chosen


def _cut(steps: int, longest: int) -> list[Stretch]:
    count = max(1, -(-steps // longest))
    return list(pairwise(steps * part // count for part in range(count + 1)))


def _extend(stretches: list[Stretch], start: int, stop: int) -> None:
    if stretches and stretches[-1][1] == start:
        start = stretches.pop()[0]
    stretches.append((start, stop))


def labelled_stretches(labels: Labels | None, steps: int) -> tuple[Stretch, ...]:
    if labels is None:
        return ()
    stretches: list[Stretch] = []
    edges = pairwise([*labels.starts.tolist(), steps])
    for name, (start, stop) in zip(labels.names, edges, strict=True):
        if name is not None:
            _extend(stretches, start, stop)
    return tuple(stretches)


def labels_within(labels: Labels | None, start: int, stop: int) -> Labels | None:
    """The labels of an excerpt, counted from its first step."""
    if labels is None:
        return None
    first = int(np.searchsorted(labels.starts, start, side="right")) - 1
    last = int(np.searchsorted(labels.starts, stop))
    names = labels.names[first:last]
    if all(name is None for name in names):
        return None
    return replace(labels, starts=np.maximum(labels.starts[first:last] - start, 0), names=names)
