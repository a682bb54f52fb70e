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
from episodes._model.teaching.examples import BETWEEN, example_of, label_names, with_gaps_named
from episodes._model.teaching.kinds import describe_labels
from episodes._model.teaching.lesson import Lesson
from episodes._model.teaching.trials import Trial, is_distinct, run_trials
from episodes._model.teaching.trust import choose_trust
from episodes._span import Span
from episodes._symbols.timeline import Timeline
from episodes._voting.segmentation import Segmentation
from episodes._voting.taught.signals import find_signals
from episodes._voting.taught.training import Example, Teacher


@dataclass(frozen=True, eq=False)
class _Course:
    """One reading of the labels, and how experts taught from it did on held-out parts."""

    names: tuple[str, ...]
    examples: Sequence[Example]
    teacher: Teacher
    trials: Sequence[Trial]
    reach: int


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
    return _teach(replace(model, length=recipe.length), taught, marks)


def _teach(model: GroupModel, taught: Sequence[Timeline], marks: Sequence[Labels]) -> GroupModel:
    """The model with a lesson, and its kinds named by the labels."""
    untaught = [apply(model, timeline)[0] for timeline in taught]
    course = _course_with_gaps(taught, marks, untaught) or _course(taught, marks, untaught)
    everything = [np.ones(len(timeline.axis), dtype=bool) for timeline in taught]
    lesson = Lesson(
        course.names,
        course.teacher.label_expert(everything),
        course.teacher.boundary_expert(everything),
        choose_trust(course.trials, course.reach, named=len(course.names) > 1),
        course.reach,
        _step_range(taught),
    )
    return replace(
        model,
        lesson=lesson,
        channels=tuple(dict.fromkeys((*model.channels, *lesson.channels))),
        kinds=describe_labels(lesson, taught, course.examples) or model.kinds,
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


def _course_with_gaps(
    timelines: Sequence[Timeline], labels: Sequence[Labels], untaught: Sequence[Segmentation]
) -> _Course | None:
    """With the gaps between intervals as a kind, unless they look like the intervals.

    If they do, someone marked a few examples and passed over the rest.
    """
    filled = with_gaps_named(labels)
    if filled is None or not label_names(labels) or not label_names(filled):
        return None
    course = _course(timelines, filled, untaught)
    gap = course.names.index(BETWEEN)
    return course if is_distinct(gap, course.trials, course.examples) else None


def _course(
    timelines: Sequence[Timeline], labels: Sequence[Labels], untaught: Sequence[Segmentation]
) -> _Course:
    names = label_names(labels)
    examples = [example_of(*pair, names) for pair in zip(timelines, labels, strict=True)]
    signals = find_signals([example.channels for example in examples])
    if not signals:
        raise InputError(timelines[0].name, "no channel changes, so there is nothing to teach from")
    length = _mean_length(timelines, labels)
    reach = max(round(length / 10), 1)
    teacher = Teacher(examples, signals, length, reach)
    cases = [
        Case(timeline.name, timeline.axis, found.boundaries, own)
        for timeline, own, found in zip(timelines, labels, untaught, strict=True)
    ]
    votes = [untaught_votes(found) for found in untaught]
    trials = run_trials(teacher, examples, cases, votes, reach)
    return _Course(names, examples, teacher, trials, reach)


def _mean_length(timelines: Sequence[Timeline], labels: Sequence[Labels]) -> float:
    """Steps in a labelled episode, or a cautious guess if no log shows one that ends."""
    pairs = zip(timelines, labels, strict=True)
    mean = float(np.concatenate([own.lengths(len(t.axis))[own.known] for t, own in pairs]).mean())
    return mean if any(len(own.boundaries) for own in labels) else max(mean / 8, 1)


def _step_range(timelines: Sequence[Timeline]) -> tuple[float, float] | None:
    seconds = [timeline.axis.step_seconds for timeline in timelines if timeline.axis.clocked]
    return (min(seconds), max(seconds)) if seconds else None
