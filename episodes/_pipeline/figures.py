"""A log's timeline as a file."""

import threading
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from episodes._evaluation.scores import Matching, Scores
from episodes._results.outcome import Outcome
from episodes._settings.settings import Settings
from episodes._span import Span

_ONE_AT_A_TIME = threading.Lock()
"""A cluster's workers may have several threads, and Matplotlib is not made for that."""


@dataclass(frozen=True)
class FigureStyle:
    format: str
    tolerance: Span | None
    matching: Matching

    @classmethod
    def of(cls, settings: Settings, scores: Scores | None) -> "FigureStyle":
        """Hits and misses are drawn at the tolerance that they were scored at."""
        tolerance = scores.tolerance if scores else None
        return cls(settings.get("plot_format", "png"), tolerance, settings.matching)

    def draw(self, outcome: Outcome, kinds: Mapping[str, str], path: Path) -> None:
        from episodes._reporting.timeline import save_timeline

        with _ONE_AT_A_TIME:
            save_timeline(
                outcome, path, kinds=kinds, tolerance=self.tolerance, matching=self.matching
            )
