"""Teaching a model from labelled logs."""

from collections.abc import Sequence
from dataclasses import replace

from episodes._errors import InputError
from episodes._evaluation.labels import Labels
from episodes._methods.taught.describe import describe_labels
from episodes._methods.taught.fit import Course
from episodes._methods.taught.training import BETWEEN, label_names, mean_length, with_gaps_named
from episodes._methods.taught.validation import is_distinct
from episodes._model.apply import apply
from episodes._model.fit import learn
from episodes._model.model import GroupModel
from episodes._model.options import Recipe
from episodes._span import Span
from episodes._timeline.timeline import Timeline

_FAR = 1.5
_ENOUGH_BOUNDARIES = 50
_CLEAR_GAIN = 0.03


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
        scaled = replace(recipe, length=Span(mean_length(taught, marks), "steps"))
    model = learn(timelines, scaled, kind_prefix=kind_prefix)
    # A length left in the model would be taken for the user's, and fix the number of episodes.
    model = replace(model, length=recipe.length)
    untaught = [apply(model, timeline)[0] for timeline in taught]
    course = _settle_sight(_settle_gaps(Course(taught, marks, untaught)))
    lesson = course.lesson()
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


def _settle_gaps(course: Course) -> Course:
    """Make the gaps between intervals a kind, unless they look like the intervals.

    If they do, someone marked a few examples and passed over the rest.
    """
    labels = with_gaps_named(course.labels)
    if labels is None or not course.names or not label_names(labels):
        return course
    filled = replace(course, labels=labels)
    distinct = is_distinct(filled.names.index(BETWEEN), filled.trials, filled.examples)
    return filled if distinct else course


def _settle_sight(course: Course) -> Course:
    """Look farther if that clearly helps, as when behaviours differ only in what came before.

    With few boundaries, a wide view mostly tells where in its log a step is.
    """
    boundaries = sum(len(labels.boundaries) for labels in course.labels)
    if boundaries < _ENOUGH_BOUNDARIES or course.f1 + _CLEAR_GAIN >= 1:
        return course
    far = replace(course, sight=_FAR)
    return far if far.f1 > course.f1 + _CLEAR_GAIN else course
