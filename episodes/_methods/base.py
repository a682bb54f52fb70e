"""The interface that every method has: `fit` gives a model, whose `predict` cuts one log."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Literal

from episodes._errors import InputError
from episodes._evaluation.labels import Labels
from episodes._methods.sequence.options import VotingOptions
from episodes._methods.types import Goal, Segmentation
from episodes._span import Span
from episodes._timeline.timeline import Timeline


@dataclass(frozen=True)
class FitOptions:
    """The user's options, under their own names. What is unset is the method's to choose."""

    method: str = "auto"
    streams: Literal["hash", "channels"] | None = None
    levels: int | None = None
    voting: VotingOptions = field(default_factory=VotingOptions)
    length: Span | None = None
    count: int | None = None
    kinds: int | None = None
    """How many kinds to cluster the episodes into."""


@dataclass(frozen=True, eq=False)
class TrainingData:
    """A bounded sample of a group of like logs."""

    timelines: Sequence[Timeline]
    labels: Sequence[Labels | None] = ()
    """For each timeline. Only the taught method is given any."""
    kind_prefix: str = ""
    """Goes before the name of each kind, to tell the kinds of several groups apart."""


@dataclass(frozen=True, eq=False)
class MethodModel(ABC):
    """What one method learned. It holds data only, so that it can be stored and sent to workers.

    Model files hold a subclass's name and field names; see `episodes._migrations`.
    """

    channels: tuple[str, ...]
    """The channels that it reads."""
    kinds: dict[str, str]
    """Each kind's description by name, commonest first. Empty where the kinds are words."""

    @property
    def length(self) -> Span | None:
        """The typical length of an episode, where the method cuts at one."""
        return None

    @abstractmethod
    def predict(self, timeline: Timeline, goal: Goal) -> Segmentation:
        """The episodes of one log, with their kinds. The log may lack some of `channels`."""

    @abstractmethod
    def unseen(self, timeline: Timeline) -> list[str]:
        """The channels that take values here which the model has no symbol for."""


Fit = Callable[[TrainingData, FitOptions], MethodModel]


def goal_for(timelines: Sequence[Timeline], length: Span | None, count: int | None) -> Goal:
    """`--length` or `--count`, in the steps of these logs."""
    if length is None:
        return Goal(count=count)
    if length.unit == "steps":
        return Goal(max(length.amount, 1))
    clocked = [timeline.axis for timeline in timelines if timeline.axis.clocked]
    if not clocked:
        raise InputError(timelines[0].name, "has no clock; give --length in steps, such as 50")
    seconds = sum(axis.step_seconds * len(axis) for axis in clocked)
    return Goal(max(length.amount * sum(map(len, clocked)) / seconds, 1))
