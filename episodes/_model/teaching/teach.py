"""Teaching a model from labelled logs."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from episodes._errors import InputError
from episodes._evaluation.case import Case
from episodes._evaluation.labels import Labels
from episodes._model.applying import apply
from episodes._model.group import GroupModel
from episodes._model.learning import learn
from episodes._model.recipe import Recipe
from episodes._model.teaching.applying import untaught_votes
from episodes._model.teaching.examples import example_of, label_names, readings
from episodes._model.teaching.kinds import describe_labels
from episodes._model.teaching.lesson import Lesson
from episodes._model.teaching.trials import run_trials
from episodes._model.teaching.trust import choose_trust
from episodes._span import Span
from episodes._symbols.timeline import Timeline
from episodes._voting.segmentation import Segmentation
from episodes._voting.taught.signals import find_signals
from episodes._voting.taught.training import Example, Teacher


@dataclass(frozen=True, eq=False)
class _Attempt:
    lesson: Lesson
    examples: Sequence[Example]
    held_out_f1: float


def learn_and_teach(
    timelines: Sequence[Timeline],
    labels: Sequence[Labels | None],
    recipe: Recipe,
    *,
    kind_prefix: str = "",
) -> GroupModel:
    """Learn from all the logs at the scale of the labels, then teach from the labelled ones."""
    taught, marks = _teachable(timelines, labels)
    scaled = recipe
    if recipe.method == "auto" and recipe.length is None and recipe.count is None:
        scaled = replace(recipe, length=Span(_mean_length(taught, marks), "steps"))
    model = learn(timelines, scaled, kind_prefix=kind_prefix)
    # A length left in the model would be taken for the user's, and fix the number of episodes.
    return teach(replace(model, length=recipe.length), timelines, labels)


def teach(
    model: GroupModel, timelines: Sequence[Timeline], labels: Sequence[Labels | None]
) -> GroupModel:
    """The model with a lesson from the labelled logs, and its kinds named by their labels."""
    taught, marks = _teachable(timelines, labels)
    untaught = [apply(model, timeline)[0] for timeline in taught]
    attempts = (_attempt(taught, reading, marks, untaught) for reading in readings(marks))
    best = max(attempts, key=lambda attempt: attempt.held_out_f1)
    return replace(
        model,
        lesson=best.lesson,
        channels=tuple(dict.fromkeys((*model.channels, *best.lesson.channels))),
        kinds=describe_labels(best.lesson, taught, best.examples) or model.kinds,
    )


def _teachable(
    timelines: Sequence[Timeline], labels: Sequence[Labels | None]
) -> tuple[list[Timeline], list[Labels]]:
    pairs = zip(timelines, labels, strict=True)
    kept = [(timeline, own) for timeline, own in pairs if own and own.known.any()]
    taught, marks = [timeline for timeline, _ in kept], [own for _, own in kept]
    name = (taught or timelines)[0].name
    if any(timeline.lines is not None for timeline in taught):
        raise InputError(name, "a text cannot be taught from; leave out --labels")
    if len(label_names(marks)) < 2 and not any(len(own.boundaries) for own in marks):
        raise InputError(
            name, "the labels never change, so there is nothing to teach; check --labels"
        )
    return taught, marks


def _attempt(
    timelines: Sequence[Timeline],
    reading: Sequence[Labels],
    labels: Sequence[Labels],
    untaught: Sequence[Segmentation],
) -> _Attempt:
    """Teach from one reading of the labels, and try it against the labels as they were given."""
    names = label_names(reading)
    examples = [example_of(*pair, names) for pair in zip(timelines, reading, strict=True)]
    signals = find_signals([example.channels for example in examples])
    if not signals:
        raise InputError(timelines[0].name, "no channel changes, so there is nothing to teach from")
    length = _mean_length(timelines, reading)
    reach = max(round(length / 10), 1)
    teacher = Teacher(examples, signals, length, reach)
    cases = [
        Case(timeline.name, timeline.axis, found.boundaries, own)
        for timeline, own, found in zip(timelines, labels, untaught, strict=True)
    ]
    votes = [untaught_votes(found) for found in untaught]
    trials = run_trials(teacher, examples, cases, votes, reach)
    trust, f1 = choose_trust(trials, reach, named=len(names) > 1)
    everything = [np.ones(len(example.labels), dtype=bool) for example in examples]
    experts = teacher.label_expert(everything), teacher.boundary_expert(everything)
    return _Attempt(Lesson(names, *experts, trust, reach, _step_range(timelines)), examples, f1)


def _mean_length(timelines: Sequence[Timeline], labels: Sequence[Labels]) -> float:
    """Steps in a labelled episode."""
    pairs = zip(timelines, labels, strict=True)
    return float(np.concatenate([own.lengths(len(t.axis))[own.known] for t, own in pairs]).mean())


def _step_range(timelines: Sequence[Timeline]) -> tuple[float, float] | None:
    seconds = [timeline.axis.step_seconds for timeline in timelines if timeline.axis.clocked]
    return (min(seconds), max(seconds)) if seconds else None
