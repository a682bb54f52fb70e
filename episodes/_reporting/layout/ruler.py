"""Where each moment of a log goes across the page.

A position is the seconds since the log began, except that long gaps count for less than they
lasted. Within a stretch of unbroken recording, positions and times advance together.
"""

from dataclasses import dataclass

import numpy as np

from episodes._arrays import SECOND, Floats, Ints, Times
from episodes._timeline.timeline import Axis

_GAPS_TO_SCALE = 0.5
"""Gaps are drawn to scale while together they last at most this share of the recorded time."""
_SHORT_GAP = 0.05
_ALL_SHORT_GAPS = 0.25
_LARGEST_READING = 100_000 * SECOND
"""Ticks further from zero are hard to read, so they are counted from a nearer origin."""


@dataclass(frozen=True, eq=False)
class Ruler:
    """Stretch i runs from `starts[i]` to `ends[i]`, and is drawn from position `lefts[i]` on."""

    axis: Axis
    starts: Times
    ends: Times
    lefts: Floats
    origins: Times
    """For each stretch, the time that its ticks count from."""

    @classmethod
    def of(cls, axis: Axis) -> "Ruler":
        gaps = axis.gaps[axis.gaps > 0]
        starts = np.concatenate([axis.times[:1], axis.times[gaps]])
        ends = np.append(_recording_stops(axis, gaps), axis.end)
        lengths = (ends - starts) / SECOND
        holes = _drawn_widths((starts[1:] - ends[:-1]) / SECOND, lengths.sum())
        lefts = np.concatenate([[0.0], np.cumsum(lengths[:-1] + holes)])
        return cls(axis, starts, ends, lefts, _origins(starts, ends))

    @property
    def rights(self) -> Floats:
        return self.lefts + (self.ends - self.starts) / SECOND

    @property
    def width(self) -> float:
        return float(self.rights[-1])

    @property
    def length(self) -> float:
        """The seconds recorded, gaps left out."""
        return int((self.ends - self.starts).sum()) / SECOND

    @property
    def gap_lengths(self) -> Floats:
        """In seconds, however wide they are drawn."""
        return (self.starts[1:] - self.ends[:-1]) / SECOND

    def times(self, steps: Ints) -> Times:
        """When steps begin. The step after the last begins where the log ends."""
        last = len(self.axis) - 1
        return np.where(steps > last, self.axis.end, self.axis.times[np.minimum(steps, last)])

    def positions(self, steps: Ints) -> Floats:
        return self.place(self.times(steps))

    def place(self, times: Times) -> Floats:
        """The positions of times. One within a gap goes to where the gap begins."""
        stretch = self._stretch_of(times)
        inside = np.minimum(times, self.ends[stretch]) - self.starts[stretch]
        return self.lefts[stretch] + inside / SECOND

    def readings(self, steps: Ints) -> Times:
        """When steps begin, counted from the origin of the ticks there."""
        times = self.times(steps)
        return times - self.origins[self._stretch_of(times)]

    def recorded(self, steps: Ints) -> Floats:
        """The seconds of recording before steps, gaps left out."""
        times = self.times(steps)
        stretch = self._stretch_of(times)
        lengths = self.ends - self.starts
        before = np.cumsum(lengths) - lengths
        return (before[stretch] + times - self.starts[stretch]) / SECOND

    def _stretch_of(self, times: Times) -> Ints:
        return np.maximum(np.searchsorted(self.starts, times, side="right") - 1, 0)


def _recording_stops(axis: Axis, gaps: Ints) -> Times:
    """The step before a gap is taken to last as long as steps usually do."""
    if not len(gaps):
        return axis.times[:0]
    lengths = np.diff(axis.times, append=axis.end)
    usual = int(np.median(np.delete(lengths, gaps - 1)))
    return axis.times[gaps - 1] + np.minimum(usual, lengths[gaps - 1])


def _drawn_widths(holes: Floats, recorded: float) -> Floats:
    if holes.sum() <= _GAPS_TO_SCALE * recorded:
        return holes
    return np.minimum(holes, recorded * min(_SHORT_GAP, _ALL_SHORT_GAPS / len(holes)))


def _origins(starts: Times, ends: Times) -> Times:
    reach = max(_LARGEST_READING, 2 * int((ends - starts).sum()))
    jumps = np.abs(starts - np.append(0, ends[:-1])) > reach
    return np.append(0, starts[jumps])[np.cumsum(jumps)]
