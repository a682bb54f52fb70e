"""The ticks and the caption of a time axis."""

import math
from datetime import datetime, timezone
from typing import NamedTuple

import numpy as np

from episodes._arrays import SECOND
from episodes._reporting.layout.ruler import Ruler

_TICKS = 10
_UNITS = ((6 * 3600, 3600, "h"), (20 * 60, 60, "min"), (0, 1, "s"))
"""From how many seconds in view a unit is used, its size in seconds, and its name."""
_CALENDAR = range(946_684_800 * SECOND, 4_102_444_800 * SECOND)
"""Times that are taken for dates: the years 2000 to 2099."""


class Section(NamedTuple):
    """A part of the axis that is drawn to scale."""

    left: float
    right: float
    shift: float
    """Added to a position, it gives the reading in seconds."""
    sign: str
    """Written before readings that count from a later origin than the log's first."""


def sections(ruler: Ruler) -> list[Section]:
    shifts = (ruler.starts - ruler.origins) / SECOND - ruler.lefts
    breaks = (np.abs(np.diff(shifts)) > 1e-6) | (np.diff(ruler.origins) != 0)
    firsts = np.flatnonzero(np.append(True, breaks))
    rights = ruler.rights[np.append(firsts[1:], 0) - 1]
    signs = np.where(ruler.origins[firsts] == ruler.origins[0], "", "+")
    columns = (ruler.lefts[firsts], rights, shifts[firsts], signs)
    return [Section(*row) for row in zip(*(column.tolist() for column in columns), strict=True)]


def ticks(ruler: Ruler, left: float, right: float) -> dict[float, str]:
    """Round readings by position, never in a shortened gap and never too close to read."""
    size, _ = _unit(ruler, right - left)
    interval = _round_up((right - left) / size / _TICKS)
    if not ruler.axis.clocked:
        interval = max(interval, 1)
    decimals = max(0, -math.floor(math.log10(interval)))
    found: dict[float, str] = {}
    free = left
    for section in sections(ruler):
        low = (max(free, section.left) + section.shift) / size
        high = (min(right, section.right) + section.shift) / size
        multiples = range(math.ceil(low / interval - 1e-6), math.floor(high / interval + 1e-6) + 1)
        readings = [(multiple * interval, decimals) for multiple in multiples]
        if not readings and low <= high and section.left >= free + interval * size * 0.3:
            # Short sections may all miss the round readings.
            readings = [(low, decimals + (interval < 10))]
        for reading, digits in readings:
            position = reading * size - section.shift
            found[position] = f"{section.sign}{reading:,.{digits}f}"
            free = position + interval * size * 0.7
    return found


def caption(ruler: Ruler, width: float) -> str:
    """What the ticks count, when `width` seconds are in view."""
    if not ruler.axis.clocked:
        return "Step"
    return f"Time ({_unit(ruler, width)[1]}){origin_note(ruler)}"


def origin_note(ruler: Ruler) -> str:
    first = int(ruler.origins[0])
    later = [origin for origin in np.unique(ruler.origins).tolist() if origin != first]
    note = f" since {moment(first)}" if first else ""
    if len(later) == 1:
        return f"{note}; + since {moment(later[0])}"
    return f"{note}; + since the last jump of the clock" if later else note


def moment(time: int) -> str:
    reading = f"{time / SECOND:.3f} s"
    if time not in _CALENDAR:
        return reading
    date = datetime.fromtimestamp(time // SECOND, timezone.utc)
    return f"{reading} ({date:%Y-%m-%d %H:%M:%S} UTC)"


def _unit(ruler: Ruler, width: float) -> tuple[int, str]:
    width = width if ruler.axis.clocked else 0
    return next((size, name) for threshold, size, name in _UNITS if width >= threshold)


def _round_up(value: float) -> float:
    power = 10.0 ** math.floor(math.log10(value))
    return next(factor * power for factor in (1, 2, 5, 10) if factor * power >= value * 0.8)
