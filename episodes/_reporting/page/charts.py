"""The geometry of the report's small charts, which its templates turn into SVG."""

import math
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from episodes._evaluation.scores import Scores
from episodes._reporting.layout.bands import Band
from episodes._reporting.layout.ruler import Ruler
from episodes._reporting.layout.thinning import sampled_runs
from episodes._reporting.summary.kinds import KindTally

STRIP_WIDTH = 480
_GAP = "#ffffff"


@dataclass(frozen=True)
class CurveChart:
    """Points are (x, y), both from 0 to 1."""

    found: list[tuple[float, float]]
    random: list[tuple[float, float]]
    ticks: list[tuple[float, str]]
    chosen: tuple[float, float]
    unit: str


def strip(band: Band, ruler: Ruler, columns: int) -> dict[str, dict[str, str]]:
    """A log's episodes in one line: by kind and fill, an SVG path of boxes. Gaps have no kind."""
    positions = ruler.positions(band.starts)
    shown = sampled_runs(positions, 0, ruler.width, columns)
    scale = STRIP_WIDTH / ruler.width
    edges = [0, *(np.append(positions[shown[1:]], ruler.width) * scale).tolist()]
    paths: dict[str, dict[str, str]] = {}
    for run, left, right in zip(shown, edges, edges[1:], strict=False):
        if paint := band.paint(run):
            parting = 1 if right - left > 8 else 0
            fills = paths.setdefault(band.names[run] or "", {})
            fills[paint.fill] = fills.get(paint.fill, "") + _box(left, right - parting)
    gaps = zip(ruler.rights[:-1] * scale, ruler.lefts[1:] * scale, strict=True)
    if holes := "".join(_box(left, right) for left, right in gaps if right - left > 2):
        paths.setdefault("", {})[_GAP] = holes
    return paths


def duration_ranges(kinds: Collection[KindTally]) -> dict[str, list[float]]:
    """By kind, its extremes and quartiles from 0 to 1, on one logarithmic scale."""
    logs = {k.name: np.log([k.quantile(q) for q in (0, 0.25, 0.5, 0.75, 1)]) for k in kinds}
    low = min((values[0] for values in logs.values()), default=0)
    high = max((values[-1] for values in logs.values()), default=0)
    return {name: ((values - low) / ((high - low) or 1)).tolist() for name, values in logs.items()}


def tolerance_curve(scores: Scores) -> CurveChart:
    """The x axis goes by square root, so that small tolerances, zero included, have room."""
    largest = max(point.tolerance.amount for point in scores.curve) or 1
    xs = [math.sqrt(point.tolerance.amount / largest) for point in scores.curve]
    ticks: list[tuple[float, str]] = []
    for x, point in zip(xs, scores.curve, strict=True):
        if not ticks or x - ticks[-1][0] > 0.08:
            ticks.append((x, f"{point.tolerance.amount:.3g}"))
    return CurveChart(
        found=[(x, point.f1) for x, point in zip(xs, scores.curve, strict=True)],
        random=[(x, point.random_f1) for x, point in zip(xs, scores.curve, strict=True)],
        ticks=ticks,
        chosen=(math.sqrt(scores.tolerance.amount / largest), scores.f1),
        unit=scores.tolerance.unit,
    )


def _box(left: float, right: float) -> str:
    return f"M{left:.0f} 0H{right:.0f}v16H{left:.0f}z"
