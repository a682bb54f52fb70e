"""Teaching the two experts, from all the examples or from all but a held-out part."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from episodes._arrays import Bools, Floats, Ints
from episodes._evaluation.labels import Labels
from episodes._methods.taught.experts import BoundaryExpert, LabelExpert, TreeModel, table_of
from episodes._methods.taught.features import (
    Channels,
    Feature,
    Signal,
    features_of,
)
from episodes._methods.taught.fit_trees import fit_classifier, fit_regressor
from episodes._methods.taught.markov import fit_transitions
from episodes._methods.taught.pool import COLUMNS, MAX_SIGNALS, Pool
from episodes._methods.taught.trees import Trees
from episodes._timeline.timeline import Timeline

_ROWS = 4000
_CELLS = 16_000_000  # Logs with thousands of channels get fewer rows.
_ACTIVITY = ("activity before", "activity after")
BETWEEN = "unlabelled"
_MAX_NAMES = 100  # More are serial numbers, not kinds of behaviour.


@dataclass(frozen=True, eq=False)
class Example:
    """A labelled log. `labels` and `known` have an entry for each step."""

    channels: Channels
    labels: Ints
    """The number of the label's name, or -1 for none."""
    known: Bools
    """Whether a boundary here would have been marked."""
    boundaries: Ints


class _Sample:
    """Features at a bounded number of steps, with rare classes drawn more often than their share.

    `classes` has an array for each example, with -1 at the steps to leave out.
    """

    def __init__(
        self,
        examples: Sequence[Example],
        features: Sequence[Feature],
        classes: Sequence[Ints],
        pool: Pool | None = None,
    ) -> None:
        random = np.random.default_rng(0)
        counts = np.bincount(np.concatenate(classes) + 1, minlength=2)[1:]
        rows = min(_ROWS, max(_CELLS // len(features), 500))
        rates = rows / np.sqrt(counts.clip(1)) / max(np.sqrt(counts).sum(), 1)
        rates = np.append(rates, 0)  # For class -1.
        self._features, self._pool = features, pool
        self._steps = [np.flatnonzero(random.random(len(own)) < rates[own]) for own in classes]
        self._classes = self._pick(classes)
        self._table = np.vstack(
            [
                table_of(features, pool, example.channels, steps)
                for example, steps in zip(examples, self._steps, strict=True)
            ]
        )
        _fill_unknown(self._table, random)

    def rows(self, shown: Sequence[Bools]) -> tuple[Floats, Ints]:
        chosen = self._pick(shown)
        return self._table[chosen], self._classes[chosen]

    def model(self, columns: Ints, importance: Floats, trees: Trees) -> TreeModel:
        features = tuple(self._features[c] for c in columns if c < len(self._features))
        return TreeModel(features, tuple(importance[: len(features)].tolist()), trees, self._pool)

    def _pick(self, arrays: Sequence[Ints] | Sequence[Bools]) -> Ints:
        return np.concatenate([own[steps] for own, steps in zip(arrays, self._steps, strict=True)])


class Trainer:
    """Reads the examples once, then teaches experts from the steps that it is `shown`.

    The experts look up to `context` episodes of `length` steps either side of a step.
    """

    def __init__(
        self,
        examples: Sequence[Example],
        signals: Sequence[Signal],
        length: float,
        tolerance: int,
        context: float,
    ) -> None:
        self._examples, self._length, self._blur = examples, length, tolerance // 2
        self._names = max(int(example.labels.max()) for example in examples) + 1
        states = features_of(
            signals,
            ("level", "move"),
            ("slope before", "slope after", *_ACTIVITY),
            context * length,
        )
        changes = features_of(
            signals,
            ("level", "move", "move size"),
            ("shift", "shift size", "stir", *_ACTIVITY),
            context * length,
        )
        self._states = _Sample(examples, states, [example.labels for example in examples])
        pool = Pool(tuple(signals[:: -(-len(signals) // MAX_SIGNALS)]), length)
        self._changes = _Sample(examples, changes, [self._nearness(one) for one in examples], pool)

    def label_expert(self, shown: Sequence[Bools]) -> LabelExpert | None:
        table, labels = self._states.rows(shown)
        if len(np.unique(labels)) < 2:
            return None
        model = self._states.model(*fit_classifier(table, labels, self._names))
        sequences = [
            np.where(seen, example.labels, -1)
            for example, seen in zip(self._examples, shown, strict=True)
        ]
        return LabelExpert(model, fit_transitions(sequences, self._names), self._length)

    def boundary_expert(self, shown: Sequence[Bools]) -> BoundaryExpert | None:
        table, near = self._changes.rows(shown)
        if len(np.unique(near)) < 2:
            return None
        model = self._changes.model(*fit_regressor(table, near.astype(np.float64), COLUMNS))
        return BoundaryExpert(model, self._blur)

    def _nearness(self, example: Example) -> Ints:
        """1 at the steps beside a boundary, 0 at those known to be far from one, else -1."""
        classes = np.where(example.known, 0, -1).astype(np.int8)
        for boundary in example.boundaries.tolist():
            classes[max(boundary - self._blur, 0) : boundary + self._blur + 1] = 1
        return classes


def _fill_unknown(table: Floats, random: np.random.Generator) -> None:
    """Draw each NaN from the rest of its column, so that it says nothing about its row."""
    for column in table.T:
        unknown = np.isnan(column)
        if unknown.all():
            column[:] = 0
        elif unknown.any():
            column[unknown] = random.choice(column[~unknown], unknown.sum())


def label_names(labels: Sequence[Labels]) -> tuple[str, ...]:
    """The names to teach, in order of first use."""
    names = dict.fromkeys(name for own in labels for name in own.names if name)
    return tuple(names) if len(names) <= _MAX_NAMES else ()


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
