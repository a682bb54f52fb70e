"""Scoring a run against the labels saved in it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from episodes._evaluation.case import Case
from episodes._evaluation.scores import Matching, Scores
from episodes._evaluation.scoring import score
from episodes._results.folder import skim
from episodes._results.run import LogResult, Run
from episodes._span import Span


def case_of(result: LogResult) -> Case | None:
    if result.labels is None:
        return None
    return Case(
        log=result.log,
        axis=result.axis,
        boundaries=result.segmentation.boundaries,
        labels=result.labels,
        kinds=result.segmentation.kinds,
        text=result.symbols is not None,
        taught=result.taught,
    )


@dataclass(frozen=True)
class _Cases:
    """Can be run through again, so that scoring need not keep the logs."""

    results: Sequence[LogResult]

    def __iter__(self) -> Iterator[Case]:
        return filter(None, map(case_of, skim(self.results)))


def score_run(
    run: Run, tolerance: Span | None = None, matching: Matching = "one-to-one"
) -> Scores | None:
    """None if no log has labels."""
    cases = _Cases(run.results)
    return score(cases, tolerance, matching) if any(cases) else None
