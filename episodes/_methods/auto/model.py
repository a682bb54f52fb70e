"""The default method's model, and the steps of cutting a log with it."""

from dataclasses import dataclass, replace

import numpy as np

from episodes._methods.auto.chunks import Chunk
from episodes._methods.auto.detector import Detector
from episodes._methods.auto.hashed import hashed
from episodes._methods.auto.kinds.classifier import NearestCentroid
from episodes._methods.auto.noise import select_channels
from episodes._methods.auto.predict import cut
from episodes._methods.auto.scaling import unseen_states
from episodes._methods.base import MethodModel
from episodes._methods.encoding.encoder import Encoding
from episodes._methods.resample import Resampler, span_of
from episodes._methods.threads import one_blas_thread
from episodes._methods.types import SCALES, Goal, Segmentation
from episodes._span import Span
from episodes._timeline.timeline import Timeline

_SAME_SCALE = 2
"""A detector serves for a count that asks for episodes up to this many times longer or shorter."""


@dataclass(frozen=True, eq=False)
class AutoModel(MethodModel):
    detector: Detector | None
    classifier: NearestCentroid | None
    """Both are None where the logs showed no change."""
    encoding: Encoding | None
    """With `--streams hash`: it collapses all channels into one before anything else."""
    step_seconds: tuple[float, float] | None
    """The shortest and the longest step among the fitted logs that have a clock."""

    @property
    def length(self) -> Span | None:
        return span_of(self.detector.length, self.step_seconds) if self.detector else None

    def predict(self, timeline: Timeline, goal: Goal) -> Segmentation:
        names, steps = np.array(list(self.kinds), object), len(timeline.axis)
        resampler = Resampler.of(self.step_seconds, timeline.axis)
        timeline = resampler.timeline(timeline, self.channels)
        if self.detector is None or self.classifier is None:
            return Segmentation(
                np.empty(0, np.int64), np.zeros(steps, np.float32), np.empty(0), kinds=(names[0],)
            )
        if self.encoding:
            timeline = hashed(timeline, self.encoding)
        log = Chunk.whole(self.detector.quantiser.scalers, timeline)
        with one_blas_thread():
            found = _cut(
                self.detector,
                timeline,
                log,
                replace(goal, length=goal.length and goal.length / resampler.ratio),
            )
            scales = [found.at_scale(scale) for scale in SCALES]
            kinds = self.classifier.assign_all(log, [each.boundaries for each in scales])
        fine, default, coarse = (
            replace(each, kinds=tuple(names[numbers].tolist()))
            for each, numbers in zip(scales, kinds, strict=True)
        )
        return resampler.to_log_steps(replace(default, fine=fine, coarse=coarse))

    def unseen(self, timeline: Timeline) -> list[str]:
        if self.encoding:
            return self.encoding.unseen(timeline)
        return unseen_states(self.detector.quantiser.scalers, timeline) if self.detector else []


def _cut(detector: Detector, timeline: Timeline, log: Chunk, goal: Goal) -> Segmentation:
    if goal.count:
        length = log.steps / goal.count
        if not 1 / _SAME_SCALE < length / detector.length < _SAME_SCALE:
            detector = detector.with_length(length, log)
        return cut(detector, log, goal.count)
    if goal.length and goal.rescale:
        read = replace(timeline, channels=tuple(filter(None, log.channels)))
        count = round(log.steps / goal.length) if select_channels([read]).eventful else 1
        return cut(detector.with_length(goal.length, log), log, max(count, 1), detector.chance)
    return cut(detector, log)
