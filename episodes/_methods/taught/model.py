"""The taught method's model."""

from dataclasses import dataclass

import numpy as np

from episodes._arrays import Floats
from episodes._methods.base import MethodModel
from episodes._methods.taught.experts import Ensemble
from episodes._methods.taught.predict import predict
from episodes._methods.taught.pretrained import pretrained_votes
from episodes._methods.types import Goal, Segmentation
from episodes._timeline.timeline import Timeline


@dataclass(frozen=True, eq=False)
class TaughtModel(MethodModel):
    untaught: MethodModel
    """Any other method's model, which is one of the experts."""
    ensemble: Ensemble

    def predict(self, timeline: Timeline, goal: Goal) -> Segmentation:
        pretrained: Floats = np.zeros(len(timeline.axis))
        if self.ensemble.weights.pretrained:
            pretrained = pretrained_votes(self.untaught, timeline)
        untaught = self.untaught.predict(timeline, goal)
        return predict(self.ensemble, timeline, untaught, pretrained, goal)

    def unseen(self, timeline: Timeline) -> list[str]:
        return self.untaught.unseen(timeline)
