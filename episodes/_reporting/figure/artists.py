"""A sheet as a Matplotlib figure: for Python, SVG and PDF, and for text in any script."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from episodes._reporting.figure import shapes
from episodes._reporting.figure.lettering import text_width
from episodes._reporting.figure.shapes import DPI, LEFT_MARGIN, PLOT_WIDTH, WIDTH
from episodes._reporting.figure.sheet import Sheet
from episodes._reporting.fonts import typeset

_UNDATED: dict[str, dict[str, str | None]] = {
    ".png": {},
    ".svg": {"Date": None},
    ".pdf": {"CreationDate": None},
}
_TEXT_STAYS_TEXT: dict[Any, Any] = {
    "svg.fonttype": "none",
    "pdf.fonttype": 42,
    "svg.hashsalt": "episodes",
}


class NotebookFigure(Figure):
    """A notebook displays a plain Figure only once pyplot has been used."""

    def _repr_png_(self) -> bytes:
        buffer = io.BytesIO()
        self.savefig(buffer, format="png", dpi="figure")
        return buffer.getvalue()


def to_figure(sheet: Sheet, *, keep_missing: bool = False) -> NotebookFigure:
    """With `keep_missing`, characters that no installed font has are left for the viewer."""
    figure = NotebookFigure((WIDTH, sheet.y), dpi=DPI, facecolor="white")
    figure.set_layout_engine("none")
    for panel in sheet.panels:
        axes = figure.add_axes((LEFT_MARGIN / WIDTH, 0, PLOT_WIDTH / WIDTH, 1))
        axes.set(xlim=(panel.left, panel.right), ylim=(sheet.y, 0), autoscale_on=False)
        axes.set_axis_off()
        for shape in panel.shapes:
            _add(axes, shape, keep_missing)
    return figure


def save_figure(figure: Figure, path: Path) -> None:
    """In the format that the suffix names. The same figure gives the same bytes."""
    suffix = path.suffix.lower()
    with _saving(suffix):
        figure.savefig(path, dpi="figure", metadata=_UNDATED[suffix])


def literal(text: str, *, keep_missing: bool = False) -> tuple[str, dict[str, Any]]:
    """A user's text, and the Text properties that draw it as it stands in a font that has it."""
    text, families = typeset(text, keep_missing=keep_missing)
    if keep_missing:  # The viewer may lack our fonts too.
        families.append("sans-serif")
    return text, {"family": families, "parse_math": False, "usetex": False}


@contextmanager
def _saving(suffix: str) -> Iterator[None]:
    with rc_context(_TEXT_STAYS_TEXT), warnings.catch_warnings():
        if suffix == ".svg":  # Its text is drawn by the viewer's fonts, not by ours.
            warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not")
        yield


def _add(axes: Axes, shape: shapes.Shape, keep_missing: bool) -> None:
    style: dict[str, Any] = {"zorder": shape.z, "gid": getattr(shape, "name", None)}
    match shape:
        case shapes.Boxes():
            _add_boxes(axes, shape, style)
        case shapes.VerticalLines():
            ys = np.tile([shape.top, shape.bottom, np.nan], len(shape.xs))
            style |= {"lw": shape.width, "solid_capstyle": "butt", "clip_on": False}
            axes.plot(np.repeat(shape.xs, 3), ys, color=shape.colour, **style)
        case shapes.HorizontalLine():
            axes.plot(axes.get_xlim(), [shape.y] * 2, color=shape.colour, lw=shape.width, **style)
        case shapes.StepLine():
            xs = np.repeat(np.append(shape.xs, axes.get_xlim()[1]), 2)[1:-1]
            style |= {"color": shape.colour, "linewidth": shape.width}
            if shape.filled_to is None:
                axes.plot(xs, np.repeat(shape.ys, 2), **style)
            else:
                axes.fill_between(xs, np.repeat(shape.ys, 2), shape.filled_to, **style)
        case shapes.Markers():
            style |= {"color": shape.colour, "markersize": shape.size, "mew": 0, "clip_on": False}
            axes.plot(shape.xs, np.full(len(shape.xs), shape.y), shape.marker, **style)
        case shapes.Polygon():
            axes.fill(shape.xs, shape.ys, color=shape.colour, linewidth=0, **style)
        case shapes.Text():
            _add_text(axes, shape, keep_missing)


def _add_boxes(axes: Axes, boxes: shapes.Boxes, style: dict[str, Any]) -> None:
    xs = np.column_stack([boxes.lefts, boxes.rights, boxes.rights, boxes.lefts])
    ys = np.broadcast_to([boxes.top, boxes.top, boxes.bottom, boxes.bottom], xs.shape)
    if boxes.hatch:
        style = style | {"hatch": boxes.hatch * 3, "edgecolor": boxes.hatch_colour}
    corners = list(np.dstack([xs, ys]))
    collection = PolyCollection(corners, facecolor=boxes.colours, linewidth=0, snap=True, **style)
    axes.add_collection(collection, autolim=False)


def _add_text(axes: Axes, shape: shapes.Text, keep_missing: bool) -> None:
    text, style = literal(shape.text, keep_missing=keep_missing)
    # Characters that had to be spelled out must not take more room than was laid out for them.
    squeeze = min(text_width(shape.text, 1) / (text_width(text, 1) or 1), 1)
    style |= {"size": shape.size * squeeze, "weight": "bold" if shape.bold else "normal"}
    style |= {"ha": shape.align, "va": "center_baseline"}
    if shape.turned:
        style |= {"rotation": 90, "rotation_mode": "anchor"}
    if shape.background:
        style["bbox"] = {"facecolor": shape.background, "linewidth": 0, "pad": 1}
    axes.text(shape.x, shape.y, text, color=shape.colour, zorder=shape.z, **style)
