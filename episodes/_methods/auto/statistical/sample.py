"""A sample of logs, quantised and searched at one frame size."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from episodes._arrays import Floats
from episodes._methods.auto.bottom_up import BottomUp
from episodes._methods.auto.chunks import Chunk, sample_chunks
from episodes._methods.auto.params import Tuning
from episodes._methods.auto.ranking import Ranking
from episodes._methods.auto.statistical.cost import Counts
from episodes._methods.auto.statistical.features import Frames
from episodes._methods.auto.statistical.quantise import Quantiser, fit_quantiser
from episodes._methods.auto.statistical.weights import (
    inverse_entropy,
    steadiness,
    uniqueness,
    voices,
)
from episodes._methods.threads import in_threads
from episodes._methods.types import Streams

_MAX_FRAMES = 48_000
_SAMPLED_FRAMES = 24_000
"""Logs are taken whole up to the first, since their votes then serve for cutting them too."""


@dataclass(frozen=True, eq=False)
class ScaleSample:
    logs: Sequence[Chunk]
    chunks: Sequence[Chunk]
    """The parts of the logs that are looked at."""
    quantiser: Quantiser
    frames: Sequence[Frames]
    streams: Sequence[Streams]
    counts: Sequence[Counts]
    weights: Floats
    """Each stream's weight before anything is known of the boundaries."""

    @classmethod
    def of(cls, logs: Sequence[Chunk], frame: int, tuning: Tuning) -> "ScaleSample":
        whole = sum(log.steps for log in logs) <= _MAX_FRAMES * frame
        chunks = sample_chunks(logs, frame, _MAX_FRAMES if whole else _SAMPLED_FRAMES)
        frames = [chunk.frames(frame) for chunk in chunks]
        quantiser = fit_quantiser(logs[0].scalers, frame, frames, tuning.feature_levels)
        streams = list(in_threads(quantiser.apply, frames))
        counts = [Counts.of(each) for each in streams]
        weights = (
            np.array([tuning.features[name] for name in quantiser.features])
            * voices(logs, quantiser)
            * steadiness(frames, quantiser)
            * inverse_entropy(counts, tuning.entropy_floor)
            * uniqueness([each.symbols for each in streams], tuning.redundancy_power)
        )
        return cls(logs, chunks, quantiser, frames, streams, counts, weights)

    def cuts_for(self, length: float) -> int:
        """How many cuts it holds if the logs' episodes last `length` steps on average."""
        steps = sum(log.steps for log in self.logs)
        share = sum(chunk.steps for chunk in self.chunks) / steps
        return max(0, round((steps / length - len(self.logs)) * share))

    @property
    def owners(self) -> list[int]:
        """For each chunk, the index of its log."""
        indices = {id(log.channels): index for index, log in enumerate(self.logs)}
        return [indices[id(chunk.channels)] for chunk in self.chunks]

    def searches(self, weights: Floats) -> list[BottomUp]:
        """For each chunk, with the statistical experts' votes alone."""
        blur = self.quantiser.blur
        return [BottomUp(each, weights, np.zeros(each.frames), blur) for each in self.counts]

    def ranked(self, weights: Floats) -> Ranking:
        gains = list(in_threads(BottomUp.merge_gains, self.searches(weights)))
        return Ranking.of(gains, self.quantiser.chance(weights))
