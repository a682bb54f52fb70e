"""Showing a log to a model at the rate of the logs that it was learned from."""

from dataclasses import dataclass, replace

import numpy as np

from episodes._arrays import Array, Floats, Ints
from episodes._log import Channel
from episodes._methods.types import Segmentation
from episodes._timeline.timeline import Axis, Timeline

_SAME_RATE = 1.5  # A log sampled this much faster or slower than the model's is resampled.
_SLOWEST = 0.1  # Bounds the memory that a very slow log takes.


@dataclass(frozen=True, eq=False)
class Pacing:
    pace: float
    """The log's steps in one of the model's."""
    seen: Ints
    """The log's step at each of the model's."""
    steps: int

    @classmethod
    def of(cls, known: tuple[float, float] | None, axis: Axis) -> "Pacing":
        """`known` has the shortest and the longest step, in seconds, that the model has seen."""
        pace = 1.0
        if known and axis.clocked:
            ratio = float(np.clip(axis.step_seconds, *known)) / axis.step_seconds
            if not 1 / _SAME_RATE < ratio < _SAME_RATE:
                pace = max(ratio, _SLOWEST)
        seen = np.arange(max(int(len(axis) / pace), 1)) * pace
        return cls(pace, seen.astype(np.int64), len(axis))

    def channels(self, timeline: Timeline, names: tuple[str, ...]) -> dict[str, Channel]:
        steps = slice(None) if self.pace == 1 else self.seen
        return {
            channel.name: replace(channel, values=channel.values[steps])
            for channel in timeline.channels
            if channel.name in names
        }

    def timeline(self, timeline: Timeline, names: tuple[str, ...]) -> Timeline:
        if self.pace == 1:
            return timeline
        axis = replace(timeline.axis, times=timeline.axis.times[self.seen])
        return replace(timeline, axis=axis, channels=tuple(self.channels(timeline, names).values()))

    def own_segmentation(self, found: Segmentation) -> Segmentation:
        """From the model's steps to the log's. Boundaries that meet there become one."""
        if self.pace == 1:
            return found
        steps = self.seen[found.boundaries]
        kept = np.flatnonzero(np.diff(steps, prepend=0) > 0)
        votes = np.zeros(self.steps, np.float32)
        np.maximum.at(votes, self.seen, found.votes)
        reasons = tuple(found.reasons[index] for index in kept)
        kinds = tuple(found.kinds[index] for index in (0, *kept + 1))
        return Segmentation(steps[kept], votes, found.confidence[kept], reasons, kinds)

    def model_steps(self, steps: Ints) -> Ints:
        return np.searchsorted(self.seen, steps).clip(max=len(self.seen) - 1)

    def own_votes(self, votes: Floats) -> Floats:
        """From the model's steps to the log's, keeping their sum."""
        return np.bincount(self.seen, votes, self.steps).astype(np.float64, copy=False)

    def own_values(self, values: Array) -> Array:
        """From the model's steps to the log's, each holding until the next."""
        return np.repeat(values, np.diff(self.seen, append=self.steps))
