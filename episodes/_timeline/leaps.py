"""Moves that span nearly half a channel's range, as every wrap and every sign flip does."""

from dataclasses import dataclass

import numpy as np

from episodes._arrays import Array, Ints

_SHARE = 0.45


@dataclass(frozen=True, eq=False)
class Leaps:
    rows: Ints
    """The samples after which it leaps. A leap across missing values is not among them."""
    reach: float
    """The largest absolute value."""


def leaps_of(values: Array) -> Leaps | None:
    """None if it never leaps, not even across missing values."""
    if len(values) < 4 or values.dtype == np.bool_:
        return None
    low, high = float(np.fmin.reduce(values)), float(np.fmax.reduce(values))
    with np.errstate(all="ignore"):
        moves = np.subtract(values[1:], values[:-1], dtype=np.float64)
        rows = np.flatnonzero(np.abs(moves, out=moves) > _SHARE * (high - low))
    if not len(rows):
        finite = np.isfinite(values)
        if finite.all() or not leaps_of(values[finite]):
            return None
    return Leaps(rows, max(high, -low))
