"""The stretch to look for, and random stretches to compare it with."""

import math
from dataclasses import dataclass, replace

import numpy as np

from episodes._arrays import Floats
from episodes._errors import InputError
from episodes._search.descriptor import PARTS, describe
from episodes._search.signals import RunningSums, Signal, chunks, present, signals_of
from episodes._timeline.timeline import Axis, Timeline
from episodes._timeline.values import is_constant

_NEAR = 0.1
"""A change within this share of the example's length from one of its ends counts as at that end."""


@dataclass(frozen=True, eq=False)
class Example:
    """`features` is its descriptor, of shape (ROWS, FEATURES, signals)."""

    signals: tuple[Signal, ...]
    features: Floats
    steps: int
    nanoseconds: int
    """Its duration on the clock, gaps included."""
    step_seconds: float | None
    """None without a clock."""
    has_margins: tuple[bool, bool]
    """Whether anything was recorded before it, and after it."""

    @classmethod
    def of(cls, timeline: Timeline, first: int, stop: int) -> "Example":
        axis, steps = timeline.axis, stop - first
        signals = signals_of(timeline, first, stop)
        if not signals:
            raise InputError(timeline.name, "the example is empty: no channel has a value in it")
        _refuse_if_constant(timeline, first, stop)
        sums = RunningSums.of(timeline, signals, first - steps, stop + steps, steps)
        return cls(
            signals,
            describe(sums, np.array([first]), np.array([stop]))[0],
            steps,
            axis.excerpt(first, stop).end - int(axis.times[first]),
            axis.step_seconds if axis.clocked else None,
            (first > 0, stop < len(axis)),
        )

    def pace(self, axis: Axis) -> float:
        """A log's steps in one step of the example."""
        return self.step_seconds / axis.step_seconds if self.step_seconds and axis.clocked else 1.0

    def background(self, timeline: Timeline, most: int) -> Floats:
        """Descriptors of up to `most` stretches of the example's length, from all over a log.

        They are NaN for the signals that the log lacks.
        """
        pace, steps = self.pace(timeline.axis), len(timeline.axis)
        length = min(self.steps * pace, steps)
        count = min(most, math.ceil(2 * PARTS * steps / length))
        # One from a random place in each of `count` equal shares, so as to meet no period.
        places = (np.arange(count) + np.random.default_rng(0).random(count)) / count
        starts = np.round(places * (steps - length))
        described = []
        for owned, sums in chunks(timeline, self.signals, length, pace):
            own = starts[(starts >= owned.start) & (starts < owned.stop)]
            described.append(describe(sums, own, own + length))
        return np.where(present(timeline, self.signals), np.concatenate(described), np.nan)


def _refuse_if_constant(timeline: Timeline, first: int, stop: int) -> None:
    """A state that is held from one change to the next is an episode. A part of one is not."""

    def changes(start: int, end: int) -> bool:
        parts = (replace(c, values=c.values[max(start, 0) : end]) for c in timeline.channels)
        return not all(map(is_constant, parts))

    if changes(first, stop):
        return
    near = math.ceil(_NEAR * (stop - first))
    opens, closes = changes(first - near, stop), changes(first, stop + near)
    is_whole = (opens or first == 0) and (closes or stop == len(timeline.axis))
    if not (is_whole and (opens or closes)):
        raise InputError(
            timeline.name, "the example is constant: choose a stretch in which a channel changes"
        )
