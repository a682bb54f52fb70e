"""The best matches in one log, in three steps.

1. Scan: slide the example's parts and margins over the log, stretched to several lengths.
2. Refine: move the ends of the best places, by a pattern search on the whole descriptor.
3. Choose: non-maximum suppression. What overlap is left goes to the better match.
"""

from dataclasses import dataclass

import numpy as np

from episodes._arrays import SECOND, Floats, Ints, kernel
from episodes._search.descriptor import PARTS, TILES, describe, window_features
from episodes._search.query import Query, sliding_distances
from episodes._search.signals import RunningSums, chunks, present
from episodes._timeline.timeline import Axis, Timeline

_STRETCHES = 2 ** np.linspace(-1, 1, 7)
"""The lengths that the scan tries, in lengths of the example."""
_MAX_STRETCH = 3.0
"""How many times longer or shorter than the example a refined match may be."""
_HOPS = 2
"""Places that the scan tries in the length of one part."""
_SPARE = 16
"""Places that are refined besides as many as were asked for."""
_MOVES = (1 / 3, 1 / 6, 1 / 12, 1 / 24, 1 / 48)
"""By which the ends are moved, in turn, as shares of a match's length."""
_STRETCH_COST = 0.15
"""The log of the factor on the distance of a match that is an octave off the likeliest length."""
_LIKELIEST = 0.2
"""In octaves. Short stretches are more often alike by chance, so long ones are favoured."""
_MIN_DISTANCE = 0.05
"""Added before that factor, so that it also decides among perfect matches."""
_MAX_OVERLAP = 0.2
"""As a share of the shorter one, beyond which two stretches are one match."""


@dataclass(frozen=True)
class Found:
    """The steps from `first` to `stop`. `score` is 1 less their distance from the example."""

    first: int
    stop: int
    score: float


def search(query: Query, timeline: Timeline, top: int, example: Found | None = None) -> list[Found]:
    """At most `top`, best first. None overlaps another, or the `example` if this log holds it."""
    signals, pace = query.example.signals, query.example.pace(timeline.axis)
    length = query.example.steps * pace
    searcher = _Searcher(query.on(present(timeline, signals)), timeline.axis, length)
    taken = np.array([example.first, example.stop] if example else [0, 0])
    spans, costs = np.empty((0, 2), dtype=np.int64), np.empty(0)
    for owned, sums in chunks(timeline, signals, length, pace):
        places, cost = searcher.scan(sums)
        cost[(places[:, 0] < owned.start) | (places[:, 0] >= owned.stop)] = np.inf
        places, cost = searcher.refine(sums, places[_best(places, cost, taken, top + _SPARE)])
        spans, costs = np.concatenate([spans, places]), np.concatenate([costs, cost])
    chosen = _best(spans, costs, taken, top)
    trimmed = _without_overlaps(spans[chosen], taken).tolist()
    scores = (1 - costs[chosen]).tolist()
    return [Found(span[0], span[1], score) for span, score in zip(trimmed, scores, strict=True)]


@dataclass(frozen=True, eq=False)
class _Searcher:
    """Spans have shape (stretches, 2): the first step, and the one past the last."""

    query: Query
    axis: Axis
    length: float
    """The example's duration, in this log's steps."""

    def scan(self, sums: RunningSums) -> tuple[Ints, Floats]:
        """Windows one part long are described once, and serve as every part and margin."""
        query = self.query
        tables = (query.example.features, query.scales, query.weights)
        wanted, scales, weights = (table[TILES].reshape(PARTS + 2, -1) for table in tables)
        places, distances = [], []
        for stretched in np.maximum(self.length * _STRETCHES, 1):
            part = stretched / PARTS
            hops = _HOPS if part >= _HOPS else 1
            count = round((sums.stop - sums.first) / part * hops)
            edges = sums.first + np.arange(-hops, count + hops + 1) * part / hops
            windows = window_features(sums, edges[:-hops], edges[hops:])
            windows = windows.reshape(len(windows), -1)
            distances.append(sliding_distances(windows, wanted, scales, weights, hops))
            starts = edges[hops : hops + len(distances[-1])]
            places.append(np.stack([starts, np.minimum(starts + stretched, sums.stop)], axis=1))
        spans = np.concatenate(places).round().astype(np.int64)
        return spans, self._costs(np.concatenate(distances), spans)

    def refine(self, sums: RunningSums, spans: Ints) -> tuple[Ints, Floats]:
        def costs_of(spans: Ints) -> Floats:
            return self._costs(self.query.distances(describe(sums, *spans.T)), spans)

        if not len(spans):
            return spans, np.empty(0)
        costs = costs_of(spans)
        for share in _MOVES:
            for end in ((1, 0), (0, 1)):
                moves = np.maximum(np.round(share * np.diff(spans)), 1).astype(np.int64) * end
                tried = np.stack([spans, spans - moves, spans + moves]).clip(sums.first, sums.stop)
                every = np.vstack([costs, costs_of(tried[1:].reshape(-1, 2)).reshape(2, -1)])
                spans, costs = tried[every.argmin(axis=0), np.arange(len(spans))], every.min(axis=0)
        return spans, costs

    def _costs(self, distances: Floats, spans: Ints) -> Floats:
        """The distances, raised for an unlike length. Infinite for one that is out of bounds."""
        steps = spans[:, 1] - spans[:, 0]
        octaves = np.log2(np.maximum(steps, 1) / self.length)
        factor = np.exp(_STRETCH_COST * octaves * (octaves - 2 * _LIKELIEST))
        allowed = (steps > 0) & (np.abs(octaves) <= np.log2(_MAX_STRETCH))
        if len(self.axis.gaps):  # Steps on either side of a long gap are not one behaviour.
            starts, ends = self.axis.times.take(spans - (0, 1), mode="clip").T
            holes = ends - starts - steps * self.axis.step_seconds * SECOND
            allowed &= holes <= self.query.example.nanoseconds
        return np.where(allowed, (distances + _MIN_DISTANCE) * factor - _MIN_DISTANCE, np.inf)


def _best(spans: Ints, costs: Floats, taken: Ints, most: int) -> Ints:
    order = np.argsort(costs, kind="stable")[: np.isfinite(costs).sum()]
    return _suppress(spans, order, taken, min(most, len(order)))


@kernel
def _suppress(spans: Ints, order: Ints, taken: Ints, most: int) -> Ints:
    """The first `most` in `order` that are no part of an earlier one, or of the span `taken`."""
    kept = np.empty(most, dtype=np.int64)
    count = 0
    for i in order:
        if count == most:
            break
        for k in range(-1, count):
            other = taken if k < 0 else spans[kept[k]]
            common = min(spans[i, 1], other[1]) - max(spans[i, 0], other[0])
            if common > _MAX_OVERLAP * min(spans[i, 1] - spans[i, 0], other[1] - other[0]):
                break
        else:
            kept[count] = i
            count += 1
    return kept[:count]


def _without_overlaps(spans: Ints, taken: Ints) -> Ints:
    """Each span gives way to those before it."""
    spans = np.vstack([taken, spans])
    for i in range(1, len(spans)):
        (first, stop), (firsts, stops) = spans[i], spans[:i].T
        first = stops[(firsts <= first) & (first < stops)].max(initial=first)
        spans[i] = first, firsts[(firsts < stop) & (stop <= stops)].min(initial=stop)
    return spans[1:]
