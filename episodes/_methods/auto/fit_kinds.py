"""Learning the kinds of a group of logs from its episodes."""

from collections.abc import Sequence
from string import ascii_uppercase

import numpy as np

from episodes._arrays import Floats, Ints
from episodes._methods.auto.chunks import Chunk
from episodes._methods.auto.clustering import cluster_kinds
from episodes._methods.auto.describe import describe
from episodes._methods.auto.kinds import KindClassifier
from episodes._methods.auto.params import TUNING
from episodes._methods.auto.sample import ScaleSample, frame_for
from episodes._methods.auto.scaling import fit_scalers
from episodes._methods.auto.weights import inverse_entropy
from episodes._timeline.timeline import Timeline

NO_CHANGE = "no change of behaviour found"


def fit_classifier(
    sample: ScaleSample, weights: Floats, cuts: Sequence[Ints]
) -> tuple[KindClassifier, list[str]]:
    """The kinds of the sample's episodes, commonest first, and their descriptions."""
    counts = np.concatenate(
        [c.episodes(found) for c, found in zip(sample.counts, cuts, strict=True)]
    )
    # A stream that seldom changes is telling about boundaries, but says little about kinds.
    weights = weights / inverse_entropy(sample.counts, TUNING.entropy_floor)
    frequencies, shares = cluster_kinds(counts, sample.counts[0].sizes, weights)
    descriptions = describe(sample.quantiser, frequencies, shares, weights)
    return KindClassifier(sample.quantiser, weights, frequencies), descriptions


def classifier_for(
    timelines: Sequence[Timeline], boundaries: Sequence[Ints]
) -> tuple[KindClassifier | None, list[str]]:
    """The kinds of episodes that another method found."""
    scalers = fit_scalers(timelines)
    if not scalers:
        return None, [NO_CHANGE]
    logs = [Chunk.whole(scalers, timeline) for timeline in timelines]
    length = sum(log.steps for log in logs) / sum(len(found) + 1 for found in boundaries)
    sample = ScaleSample.of(logs, frame_for(length, TUNING), TUNING)
    of_log = {id(log.channels): found for log, found in zip(logs, boundaries, strict=True)}
    cuts = []
    for chunk, counts in zip(sample.chunks, sample.counts, strict=True):
        frames = np.unique((of_log[id(chunk.channels)] - chunk.start) // sample.quantiser.frame)
        cuts.append(frames[(frames > 0) & (frames < counts.frames)])
    return fit_classifier(sample, sample.weights, cuts)


def kind_names(descriptions: Sequence[str], prefix: str) -> dict[str, str]:
    return {prefix + name: text for name, text in zip(ascii_uppercase, descriptions, strict=False)}
