"""A sample of logs, quantised and searched at one frame size."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from episodes._arrays import Floats
from episodes._methods.auto.bottom_up import BottomUp
from episodes._methods.auto.chunks import Chunk, sample_chunks
from episodes._methods.auto.cost import Counts
from episodes._methods.auto.features import Frames
from episodes._methods.auto.params import Tuning
from episodes._methods.auto.quantise import Quantiser, fit_quantiser
from episodes._methods.auto.ranking import Ranking
from episodes._methods.auto.weights import inverse_entropy, resolution, steadiness, uniqueness
from episodes._methods.threads import in_threads

_MAX_FRAMES = 32_768


@dataclass(frozen=True, eq=False)
class ScaleSample:
    chunks: Sequence[Chunk]
    frames: Sequence[Frames]
    quantiser: Quantiser
    counts: Sequence[Counts]
    weights: Floats
    """Each stream's weight before anything is known of the boundaries."""
    ranking: Ranking

    @classmethod
    def of(
        cls, logs: Sequence[Chunk], frame: int, tuning: Tuning, budget: int = _MAX_FRAMES
    ) -> "ScaleSample":
        chunks = sample_chunks(logs, frame, budget)
        frames = [chunk.frames(frame) for chunk in chunks]
        quantiser = fit_quantiser(logs[0].scalers, frame, frames, tuning.feature_levels)
        streams = list(in_threads(quantiser.apply, frames))
        counts = [Counts.of(each) for each in streams]
        weights = (
            np.array([tuning.features[name] for name in quantiser.features])
            * resolution(quantiser, tuning.frames_per_episode)
            * steadiness(frames, quantiser)
            * inverse_entropy(counts, tuning.entropy_floor)
            * uniqueness([each.symbols for each in streams], tuning.redundancy_power)
        )
        return cls(
            chunks, frames, quantiser, counts, weights, ranked(counts, weights, quantiser.blur)
        )

    def cuts_for(self, length: float, logs: Sequence[Chunk]) -> int:
        """How many cuts it holds if the logs' episodes last `length` steps on average."""
        steps = sum(log.steps for log in logs)
        share = sum(chunk.steps for chunk in self.chunks) / steps
        return max(0, round((steps / length - len(logs)) * share))


def ranked(sample: Sequence[Counts], weights: Floats, blur: int) -> Ranking:
    """The candidate boundaries by the streams' votes alone."""
    return Ranking.of(
        [BottomUp(counts, weights, np.zeros(counts.frames), blur) for counts in sample]
    )


def frame_for(length: float, tuning: Tuning) -> int:
    return max(1, round(length / tuning.frames_per_episode))
