"""The part of a log that a figure shows."""

import numpy as np

from episodes._arrays import SECOND
from episodes._errors import InputError, SettingsError
from episodes._reporting.layout.ruler import Ruler
from episodes._span import Moment, parse_moment


class NothingToDrawError(InputError):
    """A log lacks the range, the channels or the path that a figure was to show."""


def view_of(
    log: str, ruler: Ruler, start: Moment | None, end: Moment | None
) -> tuple[float, float]:
    """The positions of a range's ends."""
    left, right = ruler.place(np.array(times_of(log, ruler, start, end))).tolist()
    return left, right


def times_of(log: str, ruler: Ruler, start: Moment | None, end: Moment | None) -> list[int]:
    """The times of a range's ends, which are read off the axis or the log's own clock."""
    first = int(ruler.starts[0]) if start is None else _time(ruler, parse_moment(start, "--start"))
    last = ruler.axis.end if end is None else _time(ruler, parse_moment(end, "--end"))
    if start is not None and end is not None and last <= first:
        raise SettingsError("--end must come after --start")
    if not any(max(first, a) < min(last, b) for a, b in _stretches(ruler)):
        span = f"{ruler.starts[0] / SECOND:.13g} to {ruler.axis.end / SECOND:.13g}"
        raise NothingToDrawError(
            log, f"nothing between --start and --end; the log runs from {span}"
        )
    return [min(max(time, int(ruler.starts[0])), ruler.axis.end) for time in (first, last)]


def _stretches(ruler: Ruler) -> list[tuple[int, int]]:
    return list(zip(ruler.starts.tolist(), ruler.ends.tolist(), strict=True))


def _time(ruler: Ruler, seconds: float) -> int:
    """Where the axis counts from the log's start, take whichever reading lies nearer the log."""
    time = round(min(max(seconds, -1e10), 1e10) * SECOND)
    stretches = _stretches(ruler)
    return min(
        (time, time + int(ruler.origins[0])),
        key=lambda reading: min(max(a - reading, reading - b, 0) for a, b in stretches),
    )
