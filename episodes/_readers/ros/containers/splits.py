"""A recording in several files: split by size or time, or written by several recorders at once."""

import re
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

from episodes._arrays import SECOND
from episodes._errors import InputError
from episodes._files import in_natural_order
from episodes._readers.clock_jumps import FIRST_DATE
from episodes._readers.ros.containers import db3, mcap, ros1
from episodes._readers.ros.containers.storage import is_packed, storage_of

_NUMBERED = re.compile(r"(?P<stem>.*?)(?:\d{4}(?:-\d\d){5})?_(?P<number>\d+)(?:\.[a-z]\w*)*")
"""As `rosbag record --split` names its files, each with the date at which it began."""
_TIME_SPANS = {"ros1": ros1.time_span, "mcap": mcap.time_span, "db3": db3.time_span}
_MAX_GAP = 2 * SECOND

Span = tuple[int, int]


def time_span(path: Path) -> Span | None:
    """The first and last receive times, where they can be had without reading the messages."""
    try:
        storage = None if is_packed(path) else storage_of(path)
        return _TIME_SPANS[storage](path) if storage else None
    except (InputError, OSError):
        return None


def follow_on(spans: Sequence[Span | None]) -> bool:
    """Whether each that is known begins where the one before it ends."""
    return all(
        before[0] < after[0] and abs(after[0] - before[1]) <= _MAX_GAP
        for before, after in pairwise(spans)
        if before and after
    )


def recordings(paths: Sequence[Path]) -> list[list[Path]]:
    """All are one, unless they are numbered: then each series is, with any of the same time."""
    every = _series(paths)
    if all(len(series) == 1 for series in every):
        return [in_natural_order(paths)]
    found: list[list[Path]] = []
    end = 0
    for (first, last), series in _by_time(every):
        if not FIRST_DATE < first < end - _MAX_GAP:  # Simulated times overlap by chance.
            found.append([])
        found[-1] += series
        end = max(end, last)
    return found


def lanes(paths: Sequence[Path]) -> list[list[Path]]:
    """The files as few sequences as can be, in each of which they follow one another."""
    found: list[list[Path]] = []
    ends: list[int] = []
    for (first, last), series in _by_time(_series(paths)):
        free = next((at for at, end in enumerate(ends) if end <= first), len(ends))
        if free == len(ends):
            found.append([])
            ends.append(last)
        found[free] += series
        ends[free] = last
    return found


def _series(paths: Sequence[Path]) -> list[list[Path]]:
    """Files of one name with rising numbers."""
    found: list[list[Path]] = []
    before = None
    for path in in_natural_order(paths):
        name = _NUMBERED.fullmatch(path.name)
        goes_on = name and before and name["stem"] == before["stem"]
        if not (name and before and goes_on and int(name["number"]) > int(before["number"])):
            found.append([])
        found[-1].append(path)
        before = name
    return found


def _by_time(every: list[list[Path]]) -> list[tuple[Span, list[Path]]]:
    """Series whose times are unknown come first."""

    def span(series: list[Path]) -> Span:
        ends = [time for path in {series[0], series[-1]} for time in time_span(path) or ()]
        return min(ends, default=0), max(ends, default=0)

    return sorted(((span(series), series) for series in every), key=lambda pair: pair[0])
