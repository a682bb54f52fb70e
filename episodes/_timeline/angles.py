"""Unwrapping angles, which are known by how they move and not by a name or a unit.

An angle jumps from one end of its range to the other, and once the ends are joined that jump is a
step like those around it. A command that flips jumps between two resting values instead.
"""

import numpy as np

from episodes._arrays import Array, Floats, Ints
from episodes._timeline.values import MAX_STATES, run_starts

_AROUND = 4
"""Changes of value looked at on each side of a jump."""

_MISFIT = 2.75
"""How many ordinary steps long a step over the seam may be."""

_PROBE = 1024
_MAX_JUMPS = 256
_MANY_JUMPS = 6


def unwrapped(values: Array) -> Floats | None:
    """The angle with whole turns added so that it is continuous; None if this is no angle."""
    finite = np.isfinite(values)
    known = (values if finite.all() else values[finite]).astype(np.float64, copy=False)
    least = float(known.min())
    extent = float(known.max()) - least
    if not 0 < extent < np.inf:
        return None
    moves = np.diff(known)
    if _is_rough(moves[:: len(moves) // _PROBE | 1] / extent):
        return None
    jumps = np.flatnonzero((moves > extent / 2) | (moves < -extent / 2))
    if not len(jumps) or _fall_short(moves, jumps, extent):
        return None
    # A quick way out for a measurement that never repeats a value.
    if moves.all() and _misfits(moves, jumps[:: len(jumps) // _MAX_JUMPS + 1], extent) is None:
        return None
    turn = _full_turn((known - least) / extent)
    if turn is None:
        return None
    turns = np.append(0, np.cumsum(np.sign(moves[jumps])))
    result = values.astype(np.float64)
    result[finite] -= np.repeat(turn * extent * turns, np.diff([0, *jumps + 1, len(known)]))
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


def _fall_short(moves: Floats, jumps: Ints, extent: float) -> bool:
    """A quick way out for levels: do jumps miss a full turn by more than any step near them?"""
    jumps = jumps[:: len(jumps) // _MAX_JUMPS + 1]
    near = np.abs(np.hstack(_around(moves, jumps))) / extent
    longest = np.minimum(near, 1 - near).max(axis=1)
    short = (longest > 0) & (1 - np.abs(moves[jumps]) / extent > 2 * _MISFIT * longest)
    return bool(short.mean() > 0.5)


def _misfits(moves: Floats, jumps: Ints, extent: float = 1.0) -> Floats | None:
    """Each step over the seam, in steps on its calmer side. None if they are too long for an angle.

    `moves` hold no zeros.
    """
    sides = np.array(_around(moves, jumps)) / extent
    slower = np.abs(sides - np.rint(sides)).mean(axis=2).min(axis=0)
    misfit = (1 - np.abs(moves[jumps]) / extent) / np.maximum(slower, 1e-12)
    return None if np.median(misfit) > _MISFIT or np.mean(misfit > 8) > 0.25 else misfit


def _full_turn(shares: Floats) -> float | None:
    """A turn as a multiple of the range. `shares` are the values, from 0 to 1."""
    starts = run_starts(shares)
    path = shares[starts]
    moves = np.diff(path)
    jumps = np.flatnonzero(np.abs(moves) > 0.5)
    if not len(jumps) or len(path) < 3 * _AROUND or _is_enum(path):
        return None
    jumps = jumps[:: len(jumps) // _MAX_JUMPS + 1]
    # From here on, a step is positive in the direction in which the seam is crossed.
    way = -np.sign(moves[jumps, None])
    before, after = ((side - np.rint(side)) * way for side in _around(moves, jumps))
    across = 1 - np.abs(moves[jumps])
    slower, faster = np.sort([np.abs(before).mean(axis=1), np.abs(after).mean(axis=1)], axis=0)
    if (misfit := _misfits(moves, jumps)) is None:
        return None
    # A spike that decays also leaves one end for the other, but is calm on one side only.
    # At the very start or end of a log, one side is all there is to see.
    inner = (jumps >= _AROUND) & (jumps < len(moves) - _AROUND)
    telling = (inner | (np.maximum(across, faster) < 0.02)) & (faster < 4 * slower)
    dwell = np.diff(starts, append=len(shares))
    if not telling.any() or _rests_at_ends(dwell, jumps):
        return None
    backward = np.count_nonzero(np.hstack([before, after]) <= 0, axis=1)
    passes_through = np.mean(telling & (backward <= 1)) >= 0.5
    gentle = np.mean(telling & (slower < 0.05)) >= 0.4
    if not (passes_through or (gentle and _wanders_across(path, dwell, across, misfit))):
        return None
    return max(1.0, float(np.median(1 - across + (before[:, 0] + after[:, 0]) / 2)))


def _is_enum(path: Floats) -> bool:
    """A state machine that counts up and starts again moves just like an angle."""
    distinct = np.unique(path[:: len(path) // _PROBE | 1])
    if len(distinct) < 4:
        return True
    return bool(len(distinct) <= MAX_STATES and np.diff(distinct).min() > 1 / 64)


def _around(series: Array, jumps: Ints) -> tuple[Array, Array]:
    """What lies before and after each jump, nearest first. The log's ends act as mirrors."""
    offsets = np.arange(1, _AROUND + 1)
    before, after = jumps[:, None] - offsets, jumps[:, None] + offsets
    return (
        series.take(np.where(before < 0, after, before), mode="clip"),
        series.take(np.where(after >= len(series), before, after), mode="clip"),
    )


def _rests_at_ends(dwell: Ints, jumps: Ints) -> bool:
    """A command waits at its limit before or after it flips, where an angle has no reason to."""
    rests = np.zeros(len(jumps), dtype=np.bool_)
    for side, end in enumerate((jumps, jumps + 1)):
        rests |= dwell[end] > 2 * np.median(_around(dwell, end)[side], axis=1) + 1
    return bool(rests.mean() > 0.5)


def _wanders_across(path: Floats, dwell: Ints, across: Floats, misfit: Floats) -> bool:
    """Whether noise carries it to and fro over the seam, or it roams and the ends meet closely.

    Not if values pile up at an end, as those of a current that is often zero do.
    """
    distinct, codes = np.unique(path, return_inverse=True)
    counts = np.bincount(codes, dwell)
    if len(distinct) < 4 or not distinct[1] < 0.5 < distinct[-2]:
        return False
    piled = [
        end > max(5 * inner, 0.05 * counts.sum()) for end, inner in (counts[:2], counts[:-3:-1])
    ]
    stays = np.diff(np.flatnonzero(np.abs(np.diff(path)) > 0.5))
    chatters = np.count_nonzero(stays <= 2) >= max(3, len(across) / 5)
    sixteenths = len(np.unique(np.floor(distinct[:-1] * 16)))
    roams = sixteenths >= 5 and np.median(across) < (0.05 if sixteenths == 16 else 0.02)
    closes = np.median(misfit) < (1.5 if len(across) < _MANY_JUMPS else _MISFIT)
    return bool((chatters or (roams and closes)) and not any(piled))
