"""A stretch of any length as a fixed table of features, so that slow and fast ones compare.

This is a piecewise aggregate approximation with four features for each window and signal: level,
slope, standard deviation and roughness (mean absolute change). All but the level are square
roots, so that a small movement is told from rest as well as from a large one.
"""

import numpy as np

from episodes._arrays import Array, Floats, kernel
from episodes._search.signals import RunningSums

FEATURES = 4
LEVEL, SLOPE, DEVIATION, ROUGHNESS = range(FEATURES)
PARTS = 4
_EDGE = 1 / 8
"""The windows on either side of an end, as a share of the stretch's length."""

TILES = slice(0, PARTS + 2)
"""Rows of a descriptor: the margin before the stretch, its equal parts, and the margin after."""
INSIDE = slice(1, PARTS + 1)
MARGINS = slice(0, PARTS + 2, PARTS + 1)
WHOLE = PARTS + 2
EDGES = slice(WHOLE + 1, WHOLE + 3)
"""How the features change across the start and across the end."""
SHAPE = WHOLE + 3
"""In place of the four features, the level of each of the four parts less that of the whole."""
ROWS = SHAPE + 1

_WINDOWS = np.array(
    [
        *((part / PARTS, (part + 1) / PARTS) for part in range(-1, PARTS + 1)),
        (0, 1),
        *((0, _EDGE), (1 - _EDGE, 1)),
        *((-_EDGE, 0), (1, 1 + _EDGE)),
    ]
)
"""In lengths of the stretch, from its start."""
_ROUNDING = 1e-9
"""Variances and changes below this are what rounding leaves of the running sums."""


def describe(sums: RunningSums, starts: Array, stops: Array) -> Floats:
    """Shape (stretches, ROWS, FEATURES, signals). `starts` and `stops` are steps of the log."""
    ends = starts[:, None, None] + (stops - starts)[:, None, None] * _WINDOWS
    rows = window_features(sums, ends[..., 0].ravel(), ends[..., 1].ravel())
    rows = rows.reshape(len(starts), len(_WINDOWS), *rows.shape[1:])
    rows[:, EDGES] -= rows[:, -2:]
    rows[:, EDGES, LEVEL] = _signed_root(rows[:, EDGES, LEVEL])
    rows[:, SHAPE] = _signed_root(rows[:, INSIDE, LEVEL] - rows[:, WHOLE, None, LEVEL])
    return rows[:, :ROWS]


def _signed_root(values: Floats) -> Floats:
    return np.copysign(np.sqrt(np.abs(values)), values)


def window_features(sums: RunningSums, starts: Floats, stops: Floats) -> Floats:
    """Shape (windows, FEATURES, signals). Windows last a step or more.

    One that reaches past an end of the log is moved inside, so a missing margin is like the part
    beside it.
    """
    lengths = np.clip(stops - starts, 1, sums.stop - sums.first)
    starts = np.clip(starts, sums.first, sums.stop - lengths) - sums.first
    stops = starts + lengths
    return _features(sums.sums, starts / sums.frame, stops / sums.frame, sums.frame)


@kernel
def _features(sums: Floats, starts: Floats, stops: Floats, frame: int) -> Floats:
    """Ends are in frames, and the sums are interpolated between frames."""
    features = np.empty((len(starts), FEATURES, sums.shape[2]), dtype=np.float32)
    for window in range(len(starts)):
        start, stop = starts[window], stops[window]
        middle, per_step = (start + stop) / 2, 1 / ((stop - start) * frame)
        a, m, b = int(start), min(int(middle), len(sums) - 2), min(int(stop), len(sums) - 2)
        past_a, past_m, past_b = start - a, middle - m, stop - b
        for s in range(sums.shape[2]):
            before = _at(sums, a, past_a, 0, s)
            level = (_at(sums, b, past_b, 0, s) - before) * per_step
            slope = 2 * level - 4 * (_at(sums, m, past_m, 0, s) - before) * per_step
            square = (_at(sums, b, past_b, 1, s) - _at(sums, a, past_a, 1, s)) * per_step
            change = (_at(sums, b, past_b, 2, s) - _at(sums, a, past_a, 2, s)) * per_step
            variance = np.float32(max(square - level * level - _ROUNDING, 0.0))
            features[window, LEVEL, s] = level
            features[window, SLOPE, s] = np.copysign(np.sqrt(np.float32(abs(slope))), slope)
            features[window, DEVIATION, s] = np.sqrt(np.sqrt(variance))
            features[window, ROUGHNESS, s] = np.sqrt(np.float32(max(change - _ROUNDING, 0.0)))
    return features


@kernel
def _at(sums: Floats, frame: int, past: float, moment: int, signal: int) -> float:
    here = sums[frame, moment, signal]
    return here + past * (sums[frame + 1, moment, signal] - here)
