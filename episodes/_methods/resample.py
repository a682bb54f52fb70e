"""Resampling a log to the rate that a model was fitted at, and its result back again."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from episodes._arrays import Array, Floats, Ints
from episodes._log import Channel
from episodes._methods.types import Segmentation
from episodes._span import Span
from episodes._timeline.timeline import Axis, Timeline

_SAME_RATE = 1.5  # A log sampled this much faster or slower than the model's is resampled.
_SLOWEST = 0.1  # Bounds the memory that a very slow log takes.


def step_range(timelines: Sequence[Timeline]) -> tuple[float, float] | None:
    """The shortest and the longest step, in seconds, among the logs that have a clock."""
    seconds = [timeline.axis.step_seconds for timeline in timelines if timeline.axis.clocked]
    return (min(seconds), max(seconds)) if seconds else None


@dataclass(frozen=True, eq=False)
class Resampler:
    ratio: float
    """Steps of the log for each step of the model."""
    log_steps: Ints
    """For each step of the model, the log's step that it samples."""
    steps: int
    """How many the log has."""

    @classmethod
    def of(cls, known: tuple[float, float] | None, axis: Axis) -> "Resampler":
        """`known` is the `step_range` of the logs that the model was fitted on."""
        ratio = 1.0
        if known and axis.clocked:
            wanted = float(np.clip(axis.step_seconds, *known)) / axis.step_seconds
            if not 1 / _SAME_RATE < wanted < _SAME_RATE:
                ratio = max(wanted, _SLOWEST)
        log_steps = np.arange(max(int(len(axis) / ratio), 1)) * ratio
        return cls(ratio, log_steps.astype(np.int64), len(axis))

    def channels(self, timeline: Timeline, names: tuple[str, ...]) -> dict[str, Channel]:
        steps = slice(None) if self.ratio == 1 else self.log_steps
        return {
            channel.name: replace(channel, values=channel.values[steps])
            for channel in timeline.channels
            if channel.name in names
        }

    def timeline(self, timeline: Timeline, names: tuple[str, ...]) -> Timeline:
        if self.ratio == 1:
            return timeline
        axis = replace(timeline.axis, times=timeline.axis.times[self.log_steps])
        return replace(timeline, axis=axis, channels=tuple(self.channels(timeline, names).values()))

    def to_log_steps(self, found: Segmentation) -> Segmentation:
        """From the model's steps to the log's, at every scale.

        Boundaries that meet there become one, and the episodes between them vanish.
        """
        if self.ratio == 1:
            return found
        steps = self.log_steps[found.boundaries]
        kept = np.flatnonzero(np.diff(steps, prepend=0) > 0)
        votes = np.zeros(self.steps, np.float32)
        np.maximum.at(votes, self.log_steps, found.votes)
        reasons = tuple(found.reasons[index] for index in kept)
        lasting = np.flatnonzero(np.diff(steps, prepend=0, append=self.steps) > 0)
        kinds = tuple(found.kinds[index] for index in lasting)
        fine, coarse = (other and self.to_log_steps(other) for other in (found.fine, found.coarse))
        confidence = found.confidence[kept]
        return Segmentation(steps[kept], votes, confidence, reasons, kinds, fine, coarse)

    def to_model_steps(self, steps: Ints) -> Ints:
        return np.searchsorted(self.log_steps, steps).clip(max=len(self.log_steps) - 1)

    def votes_to_log_steps(self, votes: Floats) -> Floats:
        """From the model's steps to the log's, keeping their sum."""
        return np.bincount(self.log_steps, votes, self.steps).astype(np.float64, copy=False)

    def values_to_log_steps(self, values: Array) -> Array:
        """From the model's steps to the log's, each holding until the next."""
        return np.repeat(values, np.diff(self.log_steps, append=self.steps))


def span_of(steps: float, known: tuple[float, float] | None) -> Span:
    """In seconds if the logs had a clock. `known` is their `step_range`."""
    return Span(steps * (known[0] + known[1]) / 2, "seconds") if known else Span(steps, "steps")
