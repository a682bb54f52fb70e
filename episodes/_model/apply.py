"""From a model and one log to that log's episodes."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from episodes._arrays import Ints
from episodes._errors import InputError
from episodes._methods.auto.chunks import Stretch
from episodes._methods.auto.detector import Panel, learn_panel
from episodes._methods.auto.hashed import hashed
from episodes._methods.auto.params import TUNING
from episodes._methods.auto.predict import cut
from episodes._methods.auto.scaling import channels_of
from episodes._methods.resample import Pacing
from episodes._methods.sequence.methods import METHODS
from episodes._methods.taught.predict import apply_lesson
from episodes._methods.types import Goal, Segmentation
from episodes._model.model import GroupModel
from episodes._model.options import goal_for
from episodes._phrases import counted, some_of
from episodes._span import Span
from episodes._timeline.timeline import Timeline

_SAME_SCALE = 2
"""A panel serves for a count that asks for episodes up to this many times longer or shorter."""


def apply(
    model: GroupModel, timeline: Timeline, *, length: Span | None = None, count: int | None = None
) -> tuple[Segmentation, tuple[str, ...]]:
    """The episodes, and notes for the user. `length` or `count` overrides the model's own."""
    if length is None and count is None:
        length, count = model.length, model.count
    goal = goal_for([timeline], length, count)
    notes = model.encoding.notes(timeline) if model.encoding else _unseen(model.panel, timeline)
    if model.method == "auto":
        found = _apply_auto(model, timeline, goal, rescale=length not in (None, model.length))
    else:
        found = _with_kinds(model, timeline, _apply_published(model, timeline, goal))
    if model.lesson:
        found = apply_lesson(model.lesson, timeline, found, goal)
    if goal.length == 1:
        notes = [*notes, f"--length {length} is no longer than one step"]
    if count is not None and len(found.boundaries) + 1 != count:
        notes = [*notes, f"gives {len(found.boundaries) + 1} of the {count} episodes asked for"]
    return found, tuple(notes)


def _unseen(panel: Panel | None, timeline: Timeline) -> list[str]:
    gauges = panel.coding.gauges if panel else ()
    pairs = zip(gauges, channels_of(gauges, timeline), strict=True)
    names = sorted(gauge.name for gauge, channel in pairs if channel and gauge.is_new(channel))
    finding = "with values that the model has not seen"
    return [f"{counted(len(names), 'channel')} {finding} ({some_of(names)})"] if names else []


def _apply_auto(
    model: GroupModel, timeline: Timeline, goal: Goal, *, rescale: bool
) -> Segmentation:
    pacing = Pacing.of(model.step_seconds, timeline.axis)
    seen = pacing.timeline(timeline, model.channels)
    if model.encoding:
        seen = hashed(seen, model.encoding)
    goal = replace(goal, length=goal.length and goal.length / pacing.pace)
    found = _cut(model.panel, seen, goal, rescale=rescale)
    return pacing.own_segmentation(_with_kinds(model, seen, found))


def _cut(panel: Panel | None, timeline: Timeline, goal: Goal, *, rescale: bool) -> Segmentation:
    steps = len(timeline.axis)
    if panel is None or steps < 2:
        return Segmentation(np.empty(0, np.int64), np.zeros(steps, np.float32), np.empty(0))
    log = Stretch.whole(panel.coding.gauges, timeline)
    length = steps / goal.count if goal.count else goal.length
    if goal.count and length:
        rescale = not 1 / _SAME_SCALE < length / panel.length < _SAME_SCALE
    if rescale:
        panel, _, _ = learn_panel([log], length, TUNING)
    return cut(panel, log, goal.count)


def _apply_published(model: GroupModel, timeline: Timeline, goal: Goal) -> Segmentation:
    if model.encoding is None or model.method not in METHODS:
        raise InputError(timeline.name, f"the model's method {model.method!r} cannot be applied")
    method, streams = METHODS[model.method], model.encoding.apply(timeline)
    shortest = method.shortest(model.learned)
    if streams.steps < shortest and (streams.symbols != streams.symbols[:, :1]).any():
        raise InputError(
            timeline.name,
            f"its {streams.steps} steps are too few for a window of {shortest}; lower --window",
        )
    return method.apply(model.learned, streams, goal)


def _with_kinds(model: GroupModel, timeline: Timeline, found: Segmentation) -> Segmentation:
    return replace(found, kinds=_kinds(model, timeline, found.boundaries))


def _kinds(model: GroupModel, timeline: Timeline, boundaries: Ints) -> tuple[str, ...]:
    if model.catalogue:
        log = Stretch.whole(model.catalogue.coding.gauges, timeline)
        return tuple(model.names[kind] for kind in model.catalogue.assign(log, boundaries).tolist())
    if model.names:
        return model.names[:1] * (len(boundaries) + 1)
    return _words(timeline, boundaries)


def _words(timeline: Timeline, boundaries: Ints) -> tuple[str, ...]:
    """Episodes of a text are of one kind if they have the same symbols."""
    channel = timeline.channels[0]
    names = (*(channel.categories or ()), "?")
    symbols = [names[code] for code in channel.values.tolist()]
    letters = timeline.lines is not None and all(len(name) == 1 for name in names)
    ends = pairwise([0, *boundaries.tolist(), len(symbols)])
    return tuple(("" if letters else " ").join(symbols[start:stop]) for start, stop in ends)
