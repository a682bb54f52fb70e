"""Fitting the detector at one scale: weigh the experts, and set the thresholds."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from episodes._arrays import Ints
from episodes._methods.auto.detector import Detector
from episodes._methods.auto.own_experts import fit_own_experts
from episodes._methods.auto.params import Tuning
from episodes._methods.auto.pretrained.expert import PretrainedExpert
from episodes._methods.auto.ranking import Ranking
from episodes._methods.auto.scale import Length
from episodes._methods.auto.statistical.sample import ScaleSample
from episodes._methods.auto.statistical.weights import sharpness
from episodes._methods.auto.succession import TransitionStats
from episodes._methods.sequence.experts.windows import Expert
from episodes._methods.threads import in_threads

_SHARPNESS_FLOOR = 0.02
_SHARPNESS_CUTS = 1.4
"""Streams are judged on this many times the boundaries wanted, so that none's own are left out."""
_CLEAR_DROP = (0.55, 1.0)
"""Range of the log drop in the statistical experts' votes over which they take the say."""
_MIN_UNIT = 0.25
"""Where those experts see fewer boundaries than the network, this share of their median one's
votes stands in for those of their weakest."""
_MAX_DROP = 1.2
"""A larger log drop is no clearer."""
_CLIFF = 0.15
"""The weight of the log drop to the very next boundary."""
_RANK_RATIOS = (1.05, 1.15, 1.3)
"""Widths, as ratios of ranks, over which the drop past a count is measured."""
_COUNT_PENALTY = 0.8
"""Taken from that drop for each squared log ratio to the network's count."""
_COUNT_RANGE = (0.25, 2)
"""The count stays within these multiples of the network's."""
_STANDS_OUT = 20
"""A boundary with so many times the votes of chance shows that something happens."""
_BRIEF = 26
_BREVITY_PENALTY = 3
"""The same for the ratio by which episodes have fewer steps than this, unless the drop is clear."""


def fit_detector(
    sample: ScaleSample,
    found: Length,
    transitions: TransitionStats | None,
    experts: Mapping[str, Expert],
    tuning: Tuning,
) -> tuple[Detector, list[Ints]]:
    """The detector, and its boundaries as steps of each of the sample's chunks.

    An exact length sets the number of boundaries. Otherwise the network and the votes do.
    """
    length, exact = found.steps, found.exact
    # Streams count by how well they mark the boundaries that all of them find together.
    wanted = sample.cuts_for(length)
    rough = sample.ranked(sample.weights).cuts(max(1, round(_SHARPNESS_CUTS * wanted)))
    weights = (
        sample.weights * sharpness(sample.counts, rough, _SHARPNESS_FLOOR) ** tuning.sharpness_power
    )
    statistical = sample.ranked(weights)

    by_channel = sample.quantiser.by_channel(weights)
    rows = np.sort(np.argsort(-by_channel.round(6), kind="stable")[: tuning.network_channels])
    pretrained = PretrainedExpert.fit(sample.chunks, rows, tuning.network_frame_for(length))
    votes = list(in_threads(lambda chunk: pretrained.votes(chunk, length), sample.chunks))
    peaks = np.concatenate([each.probability[each.summits] for each in votes])
    if not exact:
        wanted = int(np.sum(peaks > tuning.min_probability))
    count = max(1, wanted)
    unit = max(
        float(statistical.votes_at(count)),
        _MIN_UNIT * float(statistical.votes_at(count / 2)),
        statistical.chance,
    )
    # The network has the say where the statistical experts see no clear end to their boundaries.
    say = round(float(np.interp(statistical.drop(count), _CLEAR_DROP, (1, 0))), 2)
    strong = max(unit, float(statistical.votes_at(count / 4)))
    worth = max(tuning.pretrained[0] * strong, tuning.pretrained[1] * say * unit)

    succession = own = None
    if transitions:
        cuts = max(sum(log.steps for log in sample.logs) / length - len(sample.logs), 1)
        vote = tuning.succession * (unit + worth / 2)
        succession = transitions.expert(cuts / len(transitions.pairs), vote)
    if experts:
        own = fit_own_experts(experts, sample.streams, weights, count, unit + worth)
    detector = Detector(
        float(length), sample.quantiser, weights, pretrained, worth, succession, own, (0, 0, 0)
    )

    parts = zip(
        sample.chunks,
        sample.streams,
        sample.searches(weights),
        statistical.merge_gains,
        votes,
        strict=True,
    )
    summed = list(in_threads(lambda part: detector.summed(*part), parts))
    ranking = Ranking.of([each.merge_gains for each in summed], detector.chance)
    if wanted and not exact:
        wanted = _natural_count(ranking, wanted, sample)
        if found.doubtful and not _stand_out(ranking, wanted):
            wanted = 0
    counts = tuning.counts(wanted)
    fine, default, coarse = (max(ranking.threshold(each), ranking.chance) for each in counts)
    thresholds = (min(fine, default), default, max(coarse, default))
    boundaries = [cuts * sample.quantiser.frame for cuts in ranking.cuts_above(default)]
    fitted = replace(detector, thresholds=thresholds)
    for frames, each in zip(sample.frames, summed, strict=True):
        fitted.keep(frames, each)
    return fitted, boundaries


def _stand_out(ranking: Ranking, count: int) -> bool:
    """Whether so many boundaries end in a clear drop, or the best is far above chance."""
    clear = ranking.drop(count) >= _CLEAR_DROP[1]
    return bool(clear or ranking.votes_at(1) >= _STANDS_OUT * ranking.chance)


def _natural_count(ranking: Ranking, near: int, sample: ScaleSample) -> int:
    """The number of boundaries, not far from `near`, past which the votes fall most."""
    fewest, most = (max(1, round(near * factor)) for factor in _COUNT_RANGE)
    tried = np.arange(fewest, most + 1)
    drops = np.mean([ranking.drop(tried, ratio) for ratio in _RANK_RATIOS], axis=0)
    lengths = sum(chunk.steps for chunk in sample.chunks) / (tried + len(sample.chunks))
    brevity = np.maximum(np.log(_BRIEF / lengths), 0) * (drops < _CLEAR_DROP[1])
    merits = (
        np.minimum(drops, _MAX_DROP)
        + _CLIFF * np.minimum(ranking.drop(tried, 1), 2 * _MAX_DROP)
        - _COUNT_PENALTY * np.log(tried / near) ** 2
        - _BREVITY_PENALTY * brevity**2
    )
    return int(tried[merits.round(4).argmax()])
