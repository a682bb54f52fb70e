"""Cross-validation, and from it the weights of the experts and the threshold."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise, product

import numpy as np

from episodes._arrays import Bools, Floats, Ints
from episodes._evaluation.case import Case
from episodes._evaluation.pairing import earliest_partners
from episodes._evaluation.truth import Truth
from episodes._methods.taught.experts import EnsembleWeights
from episodes._methods.taught.predict import candidates, taught_votes
from episodes._methods.taught.training import Example, Trainer
from episodes._span import Span

_FOLDS = 4
_DISTINCT = 0.7
DEFAULT_WEIGHTS = EnsembleWeights(
    labels=0.7, boundaries=0.3, untaught=0, pretrained=0, threshold=0.4
)
"""For labels that are too few to hold any out."""
UNTAUGHT_ONLY = EnsembleWeights(labels=0, boundaries=0, untaught=1, pretrained=0, threshold=0.4)
"""Gives the untaught boundaries as they are."""

_BLENDS = np.array([quarters for quarters in product(range(5), repeat=4) if sum(quarters) == 4]) / 4
_BLEND_PRIOR = np.exp(_BLENDS @ [0, 4, 0, 2])
"""Few boundaries seldom show which expert is best. The boundary expert then usually is."""
_THRESHOLDS = np.linspace(0.15, 0.7, 12)
_THRESHOLD_PRIOR = np.exp(-20 * (_THRESHOLDS - 0.3) ** 2)


@dataclass(frozen=True)
class Part:
    """Steps of one example."""

    example: int
    start: int
    stop: int


@dataclass(frozen=True, eq=False)
class FoldResult:
    """A held-out part: a row of votes from each expert, and the truth in its log's steps."""

    part: Part
    votes: Floats
    truth: Truth
    boundaries: int
    guesses: Ints
    """The label expert's label for each step."""


def cross_validate(
    trainer: Trainer,
    examples: Sequence[Example],
    cases: Sequence[Case],
    untaught: Sequence[Floats],
    tolerance: int,
) -> list[FoldResult]:
    """`untaught` has, for each example, a row from each of the two experts that need no labels."""
    results = []
    for fold in folds(examples):
        shown = _outside(fold, examples)
        experts = trainer.label_expert(shown), trainer.boundary_expert(shown)
        for part in fold:
            example = examples[part.example]
            votes, guesses = taught_votes(*experts, example.channels, part.start, part.stop)
            votes = np.vstack([votes, untaught[part.example][:, part.start : part.stop]])
            first, last = np.searchsorted(example.boundaries, [part.start, part.stop])
            truth = Truth.of(cases[part.example], Span(tolerance, "steps"))
            results.append(FoldResult(part, votes, truth, int(last - first), guesses))
    return results


def is_distinct(label: int, results: Sequence[FoldResult], examples: Sequence[Example]) -> bool:
    """Whether the held-out steps with this label, and those with others, were told apart."""
    counts = np.zeros((2, 2))
    for result in results:
        true = examples[result.part.example].labels[result.part.start : result.part.stop]
        sides = np.array([true == label, result.guesses == label], dtype=np.int8)
        np.add.at(counts, tuple(sides[:, true >= 0]), 1)
    return bool((counts.diagonal() >= _DISTINCT * counts.sum(axis=1)).all())


def folds(examples: Sequence[Example]) -> list[list[Part]]:
    """Groups of parts to hold out in turn: whole logs if there are enough, else their pieces."""
    counts = np.array([len(example.boundaries) for example in examples])
    if not counts.any() or (len(examples) == 1 and not _repeats_itself(examples[0])):
        return []
    parts = [
        part
        for index, example in enumerate(examples)
        for part in _pieces(index, example, round(_FOLDS * counts[index] / counts.sum()))
    ]
    groups = [parts[first::_FOLDS] for first in range(min(_FOLDS, len(parts)))]
    return groups if len(groups) > 1 else []


