"""One log's boundaries and labels, and how far apart they may be."""

from collections.abc import Iterable
from dataclasses import dataclass

from episodes._arrays import Ints
from episodes._evaluation.labels import Labels
from episodes._span import Span
from episodes._timeline.timeline import Axis

EXACT = Span(0, "steps")


@dataclass(frozen=True, eq=False)
class Case:
    log: str
    axis: Axis
    boundaries: Ints
    labels: Labels
    kinds: tuple[str, ...] = ()
    text: bool = False
    taught: bool = False


def default_tolerance(cases: Iterable[Case]) -> Span:
    """A tenth of the mean labelled episode, and at least one step. Text is matched exactly."""
    steps = episodes = 0
    for case in cases:
        if not case.text:
            lengths = case.labels.lengths(len(case.axis))[case.labels.known]
            steps += int(lengths.sum())
            episodes += len(lengths)
    return Span(max(1, round(0.1 * steps / episodes)), "steps") if episodes else EXACT
