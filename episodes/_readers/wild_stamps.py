"""Finding corrupt stamps: lone ones that lie far from the rest of the log."""

from collections.abc import Sequence

import numpy as np

from episodes._arrays import SECOND, Bools, Ints, Times

_MAX_BURST = 3
"""More stamps in a row than this, close to one another, are a real stretch of the log."""
_MIN_LEAP = 10 * SECOND
_MIN_LEAP_STEPS = 50
_MIN_STAMPS = 8
_EDGE_SPANS = 10
_EDGE_STEPS = 1000


def wild_stamps(times: Times, topics: Sequence[Ints]) -> Ints:
    """The indices of the wild stamps. Each of `topics` indexes `times` in the order stored.

    A stamp is wild if it is out of order with its topic's, and no stretch of the log is near it.
    A first or last stamp may be in order and still wrong, but a real pause looks the same, so
    there it must be ten times the log's length away.
    """
    none = np.empty(0, np.int64)
    busiest = times[max(topics, key=len, default=none)]
    steps = np.abs(np.diff(busiest))
    if len(busiest) < _MIN_STAMPS or not steps.any():
        return none
    leap = max(_MIN_LEAP, _MIN_LEAP_STEPS * float(np.median(steps[steps > 0])))
    lone = [_is_lone(times[rows], leap) for rows in topics]
    if not any(each.any() for each in lone):
        return none
    pairs = list(zip(topics, lone, strict=True))
    trusted = np.sort(np.concatenate([times[rows[~is_lone]] for rows, is_lone in pairs]))
    if len(trusted) < _MIN_STAMPS - 1:
        return none
    span, longest_step = float(trusted[-1] - trusted[0]), float(np.diff(trusted).max())
    edge = max(leap, _EDGE_SPANS * span, _EDGE_STEPS * longest_step)
    found: list[Ints] = [none]
    for rows, is_lone in pairs:
        suspects = rows[is_lone]
        distance = _distance_to(trusted, times[suspects])
        is_wild = (distance > edge) | ((distance > leap) & _interrupts(times[rows], is_lone))
        # A topic that is mostly far away has a clock of its own.
        if 2 * is_wild.sum() <= len(rows):
            found.append(suspects[is_wild])
    return np.unique(np.concatenate(found))


def _is_lone(times: Times, leap: float) -> Bools:
    starts = np.flatnonzero(np.abs(np.diff(times)) > leap) + 1
    lengths = np.diff(starts, prepend=0, append=len(times))
    return np.repeat(lengths <= _MAX_BURST, lengths)


def _interrupts(times: Times, is_lone: Bools) -> Bools:
    """For each lone stamp, whether the others run on in order around it, and it does not."""
    steady, lone = times[~is_lone], times[is_lone]
    passed = np.cumsum(~is_lone)[is_lone]
    limits = np.iinfo(np.int64)
    padded = np.concatenate([[limits.min], steady, [limits.max]])
    before, after = padded[passed], padded[passed + 1]
    return (before <= after) & ((lone < before) | (lone > after))


def _distance_to(ordered: Times, times: Times) -> Times:
    after = np.searchsorted(ordered, times).clip(1, len(ordered) - 1)
    return np.minimum(np.abs(ordered[after] - times), np.abs(ordered[after - 1] - times))
