"""One configuration of training, its cross-validated F1, and the ensemble that it gives."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from episodes._arrays import Floats
from episodes._errors import InputError
from episodes._evaluation.case import Case
from episodes._evaluation.labels import Labels
from episodes._methods.resample import step_range
from episodes._methods.taught.experts import Ensemble, EnsembleWeights
from episodes._methods.taught.features import find_signals
from episodes._methods.taught.predict import untaught_votes
from episodes._methods.taught.training import Example, Trainer, example_of, label_names, mean_length
from episodes._methods.taught.validation import (
    FoldResult,
    choose_weights,
    cross_validate,
    held_out_f1,
)
from episodes._methods.types import Segmentation
from episodes._timeline.timeline import Timeline

_TOLERANCE = 0.1
_RADIUS = 0.15
"""In mean episodes: how near a true boundary a hit lies, and from how far votes are gathered."""
_MIN_NARROW_GAIN = 0.05
"""In F1. For that much, votes are gathered only from within the tolerance."""


@dataclass(frozen=True, eq=False)
class TrainingRun:
    timelines: Sequence[Timeline]
    labels: Sequence[Labels]
    untaught: Sequence[Segmentation]
    pretrained: Sequence[Floats]
    context: float = 0.5
    """How far the experts look either side of a step, in mean episodes."""
    _weights: dict[int, EnsembleWeights] = field(default_factory=dict, init=False)

    @cached_property
    def names(self) -> tuple[str, ...]:
        return label_names(self.labels)

    @cached_property
    def examples(self) -> list[Example]:
        pairs = zip(self.timelines, self.labels, strict=True)
        return [example_of(timeline, labels, self.names) for timeline, labels in pairs]

    @cached_property
    def fold_results(self) -> list[FoldResult]:
        logs = zip(self.timelines, self.labels, self.untaught, strict=True)
        cases = [Case(log.name, log.axis, found.boundaries, own) for log, own, found in logs]
        pairs = zip(self.untaught, self.pretrained, strict=True)
        votes = [np.array([untaught_votes(found), pretrained]) for found, pretrained in pairs]
        return cross_validate(self._trainer, self.examples, cases, votes, self._tolerance)

    @property
    def f1(self) -> float:
        return self._f1_at(self._radius)

    def ensemble(self) -> Ensemble:
        """With experts taught from all the labels."""
        everything = [np.ones(len(timeline.axis), dtype=bool) for timeline in self.timelines]
        return Ensemble(
            self.names,
            self._trainer.label_expert(everything),
            self._trainer.boundary_expert(everything),
            self._weights_at(self._radius),
            self._radius,
            step_range(self.timelines),
            self._length,
        )

    @cached_property
    def _length(self) -> float:
        return mean_length(self.timelines, self.labels)

    @property
    def _tolerance(self) -> int:
        return max(round(_TOLERANCE * self._length), 1)

    @cached_property
    def _radius(self) -> int:
        """Too wide a radius makes one boundary of the two around a brief behaviour."""
        wide, narrow = max(round(_RADIUS * self._length), 1), self._tolerance
        gain = self._f1_at(narrow) - self._f1_at(wide) if narrow < wide else 0
        return narrow if gain > _MIN_NARROW_GAIN else wide

    @cached_property
    def _trainer(self) -> Trainer:
        signals = find_signals([example.channels for example in self.examples])
        if not signals:
            cause = "no channel changes, so there is nothing to teach from"
            raise InputError(self.timelines[0].name, cause)
        return Trainer(self.examples, signals, self._length, self._tolerance, self.context)

    def _weights_at(self, radius: int) -> EnsembleWeights:
        if radius not in self._weights:
            named = len(self.names) > 1
            self._weights[radius] = choose_weights(self.fold_results, radius, named=named)
        return self._weights[radius]

    def _f1_at(self, radius: int) -> float:
        return held_out_f1(self.fold_results, self._weights_at(radius), radius)
