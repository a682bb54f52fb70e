"""Showing a log to the taught experts at the rate of the logs that they were taught from."""

from dataclasses import dataclass, replace

import numpy as np

from episodes._arrays import Array, Floats, Ints
from episodes._model.teaching.lesson import Lesson
from episodes._symbols.timeline import Axis, Timeline
from episodes._voting.taught.signals import Channels

_SAME_RATE = 1.5  # A log sampled this much faster or slower than the taught ones is resampled.
_SLOWEST = 0.1  # Bounds the memory that a very slow log takes.


@dataclass(frozen=True, eq=False)
class Pacing:
    pace: float
    """The log's steps in one taught step."""
    seen: Ints
    """The log's step at each taught step."""
    steps: int

    @classmethod
    def of(cls, lesson: Lesson, axis: Axis) -> "Pacing":
        pace = 1.0
        if lesson.step_seconds and axis.clocked:
            ratio = float(np.clip(axis.step_seconds, *lesson.step_seconds)) / axis.step_seconds
            if not 1 / _SAME_RATE < ratio < _SAME_RATE:
                pace = max(ratio, _SLOWEST)
        seen = np.arange(max(int(len(axis) / pace), 1)) * pace
        return cls(pace, seen.astype(np.int64), len(axis))

    def channels(self, timeline: Timeline, names: tuple[str, ...]) -> Channels:
        steps = slice(None) if self.pace == 1 else self.seen
        return {
            channel.name: replace(channel, values=channel.values[steps])
            for channel in timeline.channels
            if channel.name in names
        }

    def taught_steps(self, steps: Ints) -> Ints:
        return np.searchsorted(self.seen, steps).clip(max=len(self.seen) - 1)

    def own_votes(self, votes: Floats) -> Floats:
        """From taught steps to the log's, keeping their sum."""
        return np.bincount(self.seen, votes, self.steps).astype(np.float64, copy=False)

    def own_values(self, values: Array) -> Array:
        """From taught steps to the log's, each holding until the next."""
        return np.repeat(values, np.diff(self.seen, append=self.steps))
