"""A sample of logs as seen at one frame size."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from episodes._arrays import Floats
from episodes._model.auto.stretches import Stretch, spread
from episodes._model.auto.tuning import Tuning
from episodes._symbols.aspects.coding import Coding, learn_coding
from episodes._symbols.aspects.frames import Frames
from episodes._symbols.aspects.measures import ASPECTS
from episodes._voting.regimes.counts import Counts
from episodes._voting.regimes.merging import Poll
from episodes._voting.regimes.ranking import Ranking
from episodes._voting.regimes.weights import equal_say, uniqueness

_SAMPLES_NEEDED = (2, 8)
_COURSE_KEPT = (-0.27, -0.12)
"""The correlation of one slope's sign with the next is -1/3 for white noise."""


@dataclass(frozen=True, eq=False)
class View:
    stretches: Sequence[Stretch]
    frames: Sequence[Frames]
    coding: Coding
    counts: Sequence[Counts]
    weights: Floats
    """Each stream's weight before anything is known of the boundaries."""

    @classmethod
    def of(
        cls, logs: Sequence[Stretch], frame: int, tuning: Tuning, budget: int = 32_768
    ) -> "View":
        stretches = spread(logs, frame, budget)
        frames = [stretch.frames(frame) for stretch in stretches]
        levels = {name: ASPECTS[name].levels for name in tuning.aspects}
        if "level" in levels:
            levels["level"] = tuning.levels
        coding = learn_coding(logs[0].gauges, frame, frames, levels)
        streams = [coding.apply(each) for each in frames]
        counts = [Counts.of(each) for each in streams]
        weights = (
            np.array([tuning.aspects[name] for name in coding.aspects])
            * _resolution(coding, tuning)[coding.owners]
            * _steadiness(frames, coding)
            * equal_say(counts, tuning.entropy_floor)
            * uniqueness([each.symbols for each in streams], tuning.redundancy_power)
        )
        return cls(stretches, frames, coding, counts, weights)

    @cached_property
    def ranking(self) -> Ranking:
        return self.ranked(self.weights)

    def ranked(self, weights: Floats) -> Ranking:
        """By the streams' votes alone."""
        return Ranking(
            [
                Poll(counts, weights, np.zeros(counts.frames), self.coding.blur)
                for counts in self.counts
            ]
        )

    def cuts_for(self, length: float, logs: Sequence[Stretch]) -> int:
        """How many cuts it holds if the logs' episodes last `length` steps on average."""
        steps = sum(log.steps for log in logs)
        share = sum(stretch.steps for stretch in self.stretches) / steps
        return max(0, round((steps / length - len(logs)) * share))


def _resolution(coding: Coding, tuning: Tuning) -> Floats:
    """A slow sensor has a say only on episodes that span several of its samples."""
    holds = np.array([gauge.hold for gauge in coding.gauges])
    length = max(coding.frame - 0.5, 0.5) * tuning.frames_per_episode
    return np.interp(length / holds, _SAMPLES_NEEDED, [1e-3, 1])


def _steadiness(frames: Sequence[Frames], coding: Coding) -> Floats:
    """The slopes of a channel that only jitters from frame to frame say little."""
    signs = np.sign(np.concatenate([each.slopes for each in frames], axis=1).round(9))
    kept = (signs[:, 1:] * signs[:, :-1]).sum(axis=1) / signs.shape[1]
    of_slopes = [ASPECTS[name].of_slopes for name in coding.aspects]
    return np.where(of_slopes, np.interp(kept, _COURSE_KEPT, [0.15, 1])[coding.owners], 1)


def frame_for(length: float, tuning: Tuning) -> int:
    return max(1, round(length / tuning.frames_per_episode))
