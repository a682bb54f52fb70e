"""A log's timeline as a file."""

import threading
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from episodes._evaluation.scores import Matching, Scores
from episodes._reporting.verdicts import tolerances
from episodes._results.run import LogResult
from episodes._settings.settings import Settings
from episodes._span import Span

_ONE_AT_A_TIME = threading.Lock()
"""A cluster's workers may have several threads, and Matplotlib is not made for that."""


@dataclass(frozen=True)
class FigureStyle:
    format: str
    tolerance: Span | None
    matching: Matching

    def draw(self, result: LogResult, kinds: Mapping[str, str], path: Path) -> None:
        from episodes._reporting.timeline import save_timeline

        with _ONE_AT_A_TIME:
            save_timeline(
                result, path, kinds=kinds, tolerance=self.tolerance, matching=self.matching
            )


class FigureStyles:
    """Each log's hits and misses are drawn at the tolerance that they were scored at."""

    def __init__(self, settings: Settings, scores: Scores | None) -> None:
        self._settings = settings
        self._tolerances = tolerances(scores)

    def of(self, log: str) -> FigureStyle:
        format = self._settings.get("plot_format", "png")
        return FigureStyle(format, self._tolerances.get(log), self._settings.matching)
