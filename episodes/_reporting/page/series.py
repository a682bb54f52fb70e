"""Signals as bytes that deflate well. `Series` in log.js reads them."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from episodes._arrays import Floats, Ints

_LEVELS = 1000
"""A signal's range has at least this many."""
_MAX_LEVELS = 1 << 27
_LEVELS_PER_CHANGE = 5
"""A slow signal gets more, so that it stays smooth when the y axis follows the zoom."""
_TINY = 1e-300


@dataclass
class SeriesWriter:
    tick: float
    """The unit of positions, in seconds."""
    data: bytearray = field(default_factory=bytearray)

    def add(self, positions: Floats, values: Floats) -> dict[str, Any]:
        """Append a signal, and give the header that finds and scales it. Level 0 is NaN."""
        values = values.astype(np.float64)
        is_known = np.isfinite(values)
        known = values[is_known]
        resolution = _resolution(known)
        base = round(known.min() / resolution) - 1 if len(known) else 0
        levels = np.zeros(len(values), np.int64)
        levels[is_known] = np.rint(known / resolution).astype(np.int64) - base
        header = {"at": len(self.data), "count": len(levels), "base": base}
        self.data += _planes(np.rint(positions / self.tick).astype(np.int64)) + _planes(levels)
        return header | {"resolution": resolution}


def _resolution(values: Floats) -> float:
    """A power of ten, so that values read as they were written. Whole numbers stay whole."""
    if not len(values):
        return 1.0
    size = float(np.abs(values).max())
    half_range = float(values.max() / 2 - values.min() / 2)
    finest = max(half_range / _MAX_LEVELS * 20, size * 1e-14, _TINY)
    if finest <= 1 and np.array_equal(values, np.rint(values)):
        return 1.0
    changes = np.abs(np.diff(values[:: len(values) // 100_000 + 1] / 2))
    changes = changes[changes > 0]
    if len(changes):
        usual = float(np.partition(changes, len(changes) // 2)[len(changes) // 2])
        wanted = 2 * min(half_range / _LEVELS, usual / _LEVELS_PER_CHANGE)
    else:
        wanted = size * 1e-6
    return 10.0 ** math.floor(math.log10(max(wanted, finest)))


def _planes(integers: Ints) -> bytes:
    """Zigzag-coded differences: all their lowest bytes first, and so on to the highest."""
    changes = np.diff(integers, prepend=0)
    codes = ((changes << 1) ^ (changes >> 63)).astype("<u4")
    return codes.view(np.uint8).reshape(-1, 4).T.tobytes()
