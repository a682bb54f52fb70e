"""Trying the taught experts on labels that they were not shown."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from episodes._arrays import Bools, Floats, Ints
from episodes._evaluation.case import Case
from episodes._evaluation.truth import Truth
from episodes._model.teaching.applying import taught_votes
from episodes._span import Span
from episodes._voting.taught.training import Example, Teacher

_FOLDS = 4
_DISTINCT = 0.7


@dataclass(frozen=True)
class Part:
    """Steps of one example."""

    example: int
    start: int
    stop: int


@dataclass(frozen=True, eq=False)
class Trial:
    """A held-out part: a row of votes from each voter, and the truth in its log's steps."""

    part: Part
    votes: Floats
    truth: Truth
    boundaries: int
    guesses: Ints
    """The label expert's label for each step."""


def run_trials(
    teacher: Teacher,
    examples: Sequence[Example],
    cases: Sequence[Case],
    untaught: Sequence[Floats],
    reach: int,
) -> list[Trial]:
    trials = []
    for fold in folds(examples):
        shown = _outside(fold, examples)
        experts = teacher.label_expert(shown), teacher.boundary_expert(shown)
        for part in fold:
            example = examples[part.example]
            votes, guesses = taught_votes(*experts, example.channels, part.start, part.stop)
            votes = np.vstack([votes, untaught[part.example][part.start : part.stop]])
            first, last = np.searchsorted(example.boundaries, [part.start, part.stop])
            truth = Truth.of(cases[part.example], Span(reach, "steps"))
            trials.append(Trial(part, votes, truth, int(last - first), guesses))
    return trials


def is_distinct(label: int, trials: Sequence[Trial], examples: Sequence[Example]) -> bool:
    """Whether the held-out steps with this label, and those with others, were told apart."""
    counts = np.zeros((2, 2))
    for trial in trials:
        true = examples[trial.part.example].labels[trial.part.start : trial.part.stop]
        sides = np.array([true == label, trial.guesses == label], dtype=np.int8)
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
