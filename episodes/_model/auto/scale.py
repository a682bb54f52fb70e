"""Finding how long episodes last: the length at which the votes are clearest."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np

from episodes._model.auto.stretches import Stretch
from episodes._model.auto.tuning import Tuning
from episodes._model.auto.view import View, frame_for
from episodes._voting.regimes.ranking import Ranking
from episodes._voting.regimes.weights import costs, misplaced_costs
from episodes._voting.threads import in_threads

_SHORTEST = 4
_RUNG = 2**0.5
_BUDGET = 6000
"""Frames that are looked at for each length."""


def natural_length(logs: Sequence[Stretch], tuning: Tuning) -> float:
    found = clarities(logs, tuning)
    return max(found, key=found.__getitem__)


def clarities(logs: Sequence[Stretch], tuning: Tuning) -> dict[float, float]:
    """The clarity of each length on a ladder, from a few steps to most of a log."""
    mean = sum(log.steps for log in logs) / len(logs)
    rungs = int(np.log(max(mean / _RUNG / _SHORTEST, 1)) / np.log(_RUNG)) + 1
    ladder = [_SHORTEST * _RUNG**rung for rung in range(rungs)]

    def measure(task: tuple[int, list[float]]) -> dict[float, float]:
        frame, lengths = task
        view = View.of(logs, frame, tuning, _BUDGET)
        return {
            length: clarity(view.ranking, max(1, view.cuts_for(length, logs)), tuning)
            for length in lengths
        }

    by_frame = groupby(ladder, lambda length: frame_for(length, tuning))
    tasks = [(frame, list(lengths)) for frame, lengths in by_frame]
    return {k: v for found in in_threads(measure, tasks) for k, v in found.items()}


def clarity(ranking: Ranking, count: int, tuning: Tuning) -> float:
    """How well `count` boundaries stand out."""
    return float(
        np.dot(signs(ranking, count), [1, tuning.placement_weight, -tuning.leftover_weight])
    )


def signs(ranking: Ranking, count: int) -> tuple[float, float, float]:
    """The drop in votes past the last boundary, the loss from misplacing them all, and the votes
    that as many more would get. All are logarithms of ratios, so scales can be compared."""
    sample, weights = [poll.counts for poll in ranking.polls], ranking.polls[0].weights
    cuts = ranking.cuts(count)
    whole = costs(sample) @ weights + 1e-9
    misplacing = (misplaced_costs(sample, cuts) - costs(sample, cuts)) @ weights
    leftover = np.maximum(ranking.ordered[count : 2 * count], 0).sum()
    return (
        ranking.drop(count),
        float(np.log(max(misplacing / whole, 1e-4))),
        float(np.log(max(leftover / whole, 1e-2))),
    )


def natural_count(ranking: Ranking, near: int) -> int:
    """The number of boundaries, within a rung of `near`, past which the votes fall most."""
    tried = np.arange(max(1, int(near / _RUNG)), int(near * _RUNG) + 2)
    drops = [sum(ranking.drop(count, r) for r in (1, 1.05, 1.1, 1.2)) for count in tried.tolist()]
    return int(tried[np.argmax(drops)])
