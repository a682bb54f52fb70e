"""Describing the taught labels, in the words that untaught kinds are described in."""

from collections.abc import Sequence

import numpy as np

from episodes._methods.auto.chunks import Stretch, spread
from episodes._methods.auto.describe import describe
from episodes._methods.auto.params import TUNING
from episodes._methods.auto.quantise import learn_coding
from episodes._methods.auto.sample import frame_for
from episodes._methods.auto.scaling import learn_gauges
from episodes._methods.taught.experts import Lesson
from episodes._methods.taught.training import Example
from episodes._timeline.timeline import Timeline

_CHANNELS = 8
_FRAMES = 8192


def describe_labels(
    lesson: Lesson, timelines: Sequence[Timeline], examples: Sequence[Example]
) -> dict[str, str]:
    """Each label's description, commonest first, by the channels that tell the labels apart."""
    expert = lesson.label_expert
    telling = expert.judge.channels[:_CHANNELS] if expert else ()
    gauges = tuple(gauge for gauge in learn_gauges(timelines) if gauge.name in telling)
    if not expert or not gauges:
        return dict.fromkeys(lesson.names, "a taught label")
    logs = [Stretch.whole(gauges, timeline) for timeline in timelines]
    frame = frame_for(expert.length, TUNING)
    sample = [stretch.frames(frame) for stretch in spread(logs, frame, _FRAMES)]
    coding = learn_coding(gauges, frame, sample, TUNING.aspect_levels)
    firsts = np.cumsum(coding.sizes) - coding.sizes
    counts = np.zeros((len(lesson.names), sum(coding.sizes)))
    for log, example in zip(logs, examples, strict=True):
        steps = np.flatnonzero(example.labels >= 0)
        symbols = coding.apply(log.frames(frame)).symbols
        for first, stream in zip(firsts, symbols, strict=True):
            np.add.at(counts, (example.labels[steps], first + stream[steps // frame]), 1)
    totals = counts.sum(axis=1) / len(firsts)
    texts = describe(coding, counts / totals[:, None], totals / totals.sum())
    return {lesson.names[label]: texts[label] for label in np.argsort(-totals, kind="stable")}
