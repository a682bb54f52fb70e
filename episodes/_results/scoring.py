"""Scoring a run against the labels saved in it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from episodes._evaluation.case import Case
from episodes._evaluation.scores import Matching, Scores
from episodes._evaluation.scoring import score
from episodes._results.folder import skim
from episodes._results.outcome import Outcome, Run
from episodes._span import Span


def case_of(outcome: Outcome) -> Case | None:
    if outcome.labels is None:
        return None
    return Case(
        log=outcome.log,
        axis=outcome.axis,
        boundaries=outcome.segmentation.boundaries,
        labels=outcome.labels,
        kinds=outcome.segmentation.kinds,
        text=outcome.symbols is not None,
        taught=outcome.taught,
    )


@dataclass(frozen=True)
class _Cases:
    """Can be run through again, so that scoring need not keep the logs."""

    outcomes: Sequence[Outcome]

    def __iter__(self) -> Iterator[Case]:
        return filter(None, map(case_of, skim(self.outcomes)))


def score_run(
    run: Run, tolerance: Span | None = None, matching: Matching = "one-to-one"
) -> Scores | None:
    """None if no log has labels."""
    cases = _Cases(run.outcomes)
    return score(cases, tolerance, matching) if any(cases) else None
