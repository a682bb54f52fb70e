"""The model that all methods on symbol streams share: an encoding, their statistics, and kinds."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from itertools import pairwise

from episodes._arrays import Ints
from episodes._errors import InputError
from episodes._methods.auto.kinds.classifier import NearestCentroid, name_episodes
from episodes._methods.auto.version1.kinds import KindClassifier
from episodes._methods.base import MethodModel
from episodes._methods.encoding.encoder import Encoding
from episodes._methods.types import Goal, Segmentation, Streams
from episodes._timeline.timeline import Timeline


class StreamModel(ABC):
    """What one method learned of the streams. Model files hold a subclass's name."""

    @property
    def min_steps(self) -> int:
        """The fewest steps in which it can find a boundary."""
        return 2

    @abstractmethod
    def predict(self, log: Streams, goal: Goal) -> Segmentation:
        """The episodes of one log, without kinds."""


@dataclass(frozen=True, eq=False)
class SequenceModel(MethodModel):
    encoding: Encoding
    statistics: StreamModel
    classifier: NearestCentroid | KindClassifier | None
    """None where there is one kind, or where the kinds are words."""

    def predict(self, timeline: Timeline, goal: Goal) -> Segmentation:
        streams, needed = self.encoding.apply(timeline), self.statistics.min_steps
        if streams.steps < needed and (streams.symbols != streams.symbols[:, :1]).any():
            raise InputError(
                timeline.name,
                f"its {streams.steps} steps are too few for a window of {needed}; lower --window",
            )
        found = self.statistics.predict(streams, goal)
        if not self.kinds:
            return replace(found, kinds=_words(timeline, found.boundaries))
        kinds = name_episodes(self.classifier, tuple(self.kinds), timeline, found.boundaries)
        return replace(found, kinds=kinds)

    def unseen(self, timeline: Timeline) -> list[str]:
        return self.encoding.unseen(timeline)


def _words(timeline: Timeline, boundaries: Ints) -> tuple[str, ...]:
    """Episodes of a text are of one kind if they have the same symbols."""
    channel = timeline.channels[0]
    names = (*(channel.categories or ()), "?")
    symbols = [names[code] for code in channel.values.tolist()]
    letters = timeline.lines is not None and all(len(name) == 1 for name in names)
    ends = pairwise([0, *boundaries.tolist(), len(symbols)])
    return tuple(("" if letters else " ").join(symbols[start:stop]) for start, stop in ends)
