"""Chunks of logs, short enough to be counted at once."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from episodes._arrays import Floats
from episodes._log import Channel
from episodes._methods.auto.scaling import ChannelScaler, channels_of
from episodes._methods.auto.statistical.features import Frames, frames_of, stacked
from episodes._methods.auto.statistical.quantise import discrete
from episodes._methods.auto.succession import Switches, switches_of
from episodes._timeline.timeline import Timeline

CHUNK_FRAMES = 8192
"""Frames in a chunk. A log of up to twice as many is one chunk."""
_EXCERPT = 512
"""Frames in a chunk of a sample that cannot hold the logs whole."""
_MAX_CACHED_VALUES = 12_000_000


@dataclass(frozen=True, eq=False)
class Chunk:
    """Steps `start` to `stop` of one log, with a scaler and a channel for each row."""

    scalers: tuple[ChannelScaler, ...]
    channels: Sequence[Channel | None]
    start: int
    stop: int
    kept: Floats | None = None
    """Shape (channels, steps): the whole log's scaled values, if they are few enough to hold."""

    @classmethod
    def whole(cls, scalers: tuple[ChannelScaler, ...], timeline: Timeline) -> "Chunk":
        log = cls(scalers, channels_of(scalers, timeline), 0, len(timeline.axis))
        if len(scalers) * log.steps > _MAX_CACHED_VALUES:
            return log
        kept = np.empty((len(scalers), log.steps))
        for row in range(len(scalers)):
            kept[row] = log.readings(row)
        return replace(log, kept=kept)

    @property
    def steps(self) -> int:
        return self.stop - self.start

    def part(self, start: int, stop: int) -> "Chunk":
        return replace(self, start=max(start, self.start), stop=min(stop, self.stop))

    def readings(self, row: int) -> Floats:
        """A channel that the log lacks reads as a constant."""
        if self.kept is not None:
            return self.kept[row, self.start : self.stop]
        channel = self.channels[row]
        if channel is None:
            return np.zeros(self.steps)
        return self.scalers[row].read(channel, self.start, self.stop)

    def frames(self, frame: int) -> Frames:
        """The first frame is given the second's slope, lest the start look like a change."""
        frames = self.frames_from_rest(frame)
        frames.slopes[:, 0] = frames.slopes[:, min(1, frames.slopes.shape[1] - 1)]
        return frames

    def frames_from_rest(self, frame: int) -> Frames:
        states = discrete(self.scalers)
        if self.kept is not None:
            return frames_of(self.kept, states, frame, self.start, self.stop)
        return stacked(
            frames_of(self.readings(row)[None], states[row : row + 1], frame, 0, self.steps)
            for row in range(len(states))
        )

    def switches(self) -> Switches:
        states = (self.readings(row) for row, scaler in enumerate(self.scalers) if scaler.size)
        return switches_of(states, self.steps)


def sample_chunks(
    logs: Sequence[Chunk], frame: int, budget: int, excerpt: int = _EXCERPT
) -> list[Chunk]:
    """All of the logs if they have at most `budget` frames, else evenly spaced excerpts."""
    fits = sum(log.steps for log in logs) <= budget * frame
    parts = [
        part
        for log in logs
        for part in _split(log, (2 * CHUNK_FRAMES if fits else excerpt) * frame)
    ]
    wanted = max(1, len(parts) * budget * frame // sum(part.steps for part in parts))
    if wanted >= len(parts):
        return parts
    return [parts[(2 * index + 1) * len(parts) // (2 * wanted)] for index in range(wanted)]


def _split(log: Chunk, longest: int) -> list[Chunk]:
    ends = np.linspace(log.start, log.stop, -(-log.steps // longest) + 1).astype(int).tolist()
    return [log.part(start, stop) for start, stop in pairwise(ends)]
