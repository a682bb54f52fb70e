"""Labelled logs in the form that taught experts learn from."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from episodes._evaluation.labels import Labels
from episodes._symbols.timeline import Timeline
from episodes._voting.taught.training import Example

BETWEEN = "unlabelled"
_MOST_NAMES = 100  # More are serial numbers, not kinds of behaviour.


def label_names(labels: Sequence[Labels]) -> tuple[str, ...]:
    """The names to teach, in order of first use."""
    names = dict.fromkeys(name for own in labels for name in own.names if name)
    return tuple(names) if len(names) <= _MOST_NAMES else ()


def mean_length(timelines: Sequence[Timeline], labels: Sequence[Labels]) -> float:
    """Steps in a labelled episode, or a cautious guess if no log shows one that ends."""
    pairs = zip(timelines, labels, strict=True)
    mean = float(np.concatenate([own.lengths(len(t.axis))[own.known] for t, own in pairs]).mean())
    return mean if any(len(own.boundaries) for own in labels) else max(mean / 8, 1)


def example_of(timeline: Timeline, labels: Labels, names: Sequence[str]) -> Example:
    lengths = labels.lengths(len(timeline.axis))
    numbers: dict[str | None, int] = {name: number for number, name in enumerate(names)}
    runs = np.array([numbers.get(name, -1) for name in labels.names], dtype=np.int16)
    return Example(
        channels={channel.name: channel for channel in timeline.channels},
        labels=np.repeat(runs, lengths),
        known=np.repeat(labels.known, lengths),
        boundaries=labels.boundaries,
    )


def with_gaps_named(labels: Sequence[Labels]) -> list[Labels] | None:
    """The labels with the gaps between intervals as one more behaviour, if there are many gaps."""
    gaps = sum(own.names[1:-1].count(None) for own in labels if own.edges)
    runs = sum(int(own.known.sum()) for own in labels)
    return [_fill_gaps(own) for own in labels] if 4 * gaps >= runs else None


def _fill_gaps(labels: Labels) -> Labels:
    if not labels.edges or len(labels.names) < 3:
        return labels
    first, *inner, last = labels.names
    filled = (BETWEEN if name is None else name for name in inner)
    return replace(labels, names=(first, *filled, last))
