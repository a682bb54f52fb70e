"""Finding corrupt stamps: lone ones that lie far from the rest of the log."""

from collections.abc import Sequence

import numpy as np

from episodes._arrays import SECOND, Bools, Ints, Times
from episodes._readers.clock_jumps import period_of

_MAX_BURST = 3
"""More stamps in a row than this, close to one another, are a real stretch of the log."""
_MAX_FAR_BURST = 20
"""Unless they are both very far away and out of order: then this many may be wild."""
_MAX_SHARE_WILD = 0.05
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
    step = int(np.median(steps[steps > 0]))
    leap = max(_MIN_LEAP, _MIN_LEAP_STEPS * float(step))
    bursts = [_burst_lengths(times[rows], leap, step) for rows in topics]
    lone = [_is_lone(lengths) for lengths in bursts]
    if not any(each.any() for each in lone):
        return none
    pairs = list(zip(topics, lone, strict=True))
    trusted = np.sort(np.concatenate([times[rows[~is_lone]] for rows, is_lone in pairs]))
    if len(trusted) < _MIN_STAMPS - 1:
        return none
    span, longest_step = float(trusted[-1] - trusted[0]), float(np.diff(trusted).max())
    edge = max(leap, _EDGE_SPANS * span, _EDGE_STEPS * longest_step)
    found: list[Ints] = [none]
    for (rows, is_lone), lengths in zip(pairs, bursts, strict=True):
        suspects = rows[is_lone]
        distance = _distance_to(trusted, times[suspects])
        interrupts = _interrupts(times[rows], is_lone)
        is_few = lengths[is_lone] <= _MAX_BURST
        is_wild = np.where(
            distance > edge, is_few | interrupts, is_few & interrupts & (distance > leap)
        )
        # A topic that is mostly far away has a clock of its own.
        if 2 * is_wild.sum() <= len(rows):
            found.append(suspects[is_wild])
    return np.unique(np.concatenate(found))


def _burst_lengths(times: Times, leap: float, step: int) -> Ints:
    """For each stamp, how many lie between the leaps around it. An outer roll-over is no leap."""
    starts = (np.flatnonzero(np.abs(np.diff(times)) > leap) + 1).tolist()
    for at in {*starts[:1], *starts[-1:]}:
        before, after = int(times[at - 1]), int(times[at])
        period = period_of(before - after, step)
        if period and before < period:
            starts.remove(at)
    lengths = np.diff([0, *starts, len(times)])
    return np.repeat(lengths, lengths)


def _is_lone(burst_lengths: Ints) -> Bools:
    is_short = burst_lengths <= _MAX_FAR_BURST
    if np.count_nonzero(is_short) > _MAX_SHARE_WILD * len(is_short):
        return burst_lengths <= _MAX_BURST
    return is_short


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
