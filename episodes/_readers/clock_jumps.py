"""Clocks that jump back: a counter rolls over, a logger reboots, a simulator is reset.

Sorting such a log would shuffle or swap its runs, so each later run is moved to follow on.
Disorder that sorting does mend is left alone: late records, two publishers with an offset, and
pieces of one recording that were joined in the wrong order.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from episodes._arrays import SECOND, Bools, Ints, Times
from episodes._readers.clock_names import WALL_CLOCK

_HOUR = 3600 * SECOND
_PERIODS = sorted(
    {2**bits * tick for bits in (16, 24, 31, 32) for tick in (1, 10**3, 10**6, SECOND)}
    | {hours * _HOUR for hours in (1, 12, 24, 7 * 24)}
)
"""Counters of ns, µs, ms or s; daylight saving or `mm:ss`; times of day; the GPS week."""
_MIN_RUN = 5
_MIN_FALL_STEPS = 4
_SEAM_STEPS = 10
"""Two stamps this many usual steps apart still follow one another."""
_LONG_FALL = 10 * SECOND
_MIN_SHARE_REPEATED = 0.25
"""A shorter fall than `_LONG_FALL` must go back over this share of the run before it."""
FIRST_DATE = int(WALL_CLOCK[0]) * SECOND
"""1989. A clock that is past this tells the date."""
_MAX_PAUSE = 365 * 24 * _HOUR
"""Between dated pieces. A clock that goes back further was reset, as to the year 2000."""
_MAX_SHIFT = 2**61
_SPIKE_OFFSETS = (1, -1, 2, -2, 3, -3)


@dataclass(frozen=True)
class Jump:
    at: int
    """The first record after the jump, counted within the topic that showed it."""
    shift: int
    """The nanoseconds that it adds to all later stamps."""
    rolls_over: bool


def find_jumps(times: Times) -> list[Jump]:
    """The jumps in one topic's stamps, given in the order stored."""
    steps = np.diff(times)
    if not (steps < 0).any() or not (steps > 0).any():
        return []
    step = int(np.median(steps[steps > 0]))
    falls = np.flatnonzero(steps < -_MIN_FALL_STEPS * step) + 1
    if not 0 < len(falls) * _MIN_RUN <= len(times):
        return []
    steps = _without_spikes(steps, falls - 1)
    jumps, returns = [], []
    run_start, extent = 0, int(times.max()) - int(times.min())
    edges = [0, *falls.tolist(), len(times)]
    for previous, at, stop in zip(edges, edges[1:], edges[2:], strict=False):
        fall = -int(steps[at - 1])
        if not fall or _undoes(steps[previous : stop - 1], fall).any():
            continue
        period = period_of(fall, step)
        # No counter spans more than its period; the hour of daylight saving is no counter.
        if period and (extent < period or period == _HOUR):
            jumps.append(Jump(at, period, rolls_over=True))
            run_start = at
            continue
        covered = int(times[at - 1]) - int(times[run_start])
        is_long = fall >= min(_LONG_FALL, _MIN_SHARE_REPEATED * covered)
        is_again = bool(jumps) and abs(jumps[-1].shift - fall - step) <= step
        if is_long and (is_again or min(at - run_start, len(times) - at) >= _MIN_RUN):
            jumps.append(Jump(at, fall + step, rolls_over=False))
            returns.append(fall >= (1 - _MIN_SHARE_REPEATED) * covered)
            run_start = at
    # Batches that overlap fall again and again, but not back to where the run began.
    are_batches = len(returns) > 2 and 2 * sum(returns) <= len(returns)
    if are_batches or (returns and _are_pieces(times, jumps, step)):
        jumps = [jump for jump in jumps if jump.rolls_over]
    return jumps if sum(jump.shift for jump in jumps) < _MAX_SHIFT else []


def period_of(fall: int, step: int) -> int | None:
    """The period of a counter that would fall this far. One of a few steps would fit any fall."""
    seam = _SEAM_STEPS * step
    return next((each for each in _PERIODS if 0 <= each - fall <= seam < each / 10), None)


def _undoes(steps: Times, fall: int | Times) -> Bools:
    """Which steps leap forward about as far as the clock fell, as around a late record."""
    return np.abs(steps.astype(np.float64) - fall) < 0.4 * fall


def _without_spikes(steps: Times, falls: Ints) -> Times:
    """Zero for each fall and the leap just beside it, lest that leap seem to undo a real jump."""
    steps = steps.copy()
    for offset in _SPIKE_OFFSETS:
        beside = (falls + offset).clip(0, len(steps) - 1)
        is_spike = _undoes(steps[beside], -steps[falls])
        steps[falls[is_spike]] = steps[beside[is_spike]] = 0
    return steps


