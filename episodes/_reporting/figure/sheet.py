"""A figure that is filled from the top down.

The lanes of a range share one Axes whose y counts inches from the top. That needs no layout
engine, which would take longer than the drawing.
"""

import io
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from episodes._arrays import Floats, Ints
from episodes._reporting.fonts import typeset
from episodes._reporting.layout.ruler import Ruler
from episodes._reporting.palette import INK, Paint
from episodes._reporting.wording import shortened

WIDTH = 10.0
LEFT_MARGIN = 1.2
PLOT_WIDTH = WIDTH - LEFT_MARGIN - 0.3
COLUMNS = 1400
"""As many as the plot is wide in pixels, with some to spare."""
TEXT = 8.5
SMALL_TEXT = 7.5


class Picture(Figure):
    """A notebook displays a plain Figure only once pyplot has been used."""

    def _repr_png_(self) -> bytes:
        buffer = io.BytesIO()
        self.savefig(buffer, format="png", dpi="figure")
        return buffer.getvalue()


@dataclass
class Sheet:
    """Shows positions from `left` to `right`, and has been filled down to `y`."""

    ruler: Ruler
    left: float
    right: float
    keep_missing: bool
    figure: Picture = field(default_factory=lambda: Picture(dpi=150, facecolor="white"))
    y: float = 0.0

    def __post_init__(self) -> None:
        self.figure.set_layout_engine("none")
        self.axes = self.figure.add_axes((LEFT_MARGIN / WIDTH, 0, PLOT_WIDTH / WIDTH, 1))
        self.axes.set_xlim(self.left, self.right)
        self.axes.set_autoscale_on(False)
        self.axes.set_axis_off()

    def continued(self, left: float, right: float) -> "Sheet":
        """The rest of the figure, on another range."""
        return replace(self, left=left, right=right)

    def advance(self, height: float) -> tuple[float, float]:
        """Take the next `height` inches; give their top and bottom."""
        top = self.y
        self.y += height
        return top, self.y

    def across(self, inches: float) -> float:
        """The position that many inches from the plot's left edge."""
        return self.left + inches * (self.right - self.left) / PLOT_WIDTH

    def inches(self, width: Any) -> Any:
        return width * PLOT_WIDTH / (self.right - self.left)

    def within_view(self, steps: Ints) -> Floats:
        positions = self.ruler.positions(steps)
        return positions[(positions >= self.left) & (positions <= self.right)]

    def write(
        self,
        x: float,
        y: float,
        text: str,
        *,
        room: float = WIDTH,
        size: float = TEXT,
        **style: Any,
    ) -> float:
        """Write text as it stands, shortened to `room` inches. Give its width."""
        text, families = typeset(shortened(text, 300), keep_missing=self.keep_missing)
        if self.keep_missing:  # The viewer may lack our fonts too.
            families.append("sans-serif")
        whole, length = text, len(text)
        scale = size * (1.15 if style.get("weight") == "bold" else 1)
        while text_width(text, scale) > room and length > 2:
            length -= 1
            text = shortened(whole, length)
        style = {"color": INK, "va": "center_baseline", "zorder": 8, **style}
        self.axes.text(
            x, y, text, size=size, family=families, parse_math=False, usetex=False, **style
        )
        return text_width(text, scale)

    def write_beside(self, y: float, text: str, **style: Any) -> None:
        self.write(self.across(-0.08), y, text, room=LEFT_MARGIN - 0.15, ha="right", **style)

    def boxes(self, lefts: Floats, rights: Floats, top: float, bottom: float, **style: Any) -> None:
        xs = np.column_stack([lefts, rights, rights, lefts])
        ys = np.broadcast_to([top, top, bottom, bottom], xs.shape)
        style = {"linewidth": 0, "snap": True, **style}
        self.axes.add_collection(PolyCollection(list(np.dstack([xs, ys])), **style), autolim=False)

    def paint(
        self, lefts: Floats, rights: Floats, top: float, bottom: float, paint: Paint, **style: Any
    ) -> None:
        hatching = {"hatch": paint.hatch * 3, "edgecolor": "#ffffff99"} if paint.hatch else {}
        self.boxes(lefts, rights, top, bottom, facecolor=paint.colour, **hatching, **style)

    def uprights(
        self, xs: Floats | Sequence[float], top: float, bottom: float, **style: Any
    ) -> None:
        ys = np.tile([top, bottom, np.nan], len(xs))
        self.axes.plot(np.repeat(xs, 3), ys, solid_capstyle="butt", **style)

    def rules(self, ys: Iterable[float], **style: Any) -> None:
        for y in ys:
            self.axes.plot([self.left, self.right], [y, y], **style)

    def finish(self) -> Picture:
        self.figure.set_size_inches(WIDTH, self.y)
        for axes in self.figure.axes:
            axes.set_ylim(self.y, 0)
        return self.figure


def text_width(text: str, size: float) -> float:
    """In inches, with a little over for the hinting of small type."""
    return sum(map(_character_width, text)) * size / 72 * 1.03


@cache
def _character_width(character: str) -> float:
    if unicodedata.category(character) == "Mn":  # An accent or vowel sign on the letter before.
        return 0
    if not " " <= character <= "~":
        return 0.7 if character < "\u1100" else 1.0
    font = FontProperties(family=["DejaVu Sans"], size=100)
    with_it, without = (
        text_to_path.get_text_width_height_descent(text, font, ismath=False)[0]
        for text in (f"|{character}|", "||")
    )
    return (with_it - without) / 100
