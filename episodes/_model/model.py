"""The model of one group of like logs."""

from dataclasses import dataclass, replace

from episodes._methods.base import FitOptions, MethodModel, TrainingData, goal_for
from episodes._methods.table import METHODS, choose_method
from episodes._methods.types import Segmentation
from episodes._model.merge import merge_alike
from episodes._phrases import counted, some_of
from episodes._span import Span
from episodes._timeline.timeline import Timeline


@dataclass(frozen=True, eq=False)
class GroupModel:
    method: str
    """Its key in the table of methods. The class of `state` decides how logs are cut."""
    state: MethodModel
    length: Span | None
    count: int | None
    """`length` and `count` are the user's, from fitting."""

    @property
    def channels(self) -> tuple[str, ...]:
        return self.state.channels

    @property
    def kinds(self) -> dict[str, str]:
        return self.state.kinds


@dataclass(frozen=True)
class PredictOptions:
    """The user's options, under their own names. `length` or `count` overrides the model's."""

    length: Span | None = None
    count: int | None = None
    merge: bool = False


def fit(data: TrainingData, options: FitOptions) -> GroupModel:
    method = choose_method(data, options)
    return GroupModel(method, METHODS[method].fit(data, options), options.length, options.count)


def predict(
    model: GroupModel, timeline: Timeline, options: PredictOptions, *, learned_here: bool = False
) -> tuple[Segmentation, tuple[str, ...]]:
    """The episodes, and notes for the user. `learned_here` says that it is from this very run."""
    length, count = options.length, options.count
    if length is None and count is None:
        length, count = model.length, model.count
    goal = replace(goal_for([timeline], length, count), rescale=length not in (None, model.length))
    found = model.state.predict(timeline, goal)
    notes = []
    if not learned_here and (unseen := sorted(model.state.unseen(timeline))):
        finding = "with values that the model has not seen"
        notes.append(f"{counted(len(unseen), 'channel')} {finding} ({some_of(unseen)})")
    if goal.length == 1:
        notes.append(f"--length {length} is no longer than one step")
    if count is not None and len(found.boundaries) + 1 != count:
        notes.append(f"gives {len(found.boundaries) + 1} of the {count} episodes asked for")
    return merge_alike(found) if options.merge else found, tuple(notes)
