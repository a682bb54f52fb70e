"""Where one level of a measure ends and the next begins."""

import numpy as np

from episodes._arrays import Floats, Ints, kernel

_TRIMMED = 0.01
"""The share at either end that is clipped, so that outliers get no level of their own."""
_DEAD_BAND = 0.05
"""Slopes under this share of the mean absolute slope count as flat."""
_ROUNDING = 1e-6
"""Measures closer than this differ only by rounding."""
_ROUNDS = 15
_ENOUGH = 3000
"""Frames that place the edges well. The extremes join them, lest a rare event be missed."""


def clustered_edges(measures: Floats, levels: int) -> Floats:
    """Each row's edges by one-dimensional k-means. Unused edges are infinite."""
    edges = np.full((len(measures), levels - 1), np.inf)
    some = measures[:, :: measures.shape[1] // _ENOUGH | 1]
    _cluster(np.sort(np.c_[some, measures.min(axis=1), measures.max(axis=1)]), edges)
    return edges


def sign_edges(slopes: Floats) -> Floats:
    band = _DEAD_BAND * np.abs(slopes).mean(axis=1) + _ROUNDING**2
    return np.stack([-band, band], axis=1)


@kernel
def _cluster(ordered: Floats, edges: Floats) -> None:
    count, levels = ordered.shape[1], edges.shape[1] + 1
    sums, centres = np.zeros(count + 1), np.zeros(levels)
    for row in range(len(ordered)):
        values = ordered[row]
        low, high = values[int(_TRIMMED * count)], values[count - 1 - int(_TRIMMED * count)]
        if high - low < _ROUNDING:
            low, high = values[0], values[count - 1]
        if high - low < _ROUNDING:
            continue
        for index in range(count):
            sums[index + 1] = sums[index] + min(high, max(low, values[index]))
        for level in range(levels):
            centres[level] = low + (high - low) * (level + 0.5) / levels
        for _ in range(_ROUNDS):
            start = 0
            for level in range(levels):
                stop = count
                if level < levels - 1:
                    # The nudge keeps a value that lies on an edge on one side of it in any unit.
                    edge = (centres[level] + centres[level + 1]) / 2 + (high - low) * _ROUNDING
                    edges[row, level] = edge
                    stop = _count_below(values, edge)
                if stop > start:
                    centres[level] = (sums[stop] - sums[start]) / (stop - start)
                start = stop


@kernel
def _count_below(ordered: Floats, edge: float) -> int:
    low, high = 0, len(ordered)
    while low < high:
        middle = (low + high) // 2
        if ordered[middle] <= edge:
            low = middle + 1
        else:
            high = middle
    return low


@kernel
def quantise(measures: Floats, edges: Floats, symbols: Ints) -> None:
    """Add to each symbol the number of its row's edges that the measure exceeds."""
    for row in range(len(measures)):
        for edge in edges[row]:
            if edge < np.inf:
                for index in range(measures.shape[1]):
                    symbols[row, index] += measures[row, index] > edge
