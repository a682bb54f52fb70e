"""Finding how long episodes last: the length at which the boundaries stand out most clearly."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np

from episodes._arrays import Floats
from episodes._model.auto.stretches import Stretch
from episodes._model.auto.tuning import Tuning
from episodes._model.auto.view import View, frame_for
from episodes._voting.regimes.ranking import Ranking
from episodes._voting.regimes.weights import costs, misplaced_costs
from episodes._voting.threads import in_threads

_RUNG = 2**0.5
_SHORTEST = 4 * _RUNG
_BUDGET = 6000
"""Frames that are looked at for each length."""


def ladder(logs: Sequence[Stretch], tuning: Tuning) -> dict[float, Floats]:
    """The signs of each length, from a few steps to most of a log."""
    mean = sum(log.steps for log in logs) / len(logs)
    rungs = int(np.log(max(mean / 1.2 / _SHORTEST, 1)) / np.log(_RUNG)) + 1
    lengths = [_SHORTEST * _RUNG**rung for rung in range(rungs)]

    def measure(task: tuple[int, list[float]]) -> dict[float, Floats]:
        view = View.of(logs, task[0], tuning, _BUDGET)
        return {length: _signs(view, max(1, view.cuts_for(length, logs))) for length in task[1]}

    by_frame = groupby(lengths, lambda length: frame_for(length, tuning))
    tasks = [(frame, list(alike)) for frame, alike in by_frame]
    return {k: v for found in in_threads(measure, tasks) for k, v in found.items()}


def clearest(signs: dict[float, Floats], tuning: Tuning) -> float:
    """Neighbouring rungs back each other, since one alone can be clear by luck."""
    weights = [1, tuning.placement, -tuning.leftover, tuning.significance, tuning.modesty]
    clarity = np.pad(np.array(list(signs.values())) @ weights, 1, "edge")
    return list(signs)[np.convolve(clarity, [0.2, 0.6, 0.2], "valid").round(6).argmax()]


def _signs(view: View, count: int) -> Floats:
    """How well `count` boundaries stand out, as logs of ratios that compare across lengths.

    They are: the drop in votes past the last boundary, which means little if there are few; the
    loss from misplacing them all; the votes that as many more would get; how far the weakest
    is above chance; and, to settle ties, how near they come to ten episodes a log. Each is
    capped where more would say nothing new.
    """
    ranking, cuts = view.ranking, view.ranking.cuts(count)
    whole = costs(view.counts) @ view.weights + 1e-9
    misplacing = (misplaced_costs(view.counts, cuts) - costs(view.counts, cuts)) @ view.weights
    leftover = np.maximum(ranking.ordered[count : 2 * count], 0).sum()
    return np.array(
        [
            min(ranking.drop(count), 2) * count / (count + 2),
            np.log(max(misplacing / whole, 0.001)),
            np.log(max(leftover / whole, 0.05)),
            np.log(min(ranking.margin(count), 2)),
            -np.log1p(np.log((count / len(view.counts) + 1) / 10) ** 2),
        ]
    )


def natural_count(ranking: Ranking, near: int) -> int:
    """The number of boundaries, within a rung of `near`, past which the votes fall most."""
    tried = np.arange(max(1, int(near / _RUNG)), int(near * _RUNG) + 2)
    drops = sum(ranking.drop(tried, ratio) for ratio in (1, 1.05, 1.1, 1.2))
    return int(tried[np.argmax(np.round(drops, 6))])
