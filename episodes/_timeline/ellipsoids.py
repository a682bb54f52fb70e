"""Finding a flipping quaternion whose components each have a scale and an offset of their own.

Data sets that were normalised for learning hold them so. The four channels then leap together, and
lie on an ellipsoid, whose centre and half-axes are the offsets and the scales.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import combinations

import numpy as np

from episodes._arrays import Array, Floats, Ints
from episodes._timeline.leaps import Leaps

_PROBE = 256
_MIN_ROWS = 40
_MAX_SEEDS = 8
_MAX_ABRUPT = 4
_MAX_CANDIDATES = 40
"""Columns that are tried as the first component, as the next two, and as the last."""
_OPPOSITE = -0.9
_MAX_LEAPS = 0.02
"""As a share of the samples."""
_ABRUPT = 4
"""A component's move in a flip is more than this many times its moves either side."""
_CLEAR_FIT = 30
"""The best quadric leaves this many times less than the next best."""


def normalised_quaternions(
    columns: Mapping[int, Array], leaping: Mapping[int, Leaps], tolerance: float
) -> Iterator[tuple[list[int], Floats, Floats]]:
    """Each one's four columns, and their offsets and scales in the shape (4, 1).

    `tolerance` is that of the squared norm.
    """
    free = dict(columns)
    leaps = {seed: _if_few(leaping[seed].rows, len(free[seed])) for seed in leaping if seed in free}
    moves = {seed: _moves([free[seed]], rows) for seed, rows in leaps.items() if len(rows)}
    seeds = {seed: _abruptness(each)[0] for seed, each in moves.items() if _turns_back(each)}
    for seed in _most_abrupt(seeds, _MAX_SEEDS, _ABRUPT):
        places = _best_four(free, seed, leaps[seed]) if seed in free else []
        if places and (found := _ellipsoid(_probed(free, places))):
            offsets, scales = found
            units = (np.array([free[place] for place in places]) - offsets) / scales
            turns = (units[:, leaps[seed]] * units[:, leaps[seed] + 1]).sum(axis=0)
            on_sphere = np.nanmax(np.abs(np.square(units).sum(axis=0) - 1)) < tolerance
            if on_sphere and np.median(turns) < _OPPOSITE:
                free = {place: column for place, column in free.items() if place not in places}
                yield places, offsets, scales


def _most_abrupt(abruptness: Mapping[int, float], count: int, least: float) -> list[int]:
    ranked = sorted(abruptness, key=lambda place: -abruptness[place])
    return [place for place in ranked[:count] if abruptness[place] > least]


def _best_four(columns: Mapping[int, Array], seed: int, leaps: Ints) -> list[int]:
    """Those that lie most clearly on one quadric. The fourth, if near zero, need not leap."""
    abruptness = dict(zip(columns, _abruptness(_moves(columns.values(), leaps)), strict=True))
    del abruptness[seed]
    places = [seed, *_most_abrupt(abruptness, _MAX_CANDIDATES, 0)]
    abrupt = range(1, 1 + len(_most_abrupt(abruptness, _MAX_ABRUPT, _ABRUPT)))
    fours = np.array(
        [
            (0, *two, last)
            for two in combinations(abrupt, 2)
            for last in range(two[1] + 1, len(places))
        ]
    )
    if not len(fours):
        return []
    terms = np.nan_to_num(_terms(_probed(columns, places)), posinf=0, neginf=0)
    chosen = np.c_[fours, fours + len(places)]
    left = np.linalg.eigvalsh((terms @ terms.T)[chosen[:, :, None], chosen[:, None]])
    best = np.argmin((np.abs(left[:, 0]) + 1e-12) / (np.abs(left[:, 1]) + 1e-12))
    return [places[index] for index in fours[best]]


def _probed(columns: Mapping[int, Array], places: Sequence[int]) -> Floats:
    stride = len(columns[places[0]]) // _PROBE + 1
    return np.array([columns[place][::stride] for place in places], np.float64)


def _terms(points: Floats) -> Floats:
    """The squares of the standardised rows, and then those rows, all with a mean of 0."""
    known = np.isfinite(points)
    counts = known.sum(axis=1, keepdims=True)
    standard = points - points.sum(axis=1, keepdims=True, where=known) / counts
    standard /= np.sqrt(np.square(standard).sum(axis=1, keepdims=True, where=known) / counts)
    return np.r_[standard**2 - 1, standard]


def _if_few(rows: Ints, samples: int) -> Ints:
    """The leaps that have a move on either side, if they are few."""
    inner = rows[(rows > 0) & (rows < samples - 2)]
    return inner[:_PROBE] if len(inner) <= _MAX_LEAPS * samples else inner[:0]


def _moves(columns: Iterable[Array], leaps: Ints) -> Floats:
    """Shape (3, columns, leaps): the move before each leap, the leap, and the move after."""
    rows = leaps + np.arange(-1, 3)[:, None]
    moves = np.diff(np.array([column[rows] for column in columns], np.float64), axis=1)
    return np.where(np.isfinite(moves), moves, 0).swapaxes(0, 1)


def _turns_back(moves: Floats) -> bool:
    """Whether the slope changes sign at the leaps, as it does with the component's own sign."""
    early, _, late = moves
    return bool(np.abs(early + late).sum() < 0.5 * (np.abs(early) + np.abs(late)).sum())


def _abruptness(moves: Floats) -> list[float]:
    """For each column; 0 for a flag or a command, which rests either side."""
    early, at, late = np.abs(moves).sum(axis=2)
    around = np.maximum(early, late)
    return np.divide(at, around, out=np.zeros(len(at)), where=around > 0).tolist()


def _ellipsoid(points: Floats) -> tuple[Floats, Floats] | None:
    """Its centre and half-axes, each of shape (4, 1), by total least squares."""
    points = points[:, np.isfinite(points).all(axis=0)]
    if points.shape[1] < _MIN_ROWS or not np.ptp(points, axis=1).all():
        return None
    mean, spread = points.mean(axis=1, keepdims=True), points.std(axis=1, keepdims=True)
    _, sizes, directions = np.linalg.svd(_terms(points).T, full_matrices=False)
    squares, lines = np.split(directions[-1, :, None] * np.sign(directions[-1, 0]), 2)
    if sizes[-2] < _CLEAR_FIT * sizes[-1] or (squares <= 0).any():
        return None
    centre = -lines / (2 * squares)
    radius = (squares * (1 + centre**2)).sum()
    return mean + spread * centre, spread * np.sqrt(radius / squares)
