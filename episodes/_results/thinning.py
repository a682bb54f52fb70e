"""Fewer points that draw the same picture."""

import numpy as np

from episodes._arrays import Floats, Ints
from episodes._log import Channel
from episodes._results.outcome import Trace

POINTS = 50_000
"""Enough to zoom in on a fiftieth of a log before any loss shows."""


def thin(channel: Channel) -> Trace:
    """Every change of a channel on a timeline, or if they are too many, its local extremes."""
    values = channel.values.astype(np.float64)
    values[values < 0 if channel.categories is not None else np.isinf(values)] = np.nan
    missing = np.isnan(values)
    changed = (values[1:] != values[:-1]) & ~(missing[1:] & missing[:-1])
    steps: Ints = np.flatnonzero(np.append(True, changed))
    if len(steps) > POINTS:
        steps = _extremes(values)
    return Trace(channel.name, steps.astype(np.int32), values[steps], channel.categories)


def _extremes(values: Floats) -> Ints:
    """The lowest, highest and last step of each stretch: the last is the value that holds."""
    width = -(-3 * len(values) // POINTS)
    rows = np.pad(values, (0, -len(values) % width), mode="edge").reshape(-1, width)
    missing = np.isnan(rows)
    lowest = np.where(missing, np.inf, rows).argmin(axis=1)
    highest = np.where(missing, -np.inf, rows).argmax(axis=1)
    steps = np.array([lowest, highest, np.full(len(rows), width - 1)]) + width * np.arange(
        len(rows)
    )
    kept = np.zeros(len(values), dtype=bool)
    kept[0] = kept[np.minimum(steps, len(values) - 1)] = True
    return np.flatnonzero(kept)
