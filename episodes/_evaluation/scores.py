"""Scores as users see them: in Python, in scores.json, in the report."""

from dataclasses import dataclass, fields, is_dataclass
from typing import Any, Literal

from episodes._span import Span

Matching = Literal["one-to-one", "paper"]


@dataclass(frozen=True)
class Baseline:
    """How well some boundaries agree with the labels. All are shares, from 0 to 1."""

    precision: float
    recall: float
    f1: float
    exact: float
    """Labelled episodes with a boundary at both ends."""
    dangling: float
    """At one end."""
    lost: float
    """At neither."""


@dataclass(frozen=True)
class Score(Baseline):
    """The scores of the boundaries that were found, beside those of the baselines."""

    found: int
    """Boundaries that could be judged: hits and false alarms."""
    true: int
    hits: int
    covering: float
    """Each labelled episode's best intersection over union, weighted by its length."""
    timing_error_steps: float | None
    """Mean distance of a hit from its true boundary; None without hits."""
    timing_error_seconds: float | None
    adjusted_rand: float | None
    """Agreement of kinds with labels over steps; None without either."""
    random: Baseline
    """As many boundaries as there are true ones, placed at random."""
    all_locations: Baseline
    """A boundary before every step."""


@dataclass(frozen=True)
class LogScore(Score):
    """One log's own scores."""

    log: str
    tolerance: Span
    taught: bool


@dataclass(frozen=True)
class CurvePoint:
    """F1 at one tolerance, beside that of random boundaries."""

    tolerance: Span
    f1: float
    random_f1: float


@dataclass(frozen=True, repr=False)
class Scores(Score):
    """Scores pooled over all labelled logs, with each log's own in `logs`."""

    tolerance: Span
    tolerance_text: str
    matching: Matching
    taught: int
    """How many of the logs the model was taught from. Scores on those flatter it."""
    untaught: Score | None
    """Pooled over the other logs, where there are both sorts."""
    curve: tuple[CurvePoint, ...]
    kinds_against_labels: dict[str, dict[str, int]]
    """Steps, by kind and then by label."""
    logs: tuple[LogScore, ...]

    def to_dict(self) -> dict[str, Any]:
        """The content of scores.json."""
        return _plain(self)

    def __repr__(self) -> str:
        taught = f", taught={self.taught}" if self.taught else ""
        return (
            f"Scores(precision={self.precision:.3f}, recall={self.recall:.3f}, f1={self.f1:.3f}, "
            f"random.f1={self.random.f1:.3f}, all_locations.f1={self.all_locations.f1:.3f}, "
            f"tolerance='{self.tolerance}', logs={len(self.logs)}{taught})"
        )


def _plain(value: Any) -> Any:
    if is_dataclass(value):
        return {field.name: _plain(getattr(value, field.name)) for field in fields(value)}
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    return value
