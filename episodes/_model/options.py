"""What a user asks of learning."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

from episodes._errors import InputError
from episodes._methods.sequence.options import VotingOptions
from episodes._methods.types import Goal
from episodes._span import Span
from episodes._timeline.timeline import Timeline


@dataclass(frozen=True)
class Recipe:
    method: str = "auto"
    streams: Literal["hash", "channels"] | None = None
    levels: int | None = None
    voting: VotingOptions = field(default_factory=VotingOptions)
    length: Span | None = None
    count: int | None = None


def goal_for(timelines: Sequence[Timeline], length: Span | None, count: int | None) -> Goal:
    """The same wish in the steps of these logs."""
    if length is None:
        return Goal(count=count)
    if length.unit == "steps":
        return Goal(max(length.amount, 1))
    clocked = [timeline.axis for timeline in timelines if timeline.axis.clocked]
    if not clocked:
        raise InputError(timelines[0].name, "has no clock; give --length in steps, such as 50")
    seconds = sum(axis.step_seconds * len(axis) for axis in clocked)
    return Goal(max(length.amount * sum(map(len, clocked)) / seconds, 1))
