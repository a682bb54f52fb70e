"""Putting channels on the steps: a value holds until the next, and a brief state is kept."""

from dataclasses import replace

import numpy as np

from episodes._arrays import SECOND, Array, Ints, Times
from episodes._log import Channel
from episodes._timeline.clocks import Clock
from episodes._timeline.rhythm import distinct_stamps, is_periodic, usual_interval
from episodes._timeline.timeline import Axis
from episodes._timeline.values import is_constant, is_discrete, missing, run_starts

_START_UP = 2 * SECOND
_LATE_PERIODS = 3


def on_axis(channel: Channel, axis: Axis) -> Channel:
    """The channel with one value for each step; missing where it had not begun."""
    if not len(channel.times):
        nothing = np.full(len(axis), np.nan if channel.categories is None else -1)
        return replace(channel, times=axis.times, values=nothing)
    return resampled(Clock(channel.times, [channel]), axis)[0]


def resampled(clock: Clock, axis: Axis) -> list[Channel]:
    """Channels that already have a sample for each step keep their arrays."""
    times = clock.times if clock.times is axis.times else distinct_stamps(clock.times)
    if len(times) == len(axis) and (not axis.clocked or np.array_equal(times, axis.times)):
        return [replace(channel, times=axis.times) for channel in clock.channels]
    held = _held_samples(times, axis)
    return [
        replace(channel, times=axis.times, values=_values(channel, times, held, axis))
        for channel in clock.channels
    ]


def _held_samples(times: Times, axis: Axis) -> Ints:
    """The sample that each step shows; -1 before the first.

    Topics never start at quite the same moment, and the short wait for one is not an event. Its
    first sample is taken to hold from the start, and likewise after a gap.
    """
    held = np.searchsorted(times, axis.times, side="right") - 1
    periodic = is_periodic(times)
    patience = _LATE_PERIODS * usual_interval(times) if periodic else 0
    start_up = min(_START_UP, int(axis.step_seconds * SECOND * len(axis)) // 20)
    for start in [0, *axis.gaps.tolist()] if periodic else [0]:
        first = int(np.searchsorted(times, axis.times[start])) if start else 0
        if first < len(times) and times[first] - axis.times[start] <= max(patience, start_up):
            held[start : np.searchsorted(axis.times, times[first])] = first
    return held


def _values(channel: Channel, times: Times, held: Ints, axis: Axis) -> Array:
    if is_constant(channel) and not missing(channel).any():
        return np.broadcast_to(channel.values[:1], len(axis))
    values = channel.values[held]
    if is_discrete(channel):
        _show_brief_states(channel, times, values, axis)
    if held[0] < 0:
        if channel.categories is None:
            values = values.astype(np.result_type(values.dtype, np.float32))
            values[held < 0] = np.nan
        else:
            values = values.astype(np.result_type(values.dtype, np.int8))
            values[held < 0] = -1
    return values


def _show_brief_states(channel: Channel, times: Times, shown: Array, axis: Axis) -> None:
    """Give a state that came and went between two steps the later of them.

    Where states compete for a step, the one that the channel spends least time in wins.
    """
    known = np.flatnonzero(~missing(channel))
    starts = known[run_starts(channel.values[known])]
    states = channel.values[starts]
    steps = np.searchsorted(axis.times, times[starts])
    shown_for = np.diff(steps, append=len(axis))
    inside = (steps < len(axis)) & (times[starts] >= axis.times[0])
    contested = np.isin(steps, steps[(shown_for == 0) & inside])
    rivals = np.flatnonzero(contested & (shown_for <= 1))
    if not len(rivals):
        return
    _, codes = np.unique(states, return_inverse=True)
    dwell = np.bincount(codes, np.diff(times[starts], append=max(axis.end, int(times[-1]))))
    rivals = rivals[np.lexsort((dwell[codes[rivals]], steps[rivals]))]
    winners = rivals[run_starts(steps[rivals])]
    shown[steps[winners]] = states[winners]
