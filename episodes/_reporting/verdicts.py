"""Hits, misses and false alarms as figures and the report mark them."""

from dataclasses import dataclass

from episodes._arrays import Ints
from episodes._evaluation.matching import Match, Matching, match
from episodes._evaluation.scores import Scores
from episodes._phrases import counted
from episodes._results.run import LogResult
from episodes._results.scoring import case_of
from episodes._span import Span


@dataclass(frozen=True)
class Verdict:
    """Each has its own row and shape, so none depends on colour."""

    noun: str
    plural: str
    marker: str
    colour: str

    def title(self, count: int) -> str:
        return counted(count, self.noun, self.plural)


HIT = Verdict("hit", "hits", "o", "#0072b2")
MISS = Verdict("miss", "misses", "v", "#1f2933")
FALSE_ALARM = Verdict("false alarm", "false alarms", "X", "#d55e00")


def judge(result: LogResult, tolerance: Span | None, matching: Matching) -> Match | None:
    """None for a log without labels."""
    case = case_of(result)
    return match(case, tolerance, matching) if case else None


def by_verdict(found: Match) -> dict[Verdict, Ints]:
    """From top to bottom: false alarms lie next to the episodes, misses next to the labels."""
    return {FALSE_ALARM: found.false_alarms, HIT: found.hits, MISS: found.misses}


def tolerances(scores: Scores | None) -> dict[str, Span]:
    """By log, the tolerance that it was scored with."""
    return {score.log: score.tolerance for score in scores.logs} if scores else {}
