"""Channels and votes, thinned and scaled to the height of a lane."""

from dataclasses import dataclass

import numpy as np

from episodes._arrays import Floats
from episodes._reporting.layout.ruler import Ruler
from episodes._reporting.layout.thinning import outline
from episodes._reporting.wording import number, range_ends
from episodes._results.run import Trace

_MAX_NAMED_CATEGORIES = 6


@dataclass(frozen=True, eq=False)
class Curve:
    """Heights go from 0 to 1, with NaN where unknown. Each holds until the next position."""

    name: str
    positions: Floats
    heights: Floats
    scale: dict[float, str]
    """What to write beside the lane, by height."""


def trace_curve(trace: Trace, ruler: Ruler, left: float, right: float, columns: int) -> Curve:
    positions, values = outline(ruler.positions(trace.steps), trace.values, left, right, columns)
    name = f"{trace.title} ({trace.unit})" if trace.unit else trace.title
    known = np.unique(values[~np.isnan(values)])
    if not len(known):
        return Curve(name, positions, values, {0.5: "no values"})
    levels = known if trace.categories else np.unique(known[[0, -1]])
    marks = np.linspace(0, 1, len(levels)) if len(levels) > 1 else np.array([0.5])
    heights = np.where(np.isnan(values), np.nan, np.interp(values, levels, marks))
    if not trace.categories:
        scale = dict(zip(marks.tolist(), range_ends(known[0], known[-1]), strict=False))
    elif len(levels) > _MAX_NAMED_CATEGORIES:
        scale = {0.5: f"{len(levels):,} values"}
    else:
        names = [trace.categories[int(level)] for level in levels]
        scale = dict(zip(marks.tolist(), names, strict=True))
    return Curve(name, positions, heights, scale)


def vote_curve(votes: Floats, ruler: Ruler, left: float, right: float, columns: int) -> Curve:
    """Each bar is centred on the boundary it votes for. Bars rise from zero or the lowest vote."""
    edges = ruler.positions(np.arange(len(votes)))
    edges[1:] = (edges[:-1] + edges[1:]) / 2
    positions, values = outline(edges, np.where(np.isfinite(votes), votes, 0), left, right, columns)
    low, high = values.min(initial=0), values.max(initial=0)
    scale = {0.0: number(low)} | ({1.0: number(high)} if high > low else {})
    return Curve("Votes for a boundary", positions, (values - low) / ((high - low) or 1), scale)
