"""The robot's path from above as a figure, coloured by kind."""

import textwrap
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from episodes._arrays import Floats, Ints
from episodes._files import atomic
from episodes._reporting.figure.artists import NotebookFigure, literal, save_figure
from episodes._reporting.figure.shapes import DPI
from episodes._reporting.layout.bands import Band, episode_band
from episodes._reporting.layout.ruler import Ruler
from episodes._reporting.layout.view import NothingToDrawError, view_of
from episodes._reporting.palette import INK, MUTED, RULE, WITHOUT_KIND, Paint
from episodes._reporting.wording import leading_clauses, shortened
from episodes._results.run import LogResult, PathTrace
from episodes._span import Moment

_SIZE = (7.5, 6.0)
_LEGEND_ENTRIES = 16
_LINE = 50
"""Characters of the legend."""
_DASHES: dict[str, Any] = {"": "-", "/": (0, (3, 1)), "\\": (0, (1, 1)), "x": (0, (3, 1, 1, 1))}
"""In place of the hatchings, which a line cannot show."""


def save_path(result: LogResult, file: Path, **options: Any) -> None:
    """In the format that the file's suffix names. The options are those of `draw_path`."""
    figure = draw_path(result, keep_missing=file.suffix.lower() == ".svg", **options)
    with atomic(file) as draft:
        save_figure(figure, draft)


def draw_path(
    result: LogResult,
    *,
    kinds: Mapping[str, str],
    start: Moment | None = None,
    end: Moment | None = None,
    keep_missing: bool = False,
    axes: Axes | None = None,
) -> Figure:
    """`kinds` are the whole run's, which fixes their colours. Both axes have one scale.

    On a caller's own `axes`, the legend is theirs and not the figure's.
    """
    path = result.path
    if path is None:
        raise NothingToDrawError(result.log, "has no planar or GPS position that moves")
    ruler = Ruler.of(result.axis)
    left, right = view_of(result.log, ruler, start, end)
    positions = ruler.positions(path.steps)
    shown = (positions >= left) & (positions <= right)
    points = np.column_stack([path.x, path.y])[shown]
    known = points[~np.isnan(points[:, 0])]
    if not len(known):
        raise NothingToDrawError(result.log, "has no position between --start and --end")

    holder = axes or NotebookFigure(_SIZE, dpi=DPI, facecolor="white", layout="constrained")
    axes = holder if isinstance(holder, Axes) else holder.add_subplot()
    paints = _add_episodes(axes, points, path.steps[shown], episode_band(result, kinds))
    marks = {"color": INK, "markersize": 6, "linestyle": "", "zorder": 3}
    ends = axes.plot(*known[0], "s", markerfacecolor="white", label="start", **marks)  # type: ignore[arg-type]
    ends += axes.plot(*known[-1], "o", label="end", **marks)  # type: ignore[arg-type]
    _frame(axes, result.log, path, keep_missing)
    _add_legend(holder, paints, kinds, ends, keep_missing)
    return axes.figure.figure


def _add_episodes(axes: Axes, points: Floats, steps: Ints, band: Band) -> dict[str, Paint]:
    """Give the paints that were used. An episode that stays on the spot shows as a dot."""
    episodes = np.searchsorted(band.starts, steps, side="right") - 1
    numbers, firsts = np.unique(episodes, return_index=True)
    pieces = [points[a : b + 1] for a, b in zip(firsts, [*firsts[1:], len(points)], strict=True)]
    paints = [band.paint(number) or WITHOUT_KIND[0] for number in numbers]
    colours = np.array([paint.colour for paint in paints])
    dashes = [_DASHES[paint.hatch] for paint in paints]
    lines = LineCollection(pieces, colors=colours.tolist(), linestyles=dashes, lw=2, gid="path")
    axes.add_collection(lines)
    reach = np.array([np.nan_to_num(np.abs(piece - piece[0])).max() for piece in pieces])
    still = reach <= 0.01 * (np.nanmax(points, axis=0) - np.nanmin(points, axis=0)).max()
    x, y = points[firsts[still]].T
    axes.scatter(x, y, s=22, c=colours[still], lw=0, zorder=2.5, gid="stops")
    used = {band.names[number] for number in numbers}
    return {name: paint for name, paint in band.paints.items() if name in used}


def _frame(axes: Axes, log: str, path: PathTrace, keep_missing: bool) -> None:
    title, style = literal(
        f"{shortened(log, 45)}: {shortened(path.name, 30)} from above", keep_missing=keep_missing
    )
    axes.set_title(title, loc="left", size=10, weight="bold", color=INK, **style)
    axes.set_xlabel(f"{path.axes[0]} (m)", color=INK)
    axes.set_ylabel(f"{path.axes[1]} (m)", color=INK)
    axes.set_aspect("equal", adjustable="datalim")
    axes.autoscale_view()
    axes.grid(color=RULE, linewidth=0.5)
    axes.set_axisbelow(True)
    axes.tick_params(colors=MUTED, labelsize=8)
    axes.spines[:].set_color(RULE)


def _add_legend(
    holder: Figure | Axes,
    paints: Mapping[str, Paint],
    kinds: Mapping[str, str],
    ends: list[Line2D],
    keep_missing: bool,
) -> None:
    named = list(paints.items())[:_LEGEND_ENTRIES]
    handles = [Line2D([], [], color=p.colour, ls=_DASHES[p.hatch], lw=3) for _, p in named]
    legend = holder.legend(
        handles=[*handles, *ends],
        labels=[*["kind"] * len(handles), "start", "end"],
        title=f"The first {len(named)} of {len(paints)} kinds" if len(paints) > len(named) else "",
        loc="outside lower left" if isinstance(holder, Figure) else "best",
        ncols=2,
        frameon=False,
        fontsize=8,
    )
    for (name, _), label in zip(named, legend.get_texts(), strict=False):
        words = ": ".join(filter(None, [name, leading_clauses(kinds.get(name, ""), _LINE)]))
        text, style = literal(shortened(words, 2 * _LINE), keep_missing=keep_missing)
        label.set(text=textwrap.fill(text, _LINE), **style)
