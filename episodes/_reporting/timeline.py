"""One log's timeline as a figure."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from episodes._errors import SettingsError
from episodes._evaluation.matching import Match, Matching
from episodes._files import atomic
from episodes._phrases import counted
from episodes._reporting.figure import frame, lanes, raster
from episodes._reporting.figure.shapes import VerticalLines
from episodes._reporting.figure.sheet import COLUMNS, Sheet
from episodes._reporting.layout.bands import Band, episode_band, label_band
from episodes._reporting.layout.curves import trace_curve, vote_curve
from episodes._reporting.layout.ruler import Ruler
from episodes._reporting.layout.thinning import in_view
from episodes._reporting.layout.view import view_of
from episodes._reporting.palette import INK, Paint
from episodes._reporting.verdicts import by_verdict, judge
from episodes._reporting.wording import duration, within
from episodes._results.run import LogResult
from episodes._span import Moment, Span

if TYPE_CHECKING:
    from episodes._reporting.figure.artists import NotebookFigure

SUFFIXES = (".png", ".svg", ".pdf")
_TRACES_IN_CLOSE_UP = 2
_EPISODES_IN_CLOSE_UP = 25
_LETTERS = 60
"""How much of a text is shown unless an end is chosen."""


def draw_timeline(result: LogResult, **options: Any) -> "NotebookFigure":
    """As a Matplotlib figure. The options are those of `lay_out`."""
    from episodes._reporting.figure.artists import to_figure

    return to_figure(lay_out(result, **options))


def save_timeline(result: LogResult, path: Path, **options: Any) -> None:
    """In the format that the path's suffix names. The same result gives the same bytes."""
    suffix = path.suffix.lower()
    if suffix not in SUFFIXES:
        raise SettingsError(f"{path}: a timeline is saved as .png, .svg or .pdf")
    sheet = lay_out(result, **options)
    with atomic(path) as draft:
        if suffix == ".png" and raster.can_paint(sheet):
            draft.write_bytes(raster.to_png(sheet))
        else:
            from episodes._reporting.figure.artists import save_figure, to_figure

            save_figure(to_figure(sheet, keep_missing=suffix == ".svg"), draft)


def lay_out(
    result: LogResult,
    *,
    kinds: Mapping[str, str],
    tolerance: Span | None = None,
    matching: Matching = "one-to-one",
    start: Moment | None = None,
    end: Moment | None = None,
) -> Sheet:
    """`kinds` are the whole run's, which fixes their colours."""
    ruler = Ruler.of(result.axis)
    left, right = view_of(result.log, ruler, start, end)
    if result.symbols is not None and end is None:
        right = min(right, left + _LETTERS)
    sheet = Sheet(ruler, left, right)
    episodes, labels = episode_band(result, kinds), label_band(result, kinds)
    found = judge(result, tolerance, matching)

    frame.heading(sheet, result.log, _subtitle(sheet, result, episodes, found))
    close_up = _close_up(sheet, episodes)
    _panel(sheet, result, episodes, labels, found)
    legends = [("Kinds", _paints_in_view(sheet, episodes), kinds)]
    legends += [("Labels", _paints_in_view(sheet, labels), {})] if labels else []
    if close_up:
        frame.magnifier(sheet, *close_up)
        sheet = sheet.continued(*close_up)
        fewer = replace(result, traces=result.traces[:_TRACES_IN_CLOSE_UP])
        _panel(sheet, fewer, episodes, labels, found)
    for legend in legends:
        frame.legend(sheet, *legend)
    sheet.advance(0.08)
    return sheet


def _panel(
    sheet: Sheet, result: LogResult, episodes: Band, labels: Band | None, found: Match | None
) -> None:
    top = sheet.y
    if result.symbols is not None:
        lanes.letters(sheet, result.symbols)
    lanes.band(sheet, "Episodes", episodes)
    if labels and found:
        _comparison(sheet, episodes, labels, found)
    view = sheet.ruler, sheet.left, sheet.right, COLUMNS
    rows = [lanes.votes(sheet, vote_curve(result.segmentation.votes, *view))]
    rows += [lanes.trace(sheet, trace_curve(trace, *view)) for trace in result.traces]
    lanes.tint(sheet, episodes, rows)
    frame.gaps(sheet, top, sheet.y)
    frame.time_axis(sheet)


def _close_up(sheet: Sheet, episodes: Band) -> tuple[float, float] | None:
    """Where episodes are too many to make out, the range of a few from their middle."""
    boundaries = sheet.within_view(episodes.starts)
    if len(boundaries) <= lanes.MAX_BOUNDARY_LINES:
        return None
    first = (len(boundaries) - _EPISODES_IN_CLOSE_UP) // 2
    return boundaries[first], boundaries[first + _EPISODES_IN_CLOSE_UP]


def _subtitle(sheet: Sheet, result: LogResult, episodes: Band, found: Match | None) -> str:
    ruler, total = sheet.ruler, len(episodes.starts)
    view = in_view(ruler.positions(episodes.starts), sheet.left, sheet.right)
    length = duration(ruler.length, ruler.axis.clocked)
    parts = [f"{counted(total, 'episode')} in {length}"]
    if sheet.right - sheet.left < ruler.width:
        parts.append(f"{view.stop - view.start:,} in the range shown")
    if found:
        parts.append(f"hits are within {within(found.tolerance)} of a label's boundary")
    if found and result.taught:
        parts.append("the model was taught from this log")
    return "  ·  ".join(parts)


def _comparison(sheet: Sheet, episodes: Band, labels: Band, found: Match) -> None:
    """The verdicts, then the labels with the found boundaries drawn over them."""
    sheet.advance(0.04)
    for verdict, steps in by_verdict(found).items():
        positions = sheet.within_view(steps)
        lanes.marks(sheet, verdict.title(len(positions)), positions, verdict)
    top = sheet.advance(0.04)[1]
    lanes.band(sheet, "Labels", labels)
    boundaries = sheet.within_view(episodes.starts[1:])
    if len(boundaries) <= lanes.MAX_BOUNDARY_LINES:
        sheet.add(VerticalLines(boundaries, top - 0.03, top + 0.08, INK, 0.7, z=4))


def _paints_in_view(sheet: Sheet, band: Band) -> dict[str, Paint]:
    view = in_view(sheet.ruler.positions(band.starts), sheet.left, sheet.right)
    names = set(band.names[view])
    return {name: paint for name, paint in band.paints.items() if name in names}
