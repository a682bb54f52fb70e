"""Finding how long episodes last: the length at which the boundaries stand out most clearly."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from episodes._methods.auto.chunks import Chunk
from episodes._methods.auto.params import Tuning
from episodes._methods.auto.ranking import Ranking
from episodes._methods.auto.sample import ScaleSample, frame_for
from episodes._methods.auto.weights import costs, evenly_spaced_costs, misplaced_costs
from episodes._methods.threads import in_threads

_LENGTH_RATIO = 2**0.5
"""From one candidate length to the next."""
_SHORTEST = 4 * _LENGTH_RATIO
_BUDGET = 4096
"""Frames that are looked at for each length."""
_MIN_EPISODES = 1.2
"""In a mean log, at the longest candidate."""
_SMOOTHING = (0.2, 0.6, 0.2)
_RANK_RATIOS = (1, 1.05, 1.1, 1.2)
"""Widths, as ratios of ranks, over which the drop in votes is measured."""


@dataclass(frozen=True)
class ScaleScores:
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


def score_scales(logs: Sequence[Chunk], tuning: Tuning) -> dict[float, ScaleScores]:
    """The scores of each length, from a few steps to most of a log."""
    mean = sum(log.steps for log in logs) / len(logs)
    candidates = int(np.log(max(mean / _MIN_EPISODES / _SHORTEST, 1)) / np.log(_LENGTH_RATIO)) + 1
    lengths = [_SHORTEST * _LENGTH_RATIO**index for index in range(candidates)]

    def measure(task: tuple[int, list[float]]) -> dict[float, ScaleScores]:
        sample = ScaleSample.of(logs, task[0], tuning, _BUDGET)
        return {length: _score(sample, max(1, sample.cuts_for(length, logs))) for length in task[1]}

    by_frame = groupby(lengths, lambda length: frame_for(length, tuning))
    tasks = [(frame, list(alike)) for frame, alike in by_frame]
    return {k: v for found in in_threads(measure, tasks) for k, v in found.items()}


def best_scale(scores: dict[float, ScaleScores], tuning: Tuning) -> float:
    """The length with the best smoothed score, since one alone can score well by luck."""
    clarity = [
        each.drop
        + tuning.placement * each.placement
        + tuning.unevenness * each.unevenness
        - tuning.leftover * each.leftover
        + tuning.brevity * np.log(length)
        for length, each in scores.items()
    ]
    backed = np.convolve(np.pad(clarity, 1, "edge"), _SMOOTHING, "valid")
    backed -= [each.chance for each in scores.values()]
    return list(scores)[backed.round(6).argmax()]


def _score(sample: ScaleSample, count: int) -> ScaleScores:
    ranking, counts = sample.ranking, sample.counts
    cuts = ranking.rough_cuts(ranking.threshold(count))
    whole, best, misplaced, even = (
        float(each @ sample.weights)
        for each in (
            costs(counts),
            costs(counts, cuts),
            misplaced_costs(counts, cuts),
            evenly_spaced_costs(counts, cuts),
        )
    )

    def log_share(nats: float, least: float) -> float:
        return float(np.log(max(nats / (whole + 1e-9), least)))

    return ScaleScores(
        drop=min(ranking.drop(count), 2) * count / (count + 3),
        placement=log_share(misplaced - best, 0.001),
        unevenness=log_share(even - best, 0.01),
        leftover=log_share(np.maximum(ranking.ordered[count : 2 * count], 0).sum(), 0.05),
        chance=float(np.clip(-np.log(ranking.margin(count)), 0, 1)),
    )


def natural_count(rankings: Sequence[Ranking], near: int) -> int:
    """The number of boundaries, within one candidate of `near`, past which the votes fall most."""
    tried = np.arange(max(1, int(near / _LENGTH_RATIO)), int(near * _LENGTH_RATIO) + 4)
    drops = sum(each.drop(tried, ratio) for each in rankings for ratio in _RANK_RATIOS)
    return int(tried[np.argmax(np.round(drops, 6))])
