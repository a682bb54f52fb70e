"""Learning the kinds of a group of logs from its episodes, whichever method found them."""

from collections.abc import Sequence
from string import ascii_uppercase

import numpy as np

from episodes._arrays import Floats, Ints
from episodes._methods.auto.chunks import Chunk
from episodes._methods.auto.kinds.classifier import NearestCentroid
from episodes._methods.auto.kinds.clustering import cluster
from episodes._methods.auto.kinds.profiles import Profiler
from episodes._methods.auto.params import TUNING
from episodes._methods.auto.scaling import fit_scalers
from episodes._methods.auto.statistical.sample import ScaleSample
from episodes._methods.auto.statistical.weights import inverse_entropy
from episodes._methods.base import TrainingData
from episodes._methods.descriptions import describe_kinds

_MAX_EPISODES = 700
"""Episodes that are compared pair by pair."""
_TOGETHER = 50
"""They are taken in runs, so that the sample does not fall in step with a cycle."""


def fit_classifier(
    sample: ScaleSample, weights: Floats, boundaries: Sequence[Ints], count: int | None
) -> NearestCentroid:
    """`weights` are the streams', and `boundaries` the steps within each of the sample's chunks."""
    # A stream that seldom changes is telling about boundaries, but says little about kinds.
    weights = np.sqrt(weights / inverse_entropy(sample.counts, TUNING.entropy_floor))
    profiler = Profiler.fit(sample.quantiser, weights, sample.chunks)

    stride = -(-sum(len(each) + 1 for each in boundaries) // _MAX_EPISODES)
    parts, seen = [], 0
    for chunk, found in zip(sample.chunks, boundaries, strict=True):
        taken = np.flatnonzero((seen + np.arange(len(found) + 1)) // _TOGETHER % stride == 0)
        seen += len(found) + 1
        starts, stops = np.r_[0, found][taken], np.r_[found, chunk.steps][taken]
        middles = (starts + stops) // 2
        whole, early, late = np.split(
            profiler.profiles(chunk, np.r_[starts, starts, middles], np.r_[stops, middles, stops]),
            3,
        )
        parts.append(
            (
                whole,
                stops - starts,
                np.linalg.norm(early - late, axis=1),
                np.diff(taken, prepend=-2) == 1,
            )
        )
    points, durations, unrest, follows = map(np.concatenate, zip(*parts, strict=True))
    return NearestCentroid(profiler, cluster(points, durations, unrest, follows, count))


def describe(
    data: TrainingData, sample: ScaleSample, classifier: NearestCentroid, boundaries: Sequence[Ints]
) -> dict[str, str]:
    """Each kind's description, by name."""
    timelines = [data.timelines[owner] for owner in sample.owners]
    parts = list(zip(sample.chunks, boundaries, strict=True))
    # What lies before and after a chunk is of no kind.
    ends = [chunk.start + np.r_[0, found, chunk.steps] for chunk, found in parts]
    kinds = [np.r_[-1, classifier.assign(chunk, found), -1] for chunk, found in parts]
    weights = dict(
        zip(
            (scaler.name for scaler in classifier.scalers),
            classifier.profiler.channel_weights.tolist(),
            strict=True,
        )
    )
    hashed = not weights.keys() & {
        channel.name for timeline in timelines for channel in timeline.channels
    }
    texts = describe_kinds(
        timelines, ends, kinds, count=len(classifier.centroids), weights=None if hashed else weights
    )
    return dict(zip(_names(len(texts), data.kind_prefix), texts, strict=True))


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
    classifier = fit_classifier(sample, sample.weights, within, count)
    return classifier, describe(data, sample, classifier, within)


def _names(count: int, prefix: str) -> list[str]:
    """A to Z, then AA, AB and so on."""
    return [
        prefix + ("", *ascii_uppercase)[index // 26] + ascii_uppercase[index % 26]
        for index in range(count)
    ]
