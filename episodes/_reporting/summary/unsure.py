"""The episodes whose kind a taught model is least sure of, which are the ones to label next."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from episodes._arrays import SECOND
from episodes._reporting.layout.ruler import Ruler
from episodes._reporting.summary.digest import episode_edges
from episodes._results.episodes import episodes_of
from episodes._results.run import LogResult

_LISTED = 10
_SURE = 0.95
"""An episode this certain is not worth the user's time."""


class Unsure(NamedTuple):
    certainty: float
    log_index: int
    episode: int
    log: str
    kind: str
    start: int
    """Nanoseconds on the log's clock."""
    reading: int
    """The same, as the axis reads there."""
    duration: float
    """Seconds, or steps without a clock."""
    clocked: bool


def least_sure(so_far: Iterable[Unsure], result: LogResult, log_index: int) -> list[Unsure]:
    """The list with one more log's episodes taken into account, the least sure first."""
    return sorted([*so_far, *_unsure_in(result, log_index)])[:_LISTED]


def _unsure_in(result: LogResult, log_index: int) -> Iterator[Unsure]:
    if result.segmentation.certainty is None:
        return
    episodes = episodes_of(result)
    certainty = np.array(episodes.certainty)
    readings = Ruler.of(result.axis).readings(episode_edges(result))
    for episode in np.argsort(certainty, kind="stable")[:_LISTED].tolist():
        if certainty[episode] < _SURE:
            start, end = int(episodes.starts[episode]), int(episodes.ends[episode])
            yield Unsure(
                certainty=float(certainty[episode]),
                log_index=log_index,
                episode=episode,
                log=result.log,
                kind=episodes.kinds[episode],
                start=start,
                reading=int(readings[episode]),
                duration=(end - start) / SECOND,
                clocked=result.axis.clocked,
            )
