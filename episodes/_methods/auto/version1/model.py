"""The default method's model, and the steps of cutting a log with it."""

from dataclasses import dataclass, replace

import numpy as np

from episodes._methods.auto.chunks import Chunk
from episodes._methods.auto.hashed import hashed
from episodes._methods.auto.kinds.classifier import name_episodes
from episodes._methods.auto.noise import select_channels
from episodes._methods.auto.scaling import unseen_states
from episodes._methods.auto.version1.detector import Detector
from episodes._methods.auto.version1.kinds import KindClassifier
from episodes._methods.auto.version1.predict import cut
from episodes._methods.base import MethodModel
from episodes._methods.encoding.encoder import Encoding
from episodes._methods.resample import Resampler, span_of
from episodes._methods.types import Goal, Segmentation
from episodes._span import Span
from episodes._timeline.timeline import Timeline

_SAME_SCALE = 2
"""A detector serves for a count that asks for episodes up to this many times longer or shorter."""


@dataclass(frozen=True, eq=False)
class BottomUpModel(MethodModel):
    detector: Detector | None
    """None where the logs showed no change."""
    classifier: KindClassifier | None
    encoding: Encoding | None
    """With `--streams hash`: it collapses all channels into one before anything else."""
    step_seconds: tuple[float, float] | None
    """The shortest and the longest step among the fitted logs that have a clock."""

    @property
    def length(self) -> Span | None:
        return span_of(self.detector.length, self.step_seconds) if self.detector else None

    def predict(self, timeline: Timeline, goal: Goal) -> Segmentation:
        resampler = Resampler.of(self.step_seconds, timeline.axis)
        timeline = resampler.timeline(timeline, self.channels)
        if self.encoding:
            timeline = hashed(timeline, self.encoding)
        goal = replace(goal, length=goal.length and goal.length / resampler.ratio)
        found = self._cut(timeline, goal)
        kinds = name_episodes(self.classifier, tuple(self.kinds), timeline, found.boundaries)
        return resampler.to_log_steps(replace(found, kinds=kinds))

    def unseen(self, timeline: Timeline) -> list[str]:
        if self.encoding:
            return self.encoding.unseen(timeline)
        return unseen_states(self.detector.quantiser.scalers, timeline) if self.detector else []

    def _cut(self, timeline: Timeline, goal: Goal) -> Segmentation:
        detector, steps = self.detector, len(timeline.axis)
        if detector is None or steps < 2:
            return Segmentation(np.empty(0, np.int64), np.zeros(steps, np.float32), np.empty(0))
        log = Chunk.whole(detector.quantiser.scalers, timeline)
        if goal.count:
            length = steps / goal.count
            if not 1 / _SAME_SCALE < length / detector.length < _SAME_SCALE:
                detector = detector.with_length(length)
            return cut(detector, log, goal.count)
        if goal.length and goal.rescale:
            read = replace(timeline, channels=tuple(filter(None, log.channels)))
            count = round(steps / goal.length) if select_channels([read]).eventful else 1
            return cut(detector.with_length(goal.length), log, max(count, 1), detector.chance)
        return cut(detector, log)
