"""Keeping only what can be seen at a given resolution."""

import numpy as np

from episodes._arrays import Floats, Ints


def in_view(positions: Floats, left: float, right: float) -> slice:
    """The runs that begin at sorted `positions` and reach between `left` and `right`."""
    first = int(np.searchsorted(positions, left, side="right")) - 1
    return slice(max(first, 0), int(np.searchsorted(positions, right)))


def column_starts(positions: Floats, left: float, right: float, columns: int) -> Ints:
    """The index of the first of the sorted `positions` in each column that has one."""
    column = np.floor((positions - left) * (columns / (right - left)))
    return np.flatnonzero(np.diff(column, prepend=-np.inf))


def sampled_runs(starts: Floats, left: float, right: float, columns: int) -> Ints:
    """Indices of the runs in view; of too many, the one that covers the middle of each column."""
    view = in_view(starts, left, right)
    if view.stop - view.start <= columns:
        return np.arange(view.start, view.stop)
    middles = left + (np.arange(columns) + 0.5) * ((right - left) / columns)
    return np.unique(np.maximum(np.searchsorted(starts, middles, side="right") - 1, 0))


def outline(
    positions: Floats, values: Floats, left: float, right: float, columns: int
) -> tuple[Floats, Floats]:
    """A held signal in view, with at most three points a column: its extremes and its last."""
    view = in_view(positions, left, right)
    positions = np.maximum(positions[view], left)
    values = values[view].astype(np.float64)
    if len(positions) > 3 * columns:
        firsts = column_starts(positions, left, right, columns)
        lasts = np.append(firsts[1:], len(positions)) - 1
        extremes = np.array([np.fmin.reduceat(values, firsts), np.fmax.reduceat(values, firsts)])
        extremes = np.where(values[lasts] < values[firsts], extremes[::-1], extremes)
        values = np.column_stack([*extremes, values[lasts]]).ravel()
        positions = positions[np.column_stack([firsts, (firsts + lasts) // 2, lasts]).ravel()]
    changed = np.ones(len(values), dtype=bool)
    changed[1:] = (values[1:] != values[:-1]) & ~(np.isnan(values[1:]) & np.isnan(values[:-1]))
    return positions[changed], values[changed]
