"""The rows of a timeline figure."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from episodes._arrays import Floats, Ints
from episodes._reporting.figure.lettering import text_width
from episodes._reporting.figure.shapes import (
    PLOT_WIDTH,
    Boxes,
    HorizontalLine,
    Markers,
    StepLine,
    VerticalLines,
)
from episodes._reporting.figure.sheet import COLUMNS, SMALL_TEXT, TEXT, Sheet
from episodes._reporting.layout.bands import Band
from episodes._reporting.layout.curves import Curve
from episodes._reporting.layout.thinning import column_starts, sampled_runs
from episodes._reporting.palette import INK, MUTED, RULE, VOTES, WHITE, Paint, lightened
from episodes._reporting.verdicts import Verdict

MAX_BOUNDARY_LINES = 150
_LANE_HEIGHT = 0.46
_PADDING = 0.045
_NAME_HEIGHT = 0.23
_MAX_NAMES_IN_BAND = 60


def band(sheet: Sheet, title: str, runs: Band) -> None:
    """Painted boxes, named where there is room."""
    top, bottom = sheet.advance(0.3)
    middle = (top + bottom) / 2
    sheet.write_beside(middle, title, bold=True)
    shown, lefts, rights = _runs(sheet, runs.starts)
    paints = [runs.paint(run) for run in shown]
    for paint in filter(None, dict.fromkeys(paints)):
        chosen = [other == paint for other in paints]
        sheet.paint(lefts[chosen], rights[chosen], top, bottom, paint, z=2, name=title)
    widths = sheet.inches(rights - lefts)
    roomy = np.minimum(widths[1:], widths[:-1]) > (0.02 if len(shown) < 75 else 0.06)
    sheet.add(VerticalLines(lefts[1:][roomy], top, bottom, WHITE, 0.7, z=3))
    lefts, rights = _clear_of_gaps(sheet, lefts, rights)
    widths = sheet.inches(rights - lefts)
    for place in np.argsort(-widths, kind="stable")[:_MAX_NAMES_IN_BAND]:
        name, fill, room = runs.names[shown[place]], paints[place], widths[place] - 0.06
        if name and fill and room > min(text_width(name, SMALL_TEXT), 0.9):
            ground = fill.colour if fill.hatch else None
            centre = (lefts[place] + rights[place]) / 2
            style: dict[str, Any] = {"colour": fill.ink, "align": "center", "background": ground}
            sheet.write(centre, middle, name, room=room, size=SMALL_TEXT, z=5, **style)


def tint(sheet: Sheet, episodes: Band, lanes: Sequence[tuple[float, float]]) -> None:
    """Carry the episodes down behind the lanes, unless they are too many to tell apart."""
    shown, lefts, rights = _runs(sheet, episodes.starts)
    if len(shown) > MAX_BOUNDARY_LINES:
        return
    colours = [lightened((episodes.paint(run) or Paint(WHITE)).colour, 0.13) for run in shown]
    for top, bottom in lanes:
        sheet.add(Boxes(lefts, rights, top, bottom, colours, z=0))
        if len(shown) <= MAX_BOUNDARY_LINES // 2:
            sheet.add(VerticalLines(lefts[1:], top, bottom, lightened(MUTED, 0.55), 0.45))


def marks(sheet: Sheet, title: str, positions: Floats, verdict: Verdict) -> None:
    y = sum(sheet.advance(0.155)) / 2
    sheet.write_beside(y, title, size=SMALL_TEXT, colour=MUTED)
    sheet.add(HorizontalLine(y, RULE, 0.4, z=0))
    xs = positions[column_starts(positions, sheet.left, sheet.right, COLUMNS // 4)]
    size = 5 if len(xs) < 100 else 4
    sheet.add(Markers(xs, y, verdict.marker, verdict.colour, size, name=verdict.plural))


def letters(sheet: Sheet, symbols: Sequence[str]) -> None:
    """A text's symbols, one to a step, on their side if they are too wide."""
    view = slice(int(np.ceil(sheet.left)), int(sheet.right))
    room = sheet.inches(1.0)
    if room < 0.06 or not symbols[view]:
        return
    size = min(11, room * 72 * 0.9)
    widest = max(text_width(symbol, size) for symbol in symbols[view])
    upright = widest <= room * 1.25
    top, bottom = sheet.advance(0.26 if upright else min(widest, 1.0) + 0.1)
    style: dict[str, Any] = {"align": "center"} if upright else {"turned": True, "room": 1.0}
    y = (top + bottom) / 2 if upright else bottom - 0.04
    for step, symbol in enumerate(symbols[view], view.start):
        sheet.write(step + 0.5, y, symbol, size=size, **style)


def votes(sheet: Sheet, curve: Curve) -> tuple[float, float]:
    top, bottom, ys = _lane(sheet, curve, bold=True)
    sheet.add(StepLine(curve.positions, ys, VOTES, 0.4, filled_to=bottom - _PADDING))
    return top, bottom


def trace(sheet: Sheet, curve: Curve) -> tuple[float, float]:
    top, bottom, ys = _lane(sheet, curve, bold=False)
    width = 0.8 if len(ys) < COLUMNS / 2 else 0.55
    sheet.add(StepLine(curve.positions, ys, INK, width, name="trace"))
    return top, bottom


def _lane(sheet: Sheet, curve: Curve, *, bold: bool) -> tuple[float, float, Floats]:
    """Write the scale and, above the lane where even a long one has room, the name.

    Give the lane's top and bottom, and the y of each of the curve's values.
    """
    y = sheet.advance(_NAME_HEIGHT)[1] - 0.085
    sheet.write(sheet.left, y, curve.name, room=PLOT_WIDTH, bold=bold)
    top, bottom = sheet.advance(max(_LANE_HEIGHT, 0.125 * len(curve.scale)))
    sheet.add(HorizontalLine(bottom, RULE, 0.5))
    base, rise = bottom - _PADDING, bottom - top - 2 * _PADDING
    for height, text in curve.scale.items():
        sheet.write_beside(base - height * rise, text, size=TEXT - 1.5, colour=MUTED)
    return top, bottom, base - curve.heights * rise


def _runs(sheet: Sheet, starts: Ints) -> tuple[Ints, Floats, Floats]:
    """The runs to draw, and their edges. Where runs are sampled, each fills in for the next."""
    positions = sheet.ruler.positions(starts)
    shown = sampled_runs(positions, sheet.left, sheet.right, COLUMNS)
    edges = np.concatenate([[sheet.left], positions[shown[1:]], [sheet.right]])
    return shown, edges[:-1], edges[1:]


def _clear_of_gaps(sheet: Sheet, lefts: Floats, rights: Floats) -> tuple[Floats, Floats]:
    """Of each run, the widest piece that no visible gap interrupts."""
    ruler = sheet.ruler
    holes = np.minimum(ruler.lefts[1:], sheet.right) - np.maximum(ruler.rights[:-1], sheet.left)
    visible = sheet.inches(holes) > 0.03
    starts = np.maximum(lefts[:, None], ruler.lefts[np.append(True, visible)])
    stops = np.minimum(rights[:, None], ruler.rights[np.append(visible, True)])
    widest = np.arange(len(lefts)), (stops - starts).argmax(axis=1)
    return starts[widest], stops[widest]
