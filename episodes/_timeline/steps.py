"""Choosing a log's steps: its own records where it has one clock, else an even grid."""

from collections.abc import Iterator, Sequence
from itertools import count

import numpy as np

from episodes._arrays import SECOND, Ints, Times
from episodes._errors import InputError
from episodes._log import Log
from episodes._timeline import limits
from episodes._timeline.clocks import Clock
from episodes._timeline.rhythm import distinct_stamps, find_gaps, is_periodic, usual_interval
from episodes._timeline.timeline import Axis, clockless_axis
from episodes._timeline.values import is_constant, run_starts

_FASTEST_STEP = SECOND // 100
_ENOUGH_STEPS = 200
_LONGEST_HOLD = 10_000
"""Steps of a default grid without any sample, past which the silence is a gap in any case."""


def choose_axis(log: Log, clocks: Sequence[Clock], rate: float | None) -> tuple[Axis, list[str]]:
    """The steps, and notes on whatever the user would not expect of them."""
    first = min(int(clock.times[0]) for clock in clocks)
    last = max(int(clock.times[-1]) for clock in clocks)
    if last - first >= 2**62 or last >= 2**63 - 2**59:
        raise InputError(log.name, "has stamps that lie centuries apart; its clock is damaged")
    if log.clock is None or (first == last and any(len(c.times) > 1 for c in clocks)):
        return _without_clock(log, clocks, rate)
    if len(clocks) == 1 and rate is None:
        limits.check_steps(len(clocks[0].times), limits.MAX_STEPS, log.name)
        return _of_records(distinct_stamps(clocks[0].times)), []
    return _of_several(log.name, clocks, rate)


def _without_clock(log: Log, clocks: Sequence[Clock], rate: float | None) -> tuple[Axis, list[str]]:
    notes = [] if rate is None else ["has no clock, so --rate does not apply"]
    if log.clock is None:
        steps = max(int(clock.times[-1]) for clock in clocks) // SECOND + 1
    else:
        steps = max(len(clock.times) for clock in clocks)
        notes.append("all stamps are the same, so steps are counted instead")
    limits.check_steps(steps, limits.MAX_STEPS, log.name, "split it")
    return clockless_axis(steps), notes


def _of_records(times: Times) -> Axis:
    gaps = find_gaps(times)
    recorded = int(times[-1] - times[0] - (times[gaps] - times[gaps - 1]).sum())
    last_step = recorded // (len(times) - 1 - len(gaps)) if recorded else SECOND
    return Axis(times, int(times[-1]) + last_step, True, gaps)


def _of_several(name: str, clocks: Sequence[Clock], rate: float | None) -> tuple[Axis, list[str]]:
    varying = [sum(not is_constant(channel) for channel in clock.channels) for clock in clocks]
    most = limits.most_steps(sum(varying))
    # A lone message, such as a latched one, may be stamped long before the recording began.
    recorded = [c.times for c in clocks if len(c.times) > 1] or [c.times for c in clocks]
    recorded = [distinct_stamps(times) for times in recorded]
    stamps = np.sort(np.concatenate(recorded), kind="stable")
    stamps = stamps[run_starts(stamps)]
    if rate is not None:
        step = round(SECOND / rate)
        stretches = _Stretches(stamps, find_gaps(stamps), step)
        limits.check_steps(stretches.steps, most, name)
        return stretches.axis(), []
    telling = [c.times for c, some in zip(clocks, varying, strict=True) if some] or recorded
    periodic = [times for times in map(distinct_stamps, telling) if is_periodic(times)]
    if len(stamps) <= most and (not periodic or _are_rows(recorded, stamps)):
        return _of_records(stamps), []
    return _default_grid(stamps, _typical_interval(periodic or [stamps]), most)


def _are_rows(clocks: Sequence[Times], stamps: Times) -> bool:
    """Whether the clocks are the filled cells of one table's rows."""
    longest = max(map(len, clocks))
    added, others = len(stamps) - longest, sum(map(len, clocks)) - longest
    return added <= min(others / 4, longest)


def _typical_interval(clocks: Sequence[Times]) -> int:
    """A median in which busy clocks count for more, yet one cannot outvote several slower ones."""
    intervals = np.array([usual_interval(times) for times in clocks])
    order = np.argsort(intervals)
    weights = np.cumsum(np.sqrt([len(clocks[place]) for place in order]))
    return int(intervals[order[np.searchsorted(weights, weights[-1] / 2)]])


def _default_grid(stamps: Times, interval: int, most: int) -> tuple[Axis, list[str]]:
    span = int(stamps[-1] - stamps[0])
    wanted = max(interval, min(_FASTEST_STEP, span // _ENOUGH_STEPS))
    silences = np.flatnonzero(np.diff(stamps) // _LONGEST_HOLD > wanted) + 1
    gaps = np.union1d(find_gaps(stamps), silences)
    notes: list[str] = []
    for step in _round_steps(wanted):
        stretches = _Stretches(stamps, gaps, step)
        if stretches.steps <= max(most, 2):
            break
        notes = [f"is too long for {SECOND / wanted:.3g} steps per second, and was given fewer"]
    return stretches.axis(), notes


def _round_steps(interval: int) -> Iterator[int]:
    """Round lengths of step, from about `interval` up, so that one robot's logs get the same."""
    for power in count():
        for step in (100, 200, 250, 500):
            if step * 10**power >= 0.9 * interval:
                yield step * 10**power


class _Stretches:
    """Even steps over each stretch between gaps, so that a jump of the clock costs none."""

    def __init__(self, stamps: Times, gaps: Ints, step: int) -> None:
        gaps = gaps[stamps[gaps] - stamps[gaps - 1] > 2 * step]
        self._step = step
        self._firsts = stamps[np.append(0, gaps)]
        lasts = stamps[np.append(gaps - 1, -1)]
        self._counts = -((self._firsts - lasts) // step) + 1
        self.steps = int(self._counts.sum())

    def axis(self) -> Axis:
        starts = np.cumsum(self._counts) - self._counts
        times = np.arange(self.steps, dtype=np.int64) * self._step
        times += np.repeat(self._firsts - starts * self._step, self._counts)
        return Axis(times, int(times[-1]) + self._step, True, starts[1:])
