"""All that a score is made from, as sums over logs."""

from dataclasses import dataclass, fields

import numpy as np

from episodes._arrays import SECOND, Floats
from episodes._evaluation import counts, overlap
from episodes._evaluation.case import Case
from episodes._evaluation.matching import match
from episodes._evaluation.scores import Matching, Score
from episodes._evaluation.truth import Truth
from episodes._span import Span


@dataclass(eq=False)
class Tally:
    """`hits` and `located` have a row each for the result, the random and all-locations baselines.

    The others are a total and what to divide it by.
    """

    hits: Floats
    located: Floats
    covered: Floats
    steps_off: Floats
    seconds_off: Floats
    table: overlap.Table

    @classmethod
    def empty(cls) -> "Tally":
        covered, steps, seconds = np.zeros((3, 2))
        return cls(np.zeros((3, 4)), np.zeros((3, 3)), covered, steps, seconds, overlap.Table())

    @classmethod
    def of(cls, case: Case, tolerance: Span, matching: Matching, random: counts.Draws) -> "Tally":
        truth, matched = Truth.of(case, tolerance), match(case, tolerance, matching)
        right, true = len(matched.hits), len(case.labels.boundaries)
        hits = [right + len(matched.false_alarms), right, true, true - len(matched.misses)]
        baselines = (random, counts.all_locations(case))
        everyone = (counts.Draws(case.boundaries), *baselines)
        times = case.axis.times
        seconds = np.abs(times[matched.hits] - times[matched.partners]).sum() / SECOND
        return cls(
            hits=np.array(
                [hits, *(counts.count_hits(case, truth, b, matching) for b in baselines)]
            ),
            located=np.array([counts.count_located(case, truth, draws) for draws in everyone]),
            covered=np.array(overlap.covered_steps(case)),
            steps_off=np.array([np.abs(matched.hits - matched.partners).sum(), right]),
            seconds_off=np.array([seconds, right] if case.axis.clocked else [0, 0]),
            table=overlap.kinds_against_labels(case),
        )

    def add(self, other: "Tally") -> None:
        for field in fields(self):
            total = getattr(self, field.name)
            total += getattr(other, field.name)

    def score(self) -> Score:
        result, random, everywhere = map(counts.shares, self.hits, self.located)
        found, hits, true, _ = map(round, self.hits[0].tolist())
        return Score(
            **vars(result),
            found=found,
            true=true,
            hits=hits,
            covering=_mean(self.covered) or 0.0,
            timing_error_steps=_mean(self.steps_off),
            timing_error_seconds=_mean(self.seconds_off),
            adjusted_rand=overlap.adjusted_rand(overlap.with_usual_labels(self.table)),
            random=random,
            all_locations=everywhere,
        )


def _mean(fraction: Floats) -> float | None:
    return float(fraction[0] / fraction[1]) if fraction[1] else None
