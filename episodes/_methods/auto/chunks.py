"""Stretches of logs, short enough to be counted at once."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from episodes._arrays import Floats
from episodes._log import Channel
from episodes._methods.auto.features import Frames, frames_of, stacked
from episodes._methods.auto.quantise import discrete
from episodes._methods.auto.scaling import Gauge, channels_of
from episodes._methods.auto.succession import Switches, switches_of
from episodes._timeline.timeline import Timeline

LONGEST = 8192
"""Frames in a stretch."""
_EXCERPT = 512
_MOST_KEPT = 12_000_000


@dataclass(frozen=True, eq=False)
class Stretch:
    gauges: tuple[Gauge, ...]
    channels: Sequence[Channel | None]
    start: int
    stop: int
    kept: Floats | None = None
    """The whole log's readings, if it is small enough to hold them all."""

    @classmethod
    def whole(cls, gauges: tuple[Gauge, ...], timeline: Timeline) -> "Stretch":
        log = cls(gauges, channels_of(gauges, timeline), 0, len(timeline.axis))
        if len(gauges) * log.steps > _MOST_KEPT:
            return log
        kept = np.empty((len(gauges), log.steps))
        for row in range(len(gauges)):
            kept[row] = log.readings(row)
        return replace(log, kept=kept)

    @property
    def steps(self) -> int:
        return self.stop - self.start

    def part(self, start: int, stop: int) -> "Stretch":
        return replace(self, start=max(start, self.start), stop=min(stop, self.stop))

    def readings(self, row: int) -> Floats:
        """A channel that the log lacks reads as a constant."""
        if self.kept is not None:
            return self.kept[row, self.start : self.stop]
        channel = self.channels[row]
        if channel is None:
            return np.zeros(self.steps)
        return self.gauges[row].read(channel, self.start, self.stop)

    def frames(self, frame: int) -> Frames:
        states = discrete(self.gauges)
        if self.kept is not None:
            return frames_of(self.kept, states, frame, self.start, self.stop)
        return stacked(
            frames_of(self.readings(row)[None], states[row : row + 1], frame, 0, self.steps)
            for row in range(len(states))
        )

    def switches(self) -> Switches:
        states = (self.readings(row) for row, gauge in enumerate(self.gauges) if gauge.size)
        return switches_of(states, self.steps)


def spread(logs: Sequence[Stretch], frame: int, budget: int) -> list[Stretch]:
    """All of the logs if they have at most `budget` frames, else evenly spaced excerpts."""
    fits = sum(log.steps for log in logs) <= budget * frame
    parts = [part for log in logs for part in _split(log, (LONGEST if fits else _EXCERPT) * frame)]
    wanted = max(1, len(parts) * budget * frame // sum(part.steps for part in parts))
    if wanted >= len(parts):
        return parts
    return [parts[(2 * index + 1) * len(parts) // (2 * wanted)] for index in range(wanted)]


def _split(log: Stretch, longest: int) -> list[Stretch]:
    ends = np.linspace(log.start, log.stop, -(-log.steps // longest) + 1).astype(int).tolist()
    return [log.part(start, stop) for start, stop in pairwise(ends)]
