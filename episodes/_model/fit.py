"""From a sample of like logs to their model."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from threadpoolctl import threadpool_limits

from episodes._methods.auto.chunks import Stretch
from episodes._methods.auto.detector import learn_panel
from episodes._methods.auto.hashed import hashed
from episodes._methods.auto.kinds import (
    NO_CHANGE,
    Catalogue,
    catalogue_of,
    kind_names,
    learn_catalogue,
)
from episodes._methods.auto.noise import hear
from episodes._methods.auto.params import TUNING, Tuning
from episodes._methods.auto.scaling import learn_gauges
from episodes._methods.encoding.encoder import learn_encoding
from episodes._methods.sequence.methods import METHODS
from episodes._methods.sequence.words import is_text_like
from episodes._methods.types import Goal
from episodes._model.model import GroupModel
from episodes._model.options import Recipe, goal_for
from episodes._timeline.timeline import Timeline

_LEVELS = 4
_FAINT_ASPECTS = {"level": 1.0, "roughness": 1.0}
"""Where every channel jitters as much as it moves, its slopes are noise."""
_BEYOND_DOUBT = 3.6
"""There, the weakest boundary needs this many times the votes that chance gives."""


def learn(
    timelines: Sequence[Timeline], recipe: Recipe, *, kind_prefix: str = "", tuning: Tuning = TUNING
) -> GroupModel:
    goal = goal_for(timelines, recipe.length, recipe.count)
    clocked = [timeline.axis.step_seconds for timeline in timelines if timeline.axis.clocked]
    model = GroupModel(
        _method(timelines, recipe),
        channels=(),
        length=recipe.length,
        count=recipe.count,
        step_seconds=(min(clocked), max(clocked)) if clocked else None,
    )
    if model.method != "auto":
        return _learn_published(model, timelines, recipe, goal, kind_prefix)
    if recipe.streams == "hash":
        encoding = learn_encoding(timelines, streams="hash", levels=recipe.levels or _LEVELS)
        model = replace(model, encoding=encoding, channels=_varying(timelines))
        timelines = [hashed(timeline, encoding) for timeline in timelines]
    tuning = replace(tuning, levels=recipe.levels or tuning.levels)
    # BLAS threads would only spin beside ours, on matrices this small.
    with threadpool_limits(1, user_api="blas"):
        return _learn_auto(model, timelines, goal, kind_prefix, tuning)


def _method(timelines: Sequence[Timeline], recipe: Recipe) -> str:
    """What `auto` stands for on these logs."""
    if recipe.method != "auto":
        return recipe.method
    if recipe.voting.given:
        return "voting"
    if any(timeline.lines is not None for timeline in timelines):
        return "words"
    if all(len(t.channels) == 1 and t.channels[0].categories is not None for t in timelines):
        encoding = learn_encoding(timelines, streams="channels")
        if is_text_like([encoding.apply(timeline) for timeline in timelines]):
            return "words"
    return "auto"


def _learn_auto(
    model: GroupModel, timelines: Sequence[Timeline], goal: Goal, prefix: str, tuning: Tuning
) -> GroupModel:
    hearing = hear(timelines)
    gauges = hearing.eventful or (hearing.varying if goal.count else ())
    if not gauges:
        return _with_kinds(model, None, [NO_CHANGE], prefix)
    logs = [Stretch.whole(gauges, timeline) for timeline in timelines]
    length = goal.length
    if goal.count:
        length = float(np.mean([log.steps for log in logs])) / goal.count
    if not hearing.compelling:
        tuning = replace(tuning, aspects=_FAINT_ASPECTS)
    panel, view, cuts = learn_panel(logs, length, tuning)
    doubtful = view.ranking.margin(sum(map(len, cuts))) < _BEYOND_DOUBT
    if doubtful and not hearing.compelling and length is None:
        return _with_kinds(model, None, [NO_CHANGE], prefix)
    model = replace(model, panel=panel, channels=model.channels or tuple(g.name for g in gauges))
    return _with_kinds(model, *learn_catalogue(view, panel.weights, cuts), prefix)


def _learn_published(
    model: GroupModel, timelines: Sequence[Timeline], recipe: Recipe, goal: Goal, prefix: str
) -> GroupModel:
    streams, levels = recipe.streams or "hash", recipe.levels or _LEVELS
    encoding = learn_encoding(timelines, streams=streams, levels=levels)
    corpus = [encoding.apply(timeline) for timeline in timelines]
    method = METHODS[model.method]
    learned = method.learn(corpus, recipe.voting, goal)
    model = replace(model, encoding=encoding, learned=learned, channels=_varying(timelines))
    if model.method == "words" or any(timeline.lines is not None for timeline in timelines):
        return model
    boundaries = [method.apply(learned, each, goal).boundaries for each in corpus]
    return _with_kinds(model, *catalogue_of(timelines, boundaries), prefix)


def _with_kinds(
    model: GroupModel, catalogue: Catalogue | None, descriptions: Sequence[str], prefix: str
) -> GroupModel:
    kinds = kind_names(descriptions, prefix)
    return replace(model, catalogue=catalogue, kinds=kinds, names=tuple(kinds))


def _varying(timelines: Sequence[Timeline]) -> tuple[str, ...]:
    return tuple(sorted(gauge.name for gauge in learn_gauges(timelines)))
