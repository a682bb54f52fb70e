"""Describing the taught labels, in the words that untaught kinds are described in."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from episodes._methods.descriptions import describe_kinds
from episodes._methods.taught.experts import Ensemble
from episodes._methods.taught.training import Example
from episodes._timeline.timeline import Timeline
from episodes._timeline.values import run_starts


def describe_labels(
    ensemble: Ensemble, timelines: Sequence[Timeline], examples: Sequence[Example]
) -> dict[str, str]:
    """Each label's description, commonest first, by the channels that tell the labels apart."""
    if not (expert := ensemble.label_expert):
        return dict.fromkeys(ensemble.names, "a taught label")
    weights: dict[str, float] = defaultdict(float)
    for feature, importance in zip(expert.model.features, expert.model.importance, strict=True):
        weights[feature.signal.channel] += importance
    starts = [np.union1d(run_starts(each.labels), each.boundaries) for each in examples]
    labels = [each.labels[first] for each, first in zip(examples, starts, strict=True)]
    count = len(ensemble.names)
    boundaries = [first[1:] for first in starts]
    texts = describe_kinds(timelines, boundaries, labels, count=count, weights=weights)
    steps = np.bincount(np.concatenate([each.labels for each in examples]) + 1, minlength=count + 1)
    return {ensemble.names[label]: texts[label] for label in np.argsort(-steps[1:], kind="stable")}
