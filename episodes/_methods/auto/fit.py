"""Fitting the default method, step by step.

1. Scale each channel, and leave out those that are only noise (`scaling`, `noise`).
2. Choose the typical length of an episode, unless the user gave it (`scale`).
3. Quantise features of each channel into streams, and weight these (`quantise`, `weights`).
4. Merge frames bottom-up, and set the threshold that gives that length (`fit_detector`).
5. Cluster the episodes into kinds, and describe them (`fit_kinds`).

`model` has the steps of cutting a log.
"""

from dataclasses import replace

import numpy as np
from threadpoolctl import threadpool_limits

from episodes._methods.auto.chunks import Chunk
from episodes._methods.auto.fit_detector import fit_detector
from episodes._methods.auto.fit_kinds import NO_CHANGE, fit_classifier, kind_names
from episodes._methods.auto.hashed import hashed
from episodes._methods.auto.model import BottomUpModel
from episodes._methods.auto.noise import select_channels
from episodes._methods.auto.params import TUNING, Tuning
from episodes._methods.auto.scaling import varying_channels
from episodes._methods.base import FitOptions, TrainingData, goal_for
from episodes._methods.encoding.encoder import LEVELS, learn_encoding
from episodes._methods.resample import step_range

_FAINT_FEATURES = {"level": 1.0, "roughness": 1.0}
"""Used where no channel has a clear signal, since slopes are then only noise."""
_MIN_MARGIN = 3.6
"""There, the weakest boundary needs this many times the votes that noise gives on average."""


def fit(data: TrainingData, options: FitOptions, tuning: Tuning = TUNING) -> BottomUpModel:
    # BLAS threads would only spin beside ours, on matrices this small.
    with threadpool_limits(1, user_api="blas"):
        return _fit(data, options, replace(tuning, levels=options.levels or tuning.levels))


def _fit(data: TrainingData, options: FitOptions, tuning: Tuning) -> BottomUpModel:
    timelines = data.timelines
    goal = goal_for(timelines, options.length, options.count)
    one_kind = kind_names([NO_CHANGE], data.kind_prefix)
    no_change = BottomUpModel((), one_kind, None, None, None, step_range(timelines))
    if options.streams == "hash":
        encoding = learn_encoding(timelines, streams="hash", levels=options.levels or LEVELS)
        no_change = replace(no_change, encoding=encoding, channels=varying_channels(timelines))
        timelines = [hashed(timeline, encoding) for timeline in timelines]

    selection = select_channels(timelines)
    scalers = selection.eventful or (selection.varying if goal.count else ())
    if not scalers:
        return no_change
    if not selection.has_clear_signal:
        tuning = replace(tuning, features=_FAINT_FEATURES)

    logs = [Chunk.whole(scalers, timeline) for timeline in timelines]
    length = float(np.mean([log.steps for log in logs])) / goal.count if goal.count else goal.length
    detector, sample, cuts = fit_detector(logs, length, tuning)
    doubtful = sample.ranking.margin(sum(map(len, cuts))) < _MIN_MARGIN
    if doubtful and not selection.has_clear_signal and length is None:
        return no_change

    classifier, descriptions = fit_classifier(sample, detector.weights, cuts)
    return replace(
        no_change,
        channels=no_change.channels or tuple(scaler.name for scaler in scalers),
        kinds=kind_names(descriptions, data.kind_prefix),
        detector=detector,
        classifier=classifier,
    )
