"""Fitting the default method, step by step.

1. Scale each channel, and leave out those that are only noise (`scaling`, `noise`).
2. Ask the network whether anything happens, and how long an episode lasts (`scale`).
3. At that scale, prepare the statistical experts (`statistical`) and the pretrained one
   (`pretrained`), weigh them, and set a threshold for each of three scales (`fit_detector`).
4. Cluster the episodes into kinds, and describe them (`kinds`).

`model` has the steps of cutting a log.
"""

from dataclasses import replace

import numpy as np

from episodes._methods.auto.chunks import Chunk
from episodes._methods.auto.fit_detector import fit_detector
from episodes._methods.auto.hashed import hashed
from episodes._methods.auto.kinds.fit import fit_kinds, one_kind
from episodes._methods.auto.model import AutoModel
from episodes._methods.auto.noise import select_channels
from episodes._methods.auto.params import TUNING, Tuning
from episodes._methods.auto.scale import Length, find_length
from episodes._methods.auto.scaling import varying_channels
from episodes._methods.auto.statistical.sample import ScaleSample
from episodes._methods.auto.succession import fit_transitions
from episodes._methods.base import FitOptions, TrainingData, goal_for
from episodes._methods.encoding.encoder import LEVELS, learn_encoding
from episodes._methods.resample import step_range
from episodes._methods.sequence.voting import resolve_experts
from episodes._methods.threads import one_blas_thread


def fit(data: TrainingData, options: FitOptions, tuning: Tuning = TUNING) -> AutoModel:
    with one_blas_thread():
        return _fit(data, options, replace(tuning, levels=options.levels or tuning.levels))


def _fit(data: TrainingData, options: FitOptions, tuning: Tuning) -> AutoModel:
    timelines = data.timelines
    goal = goal_for(timelines, options.length, options.count)
    model = AutoModel((), {}, None, None, None, step_range(timelines))
    if options.streams == "hash":
        encoding = learn_encoding(timelines, streams="hash", levels=options.levels or LEVELS)
        model = replace(model, encoding=encoding, channels=varying_channels(timelines))
        timelines = [hashed(timeline, encoding) for timeline in timelines]

    selection = select_channels(timelines)
    scalers = selection.eventful or (selection.varying if goal.count else ())
    logs = [Chunk.whole(scalers, timeline) for timeline in timelines]
    told = float(np.mean([log.steps for log in logs])) / goal.count if goal.count else goal.length
    transitions = fit_transitions([log.switches() for log in logs]) if tuning.succession else None
    if transitions and not told:
        told = sum(log.steps for log in logs) / (transitions.word_breaks() + len(logs))
    length = scalers and (Length(told, exact=True) if told else find_length(timelines, selection))
    if not length:
        return replace(model, kinds=one_kind(data))

    sample = ScaleSample.of(logs, tuning.frame_for(length.steps), tuning)
    experts = resolve_experts(options.voting.experts)
    detector, boundaries = fit_detector(sample, length, transitions, experts, tuning)
    if not (length.exact or any(map(len, boundaries))):
        return replace(model, kinds=one_kind(data))

    classifier, kinds = fit_kinds(data, sample, detector.weights, boundaries, options.kinds)
    return replace(
        model,
        channels=model.channels or tuple(scaler.name for scaler in scalers),
        kinds=kinds,
        detector=detector,
        classifier=classifier,
    )
