"""Finding how long episodes last: the length at which the boundaries stand out most clearly."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from episodes._methods.auto.chunks import Stretch
from episodes._methods.auto.params import Tuning
from episodes._methods.auto.ranking import Ranking
from episodes._methods.auto.sample import View, frame_for
from episodes._methods.auto.weights import costs, evenly_spaced_costs, misplaced_costs
from episodes._methods.threads import in_threads

_RUNG = 2**0.5
_SHORTEST = 4 * _RUNG
_BUDGET = 4096
"""Frames that are looked at for each length."""


@dataclass(frozen=True)
class Signs:
    """How well a number of boundaries stands out, in logs of ratios that compare across lengths.

    Each is capped where more would say nothing new.
    """

    drop: float
    """How far the votes fall past the last boundary, discounted where there are few."""
    placement: float
    """What is lost by moving each boundary halfway to a neighbour."""
    unevenness: float
    """What is lost by spacing them evenly."""
    leftover: float
    """The votes that as many boundaries again would get."""
    chance: float
    """How far the weakest boundary falls short of the votes that chance gives."""


def ladder(logs: Sequence[Stretch], tuning: Tuning) -> dict[float, Signs]:
    """The signs of each length, from a few steps to most of a log."""
    mean = sum(log.steps for log in logs) / len(logs)
    rungs = int(np.log(max(mean / 1.2 / _SHORTEST, 1)) / np.log(_RUNG)) + 1
    lengths = [_SHORTEST * _RUNG**rung for rung in range(rungs)]

    def measure(task: tuple[int, list[float]]) -> dict[float, Signs]:
        view = View.of(logs, task[0], tuning, _BUDGET)
        return {length: _signs(view, max(1, view.cuts_for(length, logs))) for length in task[1]}

    by_frame = groupby(lengths, lambda length: frame_for(length, tuning))
    tasks = [(frame, list(alike)) for frame, alike in by_frame]
    return {k: v for found in in_threads(measure, tasks) for k, v in found.items()}


def clearest(signs: dict[float, Signs], tuning: Tuning) -> float:
    """Neighbouring rungs back each other, since one alone can be clear by luck."""
    clarity = [
        each.drop
        + tuning.placement * each.placement
        + tuning.unevenness * each.unevenness
        - tuning.leftover * each.leftover
        + tuning.brevity * np.log(length)
        for length, each in signs.items()
    ]
    backed = np.convolve(np.pad(clarity, 1, "edge"), [0.2, 0.6, 0.2], "valid")
    backed -= [each.chance for each in signs.values()]
    return list(signs)[backed.round(6).argmax()]


def _signs(view: View, count: int) -> Signs:
    ranking, sample = view.ranking, view.counts
    cuts = ranking.rough_cuts(ranking.threshold(count))
    whole, best, misplaced, even = (
        float(each @ view.weights)
        for each in (
            costs(sample),
            costs(sample, cuts),
            misplaced_costs(sample, cuts),
            evenly_spaced_costs(sample, cuts),
        )
    )

    def log_share(nats: float, least: float) -> float:
        return float(np.log(max(nats / (whole + 1e-9), least)))

    return Signs(
        drop=min(ranking.drop(count), 2) * count / (count + 3),
        placement=log_share(misplaced - best, 0.001),
        unevenness=log_share(even - best, 0.01),
        leftover=log_share(np.maximum(ranking.ordered[count : 2 * count], 0).sum(), 0.05),
        chance=float(np.clip(-np.log(ranking.margin(count)), 0, 1)),
    )


def natural_count(rankings: Sequence[Ranking], near: int) -> int:
    """The number of boundaries, within a rung of `near`, past which the votes fall most."""
    tried = np.arange(max(1, int(near / _RUNG)), int(near * _RUNG) + 4)
    drops = sum(each.drop(tried, ratio) for each in rankings for ratio in (1, 1.05, 1.1, 1.2))
    return int(tried[np.argmax(np.round(drops, 6))])
