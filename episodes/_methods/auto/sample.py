"""A sample of logs as seen at one frame size."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from episodes._arrays import Floats
from episodes._methods.auto.bottom_up import Poll
from episodes._methods.auto.chunks import Stretch, spread
from episodes._methods.auto.cost import Counts
from episodes._methods.auto.features import Frames
from episodes._methods.auto.params import Tuning
from episodes._methods.auto.quantise import Coding, learn_coding
from episodes._methods.auto.ranking import Ranking
from episodes._methods.auto.weights import equal_say, resolution, steadiness, uniqueness
from episodes._methods.threads import in_threads


@dataclass(frozen=True, eq=False)
class View:
    stretches: Sequence[Stretch]
    frames: Sequence[Frames]
    coding: Coding
    counts: Sequence[Counts]
    weights: Floats
    """Each stream's weight before anything is known of the boundaries."""
    ranking: Ranking

    @classmethod
    def of(
        cls, logs: Sequence[Stretch], frame: int, tuning: Tuning, budget: int = 32_768
    ) -> "View":
        stretches = spread(logs, frame, budget)
        frames = [stretch.frames(frame) for stretch in stretches]
        coding = learn_coding(logs[0].gauges, frame, frames, tuning.aspect_levels)
        streams = list(in_threads(coding.apply, frames))
        counts = [Counts.of(each) for each in streams]
        weights = (
            np.array([tuning.aspects[name] for name in coding.aspects])
            * resolution(coding, tuning.frames_per_episode)
            * steadiness(frames, coding)
            * equal_say(counts, tuning.entropy_floor)
            * uniqueness([each.symbols for each in streams], tuning.redundancy_power)
        )
        return cls(stretches, frames, coding, counts, weights, ranked(counts, weights, coding.blur))

    def cuts_for(self, length: float, logs: Sequence[Stretch]) -> int:
        """How many cuts it holds if the logs' episodes last `length` steps on average."""
        steps = sum(log.steps for log in logs)
        share = sum(stretch.steps for stretch in self.stretches) / steps
        return max(0, round((steps / length - len(logs)) * share))


def ranked(sample: Sequence[Counts], weights: Floats, blur: int) -> Ranking:
    """By the streams' votes alone."""
    return Ranking.of([Poll(counts, weights, np.zeros(counts.frames), blur) for counts in sample])


def frame_for(length: float, tuning: Tuning) -> int:
    return max(1, round(length / tuning.frames_per_episode))
