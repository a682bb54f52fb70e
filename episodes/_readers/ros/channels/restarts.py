"""A clock that starts again, as when a simulator is reset during one recording."""

import numpy as np

from episodes._arrays import SECOND, Ints, Times

_LEAST_FALL = SECOND // 2
_FEWEST_MESSAGES = 5
_LEAST_SHUFFLED = 0.1
_EARLY_PART = 0.25


def end_to_end(times: Times, busiest: Ints) -> tuple[Times, int]:
    """Shift each run to follow the one before, where sorting would shuffle runs into each other.

    `times` are in the order stored, and `busiest` indexes those of the topic with most messages.
    Also gives the number of restarts. Times of zero or less are taken as unset, and stay.
    """
    busiest = busiest[times[busiest] > 0]
    own = times[busiest]
    steps = np.diff(own)
    falls = np.flatnonzero(steps < -_LEAST_FALL)
    if not len(falls) or steps.max() <= 0:
        return times, 0
    step = int(np.median(steps[steps > 0]))
    if not _are_restarts(own, falls, step):
        return times, 0
    starts = [_first_after_fall(times, busiest[fall], busiest[fall + 1]) for fall in falls]
    shifted, end = times.copy(), None
    for run in np.split(shifted, starts):
        is_set = run > 0
        if end is not None:
            run[is_set] += np.int64(end) + step - run[is_set].min()
        end = run.max()
    return shifted, len(falls)


def _are_restarts(times: Times, falls: Ints, step: int) -> bool:
    """Not so a stray stamp, files out of order, or two publishers of which one runs ahead."""
    firsts = np.append(0, falls + 1)
    returns_to_start = np.diff(times[firsts]) < _EARLY_PART * np.diff(firsts) * step
    runs = np.searchsorted(falls, np.arange(len(times)))
    shuffled = np.count_nonzero(np.diff(runs[np.argsort(times, kind="stable")]))
    return bool(
        len(times) >= _FEWEST_MESSAGES * len(firsts)
        and returns_to_start.mean() > 1 - _EARLY_PART
        and shuffled >= _LEAST_SHUFFLED * len(times)
    )


def _first_after_fall(times: Times, before: int, after: int) -> int:
    """Another topic may see the new run before the busiest does."""
    between = times[before : after + 1]
    halfway = (int(between[0]) + int(between[-1])) // 2
    return int(before + np.argmax((between > 0) & (between <= halfway)))
