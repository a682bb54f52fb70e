"""Describing the taught labels, in the words that untaught kinds are described in."""

from collections.abc import Sequence

import numpy as np

from episodes._methods.auto.chunks import Chunk, sample_chunks
from episodes._methods.auto.describe import describe
from episodes._methods.auto.params import TUNING
from episodes._methods.auto.quantise import fit_quantiser
from episodes._methods.auto.sample import frame_for
from episodes._methods.auto.scaling import fit_scalers
from episodes._methods.taught.experts import Ensemble
from episodes._methods.taught.training import Example
from episodes._timeline.timeline import Timeline

_CHANNELS = 8
_FRAMES = 8192


def describe_labels(
    ensemble: Ensemble, timelines: Sequence[Timeline], examples: Sequence[Example]
) -> dict[str, str]:
    """Each label's description, commonest first, by the channels that tell the labels apart."""
    expert = ensemble.label_expert
    telling = expert.model.channels[:_CHANNELS] if expert else ()
    scalers = tuple(scaler for scaler in fit_scalers(timelines) if scaler.name in telling)
    if not expert or not scalers:
        return dict.fromkeys(ensemble.names, "a taught label")
    logs = [Chunk.whole(scalers, timeline) for timeline in timelines]
    frame = frame_for(expert.length, TUNING)
    sample = [chunk.frames(frame) for chunk in sample_chunks(logs, frame, _FRAMES)]
    quantiser = fit_quantiser(scalers, frame, sample, TUNING.feature_levels)
    firsts = np.cumsum(quantiser.sizes) - quantiser.sizes
    counts = np.zeros((len(ensemble.names), sum(quantiser.sizes)))
    for log, example in zip(logs, examples, strict=True):
        steps = np.flatnonzero(example.labels >= 0)
        symbols = quantiser.apply(log.frames(frame)).symbols
        for first, stream in zip(firsts, symbols, strict=True):
            np.add.at(counts, (example.labels[steps], first + stream[steps // frame]), 1)
    totals = counts.sum(axis=1) / len(firsts)
    texts = describe(quantiser, counts / totals[:, None], totals / totals.sum())
    return {ensemble.names[label]: texts[label] for label in np.argsort(-totals, kind="stable")}
