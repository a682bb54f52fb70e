"""A figure's layout, filled from the top down."""

from dataclasses import dataclass, field, replace
from typing import Any

from episodes._arrays import Floats, Ints
from episodes._phrases import printable
from episodes._reporting.figure.lettering import text_width
from episodes._reporting.figure.shapes import (
    LEFT_MARGIN,
    PLOT_WIDTH,
    WIDTH,
    Boxes,
    Panel,
    Shape,
    Text,
)
from episodes._reporting.layout.ruler import Ruler
from episodes._reporting.palette import Paint, lightened
from episodes._reporting.wording import shortened

COLUMNS = 1400
"""The plot's width in pixels, with some to spare."""
TEXT = 8.5
SMALL_TEXT = 7.5


@dataclass
class Sheet:
    """Shows positions from `left` to `right`, and has been filled down to `y` inches."""

    ruler: Ruler
    left: float
    right: float
    y: float = 0.0
    panels: list[Panel] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.panels.append(Panel(self.left, self.right))

    def continued(self, left: float, right: float) -> "Sheet":
        """The rest of the figure, on another range."""
        return replace(self, left=left, right=right)

    def add(self, shape: Shape) -> None:
        self.panels[-1].shapes.append(shape)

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
        whole = text = printable(shortened(text, 300))
        length = len(text)
        scale = size * (1.15 if style.get("bold") else 1)
        while text_width(text, scale) > room and length > 2:
            length -= 1
            text = shortened(whole, length)
        self.add(Text(x, y, text, size, **style))
        return text_width(text, scale)

    def write_beside(self, y: float, text: str, **style: Any) -> None:
        self.write(self.across(-0.08), y, text, room=LEFT_MARGIN - 0.15, align="right", **style)

    def paint(
        self, lefts: Floats, rights: Floats, top: float, bottom: float, paint: Paint, **style: Any
    ) -> None:
        colours, stripes = [paint.colour] * len(lefts), lightened(paint.colour, 0.4)
        self.add(Boxes(lefts, rights, top, bottom, colours, paint.hatch, stripes, **style))
