"""Learning the kinds of a group of logs from its episodes, whichever method found them."""

from collections.abc import Sequence
from itertools import pairwise
from string import ascii_uppercase

import numpy as np

from episodes._arrays import Bools, Floats, Ints
from episodes._methods.auto.chunks import Chunk
from episodes._methods.auto.kinds.classifier import NearestCentroid, nearest
from episodes._methods.auto.kinds.clustering import cluster
from episodes._methods.auto.kinds.profiles import Profiler
from episodes._methods.auto.params import TUNING
from episodes._methods.auto.scaling import fit_scalers
from episodes._methods.auto.statistical.sample import ScaleSample
from episodes._methods.auto.statistical.weights import inverse_entropy
from episodes._methods.base import TrainingData
from episodes._methods.descriptions import describe_kinds
from episodes._timeline.timeline import Timeline

_MAX_EPISODES = 700
"""Episodes that are compared pair by pair."""
_TOGETHER = 50
"""They are taken in runs, so that the sample does not fall in step with a cycle."""


def fit_kinds(
    data: TrainingData,
    sample: ScaleSample,
    weights: Floats,
    boundaries: Sequence[Ints],
    count: int | None,
) -> tuple[NearestCentroid, dict[str, str]]:
    """The classifier, and each kind's description by name.

    `weights` are the streams', and `boundaries` the steps within each of the sample's chunks.
    """
    # A stream that seldom changes is telling about boundaries, but says little about kinds.
    weights = np.sqrt(weights / inverse_entropy(sample.counts, TUNING.entropy_floor))
    cuts = [found // sample.quantiser.frame for found in boundaries]
    profiler = Profiler.fit(sample.quantiser, weights, sample.frames, cuts)

    taken = _episodes_to_compare(boundaries)
    parts = [
        _measured(profiler, *each) for each in zip(sample.chunks, boundaries, taken, strict=True)
    ]
    points, durations, unrest, follows = map(np.concatenate, zip(*parts, strict=True))
    classifier = NearestCentroid(profiler, cluster(points, durations, unrest, follows, count))

    # The episodes that were not compared, and what lies around a chunk, are of no kind.
    kinds = [np.full(len(found) + 3, -1) for found in boundaries]
    for own, indices, (profiles, *_) in zip(kinds, taken, parts, strict=True):
        own[indices + 1] = nearest(profiles, classifier.centroids)
    ends = [
        chunk.start + np.r_[0, found, chunk.steps]
        for chunk, found in zip(sample.chunks, boundaries, strict=True)
    ]
    timelines = [data.timelines[owner] for owner in sample.owners]
    texts = describe_kinds(
        timelines,
        ends,
        kinds,
        count=len(classifier.centroids),
        weights=_channel_weights(profiler, timelines),
    )
    return classifier, dict(zip(_names(len(texts), data.kind_prefix), texts, strict=True))


def _episodes_to_compare(boundaries: Sequence[Ints]) -> list[Ints]:
    """Their indices in each chunk."""
    firsts = np.cumsum([0, *(len(found) + 1 for found in boundaries)])
    stride = -(-firsts[-1] // _MAX_EPISODES)
    return [
        np.flatnonzero(np.arange(*ends) // _TOGETHER % stride == 0) for ends in pairwise(firsts)
    ]


def _measured(
    profiler: Profiler, chunk: Chunk, found: Ints, taken: Ints
) -> tuple[Floats, Ints, Floats, Bools]:
    """What `cluster` needs to know of those episodes."""
    starts, stops = np.r_[0, found][taken], np.r_[found, chunk.steps][taken]
    middles = (starts + stops) // 2
    profiles = profiler.profiles(
        chunk, np.r_[starts, starts, middles], np.r_[stops, middles, stops]
    )
    whole, early, late = np.split(profiles, 3)
    unrest = np.linalg.norm(early - late, axis=1)
    return whole, stops - starts, unrest, np.diff(taken, prepend=-2) == 1


def _channel_weights(profiler: Profiler, timelines: Sequence[Timeline]) -> dict[str, float] | None:
    """None if the method saw the channels only hashed into one."""
    names = [scaler.name for scaler in profiler.quantiser.scalers]
    if {channel.name for timeline in timelines for channel in timeline.channels}.isdisjoint(names):
        return None
    return dict(zip(names, profiler.channel_weights.tolist(), strict=True))


def one_kind(data: TrainingData) -> dict[str, str]:
    """For logs in which no boundary was found."""
    logs = len(data.timelines)
    (text,) = describe_kinds(
        data.timelines, [np.empty(0, np.int64)] * logs, [np.zeros(1, np.int64)] * logs
    )
    return {_names(1, data.kind_prefix)[0]: text}


def kinds_for(
    data: TrainingData, boundaries: Sequence[Ints], count: int | None
) -> tuple[NearestCentroid | None, dict[str, str]]:
    """The classifier and the descriptions, for boundaries that another method found."""
    scalers = fit_scalers(data.timelines)
    if not scalers:
        return None, one_kind(data)
    logs = [Chunk.whole(scalers, timeline) for timeline in data.timelines]
    length = sum(log.steps for log in logs) / sum(len(found) + 1 for found in boundaries)
    sample = ScaleSample.of(logs, TUNING.frame_for(length), TUNING)
    shifted = (
        boundaries[owner] - chunk.start
        for owner, chunk in zip(sample.owners, sample.chunks, strict=True)
    )
    within = [
        steps[(steps > 0) & (steps < chunk.steps)]
        for steps, chunk in zip(shifted, sample.chunks, strict=True)
    ]
    return fit_kinds(data, sample, sample.weights, within, count)


def _names(count: int, prefix: str) -> list[str]:
    """A to Z, then AA, AB and so on."""
    return [
        prefix + ("", *ascii_uppercase)[index // 26] + ascii_uppercase[index % 26]
        for index in range(count)
    ]
