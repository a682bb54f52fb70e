"""Fitting the detector: choose the scale, weight the experts, and set the threshold."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from episodes._arrays import Ints
from episodes._methods.auto.chunks import Chunk
from episodes._methods.auto.coincidence import fit_coincidence, jump_symbols
from episodes._methods.auto.detector import Detector
from episodes._methods.auto.params import Tuning
from episodes._methods.auto.ranking import Ranking
from episodes._methods.auto.sample import ScaleSample, frame_for, ranked
from episodes._methods.auto.scale import best_scale, natural_count, score_scales
from episodes._methods.auto.succession import TransitionStats
from episodes._methods.auto.weights import sharpness

_SHARPNESS_FLOOR = 0.02
_DROP_RANGE = (0.6, 1.3)
"""Range of the log drop in votes over which the succession expert's weight falls from 1 to 0."""
_MAX_SWITCH_SHARE = 0.4
"""Boundaries at more than this share of the switches tell little more than the flags do."""


def fit_detector(
    logs: Sequence[Chunk], length: float | None, tuning: Tuning
) -> tuple[Detector, ScaleSample, list[Ints]]:
    """A detector, with the sample that it was learned from and its cuts there.

    Without a `length`, that and the number of boundaries come from the data.
    """
    transitions = (
        TransitionStats.of([log.switches() for log in logs]) if tuning.succession else None
    )
    steps = sum(log.steps for log in logs)
    settled = length is not None
    if length is None:
        length, settled = _find_length(logs, transitions, tuning)
    sample = ScaleSample.of(logs, frame_for(length, tuning), tuning)
    wanted = sample.cuts_for(length, logs)
    rough = max(1, wanted) if settled else natural_count([sample.ranking], wanted)
    sharp = sharpness(sample.counts, sample.ranking.cuts(rough), _SHARPNESS_FLOOR)
    weights = sample.weights * sharp**tuning.sharpness_power
    sharpened = ranked(sample.counts, weights, sample.quantiser.blur)
    if not settled:
        wanted = natural_count([sample.ranking, sharpened], wanted)
    count = max(1, wanted)
    needed = sharpened.votes_at(count)

    reach = max(2, int(tuning.jump_reach * length / sample.quantiser.frame))
    jumps = [jump_symbols(frames, sample.quantiser.discrete, reach) for frames in sample.frames]
    coincidence = fit_coincidence(jumps, count, tuning.coincidence * needed)
    succession_weight = float(np.interp(sample.ranking.drop(count), _DROP_RANGE, [1, 0]))
    succession = None
    if transitions and succession_weight:
        share = max(steps / length - len(logs), 1) / len(transitions.pairs)
        succession = transitions.expert(share, tuning.succession * succession_weight * needed)
    detector = Detector(float(length), sample.quantiser, weights, coincidence, reach, succession, 0)

    switch_votes = map(detector.switch_votes, sample.chunks)
    ranking = Ranking.of(list(map(detector.search, sample.counts, jumps, switch_votes)))
    threshold = max(ranking.threshold(wanted), ranking.chance)
    return replace(detector, threshold=threshold), sample, ranking.cuts_above(threshold)


def _find_length(
    logs: Sequence[Chunk], transitions: TransitionStats | None, tuning: Tuning
) -> tuple[float, bool]:
    """The typical length, and whether it is exact or only the best candidate.

    If the discrete state has many recurring transitions, the length follows from the number of
    surprising ones, unless the streams clearly show something longer than single runs.
    """
    scores = score_scales(logs, tuning)
    length, steps = best_scale(scores, tuning), sum(log.steps for log in logs)
    breaks = transitions.word_breaks() if transitions else None
    if not (transitions and breaks):
        return length, False
    mere_runs = steps / length > _MAX_SWITCH_SHARE * len(transitions.pairs)
    if mere_runs or scores[length].drop < np.mean(_DROP_RANGE):
        return steps / (breaks + len(logs)), True
    return length, False
