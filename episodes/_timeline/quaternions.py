"""Undoing the sign flips of quaternions: q and -q are the same orientation.

A quaternion is known by its values: four channels whose squares have a constant sum, and which
change sign together.
"""

from collections.abc import Mapping, Sequence
from functools import cache
from itertools import combinations

import numpy as np

from episodes._arrays import Array, Bools, Floats, Ints
from episodes._timeline.ellipsoids import normalised_quaternions
from episodes._timeline.leaps import Leaps

_PROBE = 128
_MAX_CANDIDATES = 12
_TOLERANCE = 0.005
"""Of the squared norm. It allows for components that were written with three decimals."""


def without_flips(columns: Sequence[Array], leaping: Mapping[int, Leaps]) -> dict[int, Floats]:
    """New values for those of one clock's numeric columns that belong to a flipping quaternion.

    `leaping` are the columns with a large jump, of which each such quaternion has one.
    """
    mended: dict[int, Floats] = {}
    if len(columns) < 4:
        return mended
    with np.errstate(all="ignore"):
        for seed, leaps in leaping.items():
            flips = _sign_flips(columns[seed], leaps) if seed not in mended else ()
            if len(flips):
                free = {place: c for place, c in enumerate(columns) if place not in mended}
                mended |= _mend(free, seed, np.asarray(flips))
        free = {place: c for place, c in enumerate(columns) if place not in mended}
        for places, offsets, scales in normalised_quaternions(free, leaping, _TOLERANCE):
            members = np.array([columns[place] for place in places], dtype=np.float64)
            if (signs := _continuous_signs((members - offsets) / scales)) is not None:
                mirrored = np.where(signs < 0, 2 * offsets - members, members)
                mended |= dict(zip(places, mirrored, strict=True))
    return mended


def _sign_flips(column: Array, leaps: Leaps) -> Ints:
    """The samples after which it leaps to about its own negative, if all its leaps are such."""
    if column.dtype.kind == "u":
        return np.empty(0, dtype=np.int64)
    before, after = (column[rows].astype(np.float64) for rows in (leaps.rows, leaps.rows + 1))
    jumps = np.abs(after - before)
    crosses = (jumps > 0.9 * leaps.reach) & (np.sign(before) * np.sign(after) < 0)
    flips = leaps.rows[crosses & (np.abs(after + before) < 0.15 * jumps)]
    return flips[:: len(flips) // _PROBE + 1] if len(flips) >= 0.8 * crosses.sum() else flips[:0]


def _mend(columns: dict[int, Array], seed: int, flips: Ints) -> dict[int, Floats]:
    places = list(columns)
    before, after = (
        np.array([column[rows] for column in columns.values()], dtype=np.float64)
        for rows in (flips, flips + 1)
    )
    jump = np.nansum(np.abs(after - before), axis=1)
    rest = np.nansum(np.abs(after + before), axis=1)
    size = jump[places.index(seed)]
    near = [k for k in np.argsort(-jump).tolist() if rest[k] < 0.3 * size and places[k] != seed]
    if len(near) < 3:
        return {}
    core = _constant_norm(columns, seed, [places[k] for k in near])
    if not core:
        return {}
    # Components too small to show in the norm are known by flipping at the same moments.
    small = [k for k in near if places[k] not in core and jump[k] < 0.1 * size]
    small.sort(key=lambda k: rest[k] / jump[k] if jump[k] else 0.5)
    followers = [places[k] for k in small if rest[k] < 0.5 * jump[k]][: 4 - len(core)]
    members = np.array([columns[place] for place in core + followers], dtype=np.float64)
    signs = _continuous_signs(members[: len(core)])
    return {} if signs is None else dict(zip(core + followers, members * signs, strict=True))


def _constant_norm(columns: dict[int, Array], seed: int, others: list[int]) -> list[int]:
    """The seed and up to three others whose squares sum to a constant; empty if there are none."""
    rows = np.flatnonzero(np.isfinite(columns[seed]) & (columns[seed] != 0))
    rows = rows[:: len(rows) // _PROBE + 1]
    squares = {place: columns[place][rows].astype(np.float64) ** 2 for place in [seed, *others]}
    top = squares[seed].max()
    others = [place for place in others if 0 < np.fmax.reduce(squares[place]) <= 5 * top]
    others = sorted(others, key=lambda place: -np.nansum(squares[place]))[:_MAX_CANDIDATES]
    if not others:
        return []
    places = np.array([seed, *others])
    table = np.nan_to_num([squares[place] for place in places])
    sets = _sets(len(others))
    sums = sets @ table
    norms = np.sort(sums)[:, len(rows) // 2]
    errors = np.sort(np.abs(sums / norms[:, None] - 1))[:, len(rows) * 19 // 20]
    # A further component has to earn its place by halving the error.
    costs = np.maximum(errors, 1e-12) * 2 ** sets.sum(axis=1)
    costs[np.abs(norms - 1) < _TOLERANCE] /= 10
    best = np.argmin(np.nan_to_num(costs, nan=np.inf))
    found = _is_rotation(table[sets[best]], norms[best], errors[best])
    return places[sets[best]].tolist() if found else []


@cache
def _sets(others: int) -> Bools:
    """A row for each way to join the first column with one to three of the others."""
    choices = [some for size in (1, 2, 3) for some in combinations(range(others), size)]
    return np.array([[True, *(other in some for other in range(others))] for some in choices])


def _is_rotation(squares: Floats, norm: float, error: float) -> bool:
    """Commands that reverse together also keep their norm, but only by each keeping its size."""
    if not error < _TOLERANCE:
        return False
    traded = np.count_nonzero(np.ptp(squares, axis=1) / norm > 20 * error + 1e-12)
    if abs(norm - 1) > _TOLERANCE:
        return bool(traded >= 3)
    sizes = squares.mean(axis=1)
    return bool(traded >= 2 or (np.ptp(sizes) > 0.01 and np.sort(sizes)[-2] > 4 * error))


def _continuous_signs(components: Floats) -> Floats | None:
    """None if, signs aside, the orientation itself leaps about."""
    norms = np.sqrt((components**2).sum(axis=0))
    valid = np.flatnonzero(np.isfinite(norms) & (norms > 0))
    units = components[:, valid] / norms[valid]
    agreement = (units[:, 1:] * units[:, :-1]).sum(axis=0)
    moved = (units[:, 1:] != units[:, :-1]).any(axis=0)
    if not moved.any() or np.mean(np.abs(agreement[moved]) < 0.8) > 0.1:
        return None
    signs = np.ones(components.shape[1])
    signs[valid[1:]] = np.cumprod(np.where(agreement < 0, -1, 1))
    return signs
