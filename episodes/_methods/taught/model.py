"""The taught method's model."""

from dataclasses import dataclass

from episodes._methods.base import MethodModel
from episodes._methods.taught.experts import Ensemble
from episodes._methods.taught.predict import predict
from episodes._methods.types import Goal, Segmentation
from episodes._timeline.timeline import Timeline


@dataclass(frozen=True, eq=False)
class TaughtModel(MethodModel):
    untaught: MethodModel
    """Any other method's model, which is one of the voters."""
    ensemble: Ensemble

    def predict(self, timeline: Timeline, goal: Goal) -> Segmentation:
        return predict(self.ensemble, timeline, self.untaught.predict(timeline, goal), goal)

    def unseen(self, timeline: Timeline) -> list[str]:
        return self.untaught.unseen(timeline)
