"""Rates of change of positions and angles, from samples with jitter, repeats and holes."""

import numpy as np

from episodes._arrays import SECOND, Floats, Times
from episodes._timeline.rhythm import distinct_stamps

WINDOW = 0.2
"""Seconds over which a rate is taken at least, so that jitter in the stamps averages out."""
_LONGEST_HOLD = 1.0
"""Seconds. A value that is repeated for longer is a body at rest, not a slow sensor."""
_PAUSE = 3
"""A hold of this many times the usual length is a pause."""
_JUMP = 5
"""A lone change of this many times those around it, and of the fastest usual one, is no motion."""
_DECIMALS = 3
"""Rounding error must not look like motion to a method that ignores a channel's scale."""


def rate_of(times: Times, values: Floats, window: float = WINDOW) -> Floats:
    """Change per second from each sample to the next; NaN where the value is."""
    known = np.isfinite(values)
    rates = np.full(len(values), np.nan)
    if np.count_nonzero(known) < 2:
        rates[known] = 0
        return rates
    stamps = distinct_stamps(times)[known]
    seconds = (stamps - stamps[0]) / SECOND
    knots, levels = _without_repeats(seconds, values[known])
    levels = _without_jumps(knots, levels)
    intervals = np.diff(seconds)
    middles, reach = seconds[:-1] + intervals / 2, np.maximum(intervals, window) / 2
    starts, ends = np.maximum(middles - reach, 0), np.minimum(middles + reach, seconds[-1])
    slopes = (np.interp(ends, knots, levels) - np.interp(starts, knots, levels)) / (ends - starts)
    rates[known] = np.append(slopes, slopes[-1]).round(_DECIMALS) + 0.0
    return rates


def summed(steps: Floats) -> Floats:
    """The running total of the changes between samples, from zero."""
    return np.concatenate([[0.0], np.cumsum(steps)])


def _without_repeats(seconds: Floats, values: Floats) -> tuple[Floats, Floats]:
    """A value that is published faster than it is measured would move in jerks."""
    starts = np.flatnonzero(np.append(True, values[1:] != values[:-1]))
    if len(starts) < 3 or np.median(np.diff(starts)) == 1:
        return seconds, values
    holds = np.diff(seconds[starts])
    usual = float(np.median(holds))
    if usual > _LONGEST_HOLD:
        return seconds, values
    pauses = np.flatnonzero(holds > _PAUSE * usual)
    knots = np.insert(seconds[starts], pauses + 1, seconds[starts[pauses + 1]] - usual)
    return knots, np.insert(values[starts], pauses + 1, values[starts[pauses]])


def _without_jumps(seconds: Floats, values: Floats) -> Floats:
    """Localisation corrects a pose in one step, and so does a reset of odometry."""
    changes, intervals = np.diff(values), np.diff(seconds)
    if len(changes) < _JUMP or np.median(intervals) > _LONGEST_HOLD / 2:
        return values
    # The changes of a usual interval, so that the way made during a dropout is no jump.
    paces = changes / np.maximum(intervals / np.median(intervals), 1)
    around = np.pad(paces, 1, mode="reflect")
    before, after = around[:-2], around[2:]
    usual = np.maximum(
        np.maximum(np.abs(before), np.abs(after)), np.quantile(np.abs(paces), 0.9) / 2
    )
    jumps = np.abs(paces) > _JUMP * usual
    if not jumps.any():
        return values
    return values[0] + summed(np.where(jumps, (before + after) / 2, changes))
