"""What can be told from a channel's values alone, whatever their unit and offset."""

import numpy as np

from episodes._arrays import Array, Bools, Ints, forward_fill
from episodes._log import Channel

MAX_STATES = 32
"""A numeric channel with more distinct values is a measurement."""

_PROBE = 256
_BRIEF_DROPOUT = 3


def run_starts(values: Array) -> Ints:
    """Where each run of equal values begins."""
    changes = np.ones(len(values), dtype=np.bool_)
    np.not_equal(values[1:], values[:-1], out=changes[1:])
    return np.flatnonzero(changes)


def missing(channel: Channel) -> Bools:
    return channel.values < 0 if channel.categories is not None else np.isnan(channel.values)


def known_values(channel: Channel) -> Array:
    absent = missing(channel)
    return channel.values[~absent] if absent.any() else channel.values


def is_constant(channel: Channel) -> bool:
    """Whether it has one value at most. Missing values do not count as another."""
    values = channel.values
    if channel.categories is not None:
        values = known_values(channel)
    if not len(values):
        return True
    return not (values[0] < values[-1] or np.fmin.reduce(values) < np.fmax.reduce(values))


def is_discrete(channel: Channel) -> bool:
    """Whether it is a flag, an enum or a string, as opposed to a measurement."""
    if channel.categories is not None or channel.values.dtype == np.bool_:
        return True
    return states_of(known_values(channel)) is not None


def states_of(values: Array) -> Array | None:
    """The sorted values of a flag or an enum; None for a measurement. `values` hold no NaN.

    A coarse measurement also has few values, but it keeps moving between neighbouring ones.
    """
    if len(np.unique(values[:: max(1, len(values) // _PROBE)])) > MAX_STATES:
        return None
    starts = run_starts(values)
    states, ranks = np.unique(values[starts], return_inverse=True)
    if len(states) <= 3:
        return states
    if len(states) > MAX_STATES:
        return None
    restless = np.median(np.diff(starts, append=len(values))) <= 2
    gradual = np.median(np.abs(np.diff(ranks))) <= max(1, len(states) / 8)
    return None if restless and (gradual or 2 * len(states) > len(values)) else states


def bridged(values: Array, absent: Bools) -> tuple[Array, Bools]:
    """The values with dropouts filled by the value before, and where they are still missing.

    A dropout is a few steps long, or as long as the usual wait in a sparsely filled column. A
    longer absence is news: a lost fix, a target out of sight.
    """
    if not absent.any() or absent.all():
        return values, absent
    starts = run_starts(absent)
    lengths = np.diff(starts, append=len(absent))
    holes = absent[starts]
    longest = _BRIEF_DROPOUT
    if np.median(lengths[~holes]) == 1:
        longest *= int(np.median(lengths[holes]))
    filled, first = forward_fill(values, absent), np.argmin(absent)
    filled[:first] = values[first]
    return filled, np.repeat(holes & (lengths > longest), lengths)