def _repeats_itself(example: Example) -> bool:
    """Whether one part of a log can teach another.

    A procedure shown once cannot, and that says nothing about its next showing.
    """
    labels = example.labels[np.r_[0, example.boundaries]]
    return len(labels) >= 1.5 * len(np.unique(labels))


def _pieces(index: int, example: Example, count: int) -> list[Part]:
    """The labelled steps, cut halfway between boundaries into pieces with equally many."""
    labelled = np.r_[np.flatnonzero(example.known), example.boundaries - 1, example.boundaries]
    boundaries = example.boundaries
    count = max(min(count, len(boundaries)), 1)
    firsts = len(boundaries) * np.arange(1, count) // count
    cuts = (boundaries[firsts - 1] + boundaries[firsts] + 1) // 2
    edges = [int(labelled.min()), *cuts.tolist(), int(labelled.max()) + 1]
    return [Part(index, start, stop) for start, stop in pairwise(edges)]


def _outside(fold: Sequence[Part], examples: Sequence[Example]) -> list[Bools]:
    shown = [np.ones(len(example.labels), dtype=bool) for example in examples]
    for part in fold:
        shown[part.example][part.start : part.stop] = False
    return shown


def choose_weights(
    results: Sequence[FoldResult], tolerance: int, *, named: bool
) -> EnsembleWeights:
    """The shares and the threshold.

    With few boundaries the best setting is partly luck, so all settings are averaged, each by
    its prior and by how well it did. The more boundaries there are, the more the winner counts.
    `named` says whether there is a label expert.
    """
    boundaries = sum(result.boundaries for result in results)
    if not boundaries:
        return DEFAULT_WEIGHTS
    has_pretrained = any(result.votes[3].any() for result in results)
    possible = ([named, 1, 1, has_pretrained] >= _BLENDS).all(axis=1)
    blends, prior = _BLENDS[possible], _BLEND_PRIOR[possible]
    scores = np.array([_f1_curve(results, blend, _THRESHOLDS, tolerance) for blend in blends])
    shares = np.average(
        blends, axis=0, weights=prior * _softmax_weights(scores, boundaries).sum(axis=1)
    )
    scores = _f1_curve(results, shares, _THRESHOLDS, tolerance)
    threshold = np.average(
        _THRESHOLDS, weights=_THRESHOLD_PRIOR * _softmax_weights(scores, boundaries)
    )
    weights = EnsembleWeights(*np.append(shares, threshold).tolist())
    taught, untaught = (held_out_f1(results, each, tolerance) for each in (weights, UNTAUGHT_ONLY))
    return UNTAUGHT_ONLY if weights.untaught > 0.5 and taught <= untaught else weights


def held_out_f1(results: Sequence[FoldResult], weights: EnsembleWeights, tolerance: int) -> float:
    return float(_f1_curve(results, weights.shares, np.array([weights.threshold]), tolerance)[0])


def _f1_curve(
    results: Sequence[FoldResult], shares: Floats, thresholds: Floats, tolerance: int
) -> Floats:
    """F1 over all the folds, at each threshold."""
    hits, errors = np.zeros(len(thresholds)), np.zeros(len(thresholds))
    for result in results:
        steps, won = candidates(shares @ result.votes, tolerance)
        for index, threshold in enumerate(thresholds):
            found = steps[won > threshold] + result.part.start
            matched = earliest_partners(*result.truth.targets.reach(found))
            false_alarms = result.truth.judges(np.delete(found, matched)).sum()
            hits[index] += len(matched)
            errors[index] += false_alarms + max(result.boundaries - len(matched), 0)
    return 2 * hits / np.maximum(2 * hits + errors, 1)


def _softmax_weights(scores: Floats, boundaries: int) -> Floats:
    """Softmax weights over F1, with temperature 1 / number of boundaries."""
    return np.exp(boundaries * (scores - scores.max()))
