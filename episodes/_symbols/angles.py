"""Unwrapping angles, which are known by how they move and not by a name or a unit.

An angle jumps from one end of its range to the other, and once the ends are joined that jump is a
step like those around it. A command that flips jumps between two resting values instead.
"""

import numpy as np

from episodes._arrays import Array, Floats, Ints
from episodes._symbols.values import MOST_STATES, run_starts

_AROUND = 4
"""Changes of value looked at on each side of a jump."""

_MOST_JUMPS = 256
_MANY_JUMPS = 6


def has_leap(values: Array) -> bool:
    """Whether some step spans nearly half the range, as every wrap and every sign flip does."""
    if len(values) < 4 or values.dtype == np.bool_:
        return False
    with np.errstate(all="ignore"):
        moves = np.subtract(values[1:], values[:-1], dtype=np.float64)
        largest = np.maximum.reduce(np.abs(moves, out=moves))
        if np.isfinite(largest):
            return bool(largest > 0.45 * (float(values.max()) - float(values.min())))
    finite = values[np.isfinite(values)]
    return len(finite) < len(values) and has_leap(finite)


def unwrapped(values: Array) -> Floats | None:
    """The angle with whole turns added so that it is continuous; None if this is no angle."""
    finite = np.isfinite(values)
    known = (values if finite.all() else values[finite]).astype(np.float64, copy=False)
    moves = np.diff(known)
    extent = float(np.ptp(known))
    jumps = np.abs(moves) > extent / 2
    if not jumps.any() or not np.isfinite(extent) or _is_rough(moves, extent):
        return None
    turn = _full_turn(known, extent)
    if turn is None:
        return None
    result = values.astype(np.float64)
    result[finite] -= turn * np.append(0, np.cumsum(np.sign(moves) * jumps))
    return result


def _is_rough(moves: Floats, extent: float) -> bool:
    """A quick way out for noise and flags: are most changes large, even round the circle?"""
    sizes = np.abs(moves[:: max(1, len(moves) // 1024) | 1])
    sizes = sizes[sizes > 0]
    small = (sizes < extent / 10) | ((sizes > extent * 0.9) & (sizes < extent))
    return bool(len(sizes) > 8 and 2 * np.count_nonzero(small) < len(sizes) and extent > 0)


def _full_turn(known: Floats, extent: float) -> float | None:
    starts = run_starts(known)
    path, dwell = known[starts], np.diff(starts, append=len(known))
    if _is_enum(path, extent):
        return None
    moves = np.diff(path)
    leaps = np.abs(moves) > extent / 2
    jumps = np.flatnonzero(leaps)
    jumps = jumps[:: len(jumps) // _MOST_JUMPS + 1]
    steps = moves - extent * np.sign(moves) * leaps
    before, after = _around(steps, jumps)
    way = -np.sign(moves[jumps])
    before, after = before * way[:, None], after * way[:, None]
    pace = np.maximum(np.minimum(_mean(np.abs(before)), _mean(np.abs(after))), extent * 1e-12)
    if np.median(pace) > extent / 6 or _rests_at_ends(dwell, jumps):
        return None
    misfit = np.abs(steps[jumps]) / pace
    if np.median(misfit) > 2.5 or np.mean(misfit > 6) > 0.25:
        return None
    if not (_passes_through(before, after) or _hovers(path, misfit) or _goes_round(path, extent)):
        return None
    expected = (before[:, 0] + after[:, 0]) / 2
    return max(extent, float(np.median(np.abs(moves[jumps]) + expected)))


def _is_enum(path: Floats, extent: float) -> bool:
    """A state machine that counts up and starts again moves just like an angle."""
    distinct = np.unique(path[:: max(1, len(path) // 1024) | 1])
    if len(distinct) < 4:
        return True
    return bool(len(distinct) <= MOST_STATES and np.diff(distinct).min() > extent / 64)


def _around(series: Array, jumps: Ints) -> tuple[Array, Array]:
    """What lies before and after each jump, nearest first. The log's ends act as mirrors."""
    padded = np.pad(series, _AROUND, mode="reflect")
    offsets = np.arange(1, _AROUND + 1)
    return padded[jumps[:, None] + _AROUND - offsets], padded[jumps[:, None] + _AROUND + offsets]


def _mean(rows: Floats) -> Floats:
    return rows.mean(axis=1)


def _rests_at_ends(dwell: Ints, jumps: Ints) -> bool:
    """A saturated command waits at its limit, where an angle has no reason to."""
    before, after = _around(dwell, jumps)[0], _around(dwell, jumps + 1)[1]
    rests = (dwell[jumps] > 3 * np.median(before, axis=1) + 1) | (
        dwell[jumps + 1] > 3 * np.median(after, axis=1) + 1
    )
    return bool(rests.mean() > 0.5)


def _passes_through(before: Floats, after: Floats) -> bool:
    """Whether it heads for the seam, and carries on beyond it."""
    steps = np.hstack([before, after])
    return bool(np.mean(steps.sum(axis=1) > 0.8 * np.abs(steps).sum(axis=1)) >= 0.5)


def _hovers(path: Floats, misfit: Floats) -> bool:
    """Whether noise carries it to and fro over the seam, by steps no larger than usual."""
    upper = path > (path.min() + path.max()) / 2
    moves_on_both_sides = np.ptp(path[upper]) > 0 and np.ptp(path[~upper]) > 0
    return bool(len(misfit) >= _MANY_JUMPS and np.median(misfit) < 2 and moves_on_both_sides)


def _goes_round(path: Floats, extent: float) -> bool:
    """Whether it visits the whole circle."""
    return bool(np.all(np.histogram((path - path.min()) / extent, bins=16)[0] > 0))
