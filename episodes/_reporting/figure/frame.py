"""What surrounds the lanes of a timeline figure: heading, gaps, time axis and legend."""

from collections.abc import Mapping
from functools import partial

import numpy as np

from episodes._reporting.figure.lettering import text_width
from episodes._reporting.figure.shapes import (
    PLOT_WIDTH,
    Boxes,
    HorizontalLine,
    Polygon,
    VerticalLines,
)
from episodes._reporting.figure.sheet import SMALL_TEXT, TEXT, Sheet
from episodes._reporting.layout.ticks import caption, ticks
from episodes._reporting.palette import MUTED, RULE, WHITE, Paint, lightened
from episodes._reporting.wording import duration, leading_clauses

_AXIS_HEIGHT = 0.52
_NAMED_GAPS = 12
_LEGEND_ENTRIES = 40
_DESCRIBED_ENTRIES = 16
_LINE = 0.19
_SWATCH = 0.24


def heading(sheet: Sheet, title: str, subtitle: str) -> None:
    sheet.write(
        sheet.left, sheet.advance(0.42)[1] - 0.14, title, room=PLOT_WIDTH, size=12, bold=True
    )
    sheet.write(sheet.left, sheet.advance(0.3)[0] + 0.09, subtitle, room=PLOT_WIDTH, colour=MUTED)


def gaps(sheet: Sheet, top: float, bottom: float) -> None:
    """Cover what the lanes drew across holes in the recording, and say how long those are."""
    ruler = sheet.ruler
    lefts = np.maximum(ruler.rights[:-1], sheet.left)
    rights = np.minimum(ruler.lefts[1:], sheet.right)
    widths = sheet.inches(rights - lefts)
    shown = np.flatnonzero(widths > 0)
    if not len(shown):
        return
    blank = [WHITE] * len(shown)
    sheet.add(Boxes(lefts[shown], rights[shown], top, bottom, blank, "/", RULE, z=6, name="gaps"))
    for gap in shown[np.argsort(-widths[shown], kind="stable")[:_NAMED_GAPS]]:
        if widths[gap] > 0.12:
            length = duration(ruler.gap_lengths[gap])
            sheet.write(
                (lefts[gap] + rights[gap]) / 2,
                (top + bottom) / 2,
                f"gap of {length}",
                size=SMALL_TEXT,
                colour=MUTED,
                turned=True,
                align="center",
                background=WHITE,
            )


def time_axis(sheet: Sheet) -> None:
    top, _ = sheet.advance(_AXIS_HEIGHT)
    readings = ticks(sheet.ruler, sheet.left, sheet.right)
    sheet.add(HorizontalLine(top, MUTED, 0.7, z=7))
    sheet.add(VerticalLines(np.array(list(readings)), top, top + 0.05, MUTED, 0.7))
    for position, reading in readings.items():
        sheet.write(position, top + 0.14, reading, size=TEXT - 0.5, align="center")
    middle = (sheet.left + sheet.right) / 2
    sheet.write(middle, top + 0.34, caption(sheet.ruler, sheet.right - sheet.left), align="center")


def magnifier(sheet: Sheet, left: float, right: float) -> None:
    """A funnel from a range of the axis above to the full width of what comes below."""
    axis = sheet.y - _AXIS_HEIGHT
    top, bottom = sheet.advance(0.24)
    xs = [left, right, right, sheet.right, sheet.left, left]
    ys = [axis, axis, top - 0.08, bottom, bottom, top - 0.08]
    sheet.add(Polygon(xs, ys, lightened(RULE, 0.55)))


def legend(
    sheet: Sheet, title: str, paints: Mapping[str, Paint], descriptions: Mapping[str, str]
) -> None:
    """A line for each entry if any is described; otherwise as many to a line as fit."""
    if not paints:
        return
    described = any(descriptions.get(name) for name in paints)
    names = list(paints)[: _DESCRIBED_ENTRIES if described else _LEGEND_ENTRIES]
    widths = [min(text_width(name, TEXT), PLOT_WIDTH / 4) + 0.2 for name in names]
    y, x = _next_line(sheet), 0.0
    sheet.write_beside(y, title, bold=True)
    for name, width in zip(names, widths, strict=True):
        if x and (described or x + _SWATCH + width > PLOT_WIDTH):
            y, x = _next_line(sheet), 0.0
        edges = np.array([[sheet.across(x)], [sheet.across(x + _SWATCH - 0.06)]])
        sheet.paint(edges[0], edges[1], y - 0.06, y + 0.06, paints[name])
        x += _SWATCH + sheet.write(sheet.across(x + _SWATCH), y, name, room=PLOT_WIDTH / 4) + 0.2
        if described:
            indent = max(x, _SWATCH + max(widths))
            room = PLOT_WIDTH - indent
            width_of = partial(text_width, size=SMALL_TEXT)
            text = leading_clauses(descriptions.get(name, ""), room, width_of)
            sheet.write(sheet.across(indent), y, text, room=room, size=SMALL_TEXT, colour=MUTED)
    if len(paints) > len(names):
        more = f"and {len(paints) - len(names):,} more"
        sheet.write(sheet.left, _next_line(sheet), more, size=SMALL_TEXT, colour=MUTED)
    sheet.advance(0.07)


def _next_line(sheet: Sheet) -> float:
    return sum(sheet.advance(_LINE)) / 2
