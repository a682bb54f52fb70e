"""Fitting the taught method, step by step.

1. Fit an untaught method on all the logs, at the typical length of the labels.
2. Train two experts on the labelled logs: a classifier of labels, and a boundary detector.
3. Cross-validate, to weight those three and the pretrained expert, and to
   set the threshold (`validation`).
4. Describe each label (`describe`).

`predict` has the steps of cutting a log.
"""

from collections.abc import Sequence
from dataclasses import replace

from episodes._errors import InputError, SettingsError
from episodes._evaluation.labels import Labels, spelled_alike
from episodes._methods.base import Fit, FitOptions, TrainingData, goal_for
from episodes._methods.taught.describe import describe_labels
from episodes._methods.taught.model import TaughtModel
from episodes._methods.taught.pretrained import pretrained_votes
from episodes._methods.taught.training import BETWEEN, label_names, mean_length, with_gaps_named
from episodes._methods.taught.training_run import TrainingRun
from episodes._methods.taught.validation import is_distinct
from episodes._span import Span
from episodes._timeline.timeline import Timeline

_WIDE_CONTEXT = 1.5
"""Mean episodes either side of a step."""
_MIN_BOUNDARIES = 50
_MIN_F1_GAIN = 0.03
"""The wide context needs this many labelled boundaries, and this gain in cross-validation."""


def fit(data: TrainingData, options: FitOptions, fit_untaught: Fit) -> TaughtModel:
    timelines, labels = _teachable(data.timelines, data.labels)
    if options.kinds and label_names(labels):
        raise SettingsError("--kinds has no effect when the labels name the kinds")
    scaled = options
    if options.method == "auto" and options.length is None and options.count is None:
        scaled = replace(options, length=Span(mean_length(timelines, labels), "steps"))
    untaught = fit_untaught(replace(data, labels=()), scaled)
    found = [
        untaught.predict(timeline, goal_for([timeline], options.length, options.count))
        for timeline in timelines
    ]
    pretrained = [pretrained_votes(untaught, timeline) for timeline in timelines]
    run = _choose_context(_decide_gaps(TrainingRun(timelines, labels, found, pretrained)))
    ensemble = run.ensemble()
    return TaughtModel(
        channels=tuple(dict.fromkeys((*untaught.channels, *ensemble.channels))),
        kinds=describe_labels(ensemble, timelines, run.examples) or untaught.kinds,
        untaught=untaught,
        ensemble=ensemble,
    )


def _teachable(
    timelines: Sequence[Timeline], labels: Sequence[Labels | None]
) -> tuple[list[Timeline], list[Labels]]:
    pairs = zip(timelines, labels, strict=True)
    kept = [(timeline, own) for timeline, own in pairs if own and own.known.any()]
    taught, marks = [timeline for timeline, _ in kept], spelled_alike([own for _, own in kept])
    name = (taught or timelines)[0].name
    if any(timeline.lines is not None for timeline in taught):
        raise InputError(name, "a text cannot be taught from; leave out --labels")
    if len(label_names(marks)) < 2 and not any(len(own.boundaries) for own in marks):
        raise InputError(
            name, "the labels never change, so there is nothing to teach; check --labels"
        )
    return taught, marks


def _decide_gaps(run: TrainingRun) -> TrainingRun:
    """Make the gaps between intervals a kind, unless they look like the intervals.

    If they do, someone marked a few examples and passed over the rest.
    """
    labels = with_gaps_named(run.labels)
    if labels is None or not run.names or not label_names(labels):
        return run
    filled = replace(run, labels=labels)
    distinct = is_distinct(filled.names.index(BETWEEN), filled.fold_results, filled.examples)
    return filled if distinct else run


def _choose_context(run: TrainingRun) -> TrainingRun:
    """Look farther if that clearly helps, as when behaviours differ only in what came before.

    With few boundaries, a wide context mostly tells where in its log a step is.
    """
    boundaries = sum(len(labels.boundaries) for labels in run.labels)
    if boundaries < _MIN_BOUNDARIES or run.f1 + _MIN_F1_GAIN >= 1:
        return run
    far = replace(run, context=_WIDE_CONTEXT)
    return far if far.f1 > run.f1 + _MIN_F1_GAIN else run
