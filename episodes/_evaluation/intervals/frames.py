"""What an interval file's numbers count, and from where."""

from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from episodes._arrays import SECOND, Ints
from episodes._evaluation.intervals.layout import Layout
from episodes._evaluation.times import seconds_text
from episodes._readers.clock_names import SPREADSHEET_1970, SPREADSHEET_DAYS
from episodes._timeline.timeline import Axis

_DAYS = "a spreadsheet's days"
SCALES = {
    "s": Fraction(1),
    "min": Fraction(60),
    "ms": Fraction(1, 10**3),
    "us": Fraction(1, 10**6),
    "ns": Fraction(1, 10**9),
    "steps": Fraction(1),
    _DAYS: Fraction(86_400),
}
_ROUNDING = 2000
"""Nanoseconds. The report writes times to the microsecond."""
_DATED = 10**8 * SECOND
"""A clock that starts later than this tells the date, which no wrong unit meets by chance."""


@dataclass(frozen=True, eq=False)
class Frame:
    axis: Axis
    unit: str
    relative: bool

    def steps(self, times: list[int]) -> Ints:
        """The nearest step to each time, or the number of steps for one at the log's end."""
        low, high = self._extent()
        places = np.array([min(max(self._place(time), low), high) for time in times], np.int64)
        if self.unit == "steps":
            return (places + SECOND // 2) // SECOND
        last = int(self.axis.times[-1])
        at_end = places > last + (high - last) // 2
        return np.where(at_end, len(self.axis), self.axis.steps_at(places))

    def fit(self, first: int, last: int) -> tuple[float, float]:
        """For a span of times: the share of it within the log, and its intersection over union."""
        (low, high), first, last = self._extent(), self._place(first), self._place(last)
        last = max(last, first + 1)
        shared = max(0, min(last, high) - max(first, low))
        return shared / (last - first), shared / (max(last, high) - min(first, low))

    def holds(self, time: int) -> bool:
        low, high = self._extent()
        return low <= self._place(time) <= high

    def meets_steps(self, times: list[int]) -> bool:
        """Whether most of these times are, to their rounding, where a step begins."""
        low, high = self._extent()
        places = np.array([min(max(self._place(time), low - SECOND), high) for time in times])
        errors = np.abs(self.axis.times[self.axis.steps_at(places)] - places)
        return bool(np.mean(errors <= _ROUNDING) > 0.5)

    def _place(self, time: int) -> int:
        scale = SCALES[self.unit]
        origin = self._extent()[0] if self.relative else 0
        if self.unit == _DAYS:
            time -= SPREADSHEET_1970 * SECOND
        return time * scale.numerator // scale.denominator + origin

    def _extent(self) -> tuple[int, int]:
        if self.unit == "steps":
            return 0, len(self.axis) * SECOND
        return int(self.axis.times[0]), int(self.axis.end)


def choose_frame(layout: Layout, times: list[int], axis: Axis) -> tuple[Frame, list[str]]:
    """The reading that best fits these sorted times to the log, and notes on any guess."""
    first, last = times[0], times[-1]
    frame, tied = _best_origin(layout, layout.unit or "s", first, last, axis)
    inside, overlap = frame.fit(first, last)
    if layout.unit is None and axis.clocked and 2 * sum(map(frame.holds, times)) < len(times):
        whole = not any(time % SECOND for time in times)
        units = ("ms", "us", "ns", "steps") if whole else ("ms", "us")
        others = [_best_origin(layout, unit, first, last, axis)[0] for unit in units]
        if SPREADSHEET_DAYS[0] < first / SECOND < SPREADSHEET_DAYS[1] and axis.times[0] > _DATED:
            others.append(Frame(axis, _DAYS, relative=False))
        other = max(others, key=lambda each: each.fit(first, last)[1])
        if _convinces(other, first, last, overlap):
            return other, [
                f"times read as {other.unit}, since they do not fit the log as seconds; "
                "a column name such as start_s or start_ms settles the unit"
            ]
    if not tied or not inside or abs(int(axis.times[0])) <= axis.step_seconds * SECOND:
        return frame, []
    rival = replace(frame, relative=not frame.relative)
    if frame.meets_steps(times) and not rival.meets_steps(times):
        return frame, []
    start = seconds_text(axis.times[0])
    if frame.relative:
        return frame, [
            f"times counted from the log's start at {start} s, though they fit its clock"
        ]
    return frame, [
        f"times read on the log's clock, which starts at {start} s; "
        "name the column start_relative to count from there"
    ]


def _best_origin(
    layout: Layout, unit: str, first: int, last: int, axis: Axis
) -> tuple[Frame, bool]:
    """Also whether the other origin fits as well."""
    on_clock, relative = Frame(axis, unit, False), Frame(axis, unit, True)
    if layout.relative or unit == "steps":
        return relative, False
    usual, other = (relative, on_clock) if layout.from_media else (on_clock, relative)
    margin = other.fit(first, last)[0] - usual.fit(first, last)[0]
    return other if margin > 0 else usual, margin == 0


def _convinces(frame: Frame, first: int, last: int, overlap_as_seconds: float) -> bool:
    inside, overlap = frame.fit(first, last)
    if not frame.relative and frame.axis.times[0] > _DATED:
        return overlap > 0
    return inside > 0.9 and (overlap > 0.5 or overlap > 20 * overlap_as_seconds > 0)
