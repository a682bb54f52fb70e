"""What a timeline figure is made of.

x is a position on the log's ruler, y is inches from the top, and sizes are points. Shapes with a
higher `z` cover those with a lower one. `name` becomes the shape's id in an SVG file.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

from episodes._arrays import Floats
from episodes._reporting.palette import INK

DPI = 150
WIDTH = 10.0
LEFT_MARGIN = 1.2
PLOT_WIDTH = WIDTH - LEFT_MARGIN - 0.3


@dataclass(frozen=True, eq=False)
class Boxes:
    lefts: Floats
    rights: Floats
    top: float
    bottom: float
    colours: Sequence[str]
    """One for each box."""
    hatch: str = ""
    hatch_colour: str = "#ffffff"
    z: int = 1
    name: str | None = None


@dataclass(frozen=True, eq=False)
class VerticalLines:
    xs: Floats
    top: float
    bottom: float
    colour: str
    width: float
    z: int = 1


@dataclass(frozen=True)
class HorizontalLine:
    """Across the whole plot."""

    y: float
    colour: str
    width: float
    z: int = 1


@dataclass(frozen=True, eq=False)
class StepLine:
    """`ys[i]` holds from `xs[i]` to the next x, or to the plot's edge. NaN leaves a blank."""

    xs: Floats
    ys: Floats
    colour: str
    width: float
    filled_to: float | None = None
    z: int = 4
    name: str | None = None


@dataclass(frozen=True, eq=False)
class Markers:
    xs: Floats
    y: float
    marker: str
    """`o`, `v` or `X`, as in Matplotlib."""
    colour: str
    size: float
    z: int = 7
    name: str | None = None


@dataclass(frozen=True)
class Polygon:
    xs: Sequence[float]
    ys: Sequence[float]
    colour: str
    z: int = 0


@dataclass(frozen=True)
class Text:
    """Centred on `y`. Turned text reads upwards, is centred on `x`, and is aligned on `y`."""

    x: float
    y: float
    text: str
    size: float
    colour: str = INK
    bold: bool = False
    align: Literal["left", "center", "right"] = "left"
    turned: bool = False
    background: str | None = None
    z: int = 8


Shape = Boxes | VerticalLines | HorizontalLine | StepLine | Markers | Polygon | Text


@dataclass(frozen=True)
class Panel:
    """Shapes that share a range of positions."""

    left: float
    right: float
    shapes: list[Shape] = field(default_factory=list)
