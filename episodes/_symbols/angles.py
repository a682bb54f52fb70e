"""Unwrapping angles, which are known by how they move and not by a name or a unit.

An angle jumps from one end of its range to the other, and once the ends are joined that jump is a
step like those around it. A command that flips jumps between two resting values instead.
"""

import numpy as np

from episodes._arrays import Array, Floats, Ints
from episodes._symbols.values import MOST_STATES, run_starts

_AROUND = 4
"""Changes of value looked at on each side of a jump."""

_PROBE = 1024
_MOST_JUMPS = 256
_MANY_JUMPS = 6


def has_leap(values: Array) -> bool:
    """Whether some step spans nearly half the range, as every wrap and every sign flip does."""
    if len(values) < 4 or values.dtype == np.bool_:
        return False
    with np.errstate(all="ignore"):
        moves = np.subtract(values[1:], values[:-1], dtype=np.float64)
        largest = np.abs(moves, out=moves).max()
    if np.isfinite(largest):
        return bool(largest > 0.45 * (float(values.max()) - float(values.min())))
    finite = values[np.isfinite(values)]
    return len(finite) < len(values) and has_leap(finite)


def unwrapped(values: Array) -> Floats | None:
    """The angle with whole turns added so that it is continuous; None if this is no angle."""
    finite = np.isfinite(values)
    known = (values if finite.all() else values[finite]).astype(np.float64, copy=False)
    extent = float(known.max()) - float(known.min())
    if not 0 < extent < np.inf:
        return None
    moves = np.diff(known)
    if _is_rough(moves[:: len(moves) // _PROBE | 1] / extent):
        return None
    turn = _full_turn((known - known.min()) / extent)
    if turn is None:
        return None
    wraps = np.sign(moves) * (np.abs(moves) > extent / 2)
    result = values.astype(np.float64)
    result[finite] -= turn * extent * np.append(0, np.cumsum(wraps))
    return result


def _is_rough(moves: Floats) -> bool:
    """A quick way out for noise and flags: round the circle, moves are often long or all nil."""
    moves = moves[moves != 0]
    steps = moves - np.rint(moves)
    if len(steps) < 2 * _AROUND:
        return False
    one_way = np.count_nonzero(steps[1:] * steps[:-1] > 0) > 0.8 * len(steps)
    far = np.count_nonzero(np.abs(steps) > 0.25) > 0.05 * len(steps)
    return bool((far and not one_way) or not steps.any())


def _full_turn(shares: Floats) -> float | None:
    """A turn as a multiple of the range. `shares` are the values, from 0 to 1."""
    starts = run_starts(shares)
    path = shares[starts]
    moves = np.diff(path)
    jumps = np.flatnonzero(np.abs(moves) > 0.5)
    if not len(jumps) or _is_enum(path):
        return None
    jumps = jumps[:: len(jumps) // _MOST_JUMPS + 1]
    # From here on, a step is positive in the direction in which the seam is crossed.
    way = -np.sign(moves[jumps, None])
    before, after = (side * way for side in _around(moves - np.rint(moves), jumps))
    across = 1 - np.abs(moves[jumps])
    pace = np.minimum(np.abs(before).mean(axis=1), np.abs(after).mean(axis=1))
    misfit = across / np.maximum(pace, 1e-12)
    if np.median(misfit) > 2.75 or np.mean(misfit > 8) > 0.25:
        return None
    dwell = np.diff(starts, append=len(shares))
    if _rests_at_ends(path, dwell, jumps):
        return None
    wanders = np.median(pace) < 0.05 and _wanders_across(path, dwell, len(jumps))
    # At the very start or end only one side can be seen, and a spike that decays looks the same.
    seen = ((jumps >= _AROUND) & (jumps < len(moves) - _AROUND)) | (across < 0.02) & (pace < 0.02)
    if not (wanders or (seen.any() and _passes_through(before[seen], after[seen]))):
        return None
    return max(1.0, float(np.median(1 - across + (before[:, 0] + after[:, 0]) / 2)))


def _is_enum(path: Floats) -> bool:
    """A state machine that counts up and starts again moves just like an angle."""
    distinct = np.unique(path[:: len(path) // _PROBE | 1])
    if len(distinct) < 4:
        return True
    return bool(len(distinct) <= MOST_STATES and np.diff(distinct).min() > 1 / 64)


def _around(series: Array, jumps: Ints) -> tuple[Array, Array]:
    """What lies before and after each jump, nearest first. The log's ends act as mirrors."""
    offsets = np.arange(1, _AROUND + 1)
    before, after = jumps[:, None] - offsets, jumps[:, None] + offsets
    return (
        series.take(np.where(before < 0, after, before), mode="clip"),
        series.take(np.where(after >= len(series), before, after), mode="clip"),
    )


def _rests_at_ends(path: Floats, dwell: Ints, jumps: Ints) -> bool:
    """A command waits at its limit before or after it flips, where an angle has no reason to."""
    rests = np.zeros(len(jumps), dtype=np.bool_)
    for side, end in enumerate((jumps, jumps + 1)):
        rests |= dwell[end] > 3 * np.median(_around(dwell, end)[side], axis=1) + 1
    # A robot may well stand at a heading of exactly zero until it first turns.
    rests &= ~((jumps == 0) & (path[0] == 0))
    return bool(rests.mean() > 0.5)


def _passes_through(before: Floats, after: Floats) -> bool:
    """Whether it heads for the seam, and carries on beyond it at much the same pace."""
    steps = np.hstack([before, after])
    onward = steps.sum(axis=1) > 0.8 * np.abs(steps).sum(axis=1)
    arriving, leaving = before.sum(axis=1), after.sum(axis=1)
    alike = np.maximum(arriving, leaving) < 4 * np.minimum(arriving, leaving)
    return bool(np.mean(onward & alike) >= 0.5)


def _wanders_across(path: Floats, dwell: Ints, jumps: int) -> bool:
    """Whether noise carries it to and fro over the seam, or it visits the whole circle.

    Not if values pile up at an end, as those of a current that is often zero do.
    """
    distinct, codes = np.unique(path, return_inverse=True)
    counts = np.bincount(codes, dwell)
    if len(distinct) < 4 or not distinct[1] < 0.5 < distinct[-2]:
        return False
    piled = [
        end > max(5 * inner, 0.05 * counts.sum()) for end, inner in (counts[:2], counts[:-3:-1])
    ]
    goes_round = len(np.unique(np.floor(distinct[:-1] * 16))) == 16
    return not any(piled) and (jumps >= _MANY_JUMPS or goes_round)
