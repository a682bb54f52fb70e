"""Fewer points that draw the same picture."""

from functools import lru_cache

import numpy as np

from episodes._arrays import Floats, Ints
from episodes._log import Channel
from episodes._results.run import PathTrace, Trace
from episodes._short_names import unit_of
from episodes._track import Track

POINTS = 50_000
"""Enough to zoom in on a fiftieth of a log before any loss shows."""
_PATH_POINTS = 20_000


def thin(channel: Channel, short_name: str = "", points: int = POINTS) -> Trace:
    """Every change of a channel on a timeline, or if they are too many, its local extremes."""
    values = channel.values.astype(np.result_type(channel.values.dtype, np.float32))
    values[values < 0 if channel.categories is not None else np.isinf(values)] = np.nan
    missing = np.isnan(values)
    changed = np.append(True, (values[1:] != values[:-1]) & ~(missing[1:] & missing[:-1]))
    thinned = np.count_nonzero(changed) > points
    steps = _extremes(values, points) if thinned else np.flatnonzero(changed)
    return Trace(
        channel.name,
        _every_step(len(steps)) if len(steps) == len(values) else steps.astype(np.int32),
        values[steps],
        channel.categories,
        short_name,
        unit_of(channel),
        bool(thinned),
    )


def thin_track(track: Track | None) -> PathTrace | None:
    """Evenly spaced steps, with the first and the last. None if no position is known."""
    if track is None:
        return None
    count = len(track.x)
    steps = np.linspace(0, count - 1, min(count, _PATH_POINTS)).round().astype(np.int32)
    x, y = track.x[steps], track.y[steps]
    known = np.isfinite(x) & np.isfinite(y)
    if not known.any():
        return None
    x, y = (np.where(known, values, np.nan) for values in (x, y))
    return PathTrace(track.name, track.axes, steps, x, y)


@lru_cache(maxsize=1)
def _every_step(count: int) -> Ints:
    """Traces that share this array store it once."""
    return np.arange(count, dtype=np.int32)


def _extremes(values: Floats, points: int) -> Ints:
    """The lowest, highest and last step of each stretch: the last is the value that holds."""
    width = -(-3 * len(values) // points)
    rows = np.pad(values, (0, -len(values) % width), mode="edge").reshape(-1, width)
    missing = np.isnan(rows)
    lowest = (np.where(missing, np.inf, rows) if missing.any() else rows).argmin(axis=1)
    highest = (np.where(missing, -np.inf, rows) if missing.any() else rows).argmax(axis=1)
    firsts = width * np.arange(len(rows))
    steps = np.concatenate([[0], firsts + lowest, firsts + highest, firsts + width - 1])
    return np.unique(np.minimum(steps, len(values) - 1))
