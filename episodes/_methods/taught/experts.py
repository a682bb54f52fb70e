"""The two taught experts. A vote is the chance that a boundary lies just before a step."""

from collections.abc import Sequence
from dataclasses import astuple, dataclass
from functools import cached_property

import numpy as np

from episodes._arrays import Floats, Ints
from episodes._methods.taught.features import CHUNK, Channels, Feature, compute_features
from episodes._methods.taught.markov import forward_backward
from episodes._methods.taught.pool import COLUMNS, Pool
from episodes._methods.taught.trees import Trees

_PROBABILITY_FLOOR = 0.01  # No one step can rule a label out.
_LOOKS_PER_EPISODE = 100  # Neighbouring steps repeat each other, so each counts for less than one.


def table_of(
    features: Sequence[Feature], pool: Pool | None, channels: Channels, steps: Ints
) -> Floats:
    """What trees read: a row for each of the sorted steps."""
    table = compute_features(features, channels, steps)
    return np.hstack([table, pool.compute(channels, steps)]) if pool else table


@dataclass(frozen=True, eq=False)
class TreeModel:
    """Trees, the features that they read, and how much each feature mattered in teaching."""

    features: tuple[Feature, ...]
    importance: tuple[float, ...]
    trees: Trees
    pool: Pool | None = None
    """Its columns follow those of `features`."""

    def __post_init__(self) -> None:
        columns = len(self.features) + COLUMNS * bool(self.pool)
        if self.trees.columns.max() >= columns or len(self.features) != len(self.importance):
            raise ValueError("the trees and the features do not match")

    @cached_property
    def channels(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(feature.signal.channel for feature in self.features))

    def predict(self, channels: Channels, steps: Ints) -> Floats:
        parts = np.split(steps, range(CHUNK, len(steps), CHUNK))
        tables = (table_of(self.features, self.pool, channels, part) for part in parts)
        return np.vstack([self.trees.predict(table) for table in tables])

    def coverage(self, channels: Channels) -> float:
        """Fraction of the feature importance whose channels this log has."""
        there = [feature.signal.is_in(channels) for feature in self.features]
        return float(np.average(there, weights=np.add(self.importance, 1e-12)))


@dataclass(frozen=True, eq=False)
class LabelExpert:
    """A hidden Markov model over boosted trees. It votes where one label gives way to another."""

    model: TreeModel
    transitions: Floats
    length: float

    def __post_init__(self) -> None:
        count = self.model.trees.outputs.shape[1]
        if self.transitions.shape != (count, count) or not (self.transitions > 0).all():
            raise ValueError("the transitions do not match the labels")
        if not 1 <= self.length < 1 << 32:
            raise ValueError("the length is impossible")

    def vote(self, channels: Channels, start: int, stop: int) -> tuple[Floats, Ints]:
        """The votes over these steps, and each step's likeliest label."""
        from scipy.special import softmax  # Slow to import.

        margin = round(8 * self.length)
        stride = max(CHUNK, 8 * margin)
        weight = min(_LOOKS_PER_EPISODE / self.length, 3)
        votes, labels = [], []
        for first in range(start, stop, stride):
            steps = np.arange(max(first - margin, start), min(first + stride + margin, stop))
            evidence = (
                softmax(self.model.predict(channels, steps), axis=1) + _PROBABILITY_FLOOR
            ) ** weight
            changes, likeliest = forward_backward(evidence, self.transitions)
            own = slice(first - steps[0], first - steps[0] + stride)
            votes.append(changes[own])
            labels.append(likeliest[own])
        return np.concatenate(votes), np.concatenate(labels)


@dataclass(frozen=True, eq=False)
class BoundaryExpert:
    """Votes for changes that look like the taught boundaries, whatever the behaviours are.

    Its regression forest gives the chance of a boundary within `blur` steps.
    """

    model: TreeModel
    blur: int

    def __post_init__(self) -> None:
        if not 0 <= self.blur < 1 << 32:
            raise ValueError("the blur is impossible")

    def vote(self, channels: Channels, start: int, stop: int) -> Floats:
        stride = self.blur // 4 + 1
        steps = np.arange(start, stop, stride)
        chances = self.model.predict(channels, steps)[:, 0]
        return np.interp(np.arange(start, stop), steps, chances) / (2 * self.blur + 1)


@dataclass(frozen=True)
class EnsembleWeights:
    """Each expert's share of the vote, and the vote that a boundary needs."""

    labels: float
    boundaries: float
    untaught: float
    pretrained: float
    threshold: float

    def __post_init__(self) -> None:
        if not all(0 <= value <= 1 for value in astuple(self)):
            raise ValueError("shares and thresholds lie between 0 and 1")

    @property
    def shares(self) -> Floats:
        return np.array([self.labels, self.boundaries, self.untaught, self.pretrained])


@dataclass(frozen=True, eq=False)
class Ensemble:
    names: tuple[str, ...]
    """The labels, as the label expert numbers them. Empty if only boundaries were taught."""
    label_expert: LabelExpert | None
    boundary_expert: BoundaryExpert | None
    weights: EnsembleWeights
    tolerance: int
    """Votes this many steps apart are for the same boundary."""
    step_seconds: tuple[float, float] | None = None
    """The shortest and the longest step among the taught logs that have a clock."""
    length: float | None = None
    """Steps in the mean labelled episode. None in a version 1 model, which has one scale."""

    def __post_init__(self) -> None:
        if self.label_expert and len(self.label_expert.transitions) != len(self.names):
            raise ValueError("the label expert does not match the labels")
        if not 0 < self.tolerance < 1 << 32:
            raise ValueError("the tolerance is impossible")

    @property
    def channels(self) -> tuple[str, ...]:
        """Those that the experts read."""
        experts = (self.label_expert, self.boundary_expert)
        models = [expert.model for expert in experts if expert]
        names = [name for model in models for name in model.channels]
        names += [signal.channel for model in models if model.pool for signal in model.pool.signals]
        return tuple(dict.fromkeys(names))
