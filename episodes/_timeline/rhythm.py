"""The rhythm of a clock: its usual interval, its repeated stamps and its gaps."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from episodes._arrays import SECOND, Ints, Times
from episodes._timeline.values import run_starts

_NUDGE = 1_000
_PROBE = 4096
_BURST = 16

_GAP_FACTOR = 20
_SHORTEST_GAP = SECOND // 2
_NEIGHBOURS = 100
_GAPS_NEARBY = 3
_OBVIOUS_FACTOR = 1_000
_OBVIOUS_GAP = 10 * SECOND


def usual_interval(times: Times) -> int:
    """Nanoseconds from one sample to the next, unmoved by gaps and by delivery in bursts."""
    if len(times) < 2:
        return SECOND
    return max(1, int(np.median(_paces(times, min(_BURST, max(1, len(times) // 8))))))


def is_periodic(times: Times) -> bool:
    """Whether samples come at a steady rate, as opposed to whenever something happens."""
    if len(times) < 8:
        return False
    for reach in {1, min(_BURST, max(1, len(times) // _BURST))}:
        paces = np.sort(_paces(times, reach))
        low, middle, high = (paces[len(paces) * quarter // 4] for quarter in (1, 2, 3))
        if high - low < middle / (2 * reach**0.5):
            return True
    return False


def _paces(times: Times, reach: int) -> Times:
    """Mean intervals over `reach` samples, at places spread over the log."""
    stride = max(1, len(times) // _PROBE) | 1
    return (times[reach::stride] - times[:-reach:stride]) // reach


def distinct_stamps(times: Times) -> Times:
    """Strictly rising times for the same samples; the array itself if it has no repeats.

    Where most stamps repeat, the clock is coarser than the sampling, and samples are spread over
    its tick. Otherwise a repeat is put a microsecond after the sample before.
    """
    if not (times[1:] == times[:-1]).any():
        return times
    starts = run_starts(times)
    ticks, counts = times[starts], np.diff(starts, append=len(times))
    coarse = np.median(counts) > 1 and is_periodic(ticks)
    tick = usual_interval(ticks)
    room = np.minimum(np.diff(ticks, append=ticks[-1] + tick), tick) // counts
    spacing = room if coarse else np.minimum(room, _NUDGE)
    order = np.arange(len(times))
    spread = times + (order - np.repeat(starts, counts)) * np.repeat(spacing, counts)
    return np.maximum.accumulate(spread - order) + order


def find_gaps(times: Times) -> Ints:
    """The samples that follow a hole in the recording.

    A hole is far longer than the long intervals around it. That tells it from jitter, bursts,
    events at random times and a stretch at a lower rate.
    """
    intervals = np.diff(times)
    if len(intervals) < 3 or intervals.max() <= _SHORTEST_GAP:
        return np.empty(0, dtype=np.int64)
    probe = np.sort(intervals[:: max(1, len(intervals) // _PROBE) | 1])
    ordinary = int(probe[(len(probe) - 1) * 3 // 4])
    long = np.flatnonzero(intervals > max(_GAP_FACTOR * ordinary, _SHORTEST_GAP))
    if not len(long):
        return long
    alone = _rivals(intervals, long) <= min(_GAPS_NEARBY, len(intervals) // 10)
    obvious = intervals[long] > max(_OBVIOUS_FACTOR * ordinary, _OBVIOUS_GAP)
    return long[alone | obvious] + 1


def _rivals(intervals: Times, long: Ints) -> Ints:
    """For each long interval, how many others around it are at least a tenth as long."""
    around = sliding_window_view(np.pad(intervals, _NEIGHBOURS), 2 * _NEIGHBOURS + 1)
    counts = [
        (around[some] >= intervals[some, None] // 10).sum(axis=1)
        for some in np.array_split(long, len(long) // _PROBE + 1)
    ]
    return np.concatenate(counts) - 1
