"""What a search found: all that its table, page and clips are made from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from episodes._log import Skipped
from episodes._results.run import Trace
from episodes._results.table import seconds

if TYPE_CHECKING:
    import pandas as pd

COLUMNS = ("log", "start", "end", "duration", "score")


@dataclass(frozen=True, eq=False)
class Match:
    """A stretch of a log, or the example itself. Times are nanoseconds on the log's clock."""

    log: str
    start: int
    end: int
    origin: int
    """The time that a timeline's axis counts from."""
    clocked: bool
    score: float
    steps: int
    traces: Mapping[str, Trace] = field(default_factory=dict)
    """By channel. Their steps count from the stretch's first, and reach beyond both its ends."""
    shown: range = range(0)
    """The steps that the traces cover."""


@dataclass(frozen=True, eq=False)
class Matches:
    example: Match
    best: Sequence[Match]
    channels: Mapping[str, float]
    """Each channel's share of the distance, the largest first."""
    searched: int
    """The number of logs."""
    unlike: tuple[Skipped, ...]
    """Logs that lack the example's channels."""
    failures: tuple[Skipped, ...]
    notes: Mapping[str, tuple[str, ...]]
    """By log, for the example's and those with a match: what was damaged, repaired or missing."""

    def table(self) -> "pd.DataFrame":
        import pandas as pd

        clocked = any(match.clocked for match in (self.example, *self.best))
        starts = np.array([match.start for match in self.best], dtype=np.int64)
        ends = np.array([match.end for match in self.best], dtype=np.int64)
        columns = (
            pd.array([match.log for match in self.best], dtype="str"),
            *(seconds(times, clocked) for times in (starts, ends, ends - starts)),
            np.array([match.score for match in self.best], dtype=float).round(3),
        )
        return pd.DataFrame(dict(zip(COLUMNS, columns, strict=True)))