def _are_pieces(times: Times, jumps: Sequence[Jump], step: int) -> bool:
    """Whether sorting would join the runs end to end, or they are dated and do not overlap."""
    runs = np.searchsorted([jump.at for jump in jumps], np.arange(len(times)), side="right")
    order = np.argsort(times, kind="stable")
    seams = np.flatnonzero(np.diff(runs[order]))
    if len(seams) > 2 * len(jumps) + 1:
        return False
    gaps = times[order[seams + 1]] - times[order[seams]]
    longest = _MAX_PAUSE if times.min() > FIRST_DATE else _SEAM_STEPS * step
    return bool((gaps <= longest).all())


def follow_on(times: Times, topics: Sequence[Ints]) -> list[Jump]:
    """Move later runs in place, and give the jumps. `topics` index `times` in the order stored.

    The busiest topic shows the jumps of the log's clock, and the others go along. A topic that
    jumps by itself, as when one device reboots, is then mended by itself.
    """
    if not topics:
        return []
    busiest = max(topics, key=len)
    others = [rows for rows in topics if rows is not busiest]
    if jumps := find_jumps(times[busiest]):
        rest = np.setdiff1d(np.concatenate([busiest, *others]), busiest)
        if np.count_nonzero((rest > busiest[0]) & (rest < busiest[-1])) > 0.1 * len(rest):
            runs = _runs_by_position(times, busiest, jumps, rest)
            jumps = _widened(times, busiest, jumps, rest, runs)
            times[rest] += _offsets(jumps)[runs]
        else:
            recorded = times.copy()
            for rows in others:
                runs = _runs_by_value(recorded[rows], recorded[busiest], jumps)
                times[rows] = recorded[rows] + _offsets(jumps)[runs]
            times[busiest] = recorded[busiest]
        times[busiest] = _shifted(times[busiest], jumps)
    for rows in others:
        if own := find_jumps(times[rows]):
            times[rows] = _shifted(times[rows], own)
            jumps = jumps + own
    return jumps


def _offsets(jumps: Sequence[Jump]) -> Times:
    """What is added to the stamps of each run."""
    return np.cumsum([0, *(jump.shift for jump in jumps)], dtype=np.int64)


def _shifted(times: Times, jumps: Sequence[Jump]) -> Times:
    lengths = np.diff([0, *(jump.at for jump in jumps), len(times)])
    return times + np.repeat(_offsets(jumps), lengths)


def _runs_by_position(times: Times, busiest: Ints, jumps: Sequence[Jump], rows: Ints) -> Ints:
    """For records stored as they came: the run that puts each nearest to its neighbours."""
    neighbour = np.maximum(np.searchsorted(busiest, rows) - 1, 0)
    expected = _shifted(times[busiest], jumps)[neighbour]
    run = np.searchsorted([jump.at for jump in jumps], neighbour, side="right")
    # The first run is a choice too, for a topic whose own clock ran on.
    choices = np.stack([run, run + 1, run - 1, 0 * run]).clip(0, len(jumps))
    misfit = np.abs((times[rows] - expected).astype(np.float64) + _offsets(jumps)[choices])
    return choices[misfit.argmin(axis=0), np.arange(len(rows))]


def _widened(
    times: Times, busiest: Ints, jumps: Sequence[Jump], rows: Ints, runs: Ints
) -> list[Jump]:
    """Make room at each restart for topics that stop later, or start sooner, than the busiest."""
    widened = []
    for run, jump in enumerate(jumps):
        last, first = busiest[jump.at - 1], busiest[jump.at]
        between = slice(*np.searchsorted(rows, [last, first]))
        stamps = times[rows[between]]
        later = stamps[runs[between] == run].max(initial=times[last]) - times[last]
        sooner = times[first] - stamps[runs[between] == run + 1].min(initial=times[first])
        room = 0 if jump.rolls_over else int(later + sooner)
        widened.append(replace(jump, shift=jump.shift + room))
    return widened


def _runs_by_value(times: Times, busiest: Times, jumps: Sequence[Jump]) -> Ints:
    """For a topic stored apart: each fall begins a later run, the first that covers its stamp."""
    edges = [0, *(jump.at for jump in jumps), len(busiest)]
    spans = [(busiest[a:b].min(), busiest[a:b].max()) for a, b in pairwise(edges)]
    least = min(jump.shift for jump in jumps) // 4
    starts = [0, *(np.flatnonzero(np.diff(times) < -least) + 1).tolist()][: len(times)]
    runs: list[int] = []
    for start in starts:
        later = range(runs[-1] + 1 if runs else 0, len(spans))
        covering = (run for run in later if spans[run][0] <= times[start] <= spans[run][1])
        runs.append(next(covering, runs[-1] if runs else 0))
    if len(starts) == len(spans):
        runs = list(range(len(spans)))
    return np.repeat(np.array(runs, np.int64), np.diff([*starts, len(times)]))
