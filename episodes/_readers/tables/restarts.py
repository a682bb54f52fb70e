"""A clock that starts again within one table, as when a logger reboots and appends."""

import numpy as np

from episodes._arrays import SECOND, Times
from episodes._phrases import counted
from episodes._readers.clocks import NO_STAMP

_SHORTEST_RUN = 10


def continue_restarts(stamps: Times) -> tuple[Times, list[str]]:
    """Move each later run to follow the one before, where sorting would shuffle them together."""
    if not (stamps[1:] < stamps[:-1]).any():
        return stamps, []
    known = np.flatnonzero(stamps != NO_STAMP)
    times = stamps[known]
    falls = np.flatnonzero(times[1:] < times[:-1]) + 1
    if not 0 < len(falls) * _SHORTEST_RUN <= len(times):
        return stamps, []
    moved = times.copy()
    start, restarts, largest = 0, 0, 0
    for fall, stop in zip(falls.tolist(), [*falls[1:].tolist(), len(times)], strict=True):
        if _is_restart(times[start:fall], times[fall:stop]):
            step = max(1, int(np.median(np.diff(times[start:fall]))))
            shift = int(moved[fall - 1]) + step - int(times[fall])
            if not abs(shift) < 2**61:
                return stamps, []
            moved[fall:] = times[fall:] + shift
            start, restarts, largest = fall, restarts + 1, max(largest, shift)
    if not restarts:
        return stamps, []
    stamps = stamps.copy()
    stamps[known] = moved
    note = (
        f"the clock starts again {counted(restarts, 'time')}; rows keep their order, "
        f"with up to {largest / SECOND:,.3f} s added to later stamps"
    )
    return stamps, [note]


def _is_restart(before: Times, after: Times) -> bool:
    """The clock goes back over most of what it had covered, and runs through it again."""
    if min(len(before), len(after)) < _SHORTEST_RUN:
        return False
    # Stray stamps at the edges, such as a zero, must not pass for a run.
    first, middle = int(before[0]), int(before[len(before) // 2])
    return int(after[_SHORTEST_RUN // 2]) <= max(middle, int(before[_SHORTEST_RUN // 2])) and (
        int(after[-1]) > first
    )
